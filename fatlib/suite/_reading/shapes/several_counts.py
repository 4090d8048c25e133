"""A spectrum with several columns of counts that add up, such as full cycles and half cycles."""

from dataclasses import dataclass, replace

from fatlib.suite._reading.cells.types import Cell, Row, at, is_blank, text
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import both, say
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names


@dataclass(frozen=True, kw_only=True)
class SeveralCounts(Shape):
    """Each count gets a row of its own, in the first of the ``columns``."""

    columns: tuple[int, ...]
    halves: tuple[int, ...]  # those of them that count half cycles

    def arrange(self, table: Table) -> Table:
        first = self.columns[0]
        data: list[Row] = [
            (number, [*cells[:first], self._count(cells, index), *cells[first + 1 :]])
            for number, cells in table.data
            for index in self.columns
            if not is_blank(at(cells, index))
        ]
        header = ["count" if i == first else table.name(i) for i in range(table.width)]
        roles = {**table.roles, **dict.fromkeys(self.columns, "agrees"), first: "repeats"}
        return replace(table, header=header, data=data, roles=roles)

    def _count(self, cells: list[Cell], index: int) -> Cell:
        return f"{text(cells[index])} reversals" if index in self.halves else cells[index]


def find(table: Table, given: Given) -> SeveralCounts | None:
    if not given.kind.is_spectrum:
        return None
    columns = [i for i in table.filled[:200] if table.role(i, given.kind) == "repeats"]
    if "repeats" in given.roles:
        columns = [i for i in columns if i in table.roles]
    factors = {i: _factor(table, i) for i in columns}
    is_full_and_half = sorted(factors.values()) == [0.5, 1]
    if len(columns) < 2 or not (is_full_and_half or "repeats" in given.roles):
        return None
    if not set(factors.values()) <= {0.5, 1}:
        raise Refusal(say("role_on_several", role="count"), table.view((), columns))
    halves = tuple(i for i in columns if factors[i] == 0.5)
    if is_full_and_half and _are_twice(table, columns, halves[0]) and "repeats" not in given.roles:
        return None
    reasons = (say("counts_added", columns=both(map(table.title, columns))),)
    return SeveralCounts(columns=tuple(columns), halves=halves, reasons=reasons)


def _factor(table: Table, index: int) -> float:
    unit = names.read(table.name(index), "repeats").unit
    return unit.factor if unit else 1.0


def _are_twice(table: Table, columns: list[int], halves: int) -> bool:
    """Reversals that are twice the cycles only count the same cycles again."""
    [cycles] = set(columns) - {halves}
    return table.least(halves) == [2 * count for count in table.least(cycles)]
