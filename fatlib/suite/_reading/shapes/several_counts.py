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
    columns = _that_add_up(table, given) if given.kind.is_spectrum else []
    if len(columns) < 2:
        return None
    if not {_factor(table, i) for i in columns} <= {0.5, 1}:
        raise Refusal(say("role_on_several", role="count"), table.view((), columns))
    halves = tuple(i for i in columns if _factor(table, i) == 0.5)
    reasons = (say("counts_added", columns=both(map(table.title, columns))),)
    return SeveralCounts(columns=tuple(columns), halves=halves, reasons=reasons)


def _that_add_up(table: Table, given: Given) -> list[int]:
    """Those that the user names; or else one of full cycles and one of half cycles."""
    columns = table.columns_of("repeats", given.kind)
    if "repeats" in given.roles:
        return [i for i in columns if i in table.roles]
    by_factor = {_factor(table, i): i for i in columns}
    if len(columns) != 2 or set(by_factor) != {0.5, 1}:
        return []
    # Reversals that are twice the cycles only count the same cycles again.
    are_twice = table.least(by_factor[0.5]) == [2 * count for count in table.least(by_factor[1])]
    return [] if are_twice else columns


def _factor(table: Table, index: int) -> float:
    unit = names.read(table.name(index), "repeats").unit
    return unit.factor if unit else 1.0
