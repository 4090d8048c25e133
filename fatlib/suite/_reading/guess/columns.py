"""Each column of numbers: its unit, its measure of stress and its decimal mark."""

from collections.abc import Mapping
from dataclasses import replace

from fatlib.suite._reading.given import Given
from fatlib.suite._reading.guess import decimal, scale, units
from fatlib.suite._reading.guess.assignment import Assignment
from fatlib.suite._reading.layout import CUMULATIVE, Column
from fatlib.suite._reading.messages import Message, both, say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names
from fatlib.suite._reading.terms.kinds import OF_THE_MEAN
from fatlib.suite._reading.terms.spelling import words
from fatlib.suite._reading.terms.vocabulary import ROLES


def describe(
    table: Table, found: Assignment, given: Given
) -> tuple[dict[str, Column], list[Message]]:
    """The columns by role, in the kind's order, and the reasons for their units."""
    found = replace(found, table=table, reasons=[])
    columns: dict[str, Column] = {}
    for role in (*given.kind.values, *given.kind.extra):
        if role != "group" and (index := found.index(role)) is not None:
            column = units.of_column(
                found, index, role, next(filter(_is_a_load, columns.values()), None)
            )
            columns[role] = replace(column, measure=_measure(found, index, role))
    _refuse_two_units(table, list(filter(_is_a_load, columns.values())))
    _refuse_an_unused_unit(found, columns)
    columns = with_decimal_marks(columns, table, given)
    for column in columns.values():
        if not given.unit_of(column.role, table, column.index):
            scale.check(table, column, has_stress="stress" in columns)
    return columns, found.reasons


def with_decimal_marks(
    columns: Mapping[str, Column], table: Table, given: Given
) -> dict[str, Column]:
    """Those that are still open are decided by this table, if it can."""
    if given.options.decimal:
        mark = given.options.decimal
        return {r: replace(c, decimal=mark, is_decimal_given=True) for r, c in columns.items()}
    of_the_file = decimal.of_table(table, columns.values())
    return {
        role: replace(
            column, decimal=column.decimal or decimal.of_column(table, column, of_the_file)
        )
        for role, column in columns.items()
    }


def _is_a_load(column: Column) -> bool:
    return ROLES[column.role].unit == "MPa"


def _measure(found: Assignment, index: int, role: str) -> str:
    if role == "repeats":
        return CUMULATIVE if _is_cumulative(found, index) else ""
    if found.measure and role in ("stress", "sigma"):
        return found.measure
    measures = () if role in OF_THE_MEAN else found.name(index, role).measures
    if measures == ("maximum",) and role in ("sigma_a", "tau_a"):
        return _as_amplitudes(found, index, role)
    if len(measures) > 1 and role != "sigma":
        _refuse_two_measures(found.table, index, measures)
    return measures[0] if len(measures) == 1 else ""


def _is_cumulative(found: Assignment, index: int) -> bool:
    is_named_so = CUMULATIVE in words(names.plain(found.table.name(index)))
    return is_named_so and not found.given.unit_of("repeats", found.table, index)


def _as_amplitudes(found: Assignment, index: int, role: str) -> str:
    """Only the user can say that maxima are those of fully reversed tests."""
    if role in found.given.roles:
        return "amplitude"
    table = found.table
    answer = Answer(say("maxima_are_amplitudes"), table.option({index: role}))
    raise Refusal(say("holds_maxima", column=table.title(index)), table.view((), [index]), [answer])


def _refuse_two_measures(table: Table, index: int, measures: tuple[str, ...]) -> None:
    """A "peak amplitude" contradicts nothing."""
    if measures != ("amplitude", "maximum"):
        answers = [Answer(say("measure_is", measure=m), table.option({index: m})) for m in measures]
        cause = say("two_measures", column=table.title(index), measures=both(measures))
        raise Refusal(cause, table.view((), [index]), answers)


def _refuse_two_units(table: Table, loads: list[Column]) -> None:
    for other in loads[1:]:
        if other.unit.name != loads[0].unit.name:
            facts = {"column": table.title(other.index), "first": table.title(loads[0].index)}
            cause = say("two_units", unit=other.unit.name, first_unit=loads[0].unit.name, **facts)
            raise Refusal(cause, table.view((), [loads[0].index, other.index]))


def _refuse_an_unused_unit(found: Assignment, columns: Mapping[str, Column]) -> None:
    """An option that changed nothing would be disobeyed without a word."""
    for name, unit in found.given.units.items():
        alone = replace(found.given, units={name: unit})
        if not any(alone.unit_of(c.role, found.table, c.index) for c in columns.values()):
            raise Refusal(say("unit_of_nothing", name=name), found.table.view())
