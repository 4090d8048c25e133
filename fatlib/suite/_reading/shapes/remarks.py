"""Rows that hold no record: comments, rules, summaries and closing lines of prose."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fatlib.suite._reading.cells import rows as looks
from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.cells.types import Cell, Row, line, text
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import Message, listed, say
from fatlib.suite._reading.table import Table

_LONGEST_SUMMARY = 12  # rows


@dataclass(frozen=True, kw_only=True)
class LeftOut(Shape):
    keeps_numbers = True

    rows: frozenset[int]

    def arrange(self, table: Table) -> Table:
        data = [row for row in table.data if row[0] not in self.rows]
        return replace(table, data=data, left_out=table.left_out | self.rows)


def leave_out(rows: Sequence[Row], *reasons: Message) -> LeftOut | None:
    """With a warning of all but the rules."""
    if telling := [row for row in rows if not looks.is_rule(row[1])]:
        numbers = listed(dict.fromkeys(number for number, _ in telling))
        reasons += (say("rows_left_out", rows=numbers, first=line(telling[0][1])[:60]),)
    return LeftOut(rows=frozenset(n for n, _ in rows), reasons=reasons) if reasons or rows else None


def find(table: Table, given: Given, is_last: bool = True) -> LeftOut | None:
    """A part of a long file has a footer only if it ``is_last``."""
    end = _start_of_footer(table) if is_last else len(table.data)
    summaries = {number for number, cells in table.data if looks.is_summary(cells)}
    if len(summaries) > len(table.data) / 2:  # then such words name the specimens
        summaries = set()
    found = [row for row in table.data[:end] if row[0] in summaries or _is_remark(row[1])]
    found += table.data[end:]
    if not given.rows:
        return leave_out(found)
    # The user has said that these rows are data. One with no number at all cannot be.
    kept = [number for number, cells in found if any(map(is_value, cells))]
    reasons = [say("summary_was_read", rows=listed(kept))] if kept else []
    return leave_out([row for row in found if row[0] not in kept], *reasons)


def _is_remark(cells: list[Cell]) -> bool:
    return looks.is_comment(cells) or looks.is_rule(cells)


def _start_of_footer(table: Table) -> int:
    data, end = table.data, len(table.data)
    while end > 1 and _is_footer(data[end - 1][1], len(table.usual)):
        end -= 1
    # What follows a gap and a summary is more of that summary, whatever its label.
    for place in range(max(end - _LONGEST_SUMMARY, 1), end):
        is_apart = data[place][0] > data[place - 1][0] + 1
        if is_apart and looks.is_summary(data[place][1]) and _are_labelled(data[place:end]):
            return place
    return end


def _is_footer(cells: list[Cell], numbers: int) -> bool:
    """A summary such as a mean, a footnote, or a closing line of prose."""
    values = sum(map(is_value, cells))
    if looks.is_summary(cells) or (looks.footnotes(cells) and not any(map(is_value, cells[1:]))):
        return True
    length = len(re.findall(r"[^\W\d_]{2,}", line(cells)))
    is_alone = sum(cell != "" for cell in cells) == 1
    is_prose = length > 2 or (length == 2 and numbers > 1 and is_alone)
    return is_prose and not values


def _are_labelled(rows: Sequence[Row]) -> bool:
    labels = (text(next(cell for cell in cells if cell != "")) for _, cells in rows)
    return all(re.search(r"[^\W\d_]{2}", label) for label in labels)
