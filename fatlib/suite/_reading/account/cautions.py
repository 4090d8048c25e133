"""Warnings about what was read. Each rule is one function."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from fatlib.suite._reading import limits
from fatlib.suite._reading.account import unread
from fatlib.suite._reading.account.read_file import ReadFile
from fatlib.suite._reading.cells.numbers import is_number
from fatlib.suite._reading.cells.parts import parts
from fatlib.suite._reading.decode.workbook import Workbook
from fatlib.suite._reading.guess.frame import has_a_preamble
from fatlib.suite._reading.guess.tests import stopped_at
from fatlib.suite._reading.messages import Message, listed, say
from fatlib.suite._reading.terms import names
from fatlib.suite._reading.terms.kinds import OF_THE_MEAN, word_for

_INVALID = re.compile(r"(?i)\b(invalid|not valid|ungültig|discard|reject)")
_LIKE_A_STRAIN = 0.05
_OTHER_USUAL_UNITS = {"phase": (6.3, "rad"), "sqrt_area": (3, "mm"), "diameter": (3, "mm")}
_FILLERS = (999, 9999, 99_999, 999_999, 32_767, 32_768)  # what loggers write for no reading


def of(file: ReadFile) -> list[Message]:
    return [message for rule in _RULES for message in rule(file)]


def _groups(file: ReadFile) -> Iterator[Message]:
    index, source = file.layout.index("group"), file.source
    if index is None:
        return
    cells = file.table.column(index)
    if "" in cells:
        yield say("no_group")
    is_guessed = not isinstance(source, Workbook) and source.encoding.is_a_guess
    if is_guessed and not "".join(map(str, cells)).isascii():
        yield say("code_page_unknown")


def _unmarked_runouts(file: ReadFile) -> Iterator[Message]:
    if "cycles" not in file.values or file.values["runout"].all():
        return
    lives, runout = file.values["cycles"], file.values["runout"]
    limit = stopped_at(lives[~runout])
    if limit and (not runout.any() or limit >= 0.99 * lives[runout].min()):
        yield say("unmarked_runouts", cycles=limit, count=np.sum(lives[~runout] >= limit))


def _invalid_tests(file: ReadFile) -> Iterator[Message]:
    for i in file.table.filled[:200]:
        if any(isinstance(c, str) and _INVALID.search(c) for c in set(file.table.column(i))):
            yield say("called_invalid", column=file.table.title(i))


def _units_mentioned(file: ReadFile) -> Iterator[Message]:
    table = file.table
    data = set(table.rows) | set(table.frame.header.rows)
    cells = [cell for number, row in table.grid if number not in data for cell in row][:5000]
    cells += [name for i, name in enumerate(table.header) if file.layout.roles.get(i) != "agrees"]
    cells += [cell for i in file.unread for cell in table.column(i)[:20]]
    prose = " ; ".join(cell for cell in cells if isinstance(cell, str))
    for role, column in file.layout.columns.items():
        unit = (
            names.unit_in_prose(prose, role)
            if column.is_assumed and role not in OF_THE_MEAN
            else ""
        )
        if unit:
            yield say(
                "unit_mentioned", unit=unit, column=table.title(column.index), role=word_for(role)
            )


def _small_values(file: ReadFile) -> Iterator[Message]:
    lives, stress = file.layout.columns.get("cycles"), file.layout.stress
    if lives and lives.is_assumed:
        values = file.values["cycles"]
        if values.max() < 12 and (values % 1).any():
            yield say("small_lives")
    if stress and stress.is_assumed and 0 < np.abs(file.values[stress.role]).max() < _LIKE_A_STRAIN:
        yield say("small_stresses", column=file.table.title(stress.index))


def _small_in_an_assumed_unit(file: ReadFile) -> Iterator[Message]:
    """Phases may be in radians, and the sizes of defects in millimetres."""
    for role, (largest, unit) in _OTHER_USUAL_UNITS.items():
        column, values = file.layout.columns.get(role), file.values.get(role, np.zeros(1))
        if column and column.is_assumed and np.abs(values).max() < largest and (values % 1).any():
            title = file.table.title(column.index)
            yield say("may_be_in", column=title, usual=column.unit.name, unit=unit, role=role)


def _unlikely_stresses(file: ReadFile) -> Iterator[Message]:
    stress = file.layout.stress
    if stress is None:
        return
    title, values = file.table.title(stress.index), file.values[stress.role]
    largest = max(values.max(), -values.min())
    if stress.unit.name == "MPa" and largest > limits.MOST_STRESS:
        yield say("beyond_metals", column=title, value=largest)
    written = round(largest / stress.unit.factor)
    if file.layout.kind.is_history and written in _FILLERS:
        others = np.abs(values[np.abs(values) < largest])
        if len(others) and largest > 3 * others.max():
            yield say("filler", column=title, value=written)


def _strains(file: ReadFile) -> Iterator[Message]:
    stress = file.layout.stress
    if stress and stress.unit.stands_for and names.is_strain(file.table.name(stress.index)):
        yield say("strain_kept", column=file.table.title(stress.index), unit=stress.unit.name)


def _cycles_as_samples(file: ReadFile) -> Iterator[Message]:
    for column in file.layout.columns.values():
        title = file.table.title(column.index)
        is_named = names.read(file.table.name(column.index), column.role).is_named
        if (
            column.role in ("sigma", "tau")
            and is_named
            and column.measure in ("amplitude", "range")
        ):
            yield say("measure_in_a_history", column=title, measure=column.measure)
        if (
            column.role == "sigma"
            and column.measure == "maximum"
            and "minimum" not in file.layout.columns
        ):
            yield say("peaks_alone", column=title)


def _what_cells_add(file: ReadFile) -> Iterator[Message]:
    """A tolerance or a footnote mark beside a number. Marks on lives have their own rule."""
    table = file.table
    for role, column in file.layout.columns.items():
        cells = {cell: parts(cell) for cell in set(table.column(column.index))}
        title = table.title(column.index)
        if example := min((str(c) for c, found in cells.items() if found.tolerance), default=""):
            yield say("tolerance_dropped", column=title, cell=example, value=cells[example].number)
        if role != "cycles" and any(found.footnote for found in cells.values()):
            yield say("footnote_dropped", column=title)


def _marked_rows(file: ReadFile) -> Iterator[Message]:
    """Rows that their owner has set apart in a way that no cell's text shows."""
    if not isinstance(file.source, Workbook):
        return
    sheet, read = file.source.sheets[file.layout.frame.sheet], set(file.table.rows)
    if rows := sorted(sheet.hidden & read):
        yield say("hidden_rows", rows=listed(rows))
    if rows := sorted(sheet.struck & read):
        yield say("struck_rows", rows=listed(rows))
    if rows := sorted(sheet.commented & read):
        yield say("commented_rows", rows=listed(rows))


def _numbers_above(file: ReadFile) -> Iterator[Message]:
    titles = file.table.titles
    above = [row for row, cells in titles if sum(map(is_number, cells)) >= min(2, len(cells))]
    is_given = file.given.rows or file.given.header
    if above and not is_given and not has_a_preamble(titles):
        yield say("numbers_above", row=above[0])


_RULES: tuple[Callable[[ReadFile], Iterator[Message]], ...] = (
    _groups,
    _unmarked_runouts,
    unread.each_column,
    _invalid_tests,
    unread.absent_columns,
    _units_mentioned,
    _small_values,
    _small_in_an_assumed_unit,
    _unlikely_stresses,
    _strains,
    _cycles_as_samples,
    _what_cells_add,
    unread.mean_stress,
    _marked_rows,
    _numbers_above,
)
