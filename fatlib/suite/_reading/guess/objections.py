"""Why a column's values cannot be what a role needs. Each rule is one function."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from fatlib.suite._reading.guess.assignment import Assignment
from fatlib.suite._reading.messages import Message, say

_Rule = Callable[[Assignment, int], Message | None]


def objection(found: Assignment, index: int, role: str) -> Message | None:
    rules = _RULES.get(role, (_runs_from_one,))
    return next(filter(None, (rule(found, index) for rule in rules)), None)


def spread(values: Sequence[float]) -> float:
    """The logarithm of the ratio of the largest positive value to the smallest."""
    positive = [value for value in values if value > 0]
    return math.log(max(positive)) - math.log(min(positive)) if positive else 0.0


def _runs_from_one(found: Assignment, index: int) -> Message | None:
    values = found.table.greatest(index)
    is_numbering = len(values) > 2 and values == list(range(1, len(values) + 1))
    return say("runs_from_one") if is_numbering else None


def _rises_evenly(found: Assignment, index: int) -> Message | None:
    steps = np.diff(found.table.least(index))
    is_even = len(steps) > 3 and steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.02)
    return say("rises_evenly") if is_even else None


def _numbers_the_levels(found: Assignment, index: int) -> Message | None:
    name, levels = found.name(index, "stress"), sorted(set(found.table.greatest(index)))
    if name.unit or name.measures or len(levels) < 2 or levels[0] > 1:
        return None
    are_whole = levels == [levels[0] // 1 + step for step in range(len(levels))]
    return say("numbers_the_levels") if are_whole else None


def _numbers_the_rows(found: Assignment, index: int) -> Message | None:
    steps = np.diff(found.table.least(index))
    return say("numbers_the_rows") if len(steps) > 3 and (steps == 1).all() else None


def _is_in_plain_cycles(found: Assignment, index: int) -> bool:
    name = found.name(index, "cycles")
    is_given = found.given.unit_of("cycles", found.table, index)
    return not (name.unit or name.log or is_given) and len(found.table.greatest(index)) > 2


def _counts_upward(found: Assignment, index: int) -> Message | None:
    steps = np.diff(found.table.least(index))
    is_counter = len(steps) > 2 and (steps > 0).all() and np.mean(steps == 1) >= 0.5
    return say("counts_upward") if is_counter and _is_in_plain_cycles(found, index) else None


def _is_small_beside_lives(found: Assignment, index: int) -> Message | None:
    table, values = found.table.head, found.table.head.greatest(index)
    if not _is_in_plain_cycles(found, index) or max(values) >= 1000:
        return None
    for i in table.filled[:200]:
        other = table.greatest(i)
        is_larger = len(other) == len(values) and min(other) > 10 * max(values)
        if is_larger and spread(other) > max(2 * spread(values), 1):
            return say("small_beside_lives", column=table.title(i))
    return None


def _is_cut_at_its_thousands(found: Assignment, index: int) -> Message | None:
    table = found.table
    if table.frame.separator not in (",", " ") or found.name(index + 1, "stress").is_named:
        return None
    joined = [f"{a},{b}" for a, b in zip(table.column(index), table.column(index + 1), strict=True)]
    are_cut = all(re.fullmatch(r"\d{1,3},\d{3}", text) for text in joined)
    return say("cut_at_thousands", example=joined[0]) if are_cut else None


# A role that is not listed is only checked for running 1, 2, 3.
_RULES: dict[str, tuple[_Rule, ...]] = {
    "stress": (_runs_from_one, _numbers_the_levels),
    "cycles": (_runs_from_one, _counts_upward, _is_small_beside_lives, _is_cut_at_its_thousands),
    "sigma": (_rises_evenly,),
    "repeats": (_numbers_the_rows,),
    "tau": (),
    "time": (),
    "skip": (),
    "group": (),
    "diameter": (),
}
