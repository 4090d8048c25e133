"""Warnings about columns that were not read, and may change the answer."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from fatlib.suite._reading.account import notes
from fatlib.suite._reading.account.read_file import ReadFile
from fatlib.suite._reading.cells.numbers import is_number
from fatlib.suite._reading.cells.types import Uncalculated, text
from fatlib.suite._reading.guess.tests import Tests
from fatlib.suite._reading.guess.two_valued import either_way
from fatlib.suite._reading.messages import Message, say
from fatlib.suite._reading.shell import shell
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names, outcomes
from fatlib.suite._reading.terms.kinds import OF_THE_MEAN
from fatlib.suite._reading.terms.spelling import phrase, words
from fatlib.suite._reading.terms.vocabulary import LISTS

_MAY_DIVIDE_TESTS = ("group", "size", "stress", "cycles", "count")


def each_column(file: ReadFile) -> Iterator[Message]:
    """The first warning that applies to each."""
    rules = (
        _uncalculated,
        _counts_of_failures,
        _multiplies_the_count,
        _remark_on_the_longest,
        _two_valued,
        _pooled,
        _no_header,
        _other_stress,
    )
    for index in file.unread:
        if found := next(filter(None, (rule(file, index) for rule in rules)), None):
            yield found


def _uncalculated(file: ReadFile, index: int) -> Message | None:
    has_any = Uncalculated in map(type, file.table.column(index))
    return say("formulas_unknown", column=file.table.title(index)) if has_any else None


def _remark_on_the_longest(file: ReadFile, index: int) -> Message | None:
    """A remark that sets the longest of the failures apart from the rest."""
    table, cells = file.table, file.table.column(index)
    is_condition = names.read(table.name(index), "condition").is_named
    if index not in file.free or is_condition or "cycles" not in file.values:
        return None
    lives = np.where(file.values["runout"], 0, file.values["cycles"])
    mark = cells[lives.argmax()]
    marked = np.array([cell == mark for cell in cells])
    if (
        mark == ""
        or is_number(mark)
        or marked.all()
        or lives.max() < file.values["cycles"].max() / 2
    ):
        return None
    is_sparse = cells.count("") >= len(cells) / 3
    has_few_values = len(set(cells)) <= min(4, len(cells) - 1)
    if is_sparse or (has_few_values and lives[marked].min() > lives[~marked].max()):
        return say("remark_on_longest", column=table.title(index), remark=text(mark)[:40])
    return None


def _levels(file: ReadFile, index: int) -> Counter[str]:
    counts = Counter(file.table.column(index))
    return Counter({text(cell): count for cell, count in counts.items() if cell != ""})


def _is_a_condition(file: ReadFile, index: int) -> bool:
    """Whether its name says that tests which differ in it are not alike."""
    header = file.table.name(index)
    if (
        names.is_other_stress(header)
        or names.read(header, "condition").has_key
        or header == "block"
    ):
        return True
    roles = (role for role in _MAY_DIVIDE_TESTS if role not in file.layout.kind.columns)
    has_few_values = len(_levels(file, index)) < max(len(file.table.data), 4)
    return has_few_values and any(names.read(header, role).is_named for role in roles)


def _two_valued(file: ReadFile, index: int) -> Message | None:
    table = file.table
    if index not in file.free or not file.layout.kind.has_outcomes or _is_a_condition(file, index):
        return None
    if len(_levels(file, index)) != 2 or not outcomes.is_two_valued(table.column(index)):
        return None
    tests = Tests(table, file.layout, None, file.values.get("cycles"))
    ways = (
        say("if_give", case=a.case, columns=a.options["columns"]) for a in either_way(tests, index)
    )
    return say("unread_may_mark", column=table.title(index), ways=" ".join(map(str, ways)))


def _pooled(file: ReadFile, index: int) -> Message | None:
    table, kind, header = file.table, file.layout.kind, file.table.name(index)
    levels = Counter[str]() if kind.is_long else _levels(file, index)
    is_a_stray_note = not header and levels.total() < len(table.data) / 2
    if len(levels) < 2 or is_a_stray_note or _follows_the_stress(file, index):
        return None
    is_label = names.read(header, "label").is_named or names.role_of(header, kind) == "cycles"
    is_label |= bool(LISTS["summary"].intersection(words(header)))
    is_factor = index in file.free and len(levels) <= len(table.data) / 2 and not is_label
    if not (is_factor or _is_a_condition(file, index)):
        return None
    name = [*table.handles(index), header][0]
    option = shell(["--where", f"{name}={levels.most_common(1)[0][0]}"])
    return say("pooled", column=table.title(index), count=len(levels), option=option)


def _follows_the_stress(file: ReadFile, index: int) -> bool:
    """A column in proportion to the stress, such as the mean at one R, says nothing new."""
    table = file.table.head
    numbers, stress = np.array(table.least(index)), file.values.get("stress", [])[: len(table.data)]
    if len(numbers) != len(stress) or len(stress) < 3 or not stress.all():
        return False
    ratios = numbers / stress
    return bool(np.ptp(ratios) < 0.03 * np.abs(ratios).mean() and np.ptp(stress) > 0)


def _counts_of_failures(file: ReadFile, index: int) -> Message | None:
    table = file.table
    is_named = index in file.free and names.read(table.name(index), "failed").has_key
    values = table.least(index) if is_named and file.layout.kind.has_outcomes else []
    if 1 < max(values, default=0) < 1000 and not any(value % 1 for value in values):
        return say("failures_not_counted", column=table.title(index))
    return None


def _multiplies_the_count(file: ReadFile, index: int) -> Message | None:
    """As "Blocks" does beside "Cycles per block"."""
    table, count = file.table, file.layout.columns.get("repeats")
    per = re.search(r"\bper (\w+)", phrase(table.name(count.index))) if count else None
    if per and index in file.free and per[1] in phrase(table.name(index)):
        return say("count_not_multiplied", column=table.title(index), each=per[1])
    return None


def _no_header(file: ReadFile, index: int) -> Message | None:
    table = file.table
    is_nameless = index in file.free and index > 0 and table.header and not table.name(index)
    return (
        say("numbers_without_header", column=table.title(index))
        if is_nameless and table.least(index)
        else None
    )


def _other_stress(file: ReadFile, index: int) -> Message | None:
    table, stress = file.table, file.layout.columns.get("stress")
    header = table.name(index)
    if not stress or index not in file.free or names.is_other_stress(header):
        return None
    if not names.read(header, "stress").is_named or names.is_other_quantity(header, "stress"):
        return None
    return say("other_stress", column=table.title(stress.index), other=table.title(index))


def _may_be_absent_column(table: Table, index: int, role: str) -> bool:
    """A history's other channels are no shear stress, unless a word or a unit suggests one."""
    header = table.name(index)
    is_suggested = not header or any(
        (name := names.read(header, each)).has_key or name.unit for each in ("tau", "sigma")
    )
    return notes.may_be(table, index, role) and (role != "tau" or is_suggested)


def absent_columns(file: ReadFile) -> Iterator[Message]:
    """A phase or a shear stress that no header names may stand in a column that was not read."""
    kind, table = file.layout.kind, file.table
    for role in ("phase", "tau"):
        if role not in kind.columns or role in file.values or role in file.given.absent:
            continue
        has_numbers = any(_may_be_absent_column(table, i, role) for i in file.free)
        if has_numbers or (
            role == "phase" and any(role in str(table.column(i)).lower() for i in file.free)
        ):
            yield say("taken_as_zero", role=role)


def mean_stress(file: ReadFile) -> Iterator[Message]:
    """Why a column that seems to tell the mean stress does not."""
    if "mean" in file.layout.kind.columns and not set(OF_THE_MEAN) & set(file.layout.columns):
        yield from filter(None, (_why_no_mean(file.table, index) for index in file.free))


def _why_no_mean(table: Table, index: int) -> Message | None:
    header, cells = table.name(index), table.column(index)
    is_ratio = names.read(header, "ratio").is_named
    if not (is_ratio or names.is_other_stress(header)):
        return None
    missing = [row for row, cell in zip(table.rows, cells, strict=True) if not is_number(cell)]
    if missing and any(re.search(r"\d", text(cell)) for cell in cells):
        return say("mean_incomplete", column=table.title(index), row=missing[0])
    if is_ratio and len(set(cells)) == 1:  # one that varies has its own warning
        option = shell(["--columns", table.option({index: "ratio"})["columns"]])
        return say("ratio_unread", column=table.title(index), option=option)
    return None
