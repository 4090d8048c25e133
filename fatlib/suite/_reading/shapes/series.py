"""A further column that names each row's series, for the shapes that find series."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from fatlib.suite._reading.cells.types import Cell
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms.kinds import Kind
from fatlib.suite._reading.terms.names import role_of


def column_name(table: Table, labels: Iterable[str], kind: Kind) -> str:
    """Series are the groups, unless they are named for outcomes or the table has groups."""
    if all(role_of(label, kind) in ("failed", "runout") for label in set(labels)):
        return "outcome"
    has_groups = any(table.role(i, kind) == "group" for i in table.filled)
    return "block" if has_groups else "series"


def with_labels(table: Table, labels: Sequence[Cell], name: str, index: int) -> Table:
    data = [
        (number, [*cells[:index], *[""] * (index - len(cells)), label])
        for (number, cells), label in zip(table.data, labels, strict=True)
    ]
    header = [*map(table.name, range(index)), name]
    return replace(table, header=header, data=data, origin={**table.origin, index: []})


@dataclass(frozen=True, kw_only=True)
class Sections(Shape):
    """Rows of ``headings`` divide the table. Each label holds from its row down to the next."""

    keeps_numbers = True

    headings: frozenset[int]
    labels: tuple[tuple[int, str], ...] = ()
    name: str = ""  # of the new column
    index: int = 0

    def arrange(self, table: Table) -> Table:
        table = replace(table, data=[row for row in table.data if row[0] not in self.headings])
        if not self.labels:
            return table
        starts = [start for start, _ in self.labels]
        labels = [self.labels[bisect_right(starts, row) - 1][1] for row in table.rows]
        return with_labels(table, labels, self.name, self.index)
