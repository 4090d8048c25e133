"""The columns that tell a cycle's mean stress. Only one that can be nothing else is read."""

from collections.abc import Callable

import numpy as np

from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.guess.assignment import Assignment
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.terms import names
from fatlib.suite._reading.terms.spelling import words

_FEWEST_LOGGED = 6  # rows, below which rising numbers of cycles may as well be counts


def assign(found: Assignment) -> None:
    if found.kind.is_history:
        _assign_valleys(found)
        return
    stress = found.index("stress")
    for role, is_sure in _RULES.items():
        if stress is not None and role in found.kind.columns and found.is_open(role):
            sure = [i for i in _named(found, role, stress) if is_sure(found, i, stress)]
            _assign_if_alone(found, sure, role)


def _assign_if_alone(found: Assignment, columns: list[int], role: str) -> None:
    if len(columns) == 1:
        found.roles[columns[0]] = role


def _named(found: Assignment, role: str, stress: int) -> list[int]:
    """The free columns of that name that have a number in every row, in the stress's unit."""
    table, own_unit = found.table, found.name(stress, "stress").kept_unit

    def has_that_unit(index: int) -> bool:
        name = found.name(index, role)
        return role == "ratio" or not name.unit or name.kept_unit == own_unit

    def is_named(index: int) -> bool:
        """It may share its unknown words with the stress, as "Gauge 3 min" with "Gauge 3 max"."""
        name, unknown = found.name(index, role), found.name(stress, "stress").unknown
        return name.is_clear or (role != "ratio" and name.has_key and name.unknown == unknown)

    named = [i for i in found.free if is_named(i) and has_that_unit(i)]
    return [i for i in named if all(map(is_value, table.column(i))) and table.least(i)]


def _is_the_mean(found: Assignment, index: int, stress: int) -> bool:
    """A bare "Mean" may be that of the lives."""
    table = found.table
    if found.name(index, "minimum").is_named or len(table.name(index)) < 2:
        return False
    largest = max(map(abs, table.greatest(stress)), default=0)
    is_near = np.median(np.abs(table.least(index))) < 20 * largest
    return bool(is_near or found.name(index, "mean").unit or found.kind.is_spectrum)


def _is_the_ratio(found: Assignment, index: int, stress: int) -> bool:
    """A bare R may be a notch's radius, unless a value or a compressive maximum rules that out."""
    table, values = found.table, found.table.least(index)
    is_compressive = min(table.greatest(stress), default=1) <= 0
    is_no_radius = max(values) < 1 or min(values) <= 0.1 or is_compressive
    return 1 not in values and (is_no_radius or len(words(names.plain(table.name(index)))) > 1)


def _is_the_minimum(found: Assignment, index: int, stress: int) -> bool:
    """Su is also the tensile strength, and then lies above the stress."""
    table = found.table
    has_measure = found.measure or len(found.name(stress, "stress").measures) == 1
    is_below = max(table.least(index)) < max(table.greatest(stress), default=0)
    is_sure = is_below or "su" not in words(names.plain(table.name(index)))
    return bool(has_measure) and is_sure and found.is_open("mean") and found.is_open("maximum")


_RULES: dict[str, Callable[[Assignment, int, int], bool]] = {
    "mean": _is_the_mean,
    "ratio": _is_the_ratio,
    "minimum": _is_the_minimum,
}


def _assign_valleys(found: Assignment) -> None:
    """A log may have a peak and a valley in each row."""
    sigma = found.index("sigma")
    assert sigma is not None
    is_given = "sigma" in found.given.roles
    measures = found.name(sigma, "sigma").measures
    has_peaks = found.measure == "maximum" or (measures == ("maximum",) and not is_given)
    if has_peaks and found.is_open("minimum"):
        _assign_if_alone(found, _named(found, "minimum", sigma), "minimum")
    if found.index("minimum") is not None:
        _check_the_cycle_numbers(found, sigma)
    elif measures and not is_given:
        _refuse_counted_cycles(found, sigma, has_peaks)


def _refuse_counted_cycles(found: Assignment, sigma: int, has_peaks: bool) -> None:
    """Ranges with their means or their counts are cycles that were counted, and no history."""
    telling = [i for i in found.free if names.is_other_stress(found.table.name(i))]
    if telling := telling + ([] if has_peaks else _counters(found)):
        raise _list_of_cycles(found, sigma, telling[0])


def _counters(found: Assignment) -> list[int]:
    roles = ("cycles", "specimens", "repeats")
    named = [i for i in found.free if any(found.name(i, role).is_named for role in roles)]
    return [i for i in named if found.has_numbers(i)]


def _check_the_cycle_numbers(found: Assignment, sigma: int) -> None:
    """Beside peaks and valleys, a column of cycles may number the rows, skip cycles, or count."""
    for i in _counters(found):
        numbers = np.array(found.table.greatest(i))
        steps = np.diff(numbers)
        if (steps == 1).all() or (numbers == 1).all():
            found.roles[i] = "skip"
        elif (steps > 0).all() and len(numbers) >= _FEWEST_LOGGED:
            found.roles[i] = "skip"
            facts = {"rows": len(numbers), "cycles": numbers[-1] - numbers[0] + 1}
            found.reasons.append(say("cycles_not_logged", column=found.table.title(i), **facts))
        elif "sigma" not in found.given.roles:
            raise _list_of_cycles(found, sigma, i)


def _list_of_cycles(found: Assignment, sigma: int, other: int) -> Refusal:
    table = found.table
    has_valleys = found.index("minimum") is not None
    roles = {other: "skip"} if has_valleys else {sigma: "sigma"}
    cause = say("list_of_cycles", column=table.title(sigma), other=table.title(other))
    answer = Answer(say("a_record_all_the_same"), table.option(roles))
    return Refusal(cause, table.view((), [sigma, other]), [answer])
