"""A life stands under "Cycles to failure" or under "Cycles at run-out", and never under both."""

from dataclasses import dataclass, replace

from fatlib.suite._reading.cells.types import Cell, at, is_blank
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names


@dataclass(frozen=True, kw_only=True)
class LivesByOutcome(Shape):
    """All lives go into the column of ``failures``, and that of ``runouts`` tells the outcome."""

    failures: int
    runouts: int

    def arrange(self, table: Table) -> Table:
        data = [(number, self._joined(cells, table.width)) for number, cells in table.data]
        return replace(table, data=data, roles={**table.roles, self.runouts: "outcome"})

    def _joined(self, row: list[Cell], width: int) -> list[Cell]:
        cells = [at(row, i) for i in range(width)]
        if is_blank(cells[self.failures]):
            cells[self.failures], cells[self.runouts] = cells[self.runouts], "run-out"
        else:
            cells[self.runouts] = "failure"
        return cells


def find(table: Table, given: Given) -> LivesByOutcome | None:
    if "cycles" not in given.kind.required:
        return None
    lives = [i for i in table.filled if table.role(i, given.kind) == "cycles"]
    stops = [i for i in table.filled if names.read(table.name(i), "runout").has_key]
    if len(lives) != 1 or len(stops) != 1 or stops[0] in table.roles or lives == stops:
        return None
    if _complete_each_other(table, lives[0], stops[0]):
        return LivesByOutcome(failures=lives[0], runouts=stops[0])
    return None


def _complete_each_other(table: Table, lives: int, stops: int) -> bool:
    units = {names.read(table.name(i), "cycles").unit for i in (lives, stops)}
    pairs = zip(table.column(lives), table.column(stops), strict=True)
    are_lives = min(table.greatest(stops), default=0) > 1
    return are_lives and len(units) == 1 and all(is_blank(a) != is_blank(b) for a, b in pairs)
