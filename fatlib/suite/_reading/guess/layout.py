"""The guesses, in their order."""

from dataclasses import replace

from fatlib.suite._reading import limits, shapes
from fatlib.suite._reading.decode.source import Source
from fatlib.suite._reading.decode.workbook import Workbook
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.guess import (
    columns,
    empty_rows,
    form,
    frame,
    outcomes,
    roles,
    separator,
    sheet,
)
from fatlib.suite._reading.layout import Layout, Outcomes, Shape
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Refusal, View
from fatlib.suite._reading.shapes import remarks, slips
from fatlib.suite._reading.table import Table


def guess(source: Source, forms: list[Given]) -> tuple[Layout, Given]:
    """``forms`` has the options for each form of the kind. The one that fits is returned too."""
    cuts = [(_cut(source, given), given) for given in forms]
    table, given = max(cuts, key=lambda cut: form.how_well_named(*cut))
    _refuse_if_empty(table, given)
    frame_found = table.frame
    found: list[Shape] = []
    for find in shapes.finders():
        if shape := find(table, given):
            found.append(shape)
            table = shape.arrange(table)
            _refuse_if_empty(table, given)
    if not given.kind.is_long and len(table.data) > limits.MOST_TESTS:
        raise Refusal(say("too_many_rows", limit=limits.MOST_TESTS))
    assigned = roles.assign(table, given)
    for shape in empty_rows.find(table, assigned.roles):
        found.append(shape)
        table = shape.arrange(table)
    numbers, reasons = columns.describe(table, assigned, given)
    layout = Layout(given.kind, frame_found, tuple(found), assigned.roles, numbers, Outcomes())
    layout = replace(layout, reasons=(*assigned.reasons, *reasons))
    return outcomes.with_outcomes(layout, table, given), given


def for_later_rows(
    layout: Layout, part: Table, first: Table, given: Given, is_last: bool
) -> Layout:
    """The layout of a later ``part`` of a long file, which has remarks and blanks of its own."""
    before = []
    if left_out := remarks.find(part, given, is_last):
        before.append(left_out)
        part = left_out.arrange(part)
    slips.find(replace(part, roles=first.roles), given, first)
    for shape in layout.shapes:
        part = shape.arrange(part)
    after = empty_rows.find(part, layout.roles, may_be_all=True)
    numbers = columns.with_decimal_marks(layout.columns, part, given)
    return replace(layout, shapes=(*before, *layout.shapes, *after), columns=numbers)


def _cut(source: Source, given: Given) -> Table:
    if isinstance(source, Workbook):
        name, between = sheet.choose(source, given), "\t"
    elif given.options.sheet:
        raise Refusal(say("no_workbook"))
    else:
        name, between = "", separator.choose(source.lines, given)
    rows = source.rows(name, between)
    return Table.cut(rows, frame.find(rows, given, between, name))


def _refuse_if_empty(table: Table, given: Given) -> None:
    is_marked_out = given.rows or given.header
    has_only_titles = len(table.grid) >= limits.SAMPLE and not (is_marked_out or table.usual)
    if table.data and not has_only_titles:
        return
    if not table.grid:
        raise Refusal(say("empty"))
    view = View([*table.grid[:3], *table.grid[3:][-2:]])
    if given.rows:
        raise Refusal(say("nothing_in_rows", rows=given.rows), view)
    if has_only_titles:
        raise Refusal(say("too_many_titles", limit=limits.MOST_TITLES), view)
    raise Refusal(say("no_data"), view)
