"""A header that comes again before each block. Titles that differ name the blocks."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from fatlib.suite._reading.cells import rows as looks
from fatlib.suite._reading.cells.numbers import is_number
from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.cells.types import Cell, Row, at, line, text
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.shapes.series import Sections, column_name
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms.spelling import words


def find(table: Table, given: Given) -> Sections | None:
    starts = _repeats_of_the_header(table)
    if not starts:
        return None
    known = looks.skeletons(table.titles)
    titles = [_titles_above(table, start, known) for start in starts]
    headings = {number for number, _ in chain(*titles)}
    headings.update(*(_header_rows(table, start) for start in starts))
    reasons = (say("repeated_header", blocks=len(starts) + 1),)
    shape = Sections(headings=frozenset(headings), reasons=reasons)
    labels = [] if given.kind.is_history else _labels(table, titles)
    if not labels:
        return shape
    rows = [0, *(table.rows[start] for start in starts)]
    return replace(
        shape,
        labels=tuple(zip(rows, labels, strict=True)),
        name=column_name(table, labels, given.kind),
        index=shape.arrange(table).width,
    )


def _labels(table: Table, later_titles: list[list[Row]]) -> list[str]:
    """The title of each block; none if they are all the same, or only number the pages."""
    first = table.titles[len(table.titles) - len(later_titles[0]) :]
    labels = [" ".join(line(cells) for _, cells in rows) for rows in (first, *later_titles)]
    return [] if len(set(labels)) == 1 or "page" in words(labels[1]) else labels


def _squeezed(cells: Sequence[Cell]) -> str:
    return "".join("".join(map(text, cells)).split())


def _repeats_of_the_header(table: Table) -> list[int]:
    """The places in the data at which the row of names stands again."""
    header = table.frame.header
    if not header.parts:
        return []
    names = _squeezed(header.parts[0])
    column = table.usual[0] if table.usual else 0
    return [
        place
        for place, (_, cells) in enumerate(table.data)
        if not is_number(at(cells, column)) and _squeezed(cells).lstrip("#%") == names.lstrip("#%")
    ]


def _header_rows(table: Table, start: int) -> list[int]:
    """The row of names at this place, with the units and rules that follow it."""
    parts = set(map(_squeezed, table.frame.header.parts))
    parts |= {_squeezed(cells) for n, cells in table.grid if n in table.frame.header.rows}
    rows = [table.rows[start]]
    for number, cells in table.data[start + 1 : start + 6]:
        if _squeezed(cells) not in parts and not looks.is_rule(cells):
            break
        rows.append(number)
    return rows


def _titles_above(table: Table, start: int, known: set[str]) -> list[Row]:
    def is_title(cells: list[Cell]) -> bool:
        own = (at(cells, i) for i in table.usual)
        return looks.skeleton(cells) in known or not any(
            is_value(c) or looks.is_gap(c) for c in own
        )

    first = start
    while first and is_title(table.data[first - 1][1]):
        first -= 1
    return list(table.data[first:start])
