"""The columns that could have a role that no header names, the likeliest first."""

import math
from dataclasses import replace
from statistics import median
from typing import NamedTuple

import numpy as np

from fatlib.suite._reading.guess.assignment import Assignment
from fatlib.suite._reading.guess.objections import objection, spread
from fatlib.suite._reading.terms import names, outcomes
from fatlib.suite._reading.terms.vocabulary import ROLES

_LIKE_LIVES = 3.0  # the least sum of ln(largest / smallest) and ln(median)
_UNLIKE_A_STRESS = -0.3  # the least correlation of its values with shorter lives


class Likeness(NamedTuple):
    is_possible: bool  # its header does not name some other quantity
    has_key: bool
    has_unit: bool
    by_values: float

    @property
    def is_suggested(self) -> bool:
        """Whether its header speaks for it."""
        return self.is_possible and (self.has_key or self.has_unit)


def numeric(found: Assignment) -> list[int]:
    """The free columns of numbers. Beside lives, a column of 0 and 1 is none."""
    columns = [i for i in found.free if found.has_numbers(i)]
    if not found.kind.has_outcomes:
        return columns
    return [i for i in columns if not outcomes.is_two_valued(found.table.column(i))]


def likeliest(found: Assignment, role: str) -> list[int]:
    """Another quantity may stand in for the stress, but only if there is nothing else."""
    ranks = _fitting(replace(found, table=found.table.head), role)
    columns = sorted(ranks, key=ranks.__getitem__, reverse=True)
    suggested = [i for i in columns if ranks[i].is_suggested]
    if found.kind.is_history and suggested:  # of a logger's channels, those that are loads
        return suggested
    possible = [i for i in columns if ranks[i].is_possible]
    if possible or role not in ("sigma", "stress"):
        return possible
    return [i for i in columns if names.is_strain(found.table.name(i))] or columns


def _fitting(found: Assignment, role: str) -> dict[int, Likeness]:
    """The columns for which the header or the values speak, and nothing speaks against."""
    free = [i for i in numeric(found) if not names.is_other_stress(found.table.name(i))]
    free.sort(key=lambda i: _by_header(found, i, role), reverse=True)
    ranks = {i: likeness(found, i, role) for i in free[:100] if not objection(found, i, role)}
    least = _LIKE_LIVES if role == "cycles" else _UNLIKE_A_STRESS
    return {i: rank for i, rank in ranks.items() if rank.is_suggested or rank.by_values > least}


def likeness(found: Assignment, index: int, role: str) -> Likeness:
    return Likeness(*_by_header(found, index, role), _by_values(found, index, role))


def _by_header(found: Assignment, index: int, role: str) -> tuple[bool, bool, bool]:
    header, name = found.table.name(index), found.name(index, role)
    has_unit = name.unit is not None and name.unit.name != "%"
    is_other = names.is_other_quantity(header, role) or names.read(header, "label").is_named
    is_condition = names.read(header, "condition").is_named and role != "repeats"
    is_bare_measure = ROLES[role].unit == "MPa" and bool(name.measures) and not name.unknown
    return not (is_other or is_condition), name.has_key or is_bare_measure, has_unit


def _by_values(found: Assignment, index: int, role: str) -> float:
    """Lives are large and scatter widely. A stress is higher where the lives are shorter."""
    values = found.table.greatest(index)
    if role == "cycles":
        return spread(values) + math.log(abs(median(values)) + 1)
    lives = found.index("cycles")
    if lives is None:
        return _as_a_record(found.table.least(index)) if found.kind.is_history else 0.0
    return fall(values, found.table.greatest(lives))


def _as_a_record(values: list[float]) -> float:
    """A load in service goes both up and down."""
    steps = np.diff(values)
    return 0.0 if (steps > 0).any() and (steps < 0).any() else -0.1 if steps.any() else -1.0


def fall(values: list[float], lives: list[float]) -> float:
    """The correlation of the values with shorter lives; 0 if that cannot be told."""
    if len(values) != len(lives) or len(lives) < 3 or not (np.ptp(values) and np.ptp(lives)):
        return 0.0
    with np.errstate(all="ignore"):
        return float(np.nan_to_num(-np.corrcoef(values, np.argsort(np.argsort(lives)))[0, 1]))
