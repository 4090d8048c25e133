"""The record of a paper: its verdicts in ``data/`` and its plotted numbers in ``figures/``."""

import math
from decimal import Decimal
from pathlib import Path
from typing import Any

from fatlib._numerals import is_number
from fatlib.suite._ledger.rounding import decimals
from fatlib.suite._ledger.stored import csv_text, read_csv, write_text
from fatlib.suite._ledger.workspace import Workspace

# Other processors and library versions move computed values by less than this.
_RELATIVE, _OF_THE_AXIS = 1e-5, 1e-7
_LABELS = ("series", "x_axis", "y_axis")
_ANSWERS = "record-conclusions.csv"
_RECORDED = {
    "claims": ("record.csv", ["id", "recomputed", "verdict"]),
    "conclusions": (
        _ANSWERS,
        ["id", "follows", "readings", "elsewhere", "in_scope", "out_of_scope"],
    ),
}


def departures(workspace: Workspace, key: str, paper: dict[str, Any], out: Path) -> list[str]:
    """A line for each conclusion, claim and figure of the run in ``out`` that left its record."""
    path = workspace.data(key) / "record.csv"
    recorded = {row[0]: row[1:] for row in read_csv(path)[1:]} if path.exists() else {}
    lines = _moved_conclusions(workspace.data(key) / _ANSWERS, paper["conclusions"])
    for claim in paper["claims"]:
        now = f"{claim['verdict']} ({claim['recomputed'] or 'no value'})"
        value, verdict = recorded.pop(claim["id"], (None, None))
        if value is None:
            lines.append(f"claim {claim['id']} is {now}, but is not in the record")
        elif verdict != claim["verdict"] or not _same_digits(value, claim["recomputed"]):
            lines.append(
                f"claim {claim['id']} was {verdict} ({value or 'no value'}), and is now {now}"
            )
    lines += [f"claim {name} is in the record, but not in this run" for name in recorded]

    old, new = workspace.figures(key), out / "figures" / key
    for name in sorted({path.name for folder in (old, new) for path in folder.glob("*.csv")}):
        if not (old / name).exists():
            lines.append(f"figure {Path(name).stem} is not in the record")
        elif not (new / name).exists():
            lines.append(f"figure {Path(name).stem} is in the record, but not in this run")
        elif change := _first_change(read_csv(old / name), read_csv(new / name)):
            lines.append(f"figure {Path(name).stem} {change}")
    return lines


def renewal(
    workspace: Workspace, key: str, paper: dict[str, Any], out: Path, scratch: Path
) -> dict[Path, Path | None]:
    """What makes the run in ``out`` the record: each file with its new content, or None to go."""
    plan: dict[Path, Path | None] = {}
    for part, (name, header) in _RECORDED.items():
        rows = [[entry[column] for column in header] for entry in paper[part]]
        write_text(scratch / name, csv_text([header, *rows]))
        plan[workspace.data(key) / name] = scratch / name if rows else None
    old, new = workspace.figures(key), out / "figures" / key
    for path in old.glob("*.csv"):  # a figure of ours that is drawn no longer
        if not (new / path.name).exists() and path.read_bytes().startswith(b"panel,series,origin"):
            plan[path] = plan[path.with_suffix(".png")] = None
    return plan | {old / path.name: path for path in (*new.glob("*.csv"), *new.glob("*.png"))}


def _moved_conclusions(path: Path, conclusions: list[dict[str, Any]]) -> list[str]:
    """A record of an earlier release has fewer columns, and is compared in those that it has."""

    def told(answers: list[str]) -> str:
        return ", ".join(filter(None, answers))

    known = _RECORDED["conclusions"][1]
    header, *rows = read_csv(path) if path.exists() else [known]
    was = {row[0]: told(row[1:]) for row in rows}
    columns = known[1 : len(header)]
    now = {each["id"]: told([each[column] for column in columns]) for each in conclusions}
    return [
        f"conclusion {name} was ({was.get(name, 'not recorded')}), and is now "
        f"({now.get(name, 'gone')})"
        for name in now | was
        if was.get(name) != now.get(name)
    ]


def _same_digits(old: str, new: str) -> bool:
    """Equal, but for a last digit that sat on the edge of its rounding."""
    if not (is_number(old) and is_number(new)) or "." not in old:
        return old == new
    return abs(float(old) - float(new)) < 1.5 * 10.0 ** -decimals(old)


def _is_computed(origin: str, *numbers: str) -> bool:
    """Real tests, too, are plotted after arithmetic. Such a number fills all seven digits."""
    return origin in ("derived", "simulated") or any(
        "." in number and len(Decimal(number).as_tuple().digits) >= 7 for number in numbers
    )


def _first_change(old: list[list[str]], new: list[list[str]]) -> str:
    """Labels are left out: a later release may reword those that it writes itself."""
    if len(old) != len(new) or old[0] != new[0]:
        return f"had {len(old) - 1} points, and now has {len(new) - 1}"
    for column, title in enumerate(old[0]):
        if title in _LABELS:
            continue
        extent: dict[str, float] = {}
        for row in old[1:]:
            if is_number(row[column]):
                extent[row[0]] = max(extent.get(row[0], 0.0), abs(float(row[column])))
        for before, after in zip(old[1:], new[1:], strict=True):
            a, b = before[column], after[column]
            if a == b:
                continue
            computed = is_number(a) and is_number(b) and _is_computed(before[2], a, b)
            slack = _OF_THE_AXIS * min(extent.get(before[0], 0.0), 1.0)
            if not (
                computed and math.isclose(float(a), float(b), rel_tol=_RELATIVE, abs_tol=slack)
            ):
                return f"changed in series {before[1]!r}: {title} was {a}, and is now {b}"
    return ""
