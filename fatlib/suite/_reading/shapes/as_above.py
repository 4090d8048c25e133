"""A level is written once, and the cells below it are blank or hold a ditto mark."""

from dataclasses import dataclass, replace
from itertools import pairwise

from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.cells.types import Cell, at
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import listed, say
from fatlib.suite._reading.shapes.selection import cut
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names
from fatlib.suite._reading.terms.kinds import OF_THE_MEAN

_DITTO = {'"', "〃", "”", "''", '-"-', "-//-", "ditto", "do.", "idem", "同上"}
_LEVELS = ("stress", "size", "area", "volume")
_FEWEST_REPEATED = 0.25  # the share of the levels that have a blank below them


@dataclass(frozen=True, kw_only=True)
class AsAbove(Shape):
    columns: tuple[int, ...]
    lives: int  # a row with no life is no test, and stays as it is

    def arrange(self, table: Table) -> Table:
        data, above = [], {}
        for number, row in table.data:
            cells = [at(row, i) for i in range(table.width)]
            for index in self.columns:
                if not _stands_for_above(cells[index]):
                    above[index] = cells[index]
                elif cells[self.lives] != "":
                    cells[index] = above.get(index, "")
            data.append((number, cells))
        return replace(table, data=data)


def find(table: Table, given: Given) -> AsAbove | None:
    roles = {i: _role(table, i, given) for i in table.filled[:200]}
    lives = next((i for i, role in roles.items() if role == "cycles"), None)
    if "cycles" not in given.kind.required or lives is None:
        return None
    tests = replace(table, data=[row for row in table.data if is_value(at(row[1], lives))])
    columns = [i for i, role in roles.items() if _is_written_once(tests.column(i), role)]
    columns += _with_the_same_gaps(tests, columns)
    reasons = [
        say("as_above", column=table.title(i), rows=listed(dict.fromkeys(_gaps(tests, i))))
        for i in columns
    ]
    return AsAbove(columns=tuple(columns), lives=lives, reasons=tuple(reasons)) if columns else None


def _role(table: Table, index: int, given: Given) -> str:
    """A column that tells the mean, or that --where selects by, is a "condition"."""
    role, header = table.role(index, given.kind), table.name(index)
    selected = (table.locate(cut(each, table)[0])[0] for each in given.options.where)
    is_of_the_mean = role in OF_THE_MEAN or (not role and names.is_other_stress(header))
    return "condition" if role not in _LEVELS and (is_of_the_mean or index in selected) else role


def _stands_for_above(cell: Cell) -> bool:
    return cell == "" or cell in _DITTO


def _gaps(table: Table, index: int) -> list[int]:
    return [number for number, cells in table.data if _stands_for_above(at(cells, index))]


def _is_written_once(cells: list[Cell], role: str) -> bool:
    """Whoever leaves a blank for "as above" does not also write a value twice in a row."""
    if not cells or _stands_for_above(cells[0]):
        return False
    if "" not in cells:
        return not _DITTO.isdisjoint(cells)
    written = [cell for cell in cells if not _stands_for_above(cell)]
    repeated = sum(_stands_for_above(b) and not _stands_for_above(a) for a, b in pairwise(cells))
    if any(a == b for a, b in pairwise(written)):
        return False
    if role == "group":  # here a blank may well mean no group
        return repeated == len(written) > 1
    return role in (*_LEVELS, "condition") and repeated >= _FEWEST_REPEATED * len(written)


def _with_the_same_gaps(table: Table, columns: list[int]) -> list[int]:
    """A minimum or a stress ratio is left blank together with its stress."""
    gaps = [_gaps(table, i) for i in columns]

    def is_of_the_load(index: int) -> bool:
        roles = ("stress", *OF_THE_MEAN)
        is_named = any(names.read(table.name(index), role).is_named for role in roles)
        return is_named or table.roles.get(index) in roles

    others = [i for i in table.filled[:200] if gaps and i not in columns and is_of_the_load(i)]
    return [i for i in others if _gaps(table, i) in gaps]
