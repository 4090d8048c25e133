"""What stands beside a table that the user has marked out, beyond a blank column."""

from dataclasses import dataclass, replace

from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import Message, listed, say
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names, outcomes
from fatlib.suite._reading.terms.kinds import FLAGS, OF_THE_MEAN


@dataclass(frozen=True, kw_only=True)
class Within(Shape):
    """All cells outside these columns become blank."""

    keeps_numbers = True

    first: int
    last: int

    def arrange(self, table: Table) -> Table:
        margin = [""] * self.first
        rows = ((n, [*margin, *cells[self.first : self.last + 1]]) for n, cells in table.data)
        header = [*margin, *table.header[self.first : self.last + 1]] if table.header else []
        data = [(n, cells) for n, cells in rows if any(cell != "" for cell in cells)]
        return replace(table, header=header, data=data)


def find(table: Table, given: Given) -> Within | None:
    places = _marked_out(table, given)
    if not places:
        return None
    first, last = min(places), max(places)
    while first - 1 in table.filled:
        first -= 1
    while last + 1 in table.filled:
        last += 1
    outside = [i for i in table.filled if not first <= i <= last]
    if not outside:
        return None
    reasons = [say("beside_the_table", columns=listed(map(table.title, outside)))]
    return Within(first=first, last=last, reasons=(*reasons, *_doubts(table, outside, given)))


def _marked_out(table: Table, given: Given) -> list[int]:
    """The user's columns, if the options give the rows and every column that is needed."""
    has_rows = given.rows or given.header is not None
    if not has_rows or given.is_in_order or not given.roles.issuperset(given.kind.numbers):
        return []
    wanted = [each.column for each in given.columns if each.role != "skip"]
    wanted += [condition.partition("=")[0] for condition in given.options.where]
    try:
        return [index for name in wanted for index in table.locate(name)]
    except Refusal:  # it may be a column that a later shape adds
        return []


def _doubts(table: Table, outside: list[int], given: Given) -> list[Message]:
    """A column that would change the answer may belong to the table all the same."""
    roles = [r for r in (*FLAGS, *OF_THE_MEAN, "group") if r in given.kind.roles]

    def matters(index: int) -> bool:
        is_named = any(names.read(table.name(index), role).is_named for role in roles)
        return is_named or (given.kind.has_outcomes and outcomes.are_in_words(table.column(index)))

    return [say("beside_but_telling", column=table.title(i)) for i in outside[:200] if matters(i)]
