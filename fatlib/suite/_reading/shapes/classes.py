"""A histogram, whose levels are classes: "10-20" in one cell, or 10 and 20 in two columns."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from fatlib.suite._reading.cells.types import Cell, text
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names
from fatlib.suite._reading.terms.spelling import words

_CLASS = re.compile(r"[\d.,]+ ?(?:[-–—~…]|to|bis) ?([\d.,]+)|[\[(]-?[\d.]+[,;] ?([\d.]+)[\])]")


@dataclass(frozen=True, kw_only=True)
class Classes(Shape):
    """The upper bound of each class becomes its stress, which errs on the safe side."""

    upper: int
    lower: int
    name: str

    def arrange(self, table: Table) -> Table:
        data = [(number, list(map(_upper_bound, cells))) for number, cells in table.data]
        header = [self.name if i == self.upper else table.name(i) for i in range(table.width)]
        roles = {self.lower: "skip", **table.roles, self.upper: "stress"}
        return replace(table, header=header, data=data, roles=roles)


def _upper_bound(cell: Cell) -> Cell:
    found = _CLASS.fullmatch(text(cell))
    return found[1] or found[2] if found else cell


def find(table: Table, given: Given) -> Classes | None:
    if not given.kind.is_spectrum or "minimum" in given.roles:
        return None
    for index in table.filled[:20]:
        may_be_stress = table.roles.get(index, "stress") == "stress"
        is_free = index in table.roles or "stress" not in table.roles.values()
        if may_be_stress and is_free and (lower := _lower_bounds(table, index)) is not None:
            reasons = (say("classes", column=table.title(index)),)
            return Classes(upper=index, lower=lower, name=_name(table, index), reasons=reasons)
    return None


def _lower_bounds(table: Table, index: int) -> int | None:
    """The column in which each class starts where the one before it ends."""
    if sum(bool(_CLASS.fullmatch(text(c))) for c in table.column(index)) > len(table.data) / 2:
        return None if names.is_other_stress(table.name(index)) else index
    starts, ends = table.least(index - 1) if index else [], table.least(index)
    if len(starts) != len(ends) or len(ends) < 3:
        return None
    if not _may_be_bounds(table.name(index - 1), table.name(index)):
        return None
    bounds = sorted(zip(starts, ends, strict=True))
    do_meet = all(before[1] == after[0] for before, after in pairwise(bounds))
    return index - 1 if do_meet and bounds[0][0] >= 0 else None


def _may_be_bounds(lower: str, upper: str) -> bool:
    """Means, minima, amplitudes and counts may meet the values of the next column by chance."""
    is_other = names.is_other_stress(lower) and "lower" not in words(lower)
    measures = [
        set(names.read(header, "stress").measures) - {"maximum"} for header in (lower, upper)
    ]
    return measures[0] <= measures[1] and not (is_other or names.read(lower, "repeats").has_key)


def _name(table: Table, index: int) -> str:
    """The header of an upper bound says "upper" or "to". A title may name the measure."""
    own = names.read(table.name(index), "stress")
    if own.measures in (("range",), ("amplitude",)):
        return table.name(index)
    texts = [*table.header, *(text(cells[0]) for _, cells in table.titles[-3:])]
    measures = {"range", "amplitude"}.intersection(words(" ".join(map(names.plain, texts))))
    unit = re.search(r"[\[(].*", table.name(index))
    measure = measures.pop() if len(measures) == 1 else ""
    return " ".join(filter(None, ["stress", measure, unit[0] if unit else ""]))
