"""Values that are logarithms, or that lie far from what their unit would make of them."""

from dataclasses import replace

from fatlib.suite._reading.cells.numbers import MARKS, readings
from fatlib.suite._reading.cells.parts import parts
from fatlib.suite._reading.cells.types import Scaled
from fatlib.suite._reading.guess import given_unit
from fatlib.suite._reading.layout import Column
from fatlib.suite._reading.messages import Message, say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names
from fatlib.suite._reading.terms.kinds import word_for
from fatlib.suite._reading.terms.units import Unit

_BEYOND_TESTS = 1e10  # cycles, for the shortest life of a series
_FEW_CYCLES = 12


def with_logarithm(table: Table, column: Column) -> Column:
    """If the values are too large to be logarithms, the header only tells how they were plotted."""
    log = names.read(table.name(column.index), column.role).log
    if not log:
        return column
    largest = max(table.least(column.index), default=0)
    has_thousands = largest > 15 and max(table.greatest(column.index)) > 100 * largest
    if largest >= (300 if column.role == "constant" else 50) or has_thousands:
        return column
    if log == "log" and largest > 10.5:
        cause = say("unknown_base", column=table.title(column.index))
        raise _question(table, column, cause, "ln", "log10")
    return replace(column, unit=replace(column.unit, log="ln" if log == "ln" else "log10"))


def check(table: Table, column: Column, has_stress: bool) -> None:
    """For a column whose unit the user has not given."""
    _check_the_format(table, column)
    if column.role == "cycles" and not column.unit.log and table.least(column.index):
        _check_long_lives(table, column)
        if has_stress and column.is_assumed and len(column.cell_units) == 1:
            _check_short_lives(table, column)


def _check_the_format(table: Table, column: Column) -> None:
    """A format that shows thousands should go with a header that says so."""
    scaled = next((c for c in table.column(column.index) if isinstance(c, Scaled)), None)
    if scaled is not None and column.unit.factor == 1:
        cause = say("format_scales", column=table.title(column.index), divisor=scaled.divisor)
        name = column.unit.name
        raise _question(table, column, cause, f"{scaled.divisor:.0f}{name}", name or "1")


def _check_long_lives(table: Table, column: Column) -> None:
    """A 10⁷ in the header may be the run-out limit, and no scale."""
    factor, shortest = column.unit.factor, min(table.least(column.index))
    if factor > 1 and shortest > 1000 and shortest * factor > _BEYOND_TESTS:
        cause = say("lives_too_long", column=table.title(column.index), factor=factor)
        raise _question(table, column, cause, "cycles", f"{factor:.0f}cycles")


def _check_short_lives(table: Table, column: Column) -> None:
    """No S-N test lasts a few cycles and a fraction."""
    values = _as_written(table, column)
    if values and max(values) < _FEW_CYCLES and any(value % 1 for value in values):
        ways = ("log10", "1e6") if min(values) >= 2 else ("1e6", "1e3")
        cause = say("lives_too_small", column=table.title(column.index))
        raise _question(table, column, cause, *ways)


def _as_written(table: Table, column: Column) -> list[float]:
    """The column's numbers; none while their decimal mark is open, since that is asked first."""
    if not column.decimal and table.least(column.index) != table.greatest(column.index):
        return []
    pairs = (readings(parts(cell).number) for cell in table.column(column.index))
    chosen = MARKS.index(column.decimal or "point")
    return [value for pair in pairs if (value := pair[chosen] or pair[1 - chosen])]


def answers_for_counts(table: Table, index: int, role: str) -> list[Answer]:
    """Where a unit of cycles is not known, small numbers are likely to be thousands or millions."""
    largest = max(table.least(index), default=0)
    factors = [f for f, below in (("1e6", 200), ("1e3", 50_000)) if largest < below]
    return _answers(Column(role, index, Unit("cycles")), *factors) if role == "cycles" else []


def _question(table: Table, column: Column, cause: Message, *ways: str) -> Refusal:
    return Refusal(cause, table.view((), [column.index]), _answers(column, *ways))


def _answers(column: Column, *ways: str) -> list[Answer]:
    """Each way is a text for --unit."""
    word = word_for(column.role)
    return [Answer(_in_words(way, column), {"unit": f"{word}={way}"}) for way in ways]


def _in_words(way: str, column: Column) -> Message:
    unit = given_unit.parse(way, column.role)
    if unit.log:
        return say("values_are_logarithms", base=unit.log)
    if unit.factor == 1:
        return say("values_stand", unit=unit.name)
    return say("values_are_scaled", factor=unit.factor, unit=unit.name)
