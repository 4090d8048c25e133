"""Rows that are blank in the columns that are read."""

from collections.abc import Mapping

from fatlib.suite._reading.cells.rows import is_gap
from fatlib.suite._reading.cells.types import Row, at
from fatlib.suite._reading.messages import listed, say
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.shapes.remarks import LeftOut, leave_out
from fatlib.suite._reading.table import Table

_DEFECT_SIZES = ("sqrt_area", "diameter")


def find(table: Table, roles: Mapping[int, str], may_be_all: bool = False) -> list[LeftOut]:
    blank = _blank(table, roles)
    if len(blank) == len(table.data) and not may_be_all:
        raise Refusal(say("no_data"), table.view())
    shapes = leave_out(blank), _without_a_defect_size(table, roles, set(dict(blank)))
    return list(filter(None, shapes))


def _blank(table: Table, roles: Mapping[int, str]) -> list[Row]:
    """A column that a shape has added does not count, since it is never blank."""
    used = [i for i, role in roles.items() if role != "skip" and table.places(i)] or list(roles)
    return [row for row in table.data if all(at(row[1], i) == "" for i in used)]


def _without_a_defect_size(
    table: Table, roles: Mapping[int, str], blank: set[int]
) -> LeftOut | None:
    """The defect at which a crack started is often measured on only some specimens."""
    index = next((i for i, role in roles.items() if role in _DEFECT_SIZES), None)
    if index is None or "count" in roles.values():
        return None
    cells = ((n, at(row, index)) for n, row in table.data if n not in blank)
    rows = [number for number, cell in cells if cell == "" or is_gap(cell)]
    if not rows or len(rows) + len(blank) == len(table.data):
        return None
    reason = say("no_defect_size", column=table.title(index), count=len(rows), rows=listed(rows))
    return LeftOut(rows=frozenset(rows), reasons=(reason,))
