"""What was understood: the source, each column that was read, and what was passed over."""

from collections.abc import Iterator
from typing import Any

from fatlib.suite._reading.cells.types import line
from fatlib.suite._reading.decode.source import Source
from fatlib.suite._reading.decode.workbook import Workbook
from fatlib.suite._reading.guess.separator import in_words
from fatlib.suite._reading.layout import CUMULATIVE, Column, Layout
from fatlib.suite._reading.messages import Message, listed, say
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names
from fatlib.suite._reading.terms.kinds import word_for
from fatlib.suite._reading.terms.vocabulary import ROLES


def of_source(source: Source, layout: Layout) -> Message:
    frame = layout.frame
    if not isinstance(source, Workbook):
        return say("from_text", encoding=source.encoding.name, separator=in_words(frame.separator))
    others = [repr(name) for name in source.sheets if name != frame.sheet]
    if others:
        return say("from_one_sheet", name=frame.sheet, others=", ".join(others))
    return say("from_sheet", name=frame.sheet)


def of_columns(table: Table, layout: Layout) -> Iterator[Message]:
    for role, column in layout.columns.items():
        word = role if role == "sigma" and "tau" in layout.columns else word_for(role)
        details = "".join(map(str, [*_of_unit(column), *_of_measure(column)]))
        yield say("column_read", role=word, column=table.title(column.index), details=details)
    if any(column.decimal == "comma" for column in layout.columns.values()):
        yield say("decimal_comma")
    if "minimum" in layout.columns:
        yield say("peaks_in_turn") if layout.kind.is_history else say("mean_from_minimum")
    elif "maximum" in layout.columns:
        yield say("mean_from_maximum")


def _of_unit(column: Column) -> Iterator[Message]:
    unit = column.unit
    if unit.clock:
        yield say("as_clock_times")
    elif column.is_assumed and unit.name not in ("", "cycles", "ratio"):
        yield say("taken_to_be_in", unit=unit.name)
    elif unit.name in ("MPa", "mm", "mm²", "mm³", "µm", "degrees", "s") or unit.stands_for:
        yield say("in_unit", unit=unit.name)
    if unit.is_squared:
        yield say("root_taken")
    if unit.log:
        yield say("logarithms_undone", base=unit.log)
    if unit.factor != 1:
        yield say("multiplied", factor=unit.factor)


def _of_measure(column: Column) -> Iterator[Message]:
    if column.role in ("sigma_a", "tau_a"):
        yield say("range_halved") if column.measure == "range" else say("taken_as_amplitude")
    elif column.measure == CUMULATIVE:
        yield say("from_cumulative")
    elif column.role in ("stress", "limit"):
        yield say("the_measure", measure=column.measure) if column.measure else say("no_measure")


def of_size(layout: Layout, values: dict[str, Any]) -> Iterator[Message]:
    count = len(next(iter(values.values())))
    if layout.kind.is_history:
        yield say("samples", count=count)
    elif not layout.kind.has_outcomes:
        yield say("series", count=count) if "count" in values else say("rows", count=count)


def of_the_rest(table: Table, layout: Layout, later_blank_rows: int) -> Iterator[Message]:
    if blank := _blank_rows(table) + later_blank_rows:
        yield say("blank_rows", count=blank)
    if columns := unread(table, layout):
        yield say("not_read", columns=listed(map(table.title, columns), 200))
    if table.titles:
        row, cells = table.titles[-1]
        yield say("titles", count=len(table.titles), row=row, text=line(cells)[:60])


def _blank_rows(table: Table) -> int:
    """Those between the header and the last row of data."""
    frame = table.frame
    start = max(frame.header.rows, default=frame.rows.first)
    filled = {number for number, _ in table.grid}
    rows = range(max(start, frame.rows.first - 5), max(table.rows))
    return sum(row not in filled and (row < frame.rows.first or row in frame.rows) for row in rows)


def unread(table: Table, layout: Layout) -> list[int]:
    """The columns that hold anything, and were not read."""
    free = [i for i in table.filled if layout.roles.get(i, "skip") == "skip"]
    return [i for i in free if any(cell != "" for cell in table.column(i))]


def unread_numbers(table: Table, layout: Layout) -> list[str]:
    """The columns of numbers that nobody has spoken for, and that might add to a load."""
    free = [i for i in table.filled[:200] if i not in layout.roles]
    return [table.title(i) for i in free if may_be(table, i, "sigma") or may_be(table, i, "time")]


def may_be(table: Table, index: int, role: str) -> bool:
    """Whether it holds numbers, and is neither a label of the rows nor some other quantity."""
    header, values = table.name(index), table.head.least(index)
    if names.read(header, "label").is_named or names.is_other_quantity(header, role):
        return False
    is_numbering = len(values) > 1 and values == list(range(1, len(values) + 1))
    return (
        len(values) > sum(cell != "" for cell in table.head.column(index)) / 2 and not is_numbering
    )


def assumed_units(layout: Layout) -> list[str]:
    """The roles of stress and time for which nothing states a unit."""
    columns = layout.columns.values()
    return [c.role for c in columns if c.is_assumed and ROLES[c.role].unit in ("MPa", "s")]
