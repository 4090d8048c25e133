"""Rows that hold no record: comments, rules, summaries and closing lines of prose."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from fatlib.suite._reading.cells import rows as looks
from fatlib.suite._reading.cells.parts import is_value, possible_values
from fatlib.suite._reading.cells.types import Cell, Row, at, line, text
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import Message, listed, say
from fatlib.suite._reading.table import Table

_LONGEST_SUMMARY = 12  # rows
_MOST_SUMMED = 3000  # rows; of a long file, only a part is at hand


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
    while end > 1 and (_is_footer(data[end - 1][1], len(table.usual)) or _sums_up(table, end - 1)):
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


def _sums_up(table: Table, place: int) -> bool:
    """A summary whose label stands on its right, under no name; or one with no label at all."""
    *_, (last, label) = ((i, c) for i, c in enumerate(table.data[place][1]) if c != "")
    if looks.is_summary([label]) and not table.name(last):
        return at(table.data[0][1], last) == ""
    return 4 < place < _MOST_SUMMED and _holds_means_or_sums(table, place)


def _holds_means_or_sums(table: Table, place: int) -> bool:
    """One such value may be chance, unless a blank row sets it apart."""
    cells, above = table.data[place][1], replace(table, data=table.data[:place])
    columns = [i for i in looks.pattern(cells)[:20] if len(set(above.column(i))) > 1]
    is_apart = table.rows[place] > table.rows[place - 1] + 1
    are_enough = len(columns) >= (1 if is_apart else 2)
    return are_enough and all(_is_mean_or_sum(cells[i], above.least(i)) for i in columns)


def _is_mean_or_sum(cell: Cell, above: list[float]) -> bool:
    """A value that also stands above is one of the levels, though it may be their mean too."""
    value = min(possible_values(cell), default=math.nan)
    if not above or value in above:
        return False
    return any(math.isclose(value, each, rel_tol=1e-3) for each in (fmean(above), sum(above)))


def _are_labelled(rows: Sequence[Row]) -> bool:
    labels = (text(next(cell for cell in cells if cell != "")) for _, cells in rows)
    return all(re.search(r"[^\W\d_]{2}", label) for label in labels)
