"""Signs that a table which can be read does not mean what it seems to.

A strong sign is an error, unless the user has named the columns. A weak one is a warning.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from fatlib import InputError
from fatlib.suite._reading.numbers import Cell, is_number
from fatlib.suite._reading.values import Columns
from fatlib.suite._reading.vocabulary import COLUMNS, meaning, mentions_a_unit, words


def refuse(table: Columns) -> None:
    layout = table.layout
    for role, i in table.numeric.items():
        cells = layout.column(i)
        counts_up = len(cells) > 2 and all(c in (n, str(n)) for n, c in enumerate(cells, 1))
        if counts_up and role in ("stress", "cycles", "size", "count"):
            raise InputError(
                f"{layout.title(i)} runs 1, 2, 3 like a specimen number, and would be the {role}. "
                "Name the columns with --columns."
            )
        is_beside_unread = table.separator in (",", " ") and table.roles[i + 1 : i + 2] == [""]
        if role == "cycles" and is_beside_unread:
            joined = [f"{a},{b}" for a, b in zip(cells, layout.column(i + 1), strict=True)]
            if all(re.fullmatch(r"\d{1,3},\d{3}", text) for text in joined):
                raise InputError(
                    f"{layout.title(i)} and the next look like one number cut at its thousands, "
                    f"as {joined[0]}. Write the lives without that mark, or name the columns with "
                    "--columns."
                )


def refuse_summaries(table: Columns) -> None:
    summaries = set(COLUMNS["summary"]["keys"].split())
    for i in _unread(table)[:1] if table.roles[0] in ("", "skip") else []:
        for row, cell in list(zip(table.layout.rows, table.layout.column(i), strict=True))[-20:]:
            if "".join(words(str(cell))) in summaries:
                raise InputError(
                    f"row {row}: {cell!r} looks like a summary, not a test. Remove it."
                )


def warnings(table: Columns, values: dict[str, Any]) -> Iterator[str]:
    layout, kind, unread = table.layout, table.kind, _unread(table)
    others = ("condition", "group", "size", "stress", "cycles", "count")
    rivals = [role for role in others if role not in kind.columns]
    for i in unread:
        cells, title = layout.column(i), layout.title(i)
        is_rival = any(meaning(layout.name(i), role).is_named for role in rivals)
        if is_rival and (levels := len(set(cells) - {""})) > 1 and levels < max(len(cells), 4):
            yield (
                f"The rows differ in {title}, which has {levels} values and is not read. Make sure "
                "that they belong in one analysis."
            )
        elif table.roles[i] == "skip":
            continue
        elif layout.header and not layout.name(i) and i > 0 and any(map(is_number, cells)):
            yield f"The numbers in {title} have no header, and were not read. Give each test a row."
        elif meaning(layout.name(i), "stress").is_named and "stress" in values:
            yield f"The stress is {layout.title(table.numeric['stress'])}, and not {title}."
        elif "cycles" in values and _sets_the_longest_apart(cells, values["cycles"]):
            mark = cells[values["cycles"].argmax()]
            if not values["runout"][values["cycles"].argmax()]:
                yield (
                    f"In {title}, only the longest lives are marked {str(mark)[:40]!r}. They count "
                    "as failures; if they are run-outs, write run-out there or give --runout-at."
                )
    absent = [role for role in ("phase", "tau") if role in kind.columns and role not in values]
    if absent and any(table.roles[i] == "" and is_number(layout.column(i)[0]) for i in unread):
        yield f"No header names a {absent[0]}, so it is taken as 0. If there is one, use --columns."

    elsewhere = [cell for _, cells in layout.titles for cell in cells] + layout.header
    elsewhere += [cell for i in unread for cell in layout.column(i)[:20]]
    prose = " ; ".join(cell for cell in elsewhere if isinstance(cell, str))
    for role, i in table.numeric.items():
        if not meaning(layout.name(i), role).has_unit and (unit := mentions_a_unit(prose, role)):
            yield (
                f"The file mentions {unit!r}, but {layout.title(i)} names no unit, so it was not "
                "converted. If the unit applies, put it in that header."
            )
    for row, cells in layout.titles:
        if sum(map(is_number, cells)) >= min(2, len(cells)):
            yield f"Row {row} holds numbers, but lies above the table, and was not read."


def _unread(table: Columns) -> list[int]:
    return [
        i
        for i in table.layout.filled
        if table.roles[i] in ("", "skip") and any(cell != "" for cell in table.layout.column(i))
    ]


def note(table: Columns) -> Iterator[str]:
    if unread := _unread(table):
        yield f"Not read: {', '.join(map(table.layout.title, unread[:30]))}."


def _sets_the_longest_apart(cells: list[Cell], cycles: Any) -> bool:
    mark = cells[cycles.argmax()]
    marked = np.array([cell == mark for cell in cells])
    if mark == "" or is_number(mark) or marked.all() or len(set(cells)) > min(4, len(cells) - 1):
        return False
    return bool(cycles[marked].min() > cycles[~marked].max())
