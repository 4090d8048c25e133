"""One table, taken through three jobs: guess its layout, apply that, and give an account."""

from dataclasses import replace
from typing import Any

import numpy as np

from fatlib.suite._reading import limits
from fatlib.suite._reading.account import cautions, notes
from fatlib.suite._reading.account.read_file import ReadFile
from fatlib.suite._reading.apply import loads, outcomes
from fatlib.suite._reading.apply import table as apply
from fatlib.suite._reading.cells.types import line
from fatlib.suite._reading.decode.source import Source
from fatlib.suite._reading.decode.text import Text
from fatlib.suite._reading.digitised.points import Points
from fatlib.suite._reading.given import Label
from fatlib.suite._reading.guess.form import parsed
from fatlib.suite._reading.guess.layout import guess
from fatlib.suite._reading.layout import Layout
from fatlib.suite._reading.long_file import Rest
from fatlib.suite._reading.messages import Message, say
from fatlib.suite._reading.options import Options
from fatlib.suite._reading.reading import Reading
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms.kinds import FORMS


def read_table(source: Source, kind: str, options: Options, label: Label | None) -> Reading:
    forms = [replace(given, label=label) for given in parsed(FORMS[kind], options)]
    layout, given = guess(source, forms)
    table = apply.arranged(source.rows(layout.frame.sheet, layout.frame.separator), layout)
    rest = Rest(layout, given, table)
    later_blocks = rest.blocks(source) if isinstance(source, Text) else ()
    values = _joined([apply.columns(table, layout), *later_blocks])
    told = _add_labels_and_outcomes(values, table, layout)
    if isinstance(source, Points):  # its columns of series and of outcomes are not the file's own
        told = [message for message in told if message.is_warning]
        if "runout" in values:
            told.append(say("runout_count", runouts=values["runout"].sum(), tests=len(table.data)))
    warnings = cautions.of(ReadFile(source, given, layout, table, dict(values)))
    measure = loads.combine(values, layout, table)
    messages = [
        *(source.messages if isinstance(source, Points) else [notes.of_source(source, layout)]),
        *(reason for shape in layout.shapes for reason in shape.reasons),
        *rest.messages,
        *layout.reasons,
        *(() if _is_declared(source) else notes.of_columns(table, layout)),
        *told,
        *notes.of_size(layout, values),
        *warnings,
        *notes.of_the_rest(table, layout, rest.blank_rows),
    ]
    reading = Reading(
        _public_columns(values, layout),
        measure,
        titles=[line(cells) for _, cells in table.titles],
        notes=[],
        warnings=[],
        unit=layout.stress.unit.name if layout.stress else "MPa",
        is_in_order=say("no_order") not in messages,
        unread=notes.unread_numbers(table, layout),
        unitless=notes.assumed_units(layout),
    )
    if isinstance(source, Points):
        figures = [source.figures[row] for row in table.rows if row in source.figures]
        reading = replace(reading, tool=source.tool, figures=figures, calibrated=source.calibrated)
    return reading.telling(messages)


def _is_declared(source: Source) -> bool:
    """Whether a paper has said what the columns are, which are then not the file's own."""
    return isinstance(source, Points) and bool(source.figures)


def _joined(blocks: list[dict[str, Any]]) -> dict[str, Any]:
    """Each column leaves the blocks as it is joined, to save memory."""
    roles = list(blocks[0])
    if sum(len(block[roles[0]]) for block in blocks) > limits.MOST_SAMPLES:
        raise Refusal(say("too_many_rows", limit=limits.MOST_SAMPLES))
    return {role: np.concatenate([block.pop(role) for block in blocks]) for role in roles}


def _add_labels_and_outcomes(values: dict[str, Any], table: Table, layout: Layout) -> list[Message]:
    told = []
    if (index := layout.index("group")) is not None:
        values["group"] = apply.groups(table, index)
        told.append(say("groups", column=table.title(index), count=len(set(values["group"]))))
    if layout.kind.has_outcomes:
        runouts = outcomes.read(table, layout, values.get("cycles"))
        values |= {"runout": runouts.flags, "failed": ~runouts.flags}
        told += runouts.messages
    return told


def _public_columns(values: dict[str, Any], layout: Layout) -> dict[str, Any]:
    """The kind's columns in their order, under the names that the analyses know."""
    roles = [role for role in layout.kind.columns if role in values]
    if "failed" in roles and "cycles" in roles:
        roles.remove("cycles")  # it served only to tell the outcome
    names = {} if "tau" in values else {"sigma": "stress", "repeats": "count"}
    return {names.get(role, role): values[role] for role in roles}
