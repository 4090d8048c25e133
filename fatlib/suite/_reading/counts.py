"""Step 3 for counts: a row that stands for several specimens becomes so many rows."""

import re
from dataclasses import replace

from fatlib import InputError
from fatlib.suite._reading import grid
from fatlib.suite._reading.numbers import is_value, text
from fatlib.suite._reading.questions import Question
from fatlib.suite._reading.table import Table, key
from fatlib.suite._reading.vocabulary import Kind

NO_ORDER = "The file gives counts, and not the order of the tests."


def expand(table: Table, kind: Kind) -> Table:
    """A row that counts specimens, or failures and survivals, becomes so many rows."""
    if not kind.has_outcomes:
        return table
    places = {table.role(i, kind): i for i in reversed(table.filled)}
    for i in table.filled if len(kind.numbers) == 1 and "cycles" in kind.required else ():
        is_vague = key(table.name(i)) in ("frequency", "freq") and i not in table.given
        if is_vague and len(set(_counts(table, i))) > 1:
            raise Question(
                f"{table.title(i)} may count specimens, or be the rate of loading.",
                {
                    "it counts specimens": table.option({i: "count"}),
                    "it is the rate": table.option({i: "skip"}),
                },
            )
    counts = {
        role: _counts(table, places[role])
        for role in ("failed", "runout", "specimens")
        if role in places
    }
    is_n = "cycles" not in kind.required and table.name(places.get("cycles", table.width)) == "n"
    if is_n and "specimens" not in counts and max(counts.get("failed") or [0]) > 1:
        places["specimens"], counts["specimens"] = (
            places["cycles"],
            _counts(table, places["cycles"]),
        )
    total, failed, survived = (counts.get(role, []) for role in ("specimens", "failed", "runout"))
    if "specimens" not in table.given.values():
        if total == list(range(1, len(total) + 1)):
            total = []  # it numbers the specimens
        elif len(total) > 3 and total == sorted(set(total)):
            raise Question(
                f"{table.title(places['specimens'])} only rises, so it may count specimens or name "
                "them.",
                {
                    "it counts them": table.option({places["specimens"]: "count"}),
                    "it names them": table.option({places["specimens"]: "skip"}),
                },
            )
    elif not total:
        raise InputError(
            f"{table.title(places['specimens'])} must hold whole numbers of specimens. Mend it."
        )
    is_plural = any(
        table.name(places[r]).lower().endswith("s") for r in ("failed", "runout") if counts.get(r)
    )
    is_tally = max(failed + survived, default=0) > 1 or (
        is_plural and "cycles" not in kind.required and max(total, default=0) > 1
    )
    if is_tally and sum(map(bool, (total, failed, survived))) > 1:
        return _tally(table, places, total, failed, survived)
    if not total:
        return table
    table.notes.append(
        f"Each row stands for as many specimens as {table.title(places['specimens'])} counts."
    )
    table.notes.extend([NO_ORDER] * (max(total) > 1 and "failed" in kind.required))
    data = _repeated(list(zip(table.data, total, strict=True)))
    return replace(table, data=data, given=table.given | {places["specimens"]: "specimens"})


def _counts(table: Table, index: int) -> list[int]:
    """The column as whole numbers, with a blank for none; empty if it holds anything else."""
    cells = [
        re.sub(r"[.,]0$", "", text(cell)).strip("-–") or "0"
        if cell in ("", "-", "–") or (is_value(cell) and "-" not in text(cell))
        else "?"
        for cell in table.column(index)
    ]
    return (
        [int(cell) for cell in cells] if all(c.isdecimal() and len(c) < 10 for c in cells) else []
    )


def _tally(
    table: Table, places: dict[str, int], total: list[int], failed: list[int], survived: list[int]
) -> Table:
    used = [
        places[role]
        for role, found in (("specimens", total), ("failed", failed), ("runout", survived))
        if found
    ]
    width, rows = table.width, []
    for i, (number, cells) in enumerate(table.data):
        broke = failed[i] if failed else total[i] - survived[i]
        lasted = survived[i] if survived else total[i] - failed[i]
        if min(broke, lasted) < 0 or (total and broke + lasted != total[i]):
            raise InputError(
                f"row {number}: its failures and survivals do not add up to its count. Mend it."
            )
        padded = [*cells, *[""] * (width - len(cells))]
        rows += [((number, [*padded, "failure"]), broke), ((number, [*padded, "run-out"]), lasted)]
    table.notes.extend(
        [f"Failures and survivals are counted in {' and '.join(map(table.title, used))}.", NO_ORDER]
    )
    header = [*map(table.name, range(width)), "counts"]
    given = table.given | dict.fromkeys(used, "specimens") | {width: "outcome"}
    return replace(table, header=header, data=_repeated(rows), given=given)


def _repeated(rows: list[tuple[grid.Row, int]]) -> list[grid.Row]:
    if sum(count for _, count in rows) > grid.MOST_TESTS:
        raise InputError(
            f"its counts add up to more specimens than the limit of {grid.MOST_TESTS:,}. If they "
            "are no counts, leave them out with --columns skip=NAME."
        )
    return [row for row, count in rows for _ in range(count)]
