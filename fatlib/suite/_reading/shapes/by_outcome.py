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
    stresses: tuple[int, ...] = ()  # two columns, if the run-outs have a column of stress too

    def arrange(self, table: Table) -> Table:
        data = [(number, self._joined(cells, table.width)) for number, cells in table.data]
        roles = {**dict.fromkeys(self.stresses[1:], "skip"), **table.roles, self.runouts: "outcome"}
        return replace(table, data=data, roles=roles)

    def _joined(self, row: list[Cell], width: int) -> list[Cell]:
        cells = [at(row, i) for i in range(width)]
        if self.stresses and is_blank(cells[self.stresses[0]]):
            cells[self.stresses[0]] = cells[self.stresses[1]]
        if is_blank(cells[self.failures]):
            cells[self.failures], cells[self.runouts] = cells[self.runouts], "run-out"
        else:
            cells[self.runouts] = "failure"
        return cells


def find(table: Table, given: Given) -> LivesByOutcome | None:
    if "cycles" not in given.kind.required:
        return None
    lives = table.columns_of("cycles", given.kind)
    stresses = table.columns_of("stress", given.kind)
    stops = [i for i in table.filled if i not in stresses and _names_runouts(table.name(i))]
    if len(lives) != 1 or len(stops) != 1 or stops[0] in table.roles or lives == stops:
        return None
    are_lives = min(table.greatest(stops[0]), default=0) > 1
    if not (are_lives and _complete_each_other(table, [*lives, *stops], "cycles")):
        return None
    paired = tuple(stresses) if _complete_each_other(table, stresses, "stress") else ()
    return LivesByOutcome(failures=lives[0], runouts=stops[0], stresses=paired)


def _names_runouts(header: str) -> bool:
    return names.read(header, "runout").has_key


def _complete_each_other(table: Table, columns: list[int], role: str) -> bool:
    """Whether there are two, in one unit, and each row has a value in exactly one of them."""
    units = {names.read(table.name(i), role).unit for i in columns}
    if len(columns) != 2 or len(units) != 1:
        return False
    pairs = zip(table.column(columns[0]), table.column(columns[1]), strict=True)
    return all(is_blank(a) != is_blank(b) for a, b in pairs)
