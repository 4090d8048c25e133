"""What each of the words and signs in a column of outcomes means."""

import numpy as np

from fatlib._checks import Flags
from fatlib.suite._reading.cells.numbers import is_number
from fatlib.suite._reading.cells.types import text
from fatlib.suite._reading.guess.tests import Tests
from fatlib.suite._reading.guess.two_valued import either_way
from fatlib.suite._reading.messages import Message, both, say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.row_answers import refuse_rows
from fatlib.suite._reading.terms import outcomes
from fatlib.suite._reading.terms.kinds import FLAGS

Legend = dict[str, bool]  # by a cell's key: whether its test is a run-out

# Initials of yes and no, in several languages.
_YES_OR_NO = [("t", "f"), ("s", "n"), ("o", "n"), ("w", "f"), ("v", "f"), ("t", "n")]
_TICKS = {*"x*>≥+→✓✔√●•", "->", ">="}
# These could as well be batches or positions, so they need a column that is known to tell outcomes.
_FAILED_OR_NOT = [*outcomes.FAILED_OR_NOT, ("f", "s"), ("f", "r"), ("b", "d")]
_INITIALS = {"f": False, "s": True, "c": True, "dl": True, "nr": True, "nf": True}


def read(tests: Tests, index: int, role: str, settled: Flags) -> tuple[Legend, list[Message]]:
    """``role`` is "runout" or "failed" for what a yes means, "outcome" if that is open, and ""
    for a column of remarks. A row that is ``settled`` may hold anything.
    """
    keys = list(map(outcomes.key, tests.table.column(index)))
    legend = _legend(tests, index, role, set(keys))
    # A blank says nothing where only run-outs are marked, or among remarks. Elsewhere it is a gap.
    may_be_blank = not role or (False not in legend.values() and role != "failed")
    unknown = [
        place
        for place, key in enumerate(keys)
        if key not in legend and (key or not may_be_blank) and not settled[place]
    ]
    _refuse_unclear(tests, index, role, unknown, legend)
    return legend, [] if role else _doubts_about_remarks(tests, index, legend, unknown)


def _legend(tests: Tests, index: int, role: str, keys: set[str]) -> Legend:
    written = keys - {""}
    for failed, lasted in _FAILED_OR_NOT:
        if written == {failed, lasted}:
            return {failed: False, lasted: True}
    legend = {key: told for key in written if (told := outcomes.is_runout(key)) is not None}
    if not role:
        return legend
    yes, no = _yes_and_no(keys, is_given=index in tests.table.roles and not legend)
    if yes | no:
        return legend | _of_yes_and_no(tests, index, role, yes, no)
    return legend | {key: _INITIALS[key] for key in written & set(_INITIALS)}


def _of_yes_and_no(tests: Tests, index: int, role: str, yes: set[str], no: set[str]) -> Legend:
    """An arrow or a > marks a run-out, even if the header leaves that open."""
    if role == "outcome" and not (yes and yes <= set(">≥→")):
        values = both(sorted((yes | no) - {""})[:4])
        cause = say("both_ways", column=tests.table.title(index), values=values)
        raise Refusal(cause, tests.table.view((), [index]), either_way(tests, index))
    return {key: (key in yes) == (role != "failed") for key in yes | no}


def _yes_and_no(keys: set[str], is_given: bool) -> tuple[set[str], set[str]]:
    """Beside ticks, a blank means no. In a column that the user names, any lone mark is a tick."""
    written = keys - {""}
    for yes, no in _YES_OR_NO:
        if written == {yes, no}:
            return {yes}, {no}
    is_own_tick = is_given and len(written) == 1 and "" in keys and not written & outcomes.NO
    if written and (written <= _TICKS or is_own_tick):
        return written, {""}
    return written & outcomes.YES, written & outcomes.NO


def _refuse_unclear(
    tests: Tests, index: int, role: str, unknown: list[int], legend: Legend
) -> None:
    table, cells = tests.table, tests.table.column(index)
    unclear = [place for place in unknown if role or outcomes.mentions_a_runout(cells[place])]
    if not unclear:
        return
    rows, title = [table.rows[place] for place in unclear], table.title(index)
    cell = text(cells[unclear[0]])[:40]
    cause = (
        say("unclear_outcome", row=rows[0], column=title, cell=cell)
        if cell
        else say("no_outcome", row=rows[0], column=title)
    )
    if is_number(cell) and index not in table.roles:
        answers = [Answer(say("it_counts"), table.option({index: "specimens"}))]
    else:
        answers = _as_the_longest(tests, index, unclear, legend)
    answers += _without_the_column(tests, index)
    raise refuse_rows(cause, table, rows, index, answers)


def _as_the_longest(tests: Tests, index: int, unclear: list[int], legend: Legend) -> list[Answer]:
    """If no failure lasted as long as the unclear tests, they may be the run-outs."""
    if tests.lives is None:
        return []
    limit = float(tests.lives[unclear].min())
    cells, others = (
        tests.table.column(index),
        set(np.flatnonzero(tests.lives >= limit)) - {*unclear},
    )
    if limit == tests.lives.min() or not all(legend.get(outcomes.key(cells[i])) for i in others):
        return []
    return [Answer(say("longest_are_runouts", cycles=limit), {"runout_at": limit})]


def _without_the_column(tests: Tests, index: int) -> list[Answer]:
    """The only column that is named for the outcome cannot be ignored."""
    flags = [i for i, role in tests.layout.roles.items() if role in FLAGS]
    if index in tests.table.roles or flags == [index]:
        return []
    case = say("tells_no_outcome", column=tests.table.title(index))
    return [Answer(case, tests.table.option({index: "skip"}))]


def _doubts_about_remarks(
    tests: Tests, index: int, legend: Legend, unknown: list[int]
) -> list[Message]:
    table, title, found = tests.table, tests.table.title(index), []
    cells = table.column(index)
    if stopped := [cell for cell in cells if outcomes.key(cell) in outcomes.STOPPED]:
        found.append(say("stopped_are_runouts", cell=stopped[0], column=title, count=len(stopped)))
    if False in legend.values():
        unknown = [*unknown, *(place for place, cell in enumerate(cells) if not outcomes.key(cell))]
    if unknown:
        row = table.rows[min(unknown)]
        found.append(say("name_no_outcome", column=title, count=len(unknown), row=row))
    return found
