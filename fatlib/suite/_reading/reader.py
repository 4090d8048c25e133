"""A user's file, taken through the four jobs: decode, guess, apply, and give an account."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fatlib import InputError
from fatlib._checks import one_of
from fatlib.suite._reading import limits, offers
from fatlib.suite._reading.account import cautions, notes
from fatlib.suite._reading.account.read_file import ReadFile
from fatlib.suite._reading.apply import loads, outcomes
from fatlib.suite._reading.apply import table as apply
from fatlib.suite._reading.cells.types import line
from fatlib.suite._reading.decode.source import Source, opened
from fatlib.suite._reading.decode.text import Text
from fatlib.suite._reading.guess.form import parsed
from fatlib.suite._reading.guess.layout import guess
from fatlib.suite._reading.layout import Layout
from fatlib.suite._reading.long_file import Rest
from fatlib.suite._reading.messages import Message, say
from fatlib.suite._reading.options import Options
from fatlib.suite._reading.reading import Reading
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.shell import shell
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms.kinds import FORMS, KINDS


def read(
    kind: str,
    path: Path,
    options: Options,
    command: str = "",
    after: str = "",
    further: Callable[[Reading], Reading] = lambda reading: reading,
) -> Reading:
    """A refusal puts the options that it offers between ``command`` and ``after``.

    ``further`` is a last step, which may refuse or ask like the others.
    """
    if kind not in FORMS:
        one_of("The kind", kind, KINDS)
    command = command or shell(["fatlib", "read", kind, str(path)])
    try:
        given = parsed(FORMS[kind], options)[0]
        with opened(path, given) as (source, checksum):

            def attempt(answer: Options) -> Reading:
                head = source.head(parsed(FORMS[kind], answer)[0])
                return further(_read(head, kind, answer))

            try:
                reading = _read(source, kind, options)
                return further(replace(reading, name=path.name, sha256=checksum))
            except Refusal as refusal:
                text = offers.explain(refusal, options, attempt, command, after, given.kind.fewest)
                raise InputError(text) from None
    except MemoryError:
        raise InputError(f"{path}: {say('out_of_memory')}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read(source: Source, kind: str, options: Options) -> Reading:
    layout, given = guess(source, parsed(FORMS[kind], options))
    table = apply.arranged(source.rows(layout.frame.sheet, layout.frame.separator), layout)
    rest = Rest(layout, given, table)
    later_blocks = rest.blocks(source) if isinstance(source, Text) else ()
    values = _joined([apply.columns(table, layout), *later_blocks])
    told = _add_labels_and_outcomes(values, table, layout)
    warnings = cautions.of(ReadFile(source, given, layout, table, dict(values)))
    measure = loads.combine(values, layout, table)
    messages = [
        notes.of_source(source, layout),
        *(reason for shape in layout.shapes for reason in shape.reasons),
        *rest.messages,
        *layout.reasons,
        *notes.of_columns(table, layout),
        *told,
        *notes.of_size(layout, values),
        *warnings,
        *notes.of_the_rest(table, layout, rest.blank_rows),
    ]
    return Reading(
        _public_columns(values, layout),
        measure,
        titles=[line(cells) for _, cells in table.titles],
        notes=[str(message) for message in messages if not message.is_warning],
        warnings=[str(message) for message in messages if message.is_warning],
        unit=layout.stress.unit.name if layout.stress else "MPa",
        is_in_order=say("no_order") not in messages,
        unread=notes.unread_numbers(table, layout),
        unitless=notes.assumed_units(layout),
    )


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
