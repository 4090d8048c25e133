"""Step 3: one test a row, from several lives a row and from series side by side."""

import re
from dataclasses import replace
from typing import Any

from fatlib import InputError
from fatlib.suite._reading import grid, outcomes
from fatlib.suite._reading.numbers import Cell, bare, is_value, rough, text
from fatlib.suite._reading.table import Table, key, with_series
from fatlib.suite._reading.vocabulary import FLAGS, Kind, is_unit, meaning, role_of

Blocks = list[list[int]]  # the columns of each life in a row, or of each series
_TOKEN = re.compile(r"[^\W\d_]+|\d+(?:\.\d+)?")
_NUMBERED = re.compile(r"(?i)\b(specimen|sample|test|replicate|probe|no)\b\.?|#|[\[(]\s*[\])]")
_WIDEST = 60


def stack(table: Table, kind: Kind) -> Table:
    """Columns that hold the same thing go under one another."""
    if "cycles" not in kind.required:
        return table
    if levels := _levels_across(table):
        return levels
    if joined := _lives_by_outcome(table, kind):
        return joined
    if not (
        blocks := _named_blocks(table, kind) or _given_blocks(table) or _nameless_lives(table, kind)
    ):
        return table
    stems, labels = zip(
        *(_part([table.name(i) for i in same]) for same in zip(*blocks, strict=True)), strict=True
    )
    inside = [i for block in blocks for i in block]
    shared = [i for i in table.filled if i not in inside]
    has_stress = len(blocks[0]) > 1 and any(
        table.role(i, kind, stem) not in ("cycles", *FLAGS)
        for i, stem in zip(blocks[0], stems, strict=True)
    )
    for i in shared:
        cells = table.column(i)
        if table.role(i, kind) in FLAGS or (i not in table.given and outcomes.has_words(cells)):
            raise InputError(
                f"{table.title(i)} tells outcomes, but not for which of a row's lives. Mark each "
                "run-out in its own cell, as >1e7."
            )
    pieces = [
        (b, (number, [_at(cells, i) for i in (*shared, *block)]))
        for number, cells in table.data
        for b, block in enumerate(blocks)
        if any(_at(cells, i) not in ("", "-", "–") for i in block)
    ]
    pieces = sorted(pieces, key=lambda piece: piece[0]) if has_stress else pieces
    given = {
        len(shared) + j: table.given[i] for b in blocks for j, i in enumerate(b) if i in table.given
    }
    for j, i in enumerate(shared):  # a count of specimens is now told by the lives themselves
        if i in table.given or table.role(i, kind) == "specimens":
            given[j] = table.given.get(i, "skip")
    header = [
        *map(table.name, shared),
        *(s or table.name(i) for s, i in zip(stems, blocks[0], strict=True)),
    ]
    origin = {j: table.origin.get(i, [i]) for j, i in enumerate(shared)}
    origin |= {j: list(same) for j, same in enumerate(zip(*blocks, strict=True), len(shared))}
    data = [row for _, row in pieces]
    stacked = replace(table, header=header, data=data, given=given, origin=origin, heads=[])
    what = "Series side by side" if has_stress else "Several lives a row"
    table.notes.append(
        f"{what} were put under one another: {', '.join(table.title(b[-1]) for b in blocks[:12])}."
    )
    names = [_at(table.over, block[0]) for block in blocks]
    names = names if len(set(names) - {""}) > 1 else list(labels[0])
    is_numbered = not table.name(blocks[1][0]) or _is_numbering(_part(list(map(text, names)))[1])
    if is_numbered and not has_stress:
        return stacked
    return with_series(stacked, [text(names[b]) or str(b + 1) for b, _ in pieces], kind)


def _at(cells: list[Cell] | list[str], index: int) -> Cell:
    return cells[index] if index < len(cells) else ""


def _part(names: list[str]) -> tuple[str, list[str]]:
    """What the names share, and what is each one's own: "N1" and "N2" give "N", and 1 and 2."""
    tokens = [_TOKEN.findall(name) for name in names]
    common = set.intersection(*map(set, tokens))
    stem = _TOKEN.sub(lambda m: m[0] if m[0] in common else "", names[0])
    labels = [" ".join(token for token in own if token not in common) for own in tokens]
    return " ".join(_NUMBERED.sub("", _NUMBERED.sub("", stem)).split()).strip("_ "), labels


def _is_numbering(labels: list[str]) -> bool:
    series = ([str(i + 1) for i in range(len(labels))], [chr(97 + i) for i in range(len(labels))])
    return len(set(labels)) == 1 or [label.lower() for label in labels] in series


def _given_blocks(table: Table) -> Blocks:
    roles: dict[str, list[int]] = {}
    for i, role in sorted(table.given.items()):
        roles.setdefault(role, []).append(i)
    repeated = [places for role, places in roles.items() if len(places) > 1 and role != "skip"]
    if repeated and {len(places) for places in repeated} != {len(roles.get("cycles", []))}:
        raise InputError("--columns names a role twice. Do so only with as many columns of cycles.")
    return [list(block) for block in zip(*repeated, strict=True)]


def _named_blocks(table: Table, kind: Kind) -> Blocks:
    """The widest run of columns whose names repeat, but for a label that each block has."""
    filled = table.filled
    if not table.header or len(filled) > _WIDEST:
        return []
    for size in range(len(filled), 1, -1):
        for start in range(len(filled) - size + 1):
            for period in (p for p in range(1, size // 2 + 1) if size % p == 0):
                blocks = [filled[i : i + period] for i in range(start, start + size, period)]
                if _repeat(table, blocks, kind):
                    return blocks
    return []


def _repeat(table: Table, blocks: Blocks, kind: Kind) -> bool:
    stems, labels = [], None
    for same in zip(*blocks, strict=True):
        stem, own = _part([table.name(i) for i in same])
        is_torn = len({table.given.get(i) for i in same}) > 1  # the user wants only some of them
        if not stem or is_torn or own != (labels := labels or own):
            return False
        stems.append(stem)
    assert labels is not None
    roles = {role_of(stem, kind) for stem in stems}
    says_more = any(len(t) > 1 and (is_unit(t) or meaning(t, "stress").measures) for t in labels)
    if says_more or len(set(map(key, stems))) < len(stems):
        return False
    are_alike = len(set(labels)) == 1 and len(stems) >= len(kind.numbers)
    if len(stems) > 1 and (set(kind.numbers) <= roles or are_alike):
        return True
    over = [text(_at(table.over, block[0])) for block in blocks]
    return "cycles" in roles and _is_numbering(labels) and _is_numbering(_part(over)[1])


def _nameless_lives(table: Table, kind: Kind) -> Blocks:
    """A header that is merged across its lives names only the first of them."""
    named = [i for i in table.filled if table.role(i, kind) == "cycles"]
    if len(named) != 1 or table.given or not (first := rough(table.column(named[0]))):
        return []
    blocks = [named]
    while (i := blocks[-1][0] + 1) in table.filled and not table.name(i):
        cells = [cell for cell in table.column(i) if cell not in ("", "-", "–")]
        if not all(is_value(c) for c in cells) or not all(
            min(first) / 10 <= v <= max(first) * 100 for v in rough(cells)
        ):
            break
        blocks.append([i])
    if len(blocks) == 1 or min(first) < 100:
        return []
    table.warnings.append(
        f"The {len(blocks) - 1} columns after {table.title(named[0])} have no header, and were "
        "read as more lives."
    )
    return blocks


def _lives_by_outcome(table: Table, kind: Kind) -> Table | None:
    """A life stands under "Cycles to failure" or under "Cycles at run-out", never under both."""
    lives = [i for i in table.filled if table.role(i, kind) == "cycles"]
    stops = [i for i in table.filled if meaning(table.name(i), "runout").has_key]
    if len(lives) != 1 or len(stops) != 1 or stops[0] in table.given or lives == stops:
        return None
    pairs = [
        ["" if cell in ("-", "–") else cell for cell in pair]
        for pair in zip(table.column(lives[0]), table.column(stops[0]), strict=True)
    ]
    ended = rough([stop for _, stop in pairs])
    factors = {meaning(table.name(i), "cycles").factor for i in (*lives, *stops)}
    if min(ended, default=0) <= 1 or len(factors) > 1 or any(p.count("") != 1 for p in pairs):
        return None
    data = []
    for (number, cells), (life, stop) in zip(table.data, pairs, strict=True):
        cells = [*cells, *[""] * (table.width - len(cells))]
        cells[lives[0]], cells[stops[0]] = life or stop, "failure" if life else "run-out"
        data.append((number, cells))
    return replace(table, data=data, given=table.given | {stops[0]: "outcome"})


def _levels_across(table: Table) -> Table | None:
    """Each column is headed by its stress, as "280 MPa", and holds the lives at that stress."""
    tops: list[list[Any]] = [*table.heads, table.data[0][1]]
    for top in tops:
        rows = table.data[top is tops[-1] :]
        levels = {i: text(c).rpartition("=")[2].strip() for i, c in enumerate(top) if c != ""}
        levels = {
            i: c
            for i, c in levels.items()
            if is_value(c) and is_unit(bare(c)[2], "stress", "loads")
        }
        below = [cells[i] for _, cells in rows for i in levels if i < len(cells) and cells[i] != ""]
        if (
            len(levels) > 1
            and below
            and not table.given
            and not any(is_unit(bare(c)[2], "stress", "loads") for c in below)
        ):
            data: list[grid.Row] = [
                (n, [level, cells[i]])
                for i, level in levels.items()
                for n, cells in rows
                if _at(cells, i) not in ("", "-", "–")
            ]
            table.notes.append(
                f"Each of {len(levels)} columns holds the lives at the stress that heads it."
            )
            return replace(
                table,
                header=["stress", "cycles"],
                data=data,
                named=2,
                heads=[],
                origin={0: [], 1: []},
            )
    return None


def select(table: Table, conditions: list[str]) -> Table:
    """The rows that --where keeps. Two values of one column keep the rows of both."""
    wanted: dict[int, list[str]] = {}
    for condition in conditions:
        cuts = [m.start() for m in re.finditer("=", condition)]
        if not cuts:
            raise InputError(f"--where takes COLUMN=VALUE, not {condition!r}.")
        cut = next((c for c in cuts if key(condition[:c]) in map(key, table.header)), cuts[0])
        wanted.setdefault(table.locate(condition[:cut].strip())[0], []).append(
            condition[cut + 1 :].strip()
        )

    def matches(cell: Cell, value: str) -> bool:
        return key(text(cell)) == key(value) or (
            is_value(cell) and rough([cell], min) == rough([value], min)
        )

    data = [
        row
        for row in table.data
        if all(any(matches(_at(row[1], i), v) for v in values) for i, values in wanted.items())
    ]
    return replace(table, data=data) if wanted else table
