"""A table of one series or size, which only the name of its sheet or its file tells."""

from dataclasses import dataclass

from fatlib.suite._reading.cells.types import text
from fatlib.suite._reading.given import Given, Label
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.shapes.series import with_labels
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names


@dataclass(frozen=True, kw_only=True)
class Labelled(Shape):
    label: Label

    def arrange(self, table: Table) -> Table:
        labels = [self.label.value] * len(table.data)
        return with_labels(table, labels, self.label.title, table.width)


def find(table: Table, given: Given) -> Labelled | None:
    label = given.label
    if not label or label.role not in given.kind.columns or label.role in given.roles:
        return None
    has_own = any(names.read(table.name(i), label.role).has_key for i in table.filled)
    if not table.header or has_own or table.columns_of(label.role, given.kind):
        return None
    reason = say("label_from_name", title=label.title, value=text(label.value))
    return Labelled(label=label, reasons=(reason,))
