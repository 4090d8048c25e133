"""Series that two columns name together: the number of defects, and their diameter."""

from dataclasses import dataclass, replace

from fatlib.suite._reading.cells.parts import possible_values
from fatlib.suite._reading.cells.types import Cell, at, is_blank, text
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names


@dataclass(frozen=True, kw_only=True)
class DefectSeries(Shape):
    count: int
    diameter: int
    factor: float  # to micrometres

    def arrange(self, table: Table) -> Table:
        """The label takes the place of the count, and the diameter's column is emptied."""
        data = []
        for number, row in table.data:
            cells = [at(row, i) for i in range(table.width)]
            cells[self.count] = self._label(cells[self.count], cells[self.diameter])
            cells[self.diameter] = ""
            data.append((number, cells))
        roles = {**table.roles, self.count: "group", self.diameter: "skip"}
        return replace(table, data=data, roles=roles)

    def _label(self, count: Cell, diameter: Cell) -> str:
        numbers = [[0.0] if is_blank(cell) else possible_values(cell) for cell in (count, diameter)]
        if not all(numbers):
            return f"{text(count)} × {text(diameter)}"
        pits, size = min(numbers[0]), min(numbers[1]) * self.factor
        return f"{pits:g} × {size:g}" if pits or size else "0"


def find(table: Table, given: Given) -> DefectSeries | None:
    kind = given.kind
    if "failed" not in kind.required or "group" not in kind.columns or "group" in given.roles:
        return None
    free = [i for i in table.filled[:200] if i not in table.roles]
    diameters = [i for i in free if names.read(table.name(i), "diameter").is_named]
    counts = [i for i in free if names.read(table.name(i), "count").is_named]
    counts = [i for i in counts if i not in diameters and table.role(i, kind) != "cycles"]
    if len(diameters) != 1 or len(counts) != 1:
        return None
    unit = names.read(table.name(diameters[0]), "diameter").unit
    reason = say("defect_series", count=table.title(counts[0]), size=table.title(diameters[0]))
    factor = unit.factor if unit else 1.0
    return DefectSeries(count=counts[0], diameter=diameters[0], factor=factor, reasons=(reason,))
