"""Step 5: an account of all that was not read. What may change the answer brings a warning."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from fatlib.suite._reading import outcomes
from fatlib.suite._reading.numbers import Cell, Uncalculated, is_number, rough, text
from fatlib.suite._reading.questions import shell
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.values import Values
from fatlib.suite._reading.vocabulary import (
    OF_THE_MEAN,
    is_other_stress,
    meaning,
    mentions_a_unit,
    role_of,
)

_INVALID = re.compile(r"(?i)\b(invalid|not valid|ungültig|discard|reject)")


def account(read: Values, values: dict[str, Any], marks: dict[str, set[int]]) -> None:
    table = read.table
    unread = [
        i
        for i in table.filled
        if read.roles.get(i, "skip") == "skip" and any(c != "" for c in table.column(i))
    ]
    if "cycles" in values and not values["runout"].all():
        table.warnings.extend(_unmarked(values["cycles"], values["runout"]))
    table.warnings.extend(filter(None, (_of_column(read, values, i) for i in unread[:200])))
    table.warnings.extend(
        f"Some tests are called invalid in {table.title(i)}, and still count. Remove any that are."
        for i in table.filled[:200]
        if any(isinstance(cell, str) and _INVALID.search(cell) for cell in set(table.column(i)))
    )
    table.warnings.extend(_of_units(read, values, unread))
    table.warnings.extend(_of_an_incomplete_mean(read, values, unread))
    table.notes.extend(_of_an_unread_ratio(read, values, unread))
    for mark, marked in marks.items():
        if rows := sorted(marked & set(table.rows)):
            listed = ", ".join(map(str, rows[:10])) + " and more" * (len(rows) > 10)
            table.warnings.append(
                f"{mark} were read like the others: {listed}. Mend any that should count otherwise."
            )
    above = [row for row, cells in table.titles if sum(map(is_number, cells)) >= min(2, len(cells))]
    if above and not any(cells[0] == "***End_of_Header***" for _, cells in table.titles):
        table.warnings.append(
            f"Row {above[0]} holds numbers, but lies above the table, and was not read."
        )
    if unread:
        table.notes.append(f"Not read: {', '.join(map(table.title, unread[:200]))}.")
    if table.titles:
        last = f"the last is row {table.titles[-1][0]}: {titles(table)[-1][:60]!r}"
        table.notes.append(f"Lines of title were passed over: {len(table.titles)}; {last}.")


def unread_numbers(read: Values) -> list[str]:
    """The columns of numbers that nobody has spoken for, other than those that label the rows."""
    table, found = read.table, []
    for i in (i for i in table.filled[:200] if i not in read.roles):
        values = rough(table.column(i)[:200], min)
        is_label = meaning(table.name(i), "label").is_named or values == list(
            range(1, len(values) + 1)
        )
        filled = sum(cell != "" for cell in table.column(i)[:200])
        if len(values) > filled / 2 and not is_label:
            found.append(table.title(i))
    return found


def titles(table: Table) -> list[str]:
    return [" ".join(text(cell) for cell in cells if cell != "") for _, cells in table.titles]


def _unmarked(lives: Any, runout: Any) -> Iterator[str]:
    limit = outcomes.stopped_at(lives[~runout])
    if limit and (not runout.any() or limit >= 0.99 * lives[runout].min()):
        yield (
            f"Tests that end at {limit:.0f} cycles, or just after, count as failures: "
            f"{np.sum(lives[~runout] >= limit)}. If they were stopped there, give --runout-at "
            f"{limit:.0f}."
        )


def _of_column(read: Values, values: dict[str, Any], index: int) -> str:
    table, kind = read.table, read.kind
    name, title, cells = table.name(index), table.title(index), table.column(index)
    levels = Counter(text(cell) for cell in cells if cell != "")
    is_free = index not in read.roles
    if any(isinstance(cell, Uncalculated) for cell in cells):
        return f"The formulas in {title} were never calculated, so what it says is not known."
    may_be_remarks = is_free and not meaning(name, "condition").is_named
    if may_be_remarks and "cycles" in values and (remark := _on_the_longest(cells, values)):
        return (
            f"In {title}, only the longest lives are marked {remark[:40]!r}. They count as "
            "failures; if they are run-outs, write run-out there or give --runout-at."
        )
    rivals = [r for r in ("group", "size", "stress", "cycles", "count") if r not in kind.columns]
    is_condition = is_other_stress(name) or meaning(name, "condition").has_key or name == "block"
    is_condition |= any(meaning(name, role).is_named for role in rivals) and len(levels) < max(
        len(cells), 4
    )
    if (
        is_free
        and kind.has_outcomes
        and len(levels) == 2
        and not is_condition
        and outcomes.is_two_valued(cells)
    ):
        ways = [
            f"If {case}, give --columns {more['columns']}."
            for case, more in outcomes.either_way(table, index, values.get("cycles")).items()
        ]
        return f"The unread {title} may mark run-outs. {' '.join(ways)}"
    is_told = meaning(name, "label").is_named or role_of(name, kind) == "cycles"
    is_factor = is_free and len(levels) <= len(cells) / 2 and not is_told
    if (
        len(levels) > 1
        and (is_condition or is_factor)
        and not kind.is_long
        and not _follows(cells, values)
    ):
        option = shell(["--where", f"{table.handles(index)[0]}={levels.most_common(1)[0][0]}"])
        return (
            f"The rows differ in {title}, which has {len(levels)} values and is not read, so they "
            f"are pooled. If they do not belong together, keep some, as with {option}."
        )
    if is_free and table.header and not name and index > 0 and any(map(is_number, cells)):
        return f"The numbers in {title} have no header, and were not read."
    if (
        is_free
        and "stress" in values
        and meaning(name, "stress").is_named
        and not is_other_stress(name)
    ):
        return f"The stress is {table.title(read.places['stress'])}, and not {title}."
    return ""


def _of_an_incomplete_mean(
    read: Values, values: dict[str, Any], unread: list[int]
) -> Iterator[str]:
    table = read.table
    if "mean" not in read.kind.columns or any(role in values for role in OF_THE_MEAN):
        return
    for i in (i for i in unread[:200] if i not in read.roles):
        is_named = any(meaning(table.name(i), role).is_named for role in OF_THE_MEAN)
        missing = [
            row for row, c in zip(table.rows, table.column(i), strict=True) if not is_number(c)
        ]
        if is_named and 0 < len(missing) < len(table.rows):
            yield (
                f"The mean stress is not allowed for, because {table.title(i)} has no number in "
                f"row {missing[0]}. Fill in every row."
            )


def _of_an_unread_ratio(read: Values, values: dict[str, Any], unread: list[int]) -> Iterator[str]:
    if "ratio" not in read.kind.columns or any(role in values for role in OF_THE_MEAN):
        return
    for i in unread[:200]:
        is_constant = len(set(read.table.column(i))) == 1  # one that varies has its own warning
        if is_constant and i not in read.roles and meaning(read.table.name(i), "ratio").is_named:
            option = shell(["--columns", read.table.option({i: "ratio"})["columns"]])
            yield (
                f"The mean stress is not known, because {read.table.title(i)} was not read. If it "
                f"is the stress ratio, give {option}."
            )


def _follows(cells: list[Cell], values: dict[str, Any]) -> bool:
    """A column in proportion to the stress, such as the mean at one R, says nothing new."""
    numbers = np.array(rough(cells, min))
    if "stress" not in values or len(numbers) != len(cells) or len(cells) < 3:
        return False
    ratios = numbers / values["stress"]
    return bool(np.ptp(ratios) < 0.03 * np.abs(ratios).mean() and np.ptp(values["stress"]) > 0)


def _on_the_longest(cells: list[Cell], values: dict[str, Any]) -> str:
    """A remark that sets the longest of the failures apart from the rest."""
    lives = np.where(values["runout"], 0, values["cycles"])
    mark = cells[lives.argmax()]
    marked = np.array([cell == mark for cell in cells])
    if mark == "" or is_number(mark) or marked.all() or lives.max() < values["cycles"].max() / 2:
        return ""
    is_sparse = cells.count("") >= len(cells) / 3
    is_apart = (
        len(set(cells)) <= min(4, len(cells) - 1) and lives[marked].min() > lives[~marked].max()
    )
    return text(mark) if is_sparse or is_apart else ""


def _of_units(read: Values, values: dict[str, Any], unread: list[int]) -> Iterator[str]:
    table, kind = read.table, read.kind
    absent = [role for role in ("phase", "tau") if role in kind.columns and role not in values]
    free = [i for i in unread[:200] if i not in read.roles]
    if absent and (
        any(is_number(table.column(i)[0]) for i in free)
        or (absent == ["phase"] and any("phase" in str(table.column(i)).lower() for i in free))
    ):
        yield (
            f"No header names a {absent[0]}, so it is taken as 0. If there is one, give --columns "
            f"{absent[0]}=NAME."
        )
    elsewhere = [cell for _, cells in table.titles for cell in cells] + table.header
    elsewhere += [cells[i] for _, cells in table.data[:20] for i in unread if i < len(cells)]
    prose = " ; ".join(cell for cell in elsewhere if isinstance(cell, str))
    for role, i in read.places.items():
        if role in OF_THE_MEAN:  # these follow the unit of the stress
            continue
        if not meaning(table.name(i), role).has_unit and (unit := mentions_a_unit(prose, role)):
            yield (
                f"The file mentions {unit!r}, but {table.title(i)} names no unit, so it was not "
                "converted. If the unit applies, put it in that header."
            )
    if "cycles" in values and values["cycles"].max() < 12 and (values["cycles"] % 1).any():
        yield "All lives are under 12. If they are logarithms or millions, say so in their header."
