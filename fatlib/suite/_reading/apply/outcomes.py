"""Which tests are run-outs. All that marks one must agree."""

from dataclasses import dataclass

import numpy as np

from fatlib._checks import Flags, Floats
from fatlib.suite._reading.cells.parts import parts
from fatlib.suite._reading.layout import Layout
from fatlib.suite._reading.messages import Message, both, say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms.outcomes import key

_Told = list[bool | None]  # for each test, whether it is a run-out; None where nothing is said


@dataclass(frozen=True)
class Runouts:
    flags: Flags
    messages: list[Message]


def read(table: Table, layout: Layout, lives: Floats | None) -> Runouts:
    sources = _sources(table, layout)
    rows = [set(each) for _, *each in zip(table.rows, *sources.values(), strict=True)]
    if torn := [row for row, told in zip(table.rows, rows, strict=True) if told >= {True, False}]:
        raise _disagreement(table, layout, list(sources), torn)
    flags, messages, names = np.array([True in told for told in rows]), [], list(sources)
    if (at := layout.outcomes.at) is not None and lives is not None:
        flags |= lives >= at
        names.append(f"--runout-at {at:g}")
        messages += _about_the_limit(lives >= at, np.array([False in told for told in rows]))
    counts = {"runouts": flags.sum(), "tests": len(flags)}
    note = (
        say("runouts", sources=both(names), **counts)
        if names
        else say("no_runouts", tests=len(flags))
    )
    return Runouts(flags, [*messages, note])


def _sources(table: Table, layout: Layout) -> dict[str, _Told]:
    found: dict[str, _Told] = {}
    if lives := layout.columns.get("cycles"):
        cells = map(parts, table.column(lives.index))
        marks: _Told = [
            c.is_runout or c.footnote in layout.outcomes.footnotes or None for c in cells
        ]
        found |= {str(say("marks_on_lives")): marks} if any(marks) else {}
    for index, legend in layout.outcomes.legends.items():
        found[table.title(index)] = [legend.get(key(cell)) for cell in table.column(index)]
    return found


def _disagreement(table: Table, layout: Layout, sources: list[str], rows: list[int]) -> Refusal:
    columns = list(layout.outcomes.legends)
    answers = [
        Answer(say("tells_no_outcome", column=table.title(i)), table.option({i: "skip"}))
        for i in reversed(columns)
        if i not in table.roles
    ]
    cause = say("outcomes_disagree", row=rows[0], sources=both(sources))
    return Refusal(cause, table.view(rows, columns), answers)


def _about_the_limit(reached: Flags, said_to_fail: Flags) -> list[Message]:
    found = []
    if overruled := int(np.sum(reached & said_to_fail)):
        found.append(say("overruled", count=overruled))
    if reached.all():
        found.append(say("marks_every_test"))
    if not reached.any():
        found.append(say("marks_no_test"))
    return found
