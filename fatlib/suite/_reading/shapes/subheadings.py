"""Rows such as "Polished" or "Run-outs", which name the series of the tests below them."""

from fatlib.suite._reading.cells.rows import is_subheading
from fatlib.suite._reading.cells.types import text
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.shapes.series import Sections, column_name
from fatlib.suite._reading.table import Table


def find(table: Table, given: Given) -> Sections | None:
    if given.kind.is_history or table.width < 2:
        return None
    headings = {number: text(cells[0]) for number, cells in table.data if is_subheading(cells)}
    if not table.data or table.rows[0] not in headings:
        return None
    pairs = zip(table.rows, table.rows[1:], strict=False)
    labels = {
        row: headings[row] for row, below in pairs if row in headings and below not in headings
    }
    if len(set(labels.values())) < 2:
        return None
    return Sections(
        headings=frozenset(headings),
        labels=tuple(labels.items()),
        name=column_name(table, labels.values(), given.kind),
        index=table.width,
    )
