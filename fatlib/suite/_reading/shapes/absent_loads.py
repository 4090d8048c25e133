"""In a table of bending and torsion, a blank beside the other load means that there is none."""

from dataclasses import dataclass, replace

from fatlib.suite._reading.cells.types import Cell, at
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import listed, say
from fatlib.suite._reading.table import Table


@dataclass(frozen=True, kw_only=True)
class AbsentLoads(Shape):
    columns: tuple[int, ...]

    def arrange(self, table: Table) -> Table:
        return replace(table, data=[(number, self._filled(row)) for number, row in table.data])

    def _filled(self, row: list[Cell]) -> list[Cell]:
        cells = [at(row, i) for i in range(max(len(row), *(c + 1 for c in self.columns)))]
        blank = [index for index in self.columns if cells[index] == ""]
        if len(blank) == 1:
            cells[blank[0]] = 0.0
        return cells


def find(table: Table, given: Given) -> AbsentLoads | None:
    loads = [i for i in table.filled[:200] if table.role(i, given.kind) in ("sigma_a", "tau_a")]
    if len(loads) != 2 or any(0 in table.least(index) for index in loads):
        return None  # whoever writes a 0 does not leave a blank for one
    rows = [n for n, cells in table.data if [at(cells, i) for i in loads].count("") == 1]
    reasons = (say("blank_is_no_load", rows=listed(rows)),)
    return AbsentLoads(columns=tuple(loads), reasons=reasons) if rows else None
