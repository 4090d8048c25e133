"""From a grid and its layout to the columns of numbers."""

from collections.abc import Sequence

import numpy as np

from fatlib._checks import Floats
from fatlib.suite._reading.apply import numbers
from fatlib.suite._reading.cells.types import Row, text
from fatlib.suite._reading.layout import Layout
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.table import Table

NO_GROUP = "(none)"


def arranged(grid: Sequence[Row], layout: Layout) -> Table:
    """With one record a row."""
    table = Table.cut(grid, layout.frame)
    for shape in layout.shapes:
        table = shape.arrange(table)
    return table


def columns(table: Table, layout: Layout, first: Table | None = None) -> dict[str, Floats]:
    """The columns of numbers, by role. For a later part of a long file, give its ``first`` too."""
    _require_one_unit(table, layout, first or table)
    return {role: numbers.read(table, layout, role) for role in layout.columns}


def groups(table: Table, index: int) -> np.ndarray:
    return np.array([text(cell) or NO_GROUP for cell in table.column(index)], dtype=object)


def _require_one_unit(table: Table, layout: Layout, first: Table) -> None:
    index = layout.index("unit")
    if index is None:
        return
    unit = first.column(index)[0]
    for row, cell in zip(table.rows, table.column(index), strict=True):
        if cell not in (unit, ""):
            cause = say("unit_changes", row=row, unit=text(cell), first=text(unit))
            raise Refusal(cause, table.view([row], [index]))
