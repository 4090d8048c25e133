"""A refusal of some rows, with the --rows that would leave them out."""

import re
from collections.abc import Iterator, Sequence

from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.cells.rows import is_gap
from fatlib.suite._reading.cells.types import Cell, text
from fatlib.suite._reading.messages import Message, listed, say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.spans import Spans
from fatlib.suite._reading.table import Table

_LONGEST_FOOTER = 4  # rows
_MOST_RANGES = 8  # in a --rows that is offered


def refuse_rows(
    cause: Message,
    table: Table,
    rows: Sequence[int],
    index: int | None = None,
    first_answers: Sequence[Answer] = (),
) -> Refusal:
    """``index`` is the column in question."""
    answers = [*first_answers, *_answers(table, sorted(set(rows)))]
    return Refusal(cause, table.view(rows, [] if index is None else [index]), answers)


def _answers(table: Table, bad: list[int]) -> list[Answer]:
    if bad == table.rows[:1] and not table.frame.header.rows and _has_words(table.data[0][1]):
        return [Answer(say("row_is_the_header", row=bad[0]), {"header": str(bad[0])})]
    # Rows within --rows are taken as data, so those that were left out must stay outside it.
    spans = table.frame.rows.without(_left_out_numbers(table))
    return list(_where_the_table_ends(table, bad, spans)) or _without(table, bad, spans)


def _has_words(cells: list[Cell]) -> bool:
    return any(re.search(r"[^\W\d_]{3}", text(cell)) and not is_gap(cell) for cell in cells)


def _where_the_table_ends(table: Table, bad: list[int], spans: Spans) -> Iterator[Answer]:
    before = [row for row in table.rows if row < bad[0]]
    other = _start_of_another_table(table, bad[0])
    after = table.rows[len(before) :]
    is_set_apart = bool(before) and bad[0] > before[-1] + 1 and len(after) <= _LONGEST_FOOTER
    is_the_end = set(bad).issuperset(after) or (is_set_apart and not other)
    if before and (is_the_end or (other and len(before) > 2)):
        yield _with_rows(say("table_ends", row=before[-1]), spans.between(1, before[-1]))
    if other:
        yield _with_rows(say("other_table", row=other), Spans.starting(other))


def _without(table: Table, bad: list[int], spans: Spans) -> list[Answer]:
    kept = spans.without(bad)
    is_few = len(bad) <= len(set(table.rows)) / 3 and 0 < len(kept.ranges) <= _MOST_RANGES
    return [_with_rows(say("rows_are_no_data", rows=listed(bad)), kept)] if is_few else []


def _with_rows(case: Message, rows: Spans) -> Answer:
    return Answer(case, {"rows": str(rows)})


def _left_out_numbers(table: Table) -> list[int]:
    return [n for n, cells in table.grid if n in table.left_out and any(map(is_value, cells))]


def _start_of_another_table(table: Table, first_bad: int) -> int:
    """The first row of numbers below a new header that starts at this row; 0 if none does."""
    has_names = False
    for number, cells in [row for row in table.grid if row[0] >= first_bad][:8]:
        if any(map(is_value, cells)):
            return number if has_names else 0
        has_names |= sum(cell != "" for cell in cells) > 1
    return 0
