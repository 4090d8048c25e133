"""One test a column: the names stand at the start of the rows."""

from dataclasses import dataclass, replace

from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.cells.types import Cell, Row, at, text
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms.names import role_of

_TALLEST = 20  # rows


@dataclass(frozen=True, kw_only=True)
class Transposed(Shape):
    rows: tuple[int, ...]  # of the file; each becomes a column

    def arrange(self, table: Table) -> Table:
        rows = [cells for number, cells in table.grid if number in self.rows]
        records = [[at(cells, i) for cells in rows] for i in range(1, max(map(len, rows)))]
        data: list[Row] = [(self.rows[0], record) for record in records if any(record)]
        header = [text(cells[0]) for cells in rows]
        return replace(table, header=header, data=data, origin={i: [0] for i in range(len(rows))})


def find(table: Table, given: Given) -> Transposed | None:
    needed = given.kind.numbers
    is_named = table.frame.header.named >= len(needed)
    if len(needed) < 2 or len(table.grid) > _TALLEST or is_named or _is_overruled(given):
        return None
    rows = {n: cells for n, cells in table.grid if len(cells) > 3 and not is_value(cells[0])}
    if not {_role(cells, given) for cells in rows.values()} >= set(needed):
        return None
    return Transposed(rows=tuple(rows), reasons=(say("transposed"),))


def _is_overruled(given: Given) -> bool:
    """Options that number rows or columns mean those of the file as it stands."""
    numbers_columns = bool(given.columns) and not given.names
    return bool(given.rows) or given.header is not None or numbers_columns


def _role(cells: list[Cell], given: Given) -> str:
    """That which a row of numbers is named for."""
    are_numbers = all(cell == "" or is_value(cell) for cell in cells[1:])
    return role_of(text(cells[0]), given.kind) if are_numbers else ""
