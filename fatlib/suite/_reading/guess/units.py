"""A column's unit: from --unit, from its header, from its cells, or from the stress beside it."""

from dataclasses import replace

from fatlib.suite._reading.cells import clock
from fatlib.suite._reading.cells.parts import means_cycles, parts
from fatlib.suite._reading.cells.types import text
from fatlib.suite._reading.guess import given_unit, scale, strain, time
from fatlib.suite._reading.guess.assignment import Assignment
from fatlib.suite._reading.layout import Column
from fatlib.suite._reading.messages import listed, say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.terms import names, units
from fatlib.suite._reading.terms.kinds import OF_THE_MEAN, word_for
from fatlib.suite._reading.terms.units import Unit
from fatlib.suite._reading.terms.vocabulary import ROLES

_SINCE_1970 = 1e9  # seconds, in the year 2001


def of_column(found: Assignment, index: int, role: str, stress: Column | None) -> Column:
    """``stress`` is the table's first column of loads, unless this is that one."""
    if typed := found.given.unit_of(role, found.table, index):
        return _as_given(found, index, role, given_unit.parse(typed, role))
    if stress and role in OF_THE_MEAN and _follows(found, index, role, stress):
        column = Column(role, index, replace(stress.unit, log=""))
    elif stated := _stated(found, index, role):
        column = Column(role, index, stated)
    else:
        column = _unstated(found, index, role)
    column = scale.with_logarithm(found.table, column)
    return replace(column, cell_units=_of_cells(found, column))


def _suffixes(found: Assignment, index: int) -> list[str]:
    """The units that stand in the cells, in their order. A cell with none gives an empty one."""
    return list(dict.fromkeys(parts(cell, True).unit for cell in found.table.column(index)))


def _as_given(found: Assignment, index: int, role: str, unit: Unit) -> Column:
    """It overrules what follows the numbers, but for a scale such as k, or units that differ."""
    if role == "time" and not unit.clock:
        unit = replace(unit, clock=time.order_of(found.table.column(index)))
    column, suffixes = Column(role, index, unit), _suffixes(found, index)
    known = _of_cells(found, column)
    if len(suffixes) == 1 and ROLES[role].unit != "cycles":
        known = {}
    if unknown := [repr(s) for s in suffixes if s not in known and len(suffixes) > 1]:
        title = found.table.title(index)
        found.reasons.append(say("suffixes_ignored", column=title, suffixes=listed(unknown)))
    return replace(column, cell_units=dict.fromkeys(["", *suffixes], unit.factor) | known)


def _follows(found: Assignment, index: int, role: str, stress: Column) -> bool:
    """A mean or a minimum is in the unit of the stress, unless it names another."""
    own = found.name(index, role).unit
    is_same = own == found.name(stress.index, stress.role).unit
    return role != "ratio" and (not own or is_same) and _suffixes(found, index) == [""]


def _stated(found: Assignment, index: int, role: str) -> Unit | None:
    table, usual = found.table, ROLES[role].unit
    if role == "time" and any(map(clock.is_stamp, table.column(index)[:20])):
        return _of_clock_times(found, index)
    if unit := found.name(index, role).unit:
        return unit
    if role == "sqrt_area" and (area := found.name(index, "area").unit):
        return Unit(usual, factor=1000 * area.factor**0.5, is_squared=True)
    if role == "stress" and (place := found.index("unit")) is not None:
        return _in_a_column(text(table.column(place)[0]))
    in_cells = [unit for s in _suffixes(found, index) if (unit := units.find(s, usual))]
    if not in_cells or role in ("cycles", "repeats", "ratio"):  # "46k" may stand among plain lives
        return None
    _refuse_cells_without_it(found, index, in_cells[0])
    return in_cells[0]


def _in_a_column(name: str) -> Unit:
    return units.find(name, "MPa") or Unit(name[:20], stands_for="load")


def _of_clock_times(found: Assignment, index: int) -> Unit:
    table = found.table
    order = time.order_of(table.column(index), table.name(index))
    if not order:
        answers = [Answer(say("it_is_in", unit=o), {"unit": f"time={o}"}) for o in clock.ORDERS]
        cause = say("clock_order", column=table.title(index))
        raise Refusal(cause, table.view((), [index]), answers, blind=True)
    return Unit("s", clock=order)


def _refuse_cells_without_it(found: Assignment, index: int, unit: Unit) -> None:
    table = found.table
    cells = zip(table.rows, table.column(index), strict=True)
    bare = [row for row, cell in cells if cell != "" and not parts(cell, True).unit]
    if bare and unit.factor != 1:
        cause = say("unit_in_some_rows", row=bare[0], column=table.title(index))
        raise Refusal(cause, table.view(bare, [index]))


def _unstated(found: Assignment, index: int, role: str) -> Column:
    """The usual unit is assumed only where nothing speaks against it."""
    usual, table = ROLES[role].unit, found.table
    unknown = names.unknown_unit(table.name(index), role)
    if usual == "MPa" and (unknown or names.is_other_quantity(table.name(index), role)):
        return Column(role, index, _not_a_stress(found, index, role))
    if found.name(index, role).is_load:
        return Column(role, index, units.UNKNOWN)
    if usual and (unknown or found.name(index, role).may_be_scaled):
        facts = {"column": table.title(index), "role": word_for(role)}
        words = unknown or found.name(index, role).unknown
        found.reasons.append(say("unit_not_converted", words=words, **facts))
    unit = _since_1970(table.least(index)) if role == "time" else None
    return Column(role, index, unit or Unit(usual), is_assumed=not unit)


def _not_a_stress(found: Assignment, index: int, role: str) -> Unit:
    table = found.table
    header, title = table.name(index), table.title(index)
    unknown = names.unknown_unit(header, role)
    if names.is_strain(header) and role not in found.given.roles and not unknown:
        answers = strain.answers(found, index, role)
        raise Refusal(say("is_strain", column=title), table.view((), [index]), answers)
    found.reasons.append(say("not_in_mpa", column=title, role=word_for(role)))
    return units.UNKNOWN


def _since_1970(times: list[float]) -> Unit | None:
    """A computer's clock counts seconds, or thousandths of them and so on, since 1970."""
    factors = (f for f in (1, 1e-3, 1e-6, 1e-9) if times and 1 <= times[0] * f / _SINCE_1970 < 4)
    return next((Unit("s", factor) for factor in factors), None)


def _of_cells(found: Assignment, column: Column) -> dict[str, float]:
    """The factor of each unit in the cells that suits the column. Any other makes no number."""
    usual, factors = ROLES[column.role].unit, {"": column.unit.factor}
    for suffix in filter(None, _suffixes(found, column.index)):
        unit = units.in_a_cell(suffix, usual)
        if unit and unit.name == column.unit.name:
            factors[suffix] = column.unit.factor if unit.stands_for else unit.factor
        elif (usual == "cycles" and means_cycles(suffix)) or (usual, suffix) == ("degrees", "°"):
            factors[suffix] = 1.0
    return factors
