"""A table with no names to go by, whose values allow only one meaning."""

from functools import partial
from itertools import pairwise
from statistics import median

from fatlib.suite._reading.guess import candidates
from fatlib.suite._reading.guess.assignment import Assignment
from fatlib.suite._reading.guess.objections import objection, spread
from fatlib.suite._reading.terms.spelling import key


def roles(found: Assignment) -> dict[int, str]:
    """Nothing, unless every column of numbers has its role."""
    columns, wanted = candidates.numeric(found), found.missing
    if not _is_bare(found, columns) or "repeats" in wanted:
        return {}
    if found.kind.is_history and [_rises(found, i) for i in columns] == [True, False]:
        is_a_number = any(found.name(columns[0], role).is_named for role in ("label", "cycles"))
        wanted = ["skip" if is_a_number else "time", *wanted]
    elif len(columns) == len(wanted) > 1:
        columns = _with_lives_last(found, columns) if wanted[-2:] == ["stress", "cycles"] else []
    if len(columns) != len(wanted) or any(map(partial(objection, found), columns, wanted)):
        return {}
    return dict(zip(columns, wanted, strict=True))


def _is_bare(found: Assignment, columns: list[int]) -> bool:
    """If the kind needs only one column, that may have any name."""
    is_nameless = {key(found.table.name(i)) for i in columns} <= {"", "x", "y"}
    is_single = len(found.kind.numbers) == 1 and set(found.roles.values()) <= {"skip"}
    return not found.table.frame.header.named and (is_nameless or is_single)


def _rises(found: Assignment, index: int) -> bool:
    values = found.table.least(index)
    return len(values) > 3 and all(a < b for a, b in pairwise(values))


def _with_lives_last(found: Assignment, columns: list[int]) -> list[int]:
    """Lives are the largest numbers and scatter most. A size in mm is below any stress."""
    table = found.table
    measure = spread if len(columns) == 2 else median
    ordered = sorted(columns, key=lambda i: measure(table.greatest(i)))
    lives, stresses = table.greatest(ordered[-1]), table.least(ordered[-2])
    are_lives = spread(lives) > 2 * spread(stresses) and median(lives) > median(stresses)
    return ordered if are_lives and (len(columns) == 2 or ordered == columns) else []
