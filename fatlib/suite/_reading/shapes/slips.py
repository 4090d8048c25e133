"""Rows whose cells have slipped against the header. No shape corrects them: they are refused."""

import re

from fatlib.suite._reading.cells.numbers import is_number
from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.cells.types import Cell, text
from fatlib.suite._reading.decode.splitting import SPACE, SPACES
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import Message, listed, say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.row_answers import refuse_rows
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms.kinds import word_for


class Obeyed(Shape):
    """It changes nothing, and only carries a warning."""

    keeps_numbers = True

    def arrange(self, table: Table) -> Table:
        return table


def find(table: Table, given: Given, model: Table | None = None) -> Shape | None:
    """For a later part of a long file, the ``model`` is its first part."""
    if not table.data:
        return None
    model = model or table
    if table.frame.sheet or table.is_rearranged:  # a workbook's cells cannot slip
        return None
    causes = _too_long(table, model) or _too_short(table, model)
    if not causes:
        return None
    if _is_settled(table, given):
        return Obeyed(reasons=(say("uneven_rows", rows=listed(causes)),))
    if len(causes) == len(table.data) and len(table.header) < table.width:
        raise _refusal_of_unnamed(table, given)
    raise refuse_rows(next(iter(causes.values())), table, list(causes))


def _is_settled(table: Table, given: Given) -> bool:
    """Whether the user has given the rows and the columns; or, where all rows are equally long,
    has numbered the columns or spoken for one that has no name.
    """
    has_columns = given.roles.issuperset(given.kind.numbers)
    if given.rows and has_columns:
        return True
    has_extra = bool(table.header) and any(i >= len(table.header) for i in table.roles)
    are_alike = all(len(cells) > len(table.header) for _, cells in table.data)
    return are_alike and (has_extra or (has_columns and bool(table.header) and not given.names))


def _too_long(table: Table, model: Table) -> dict[int, Message]:
    width = len(model.header) or model.width
    is_ragged = table.frame.separator == "," and len({len(c) for _, c in table.data}) > 1

    def has_slipped(cells: list[Cell]) -> bool:
        has_thousands = re.search(r",\d{1,3},\d{3}\b", ",".join(["", *map(text, cells)]))
        return any(map(is_number, cells[width:])) or (is_ragged and bool(has_thousands))

    return {
        row: say("row_too_long", row=row, cells=len(cells), width=width)
        for row, cells in table.data
        if len(cells) > width and has_slipped(cells)
    }


def _too_short(table: Table, model: Table) -> dict[int, Message]:
    """Where spaces separate the cells, a blank one lets those after it slip to the left."""
    if table.frame.separator not in (SPACE, SPACES):
        return {}
    places = [i for _, cells in model.data[:50] for i, cell in enumerate(cells) if is_value(cell)]
    least = min(max(places, default=0) + 1, len(model.header) or model.width)
    return {
        row: say("row_too_short", row=row, cells=len(cells), width=least)
        for row, cells in table.data
        if len(cells) < least and any(map(is_value, cells))
    }


def _refusal_of_unnamed(table: Table, given: Given) -> Refusal:
    """Every row has more cells than the header, so the names may belong at either end."""
    named, extra = len(table.header), table.width - len(table.header)
    roles = {i: r for i in range(named) if (r := table.role(i, given.kind)) in given.kind.values}
    answers = [Answer(say("last_have_no_name"), table.option({table.width - 1: "skip"}))]
    if roles and not table.roles:
        shifted = ",".join(f"{word_for(role)}={i + extra + 1}" for i, role in roles.items())
        are_row_names = table.least(0) == sorted(set(table.least(0)))
        answers.insert(
            0 if are_row_names else 1, Answer(say("first_have_no_name"), {"columns": shifted})
        )
    return Refusal(say("rows_too_long", cells=table.width, width=named), table.view(), answers)
