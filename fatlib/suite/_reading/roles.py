"""Which column of the file is which column of the analysis."""

import math
from itertools import pairwise
from statistics import median

from fatlib import InputError
from fatlib.suite._reading import outcomes as _outcomes
from fatlib.suite._reading.numbers import Cell, readings
from fatlib.suite._reading.table import Layout
from fatlib.suite._reading.vocabulary import FLAGS, Kind, meaning

# For each column of the file: a role, "skip", or "" for one that nobody has spoken for.
Roles = list[str]


def given(text: str, layout: Layout, kind: Kind) -> Roles:
    """The roles that --columns names. Columns that are wholly blank need no name."""
    names = [name.strip().lower() for name in text.split(",")]
    names = ["sigma" if name == "stress" and "sigma" in kind.columns else name for name in names]
    choices = [role for role in kind.roles if role != "outcome"]
    for name in names:
        if name != "skip" and (name not in choices or names.count(name) > 1):
            raise InputError(
                f"--columns takes each of {', '.join(choices)} once, or skip; not {name!r}."
            )
    if missing := [role for role in kind.numbers if role not in names]:
        raise InputError(f"--columns must also name {' and '.join(missing)}.")
    filled = layout.filled
    if len(names) == layout.width:
        return names
    if len(names) == len(filled):
        return [names[filled.index(i)] if i in filled else "skip" for i in range(layout.width)]
    raise InputError(
        f"--columns has {len(names)} names, and the file {len(filled)} columns: "
        f"{_listing(layout)}. Name each, with skip for one to leave out."
    )


def from_header(layout: Layout, kind: Kind) -> Roles:
    roles = [""] * layout.width
    for role in kind.roles:
        meanings = {i: meaning(layout.name(i), role) for i in layout.filled if not roles[i]}
        named = [i for i, found in meanings.items() if found.is_named]
        clear = [i for i in named if not meanings[i].doubt]
        if named and not clear:
            raise InputError(
                f"{layout.title(named[0])} has the unit or note {meanings[named[0]].doubt!r}, "
                "which is not known. Convert it, or read it all the same with "
                f"{_option(roles, layout, {named[0]: role}, kind)}."
            )
        if len(clear) > 1 and role not in FLAGS:
            if len({layout.name(i) for i in clear}) == 1:
                raise InputError(
                    f"{layout.title(clear[0])} comes twice. Put the tests in one table, or choose "
                    "with --columns."
                )
            options = " or ".join(_option(roles, layout, {i: role}, kind) for i in clear[:3])
            titles = " and ".join(map(layout.title, clear))
            raise InputError(f"{titles} could each be the {role}. Choose with {options}.")
        for i in clear:
            roles[i] = _outcomes.by_legend(layout.name(i), role) if role in FLAGS else role
    if missing := [role for role in kind.numbers if role not in roles]:
        names = " or the ".join("stress" if role == "sigma" else role for role in missing)
        raise InputError(f"no header names the {names}. {_ask(layout, kind)}")
    return roles


def from_shape(layout: Layout, kind: Kind) -> Roles:
    """With no known name to go by, accept only a table that can mean one thing."""
    roles = [""] * layout.width
    numbers = {}
    for i in layout.filled:
        cells = layout.column(i)
        values = _rough(cells)
        if kind.has_outcomes and _outcomes.is_two_valued(cells):
            roles[i] = "outcome"
        elif len(values) > len(cells) / 2:
            numbers[i] = values
    columns, wanted = list(numbers.values()), kind.numbers
    if "time" in kind.columns and [_rises(values) for values in columns] == [True, False]:
        wanted = ["time", *wanted]
    elif len(columns) == len(wanted) > 1:
        # Lives are the largest numbers and scatter most; a size in mm is below any stress.
        order = sorted(numbers, key=lambda i: median(numbers[i]))
        lives, stresses = numbers[order[-1]], numbers[order[-2]]
        is_clear = wanted[-2:] == ["stress", "cycles"] and _spread(lives) > 2 * _spread(stresses)
        is_clear &= len(wanted) == 2 or order == list(numbers)
        numbers = {i: numbers[i] for i in order} if is_clear else {}
    if len(numbers) != len(wanted) or (layout.header and len(wanted) > 1):
        cause = "its header has no known name" if layout.header else "it has no header"
        raise InputError(
            f"{cause}, and its columns could mean several things. {_ask(layout, kind)}"
        )
    for i, role in zip(numbers, wanted, strict=True):
        roles[i] = role
    return roles


def either_way(roles: Roles, layout: Layout, index: int, kind: Kind) -> str:
    """The remedy for a column of 0 and 1 that could be read both ways."""
    one, other = (_option(roles, layout, {index: role}, kind) for role in ("runout", "failed"))
    return f"If 1 or yes is a run-out, give {one}; if it is a failure, {other}."


def _option(roles: Roles, layout: Layout, choice: dict[int, str], kind: Kind) -> str:
    """The --columns that makes this choice, and keeps what else is known."""
    names = []
    for i in layout.filled:
        known = (r for r in kind.roles if meaning(layout.name(i), r).is_named)
        name = choice.get(i) or roles[i] or next(known, "")
        if not name and kind.has_outcomes and _outcomes.has_words(layout.column(i)):
            name = "outcome"
        is_taken = i not in choice and (name in choice.values() or name in names)
        names.append("skip" if not name or is_taken else name.replace("outcome", "runout"))
    return f"--columns {','.join(names)}"


def _ask(layout: Layout, kind: Kind) -> str:
    choices = ", ".join(role for role in kind.roles if role != "outcome")
    return f"It has {_listing(layout)}. Name them in order with --columns, from {choices} and skip."


def _listing(layout: Layout) -> str:
    return ", ".join(map(layout.title, layout.filled[:20]))


def _rough(cells: list[Cell]) -> list[float]:
    """The numbers of a column, good enough to tell its size before the decimal mark is known."""
    pairs = (readings(_outcomes.unmarked(cell)[0]) for cell in cells)
    return [max(found) for pair in pairs if (found := [v for v in pair if v is not None])]


def _rises(values: list[float]) -> bool:
    return len(values) > 3 and all(a < b for a, b in pairwise(values))


def _spread(values: list[float]) -> float:
    logs = [math.log(value) for value in values if value > 0]
    return max(logs, default=0) - min(logs, default=0)
