"""A stress that is written as its mean and its amplitude, as "100 ± 220"."""

from dataclasses import dataclass, replace
from statistics import median

from fatlib.suite._reading.cells.parts import parts, possible_values
from fatlib.suite._reading.cells.types import Cell, at
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names

_LARGEST_TOLERANCE = 0.25  # of the value


@dataclass(frozen=True, kw_only=True)
class MeanAndAmplitude(Shape):
    """The amplitude stays in the column ``index``, and the mean goes into a new last column."""

    index: int

    def arrange(self, table: Table) -> Table:
        width = table.width
        data = [(n, self._apart([at(cells, i) for i in range(width)])) for n, cells in table.data]
        header = [*map(table.name, range(width)), "mean stress"]
        header[self.index] = f"amplitude of {header[self.index]}"
        roles = {**table.roles, self.index: "stress", width: "mean"}
        return replace(
            table, header=header, data=data, roles=roles, origin={**table.origin, width: []}
        )

    def _apart(self, cells: list[Cell]) -> list[Cell]:
        found = parts(cells[self.index])
        cells[self.index] = f"{found.tolerance} {found.unit}".strip()
        return [*cells, f"{found.number} {found.unit}".strip()]


def find(table: Table, given: Given) -> MeanAndAmplitude | None:
    stresses = table.columns_of("stress", given.kind)
    if "mean" not in given.kind.columns or "mean" in given.roles or len(stresses) != 1:
        return None
    [index] = stresses
    if given.measure or names.read(table.name(index), "stress").measures:
        return None
    found = list(map(parts, table.column(index)))
    if not all(each.tolerance and "%" not in each.tolerance for each in found):
        return None
    amplitudes = [min(possible_values(each.tolerance), default=0) for each in found]
    if median(amplitudes) <= _LARGEST_TOLERANCE * median(map(abs, table.least(index))):
        return None
    reasons = (say("mean_and_amplitude", column=table.title(index)),)
    return MeanAndAmplitude(index=index, reasons=reasons)
