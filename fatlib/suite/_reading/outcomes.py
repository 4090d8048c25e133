"""Step 4 for the outcome: which tests are run-outs, from all the ways in which people mark them."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from fatlib import InputError
from fatlib._checks import Flags, Floats
from fatlib.suite._reading.numbers import Cell, bare, text
from fatlib.suite._reading.questions import Question
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.vocabulary import FLAGS, OUTCOMES, Kind, meaning, words

_NOT_FAILED = re.compile(f"({'|'.join(OUTCOMES['not'])})({'|'.join(OUTCOMES['failure'])})")
# Short signs mean something only beside their partner.
_YES_NO = [("t", "f"), ("s", "n"), ("o", "n"), ("w", "f"), ("v", "f"), ("t", "n")]
_FAILED_RAN_OUT = [
    ("x", "o"),
    ("×", "○"),
    ("f", "nf"),
    ("r", "nr"),
    ("fail", "pass"),
]
_TICKS = set("x*>≥+→✓✔√●•") | {"->", ">="}
# These could as well be batches or positions, so they need a header that names the outcome.
_INITIALS = [("f", "s"), ("f", "r"), ("b", "d")]
_IN_A_NAMED_COLUMN = {
    "f": False,
    "s": True,
    "c": True,
    "dl": True,
    "nr": True,
    "nf": True,
}


@lru_cache(maxsize=4096)
def _key(cell: Cell) -> str:
    plain = re.sub(r"^([01])[.,]0*$", r"\1", text(cell))
    if re.match(r"[-+.]?\d", plain):
        return plain
    parts = words(plain)
    if OUTCOMES["stopped"] & set(parts):  # as in "test stopped at 2e6 cycles"
        parts = [part for part in parts if part not in OUTCOMES["idle"] and not part[0].isdigit()]
    return "".join(parts) or plain.strip("-–")


def _word(key: str) -> bool | None:
    """Whether a cell says run-out or failure. "No failure", in any language, is a run-out."""
    if key in OUTCOMES["runout"] or key in OUTCOMES["stopped"] or _NOT_FAILED.fullmatch(key):
        return True
    return False if key in OUTCOMES["failure"] else None


def _mentions_a_runout(cell: Cell) -> bool:
    parts = words(str(cell))
    runs = ("".join(parts[i : i + n]) for n in (1, 2, 3, 4) for i in range(len(parts)))
    return any(_word(run) and run not in OUTCOMES["stopped"] for run in runs)


def has_words(cells: list[Cell]) -> bool:
    """Whether a column that no header marks as the outcome tells it all the same."""
    distinct = {
        cell
        for cell in cells
        if isinstance(cell, str) and _key(cell).isalpha() | (not cell[-1:].isdigit())
    }
    keys = set(map(_key, distinct)) - {""}
    is_all_words = bool(keys) and all(_word(key) is not None for key in keys)
    return (
        is_all_words
        or any(keys == set(pair) for pair in _FAILED_RAN_OUT)
        or any(_word(_key(c)) or _mentions_a_runout(c) for c in distinct)
    )


def is_two_valued(cells: list[Cell]) -> bool:
    allowed = OUTCOMES["yes"] | OUTCOMES["no"] | {""}
    return all(_key(cell) in allowed for cell in cells) and any(map(_key, cells))


def by_legend(header: str, role: str) -> str:
    """The role of a column, given any legend in its header, as in "Status (1 = run-out)".

    A legend that is not understood leaves it open, so that the user is asked.
    """
    if not re.search(r"\b[01]\b", legend := re.sub(r"0 ?[/|-] ?1|1 ?[/|-] ?0", "", header)):
        return role
    parts = re.split(r"\b([01])\b", re.split(r"[\[(]", legend, maxsplit=1)[-1])
    digits_first = not parts[0].strip(" :") or "(" not in legend
    texts = parts[2::2] if digits_first else parts[:-1:2]
    found = set()
    for digit, key in zip(parts[1::2], map(_key, texts), strict=True):
        is_runout = _word(key)
        if key in OUTCOMES["yes"] | OUTCOMES["no"] and role != "outcome":
            is_runout = (key in OUTCOMES["yes"]) == (role == "runout")
        if is_runout is not None:
            found.add("runout" if is_runout == (digit == "1") else "failed")
    return found.pop() if len(found) == 1 else "outcome"


def runouts(
    table: Table, roles: dict[int, str], values: dict[str, Any], kind: Kind, at: float | None
) -> Flags:
    """From all that marks a run-out, which must agree. A column of such words joins ``roles``."""
    sources: dict[str, list[bool | None]] = {}
    lives = values.get("cycles")
    has_flags = at is not None or any(role in FLAGS for role in roles.values())
    for i in table.filled:
        role, cells = roles.get(i, ""), table.column(i)
        if role == "cycles" and any(bare(cell)[1] for cell in cells):
            sources["the marks on the lives"] = [bare(cell)[1] or None for cell in cells]
        if role == "outcome" and "failed" in kind.columns and not table.name(i):
            role = _by_the_steps(values["stress"], cells)
        if i not in table.given and is_two_valued(cells) and len(set(cells)) > 1:
            role = _confirmed(table, i, role, lives) if role or not has_flags else role
        if role in FLAGS or (not role and has_words(cells)):
            settled = (
                lives >= at if at is not None and lives is not None else np.zeros(len(cells), bool)
            )
            settled |= not role and any(r in FLAGS for r in roles.values())  # a mere remark then
            sources[table.title(i)] = _told(table, i, role, lives, settled)
            roles[i] = role or "outcome"
    told = [set(each) for _, *each in zip(table.rows, *sources.values(), strict=True)]
    for row, said in zip(table.rows, told, strict=True):
        if said >= {True, False}:
            raise InputError(
                f"row {row}: {' and '.join(sources)} disagree on whether it failed. Mend one."
            )
    runout = np.array([True in said for said in told])
    if at is not None:
        reached = values["cycles"] >= at
        runout |= reached
        sources[f"--runout-at {at:g}"] = []
        if overruled := sum(False in said for said, r in zip(told, reached, strict=True) if r):
            table.warnings.append(f"--runout-at overrules tests marked as failures: {overruled}.")
        if reached.all() or not reached.any():
            share = "every" if reached.all() else "no"
            table.warnings.append(f"--runout-at, which is in single cycles, marks {share} test.")
    if sources:
        table.notes.append(
            f"Run-outs: {runout.sum()} of {len(runout)} tests, by {' and '.join(sources)}."
        )
    elif "failed" in kind.required:
        limit = lives is not None and (stopped_at(lives) or lives.max())
        answers: dict[str, Any] = (
            {f"tests were stopped at {limit:.0f} cycles": {"runout_at": float(limit)}}
            if limit
            else {}
        )
        for i in table.filled:
            answers |= (
                either_way(table, i, lives)
                if i not in roles and is_two_valued(table.column(i))
                else {}
            )
        raise Question("no column tells which tests failed. Add one, headed failed.", answers)
    else:
        table.notes.append(f"Run-outs: 0 of {len(runout)} tests, since nothing marks any.")
    return runout


def stopped_at(lives: Floats) -> float:
    """The life at which tests seem to have been stopped, or 0. A counter may overshoot a little."""
    longest = float(lives.max())
    rounds = [m * 10.0**e for e in range(5, 12) for m in (1, 1.5, 2, 2.5, 3, 4, 5, 6)]
    for limit in (*(r for r in rounds if r <= longest), float(f"{longest / 1.004:.2g}"), longest):
        near = np.sum((lives >= limit) & (lives <= limit * (1.01 if limit in rounds else 1.001)))
        is_lone = longest == limit >= 2e6 and f"{limit:.0f}".rstrip("0") in "125"
        if (near > 1 and near > np.sum(lives >= limit) / 2) or is_lone:
            return limit
    return 0.0


def _ones(cells: list[Cell]) -> Flags:
    return np.array([_key(cell) in OUTCOMES["yes"] for cell in cells])


def _lean(cells: list[Cell], lives: Floats | None) -> float:
    """The chance that a test marked 1 outlives one that is not: near 1 if 1 is a run-out."""
    ones = _ones(cells)
    if lives is None or ones.all() or not ones.any():
        return 0.5
    others = np.sort(lives[~ones])
    below = sum(np.searchsorted(others, lives[ones], side).mean() for side in ("left", "right"))
    return float(below / 2 / len(others))


def either_way(table: Table, index: int, lives: Floats | None) -> dict[str, dict[str, str]]:
    """The two meanings of a column of 0 and 1. The one that the lives favour comes first."""
    cases = [("a run-out", "runout"), ("a failure", "failed")]
    cases = cases[::-1] if _lean(table.column(index), lives) < 0.5 else cases
    title = table.title(index)
    return {f"1 or yes in {title} is {what}": table.option({index: role}) for what, role in cases}


def _confirmed(table: Table, index: int, role: str, lives: Floats | None) -> str:
    """The role of a column of 0 and 1, if the lives agree with its name. "?" marks a vague one."""
    lean, title = _lean(table.column(index), lives), table.title(index)
    agreement = lean if role.startswith("runout") else 1 - lean
    answers: dict[str, Any] = either_way(table, index, lives)
    if role in ("runout?", "failed?") and agreement >= 0.8:
        return role[:-1]
    is_unnamed = not role and abs(lean - 0.5) >= 0.4 and lives is not None and len(lives) >= 5
    is_unnamed &= (_ones(table.column(index)) == (lean > 0.5)).mean() <= 0.6  # run-outs are few
    if role.endswith("?") or (
        is_unnamed
        and not any(meaning(table.name(index), r).has_key for r in ("condition", "group", "label"))
    ):
        answers["it tells no outcome"] = table.option({index: "skip"})
        raise Question(f"{title} has two values, and may mark the run-outs.", answers)
    if (
        role in ("runout", "failed")
        and agreement < 0.1
        and lives is not None
        and stopped_at(lives)
        and len(lives) >= 5
    ):
        raise Question(
            f"by its name {title} makes the longest lives failures, and the short ones run-outs.",
            answers,
        )
    return role


def _by_the_steps(stress: Floats, cells: list[Cell]) -> str:
    """A staircase steps down after a failure, which tells what its 0 and 1 mean."""
    if not is_two_valued(cells) or len(cells) < 4:
        return "outcome"
    falls = {one == (a > b) for one, (a, b) in zip(_ones(cells), pairwise(stress), strict=False)}
    return "outcome" if len(falls) > 1 else "failed" if falls.pop() else "runout"


def _told(
    table: Table, index: int, role: str, lives: Floats | None, settled: Flags
) -> list[bool | None]:
    """Whether each test is a run-out; None where the column is silent.

    ``role`` is "runout" or "failed" if the header says what a yes means, "outcome" if it does not,
    and "" for a column of remarks.
    """
    cells, title = table.column(index), table.title(index)
    keys = [_key(cell) for cell in cells]
    present = set(keys) - {""}
    yes, no = set(OUTCOMES["yes"]), set(OUTCOMES["no"])
    told = {key: _word(key) for key in present}
    is_own_tick = index in table.given and len(present) == 1 and "" in keys and not present & no
    if pair := next((pair for pair in _YES_NO if present == set(pair)), None):
        yes, no = {pair[0]}, {pair[1]}
    elif pair := next((pair for pair in _FAILED_RAN_OUT + _INITIALS if present == set(pair)), None):
        told = {pair[0]: False, pair[1]: True}
    elif role and present and (present <= _TICKS or (is_own_tick and None in told.values())):
        yes, no, present = present, {""}, present | {""}  # ticks, and blanks for no
        role = "runout" if role == "outcome" and yes <= set(">≥→") else role
    elif role:
        told |= {key: _IN_A_NAMED_COLUMN[key] for key in present & set(_IN_A_NAMED_COLUMN)}
    if role == "outcome" and present & (yes | no):
        held = " and ".join(sorted(present - {""})[:4])
        raise Question(
            f"{title} holds {held}, and people mark a run-out both ways round.",
            either_way(table, index, lives),
        )
    if role in ("runout", "failed"):
        told |= {key: (key in yes) == (role == "runout") for key in present & (yes | no)}
    # A blank says nothing where only run-outs are marked, or among remarks. Else it is a gap.
    may_be_blank = not role or (False not in told.values() and role != "failed")
    unknown = [
        i
        for i, key in enumerate(keys)
        if told.get(key) is None and (key or not may_be_blank) and not settled[i]
    ]
    if unclear := [i for i in unknown if role or _mentions_a_runout(cells[i])]:
        what = f"holds {str(cells[unclear[0]])[:40]!r}" if cells[unclear[0]] != "" else "is empty"
        limit = float(lives[unclear].min()) if lives is not None else 0
        are_longest = lives is not None and all(
            i in unclear or told.get(keys[i]) for i in np.flatnonzero(lives >= limit)
        )
        raise Question(
            f"row {table.rows[unclear[0]]}: {title} {what}, which does not say plainly whether the "
            "test failed. Write failure or run-out there.",
            {f"all tests of {limit:.0f} cycles or more are run-outs": {"runout_at": limit}}
            if are_longest
            else {},
        )
    if stopped := [
        cells[i] for i, key in enumerate(keys) if key in OUTCOMES["stopped"] and not role
    ]:
        table.warnings.append(
            f"Tests marked {stopped[0]!r} in {title} count as run-outs: {len(stopped)}."
        )
    unknown += [i for i, key in enumerate(keys) if not key and not role and False in told.values()]
    if unknown:
        table.warnings.append(
            f"In {title}, {len(unknown)} rows, from row {table.rows[min(unknown)]} on, name no "
            "outcome. They count as failures unless they are marked elsewhere."
        )
    return [told.get(key) for key in keys]
