"""Each column is headed by its stress, as "280 MPa", and holds the lives at that stress."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fatlib.suite._reading.cells.parts import parts
from fatlib.suite._reading.cells.types import Cell, Row, at, is_blank, text
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms.units import is_unit


@dataclass(frozen=True, kw_only=True)
class LevelsAcross(Shape):
    levels: tuple[tuple[int, str], ...]  # each column with its stress
    first_row: int

    def arrange(self, table: Table) -> Table:
        data: list[Row] = [
            (number, [stress, cells[index]])
            for index, stress in self.levels
            for number, cells in table.data
            if number >= self.first_row and not is_blank(at(cells, index))
        ]
        return replace(table, header=["stress", "cycles"], data=data, origin={0: [], 1: []})


def find(table: Table, given: Given) -> LevelsAcross | None:
    if "cycles" not in given.kind.required or table.roles or not table.data:
        return None
    # The stresses hold numbers, so they may have been taken for the first row of data.
    tops: list[tuple[Sequence[Cell], Sequence[Row]]] = [
        (p, table.data) for p in table.frame.header.parts
    ]
    for top, rows in [*tops, (table.data[0][1], table.data[1:])]:
        levels = _stresses(top)
        below = [at(cells, i) for _, cells in rows for i in levels] if len(levels) > 1 else []
        if any(cell != "" for cell in below) and not any(map(_is_stress, below)):
            reasons = (say("levels_across", count=len(levels)),)
            return LevelsAcross(levels=tuple(levels.items()), first_row=rows[0][0], reasons=reasons)
    return None


def _stresses(cells: Sequence[Cell]) -> dict[int, str]:
    texts = (text(cell).rpartition("=")[2].strip() for cell in cells)
    return {index: stress for index, stress in enumerate(texts) if _is_stress(stress)}


def _is_stress(cell: Cell) -> bool:
    return parts(cell).unit != "%" and is_unit(parts(cell).unit, "MPa")
