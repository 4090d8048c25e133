"""Which column is what, by its name, its unit and its values. If they disagree, ask."""

from itertools import pairwise

from fatlib.suite._reading.cells.types import Uncalculated
from fatlib.suite._reading.given import TURNING, Given
from fatlib.suite._reading.guess import by_name, means, time, unnamed
from fatlib.suite._reading.guess.assignment import Assignment
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names, outcomes
from fatlib.suite._reading.terms.kinds import FLAGS, OF_THE_MEAN, word_for
from fatlib.suite._reading.terms.spelling import key, phrase


def assign(table: Table, given: Given) -> Assignment:
    found = Assignment(table, given, dict(table.roles), given.measure)
    _refuse_a_role_twice(found)
    _drop_the_index(found)
    _drop_needless_lives(found)
    _find_turning_points(found)
    time.assign(found)
    for role in given.kind.values:
        if role not in (*OF_THE_MEAN, "time") and not _is_needless(found, role):
            by_name.assign(found, role)
    unnamed.assign(found)
    means.assign(found)
    _find_unit_column(found)
    _find_flags(found)
    _refuse_uncalculated(found)
    return found


def _refuse_a_role_twice(found: Assignment) -> None:
    for role in found.kind.values:
        if len(own := [i for i, r in found.roles.items() if r == role]) > 1:
            raise Refusal(say("role_on_several", role=word_for(role)), found.table.view((), own))


def _drop_the_index(found: Assignment) -> None:
    """Under a header, a first column with no name that counts upward only numbers the rows."""
    table = found.table.head
    if table.header and key(table.name(0)) in ("", "unnamed: 0", "index") and 0 in found.free:
        values = table.least(0)
        if len(values) == len(table.data) and all(b - a == 1 for a, b in pairwise(values)):
            found.roles[0] = "skip"


def _is_needless(found: Assignment, role: str) -> bool:
    """A staircase needs its lives only if no column tells the outcomes."""
    if role != "cycles" or role in found.kind.required or found.given.options.runout_at:
        return False
    return any(found.table.role(i, found.kind) in FLAGS for i in found.table.filled)


def _drop_needless_lives(found: Assignment) -> None:
    index = found.index("cycles")
    if index is not None and _is_needless(found, "cycles"):
        found.roles[index] = "skip"


def _find_turning_points(found: Assignment) -> None:
    """A list of cycles may give each one's two ends, under "From" and "To"."""
    first_words = {phrase(found.table.name(i)).partition(" ")[0]: i for i in found.table.filled}
    if not found.kind.is_spectrum or not {"from", "to"} <= set(first_words):
        return
    start, end = first_words["from"], first_words["to"]
    if any(found.name(i, "stress").measures for i in found.free if i not in (start, end)):
        found.roles = {start: "skip", end: "skip"} | found.roles  # its range says enough
    elif found.is_open("stress"):
        found.roles |= {start: "stress", end: "minimum"}
    if (found.index("stress"), found.index("minimum")) == (start, end):
        found.measure = TURNING


def _find_unit_column(found: Assignment) -> None:
    """A spectrum may name its unit in every row, as a history's cycles.csv does."""
    stress = found.index("stress")
    if stress is None or not found.kind.is_spectrum or found.name(stress, "stress").unit:
        return
    for i in found.free:
        first = found.table.column(i)[0]
        if key(found.table.name(i)) in ("unit", "units") and isinstance(first, str) and first:
            found.roles[i] = "unit"
            return


def _find_flags(found: Assignment) -> None:
    """The columns that are named for the outcome, unless the user has said which tells it."""
    if not found.kind.has_outcomes or (found.given.roles | found.given.absent) & set(FLAGS):
        return
    for i in found.free:
        name = found.table.name(i)
        if role := next((role for role in FLAGS if names.read(name, role).is_named), ""):
            found.roles[i] = outcomes.by_legend(name, role)


def _refuse_uncalculated(found: Assignment) -> None:
    table = found.table
    for i in table.filled if table.frame.sheet else ():
        cells = zip(table.rows, table.column(i), strict=True)
        formulas = {row: cell for row, cell in cells if isinstance(cell, Uncalculated)}
        if formulas and _matters(found, i, list(formulas.values())):
            row, formula = next(iter(formulas.items()))
            cause = say("uncalculated", row=row, formula=formula[:40], column=table.title(i))
            raise Refusal(cause, table.view(formulas, [i]), _without(found, i))


def _matters(found: Assignment, index: int, formulas: list[Uncalculated]) -> bool:
    if index in found.roles:
        return found.roles[index] != "skip"
    return found.kind.has_outcomes and outcomes.are_in_words(formulas)


def _without(found: Assignment, index: int) -> list[Answer]:
    """An outcome cannot be dropped without changing the answer, so that is not offered."""
    if found.roles.get(index) not in ("group", "time") or index in found.table.roles:
        return []
    case = say("column_is_not_needed", column=found.table.title(index))
    return [Answer(case, found.table.option({index: "skip"}))]
