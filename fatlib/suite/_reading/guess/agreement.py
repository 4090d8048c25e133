"""Columns that say the same thing in different ways, as a range does beside its two ends."""

import numpy as np

from fatlib._checks import Floats
from fatlib.suite._reading.guess.assignment import Assignment
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Answer
from fatlib.suite._reading.terms.vocabulary import ROLES

_ROUNDING = 0.02  # the share of the largest value by which two columns may differ


def all_agree(found: Assignment, columns: list[int], role: str) -> bool:
    """Whether each of the columns says what the first does."""
    return all(_agree(found, columns[0], other, role) for other in columns[1:])


def roles_of_the_others(found: Assignment, columns: list[int], role: str) -> dict[int, str]:
    """The others are accounted for. A maximum may still have to tell the mean."""
    maxima = _maxima(found, columns) if role == "stress" else []
    tells_the_mean = (
        maxima and "maximum" in found.kind.extra and not _amplitudes(found, maxima[0], role)
    )
    return dict.fromkeys(columns[1:], "agrees") | ({maxima[0]: "maximum"} if tells_the_mean else {})


def with_a_maximum(found: Assignment, columns: list[int]) -> list[Answer]:
    """The answer that reads an amplitude or a range together with the maximum beside it."""
    maxima, table = _maxima(found, columns), found.table
    if not maxima or "maximum" not in found.kind.extra:
        return []
    case = say("with_maximum", column=table.title(columns[0]), maximum=table.title(maxima[0]))
    return [Answer(case, table.option({columns[0]: "stress", maxima[0]: "maximum"}))]


def _maxima(found: Assignment, columns: list[int]) -> list[int]:
    """The maxima that stand beside a first column of amplitudes or ranges."""
    if _measure(found, columns[0], "stress") not in ("amplitude", "range"):
        return []
    return [i for i in columns[1:] if _measure(found, i, "stress") == "maximum"]


def _measure(found: Assignment, index: int, role: str) -> str:
    measures = found.name(index, role).measures
    return measures[0] if len(measures) == 1 else ""


def _values(found: Assignment, index: int, role: str, default: float = 1.0) -> Floats:
    """In the unit of the analyses; NaN unless every row has a number."""
    table, unit = found.table, found.name(index, role).unit
    values = table.greatest(index) if role == "cycles" else table.least(index)
    if len(values) < len(table.data):
        return np.full(len(table.data), np.nan)
    return np.array(values) * (unit.factor if unit else default)


def _agree(found: Assignment, first: int, other: int, role: str) -> bool:
    if found.name(first, role).kept_unit != found.name(other, role).kept_unit:
        return False
    measures = {_measure(found, i, role) for i in (first, other)}
    if len(measures) == 1 or ROLES[role].unit != "MPa":
        return _are_close(_values(found, first, role), _values(found, other, role), role)
    if "" in measures:
        return False
    ours, theirs = _amplitudes(found, first, role), _amplitudes(found, other, role)
    if ours and theirs:
        return all(_are_close(a, b, role) for a in ours for b in theirs)
    return bool(ours) and _have_one_mean_or_ratio(ours[0], _values(found, other, role))


def _are_close(first: Floats, second: Floats, role: str) -> bool:
    scale = np.abs(first).max() if ROLES[role].unit == "MPa" else np.abs(first)
    return bool(np.all(np.abs(first - second) <= _ROUNDING * scale))


def _amplitudes(found: Assignment, index: int, role: str) -> list[Floats]:
    """The column as amplitudes. A maximum gives them once for each column that tells the mean."""
    values, measure = _values(found, index, role), _measure(found, index, role)
    if measure != "maximum":
        return [values / 2 if measure == "range" else values]
    name = found.name(index, role)
    factor = name.unit.factor if name.unit else 1.0
    ways = [
        (values - _values(found, i, "minimum", factor)) / 2 for i in _named(found, "minimum", index)
    ]
    ways += [values - _values(found, i, "mean", factor) for i in _named(found, "mean", index)]
    return ways + [
        values * (1 - _values(found, i, "ratio")) / 2 for i in _named(found, "ratio", index)
    ]


def _named(found: Assignment, role: str, maximum: int) -> list[int]:
    own_unit = found.name(maximum, "stress").kept_unit
    named = [i for i in found.table.filled if found.name(i, role).is_clear and found.has_numbers(i)]
    return [i for i in named if role == "ratio" or found.name(i, role).kept_unit in ("", own_unit)]


def _have_one_mean_or_ratio(amplitudes: Floats, maxima: Floats) -> bool:
    """With nothing to check them by, a series of tests shows that the two belong together."""
    if len(set(amplitudes)) < 3 or not np.isfinite(amplitudes + maxima).all():
        return False
    at_one_mean = amplitudes + np.median(maxima - amplitudes)
    at_one_ratio = amplitudes * np.sum(maxima) / np.sum(np.abs(amplitudes))
    return _are_close(maxima, at_one_mean, "stress") or _are_close(maxima, at_one_ratio, "stress")
