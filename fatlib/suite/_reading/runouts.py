"""All that marks a run-out in one table, which must agree."""

from itertools import pairwise
from typing import Any

import numpy as np

from fatlib import InputError
from fatlib._checks import Flags, Floats
from fatlib.suite._reading import outcomes as _outcomes
from fatlib.suite._reading import roles as _roles
from fatlib.suite._reading.numbers import Cell
from fatlib.suite._reading.values import Columns
from fatlib.suite._reading.vocabulary import FLAGS


def runouts(table: Columns, values: dict[str, Any], at: float | None) -> Flags:
    sources, rows = _sources(table, values), table.layout.rows
    told = [set(each) for _, *each in zip(rows, *sources.values(), strict=True)]
    for row, said in zip(rows, told, strict=True):
        if said >= {True, False}:
            names = " and ".join(sources)
            raise InputError(f"row {row}: {names} disagree on whether it failed. Mend one.")
    runout = np.array([True in said for said in told])
    if at is not None:
        reached = values["cycles"] >= at
        runout |= reached
        sources[f"--runout-at {at:g}"] = []
        if overruled := sum(False in said for said, r in zip(told, reached, strict=True) if r):
            table.warnings.append(f"--runout-at overrules tests marked as failures: {overruled}.")
        if reached.all() or not reached.any():
            share = "every" if reached.all() else "no"
            table.warnings.append(f"--runout-at, which is in single cycles, marks {share} test.")
    if sources:
        table.notes.append(f"Run-outs: {runout.sum()} of {len(rows)}, by {' and '.join(sources)}.")
    elif "failed" in table.kind.required:
        raise InputError(
            "no column tells which tests failed. Name it with --columns, or, if there is a column "
            "of cycles, give --runout-at."
        )
    else:
        table.notes.append("Nothing marks a run-out, so every test counts as a failure.")
    if "cycles" in values and not runout.any():
        longest = values["cycles"].max()
        if (count := np.sum(values["cycles"] == longest)) > 1:
            table.warnings.append(
                f"{count} tests end at exactly {longest:.0f} cycles, the longest life, and count "
                f"as failures. If they were stopped there, give --runout-at {longest:.0f}."
            )
    return runout


def _sources(table: Columns, values: dict[str, Any]) -> dict[str, list[bool | None]]:
    layout, sources = table.layout, {}
    for i, role in enumerate(table.roles):
        cells, title = layout.column(i), layout.title(i)
        if role == "outcome" and "failed" in table.kind.columns and not layout.name(i):
            role = _by_the_steps(values["stress"], cells)
        if role in FLAGS or (not role and _outcomes.has_words(cells)):
            remedy = _roles.either_way(table.roles, layout, i, table.kind)
            sources[title] = _outcomes.runouts(
                cells, layout.rows, role, title, remedy, table.warnings
            )
            table.roles[i] = role or "outcome"
        elif not role and _outcomes.is_two_valued(cells) and len(set(cells)) > 1:
            remedy = _roles.either_way(table.roles, layout, i, table.kind)
            table.warnings.append(f"The unread {title} may mark run-outs. {remedy}")
    if "cycles" in table.places:
        marks = [_outcomes.unmarked(cell)[1] for cell in layout.column(table.places["cycles"])]
        if any(marks):
            sources["the marks on the lives"] = [mark or None for mark in marks]
    return sources


def _by_the_steps(stress: Floats, cells: list[Cell]) -> str:
    """A staircase steps down after a failure, which tells what its 0 and 1 mean."""
    if not _outcomes.is_two_valued(cells) or len(cells) < 4:
        return "outcome"
    ones = _outcomes.runouts(cells, list(range(len(cells))), "runout", "", "", [])
    falls = {bool(one) == (a > b) for one, (a, b) in zip(ones, pairwise(stress), strict=False)}
    return "outcome" if len(falls) > 1 else "failed" if falls.pop() else "runout"
