"""Whether a cell such as 1,234 has a decimal comma."""

from collections.abc import Iterable

from fatlib.suite._reading import limits
from fatlib.suite._reading.cells.numbers import MARKS, has_power, marks_shown, readings
from fatlib.suite._reading.cells.parts import parts
from fatlib.suite._reading.cells.types import Cell
from fatlib.suite._reading.layout import Column
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms.vocabulary import ROLES

_LARGEST_LOGARITHM = 15


def of_table(table: Table, columns: Iterable[Column]) -> set[str]:
    """The marks that the columns show together."""
    cells = [cell for column in columns for cell in _numbers(table, column)]
    if table.frame.separator == "," and not any("," in str(cell) for cell in cells):
        return {"point"}
    return marks_shown(cells)


def of_column(table: Table, column: Column, of_the_table: set[str]) -> str:
    """The mark that the column shows, or else the table. Empty if nothing decides it."""
    cells = _numbers(table, column)
    marks = marks_shown(cells) or of_the_table or _by_size(cells, column)
    if _holds_whole_cycles(table, column):
        marks = _of_whole_cycles(cells, marks)
    return min(marks) if len(marks) == 1 else ""


def _numbers(table: Table, column: Column) -> list[Cell]:
    return [parts(cell, True).number for cell in set(table.column(column.index))]


def _two_ways(cells: list[Cell]) -> list[tuple[float, float]]:
    """The values with a point and with a comma, of each cell that has both."""
    return [(p, c) for p, c in map(readings, cells) if p and c and p != c]


def _by_size(cells: list[Cell], column: Column) -> set[str]:
    """A cell is a decimal if it would otherwise be more than the column can hold."""
    if column.unit.log:
        most = float(_LARGEST_LOGARITHM)
    elif ROLES[column.role].unit == "MPa" and not column.unit.stands_for:
        most = limits.MOST_STRESS / column.unit.factor
    else:
        return set()
    absurd = [(p, c) for p, c in _two_ways(cells) if max(abs(p), abs(c)) > most]
    return {MARKS[abs(point) > abs(comma)] for point, comma in absurd}


def _holds_whole_cycles(table: Table, column: Column) -> bool:
    is_plain = {column.unit.factor, *column.cell_units.values()} == {1} and not column.unit.log
    return column.role == "cycles" and is_plain and table.frame.separator != ","


def _of_whole_cycles(cells: list[Cell], likely: set[str]) -> set[str]:
    """Cycles are not given to three decimals, unless the column's own plain cells show that."""
    if own := marks_shown(cell for cell in cells if not has_power(cell)):
        return own
    for_thousands = {MARKS[point < comma] for point, comma in _two_ways(cells)}
    return likely if likely <= for_thousands else set()
