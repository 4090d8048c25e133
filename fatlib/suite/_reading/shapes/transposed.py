"""One test a column: the names stand at the start of the rows."""

from dataclasses import dataclass, replace

from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.cells.types import Row, at, text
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
    is_settled = given.rows or given.header is not None or given.columns
    if is_settled or len(table.grid) > _TALLEST or table.frame.header.named >= len(needed):
        return None
    rows = [row for row in table.grid if len(row[1]) > 3 and not is_value(row[1][0])]
    numeric = [cells for _, cells in rows if all(c == "" or is_value(c) for c in cells[1:])]
    if len(needed) < 2 or not {role_of(text(c[0]), given.kind) for c in numeric} >= set(needed):
        return None
    return Transposed(rows=tuple(number for number, _ in rows), reasons=(say("transposed"),))
