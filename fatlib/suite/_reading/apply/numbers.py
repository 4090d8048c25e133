"""One column as checked numbers, in the unit of the analyses."""

import numpy as np

from fatlib._checks import Floats
from fatlib.suite._reading.cells import clock
from fatlib.suite._reading.cells.numbers import MARKS, has_power, readings
from fatlib.suite._reading.cells.parts import Parts, parts
from fatlib.suite._reading.cells.types import DASHES, Cell, Formatted, is_blank, text
from fatlib.suite._reading.given import TURNING
from fatlib.suite._reading.layout import Column, Layout
from fatlib.suite._reading.messages import Message, say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.row_answers import refuse_rows
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms.kinds import OF_THE_MEAN, word_for
from fatlib.suite._reading.terms.vocabulary import ROLES


def read(table: Table, layout: Layout, role: str) -> Floats:
    column = layout.columns[role]
    cells = table.column(column.index)
    found = {cell: _value(cell, column) for cell in dict.fromkeys(cells)}
    values = np.array([found[cell][0] for cell in cells], dtype=float)
    if np.isnan(values).any():
        raise _refusal(table, column, np.flatnonzero(np.isnan(values)).tolist())
    if column.unit.log:
        with np.errstate(over="ignore"):
            values = np.exp(values) if column.unit.log == "ln" else 10**values
    for rule, is_broken in broken_rules(values, layout, role):
        place, rows = is_broken.argmax(), np.array(table.rows)[is_broken].tolist()
        facts = {"row": rows[0], "value": values[place], "column": table.title(column.index)}
        raise refuse_rows(say("out_of_range", rule=rule, **facts), table, rows, column.index)
    factors = np.array([found[cell][1] for cell in cells])
    return factors * (np.sqrt(values) if column.unit.is_squared else values)


def broken_rules(values: Floats, layout: Layout, role: str) -> list[tuple[Message, np.ndarray]]:
    """Each rule of the role that some value breaks, with the places at which it is broken."""
    rules = [(say("beyond_reason"), np.abs(values) > (1e300 if role == "constant" else 1e30))]
    least = "" if _may_be_negative(layout, role) else ROLES[role].least
    if least == "positive":
        rules.append((say("above_zero"), values <= 0))
    if least == "zero":
        rules.append((say("not_negative"), values < 0))
    if role == "count":
        rules.append((say("whole"), values % 1 != 0))
    return [(rule, is_broken) for rule, is_broken in rules if is_broken.any()]


def _may_be_negative(layout: Layout, role: str) -> bool:
    """The maximum of a cycle in compression is negative. Its minimum, mean or R then shows it."""
    is_an_end = layout.columns[role].measure in ("maximum", TURNING)
    return role == "stress" and is_an_end and any(r in layout.columns for r in OF_THE_MEAN)


def _parts(cell: Cell, column: Column) -> Parts:
    """With what the role allows beyond a plain number."""
    role = ROLES[column.role]
    if column.role == "phase" and is_blank(cell):  # a uniaxial test has none
        return Parts(0.0)
    if role.least == "zero" and cell in DASHES:  # the usual way to say that there is none
        return Parts(0.0)
    if role.unit in ("mm", "µm") and isinstance(cell, str) and not isinstance(cell, Formatted):
        cell = cell.lstrip("Ø⌀øφ ")
    return parts(cell, True)


def _value(cell: Cell, column: Column) -> tuple[float, float]:
    """The number and the factor of its unit; NaN unless the cell has exactly one value."""
    if column.unit.clock:
        return clock.seconds(cell, column.unit.clock), 1.0
    found = _parts(cell, column)
    is_foreign = found.unit not in column.cell_units or (
        found.is_only_for_lives and column.role != "cycles"
    )
    values = set() if is_foreign else _values(found.number, column)
    return (values.pop(), column.cell_units[found.unit]) if len(values) == 1 else (np.nan, 1.0)


def _values(number: Cell, column: Column) -> set[float]:
    pair = readings(number)
    values = {value for value in pair if value is not None}
    is_bound = column.is_decimal_given and not has_power(number)
    if column.decimal and (is_bound or len(values) == 2):
        return values & {pair[MARKS.index(column.decimal)]}
    return values


def _refusal(table: Table, column: Column, places: list[int]) -> Refusal:
    index, rows = column.index, [table.rows[place] for place in places]
    cell = table.column(index)[places[0]]
    facts = {"row": rows[0], "column": table.title(index)}
    found = _parts(cell, column)
    pair = readings(found.number)
    if cell == "":
        cause = say("empty_cell", **facts)
    elif (
        pair == (None, None)
        or (found.is_only_for_lives and column.role != "cycles")
        or column.unit.clock
    ):
        cause = say("no_number", cell=text(cell)[:40], **facts)
    elif found.unit not in column.cell_units:
        return _foreign_unit(table, column, rows, found.unit)
    elif column.decimal:
        cause = say("other_decimal", cell=text(cell), mark=column.decimal, **facts)
    else:
        # A number of cycles is likely to be the larger value, and any other the smaller.
        are_cycles = ROLES[column.role].unit == "cycles" and column.unit.factor == 1
        ways = sorted(
            zip(MARKS, pair, strict=True), key=lambda way: abs(way[1] or 0), reverse=are_cycles
        )
        answers = [Answer(say("value_is", value=value), {"decimal": mark}) for mark, value in ways]
        cause = say("two_values", cell=text(cell), point=pair[0], comma=pair[1], **facts)
        return Refusal(cause, table.view(rows, [index]), answers)
    return refuse_rows(cause, table, rows, index, _without_the_column(table, column))


def _foreign_unit(table: Table, column: Column, rows: list[int], unit: str) -> Refusal:
    word, usual = word_for(column.role), column.unit.name or "1"
    answers = [Answer(say("it_is_in", unit=usual), {"unit": f"{word}={usual}"})]
    if ROLES[column.role].unit == "MPa":
        answers.insert(0, Answer(say("its_own_unit"), {"unit": f"{word}={unit}"}))
    cause = say("foreign_unit", row=rows[0], column=table.title(column.index), unit=unit[:40])
    return Refusal(cause, table.view(rows, [column.index]), answers, blind=True)


def _without_the_column(table: Table, column: Column) -> list[Answer]:
    if column.role != "time" or column.index in table.roles:
        return []
    case = say("column_is_not_needed", column=table.title(column.index))
    return [Answer(case, {"columns": "time=none"}, last_resort=True)]
