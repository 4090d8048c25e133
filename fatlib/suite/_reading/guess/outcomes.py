"""Which columns and marks tell that a test is a run-out."""

from dataclasses import replace

import numpy as np

from fatlib._checks import Flags, Floats
from fatlib.suite._reading.apply import numbers
from fatlib.suite._reading.cells import rows as looks
from fatlib.suite._reading.cells.parts import PARENTHESES, parts
from fatlib.suite._reading.cells.types import line
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.guess import legend, two_valued
from fatlib.suite._reading.guess.tests import Tests, stopped_at
from fatlib.suite._reading.layout import Layout, Outcomes
from fatlib.suite._reading.messages import Message, listed, say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import outcomes as terms
from fatlib.suite._reading.terms.kinds import FLAGS
from fatlib.suite._reading.terms.spelling import fold, words
from fatlib.suite._reading.terms.vocabulary import LISTS


def with_outcomes(layout: Layout, table: Table, given: Given) -> Layout:
    at = given.options.runout_at
    if at is not None and "cycles" not in layout.columns:
        raise Refusal(say("runout_at_without_cycles"))
    if not layout.kind.has_outcomes:
        return layout
    tests = Tests(table, layout, _values(table, layout, "stress"), _values(table, layout, "cycles"))
    roles = _telling_columns(tests, given)
    legends, reasons = {}, list(layout.reasons)
    for index, role in roles.items():
        legends[index], doubts = legend.read(tests, index, role, _settled(tests, role, roles, at))
        reasons += doubts
    footnotes, doubts = _footnotes(tests)
    found = Outcomes(legends, footnotes, at)
    if "failed" in layout.kind.required and not (legends or at or footnotes or tests.has_marks):
        raise _no_outcomes(tests)
    every = {**layout.roles, **{index: role or "outcome" for index, role in roles.items()}}
    return replace(layout, roles=every, outcomes=found, reasons=(*reasons, *doubts))


def _values(table: Table, layout: Layout, role: str) -> Floats | None:
    return numbers.read(table, layout, role) if role in layout.columns else None


def _telling_columns(tests: Tests, given: Given) -> dict[int, str]:
    """Each with its role, as ``legend.read`` takes it."""
    table, assigned = tests.table, tests.layout.roles
    named = {i: role for i, role in assigned.items() if role in FLAGS}
    if (given.roles | given.absent) & set(FLAGS):
        return named
    is_told = bool(named) or given.options.runout_at is not None
    columns = sorted({*table.filled} - {*assigned} | {*named})
    roles = {i: _role(tests, i, named.get(i, ""), is_told) for i in columns}
    return {i: role for i, role in roles.items() if role or terms.are_in_words(table.column(i))}


def _role(tests: Tests, index: int, named: str, is_told: bool) -> str:
    is_open = index not in tests.table.roles and two_valued.is_one(tests.table.column(index))
    return two_valued.role(tests, index, named, is_told) if is_open else named


def _settled(tests: Tests, role: str, roles: dict[int, str], at: float | None) -> Flags:
    """The rows in which this column need not be understood."""
    count = len(tests.table.data)
    if not role and any(roles.values()):  # beside a column of outcomes, it only holds remarks
        return np.ones(count, bool)
    return np.zeros(count, bool) if at is None or tests.lives is None else tests.lives >= at


def _footnotes(tests: Tests) -> tuple[frozenset[str], list[Message]]:
    """The marks on lives whose footnote says run-out. Any other mark brings a warning."""
    table, column = tests.table, tests.layout.columns.get("cycles")
    marked: dict[str, list[int]] = {}
    for row, cell in zip(table.rows, table.column(column.index), strict=True) if column else ():
        if mark := parts(cell).footnote:
            marked.setdefault(mark, []).append(row)
    texts = _footnote_texts(table) if marked else {}
    runouts, reasons = set(), []
    for mark, rows in marked.items():
        text = texts.get(_bare(mark), "")
        if terms.says_runout(text):
            runouts.add(mark)
            reasons.append(say("footnote_is_runout", mark=mark, text=text[:80]))
        elif text:
            reasons.append(say("footnote_says", mark=mark, rows=listed(rows), text=text[:80]))
        else:
            reasons.append(say("footnote_unknown", mark=mark, rows=listed(rows)))
    return frozenset(runouts), reasons


def _footnote_texts(table: Table) -> dict[str, str]:
    data = set(table.rows)
    others = [cells for number, cells in table.grid if number not in data]
    found = {_bare(mark): text for cells in others for mark, text in looks.footnotes(cells)}
    about = [text for text in map(line, others) if LISTS["parentheses"].intersection(words(text))]
    return {_bare(PARENTHESES): about[0], **found} if about else found


def _bare(mark: str) -> str:
    """The same for ¹, (1) and 1)."""
    return fold(mark).strip("()[] ")


def _no_outcomes(tests: Tests) -> Refusal:
    table, answers = tests.table, []
    if tests.lives is not None:
        limit = stopped_at(tests.lives) or float(tests.lives.max())
        answers.append(Answer(say("stopped_at", cycles=limit), {"runout_at": limit}))
    for i in table.filled:
        if i not in tests.layout.roles and terms.is_two_valued(table.column(i)):
            answers += two_valued.either_way(tests, i)
    return Refusal(say("no_outcomes"), table.view(), answers)
