"""Lives alone, written several to a line with no header."""

from dataclasses import dataclass, replace
from statistics import median

from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.cells.types import Row
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.table import Table

_ALIKE = 5  # the greatest ratio between the medians of two columns


@dataclass(frozen=True, kw_only=True)
class ManyALine(Shape):
    def arrange(self, table: Table) -> Table:
        data: list[Row] = [(n, [cell]) for n, cells in table.data for cell in cells if cell != ""]
        return replace(table, data=data, roles={0: "cycles"}, origin={0: table.filled})


def find(table: Table, given: Given) -> ManyALine | None:
    if given.kind.numbers != ["cycles"] or table.header or table.roles or len(table.filled) < 3:
        return None
    if not all(cell == "" or is_value(cell) for _, cells in table.data for cell in cells):
        return None
    medians = [median(table.greatest(i) or [0]) for i in table.filled]
    are_alike = min(medians) > 10 and (len(table.data) == 1 or max(medians) < _ALIKE * min(medians))
    return ManyALine(reasons=(say("many_a_line"),)) if are_alike else None
