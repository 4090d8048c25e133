"""The rows that --where keeps."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from fatlib.suite._reading.cells.parts import possible_values
from fatlib.suite._reading.cells.types import Cell, at, text
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import both, say
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms.spelling import key


@dataclass(frozen=True, kw_only=True)
class Selection(Shape):
    wanted: Mapping[int, list[str]]  # by column. Two values of one column keep the rows of both.

    def arrange(self, table: Table) -> Table:
        return replace(table, data=[row for row in table.data if self._keeps(row[1])])

    def _keeps(self, cells: list[Cell]) -> bool:
        return all(
            any(_matches(at(cells, index), value) for value in values)
            for index, values in self.wanted.items()
        )


def find(table: Table, given: Given) -> Selection | None:
    conditions = given.options.where
    if not conditions:
        return None
    wanted: dict[int, list[str]] = {}
    for condition in conditions:
        name, value = cut(condition, table)
        wanted.setdefault(table.locate(name)[0], []).append(value)
    reasons = [say("selected", conditions=both(conditions))]
    for index, values in wanted.items():
        if "" not in values and (count := table.column(index).count("")):
            reasons.append(say("blanks_not_selected", column=table.title(index), count=count))
    shape = Selection(wanted=wanted, reasons=tuple(reasons))
    if not shape.arrange(table).data:
        cause = say("none_selected", count=len(table.data), conditions=both(conditions))
        raise Refusal(cause, table.view((), wanted))
    return shape


def cut(condition: str, table: Table) -> tuple[str, str]:
    """The column and the value. The header may hold an equals sign too."""
    cuts = [sign.start() for sign in re.finditer("=", condition)]
    if not cuts:
        raise Refusal(say("bad_where_option", condition=condition))
    sign = next((c for c in cuts if key(condition[:c]) in map(key, table.header)), cuts[0])
    return condition[:sign].strip(), condition[sign + 1 :].strip()


def _matches(cell: Cell, value: str) -> bool:
    if key(text(cell)) == key(value):
        return True
    own, wanted = possible_values(cell), possible_values(value)
    return bool(own and wanted) and min(own) == min(wanted)
