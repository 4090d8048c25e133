"""A column of 0 and 1, or of yes and no: whether it tells outcomes, and which way round."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fatlib._checks import Flags
from fatlib.suite._reading.cells.types import Cell
from fatlib.suite._reading.guess.tests import Tests, stopped_at
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.terms import names, outcomes
from fatlib.suite._reading.terms.kinds import FLAGS

_FEWEST = 5  # tests, below which the lives say nothing against a name


def is_one(cells: Sequence[Cell]) -> bool:
    return outcomes.is_two_valued(cells) and len(set(cells)) > 1


def role(tests: Tests, index: int, named: str, is_told: bool) -> str:
    """``named`` is the role that its header names. ``is_told`` if something else tells outcomes."""
    if named:
        _refuse_if_the_lives_disagree(tests, index, named)
        return named
    if not tests.table.header:
        return _by_the_steps(tests, index) if "failed" in tests.layout.kind.columns else "outcome"
    if hinted := [flag for flag in FLAGS if names.read(tests.table.name(index), flag).has_key]:
        return _by_a_hint(tests, index, hinted)
    if not is_told and _singles_out_the_longest(tests, index):
        raise _question(tests, index)
    return ""


def _by_a_hint(tests: Tests, index: int, hinted: list[str]) -> str:
    """A header with a word for an outcome among unknown ones needs the lives to bear it out."""
    if hinted == ["outcome"] or len(hinted) > 1:
        return "outcome"
    if _agreement(tests, index, hinted[0]) < 0.8:
        raise _question(tests, index)
    return hinted[0]


def _question(tests: Tests, index: int) -> Refusal:
    table, title = tests.table, tests.table.title(index)
    neither = Answer(say("tells_no_outcome", column=title), table.option({index: "skip"}))
    answers = [*either_way(tests, index), neither]
    return Refusal(say("may_mark_runouts", column=title), table.view((), [index]), answers)


def either_way(tests: Tests, index: int) -> list[Answer]:
    """The two meanings of a yes. The one that the lives favour comes first."""
    table, title = tests.table, tests.table.title(index)
    answers = [
        Answer(say("yes_is_runout", column=title), table.option({index: "runout"})),
        Answer(say("yes_is_failure", column=title), table.option({index: "failed"})),
    ]
    return answers if _agreement(tests, index, "runout") >= 0.5 else answers[::-1]


def _ones(tests: Tests, index: int) -> Flags:
    return np.array([outcomes.key(cell) in outcomes.YES for cell in tests.table.column(index)])


def _agreement(tests: Tests, index: int, meaning: str) -> float:
    """The chance that a run-out outlives a failure, if a yes has this meaning."""
    ones, lives = _ones(tests, index), tests.lives
    if lives is None or ones.all() or not ones.any():
        return 0.5
    others = np.sort(lives[~ones])
    below = sum(np.searchsorted(others, lives[ones], side).mean() for side in ("left", "right"))
    chance = float(below / 2 / len(others))
    return chance if meaning == "runout" else 1 - chance


def _singles_out_the_longest(tests: Tests, index: int) -> bool:
    header = tests.table.name(index)
    if any(names.read(header, other).has_key for other in ("condition", "group", "label")):
        return False
    chance = _agreement(tests, index, "runout")
    are_few = np.mean(_ones(tests, index) == (chance > 0.5)) <= 0.6
    return bool(abs(chance - 0.5) >= 0.4 and are_few and len(tests.table.data) >= _FEWEST)


def _refuse_if_the_lives_disagree(tests: Tests, index: int, meaning: str) -> None:
    if meaning == "outcome" or tests.lives is None or len(tests.lives) < _FEWEST:
        return
    if _agreement(tests, index, meaning) < 0.1 and stopped_at(tests.lives):
        cause = say("longest_are_failures", column=tests.table.title(index))
        raise Refusal(cause, tests.table.view((), [index]), either_way(tests, index))


def _by_the_steps(tests: Tests, index: int) -> str:
    """A staircase steps down after a failure, which tells what its 0 and 1 mean."""
    if tests.stresses is None or len(tests.stresses) < 4:
        return "outcome"
    steps = zip(_ones(tests, index), pairwise(tests.stresses), strict=False)
    one_steps_down = {bool(one == (before > after)) for one, (before, after) in steps}
    if len(one_steps_down) > 1:
        return "outcome"
    return "failed" if one_steps_down.pop() else "runout"
