"""Several lives a row, or series side by side. Columns of the same thing go under one another."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.cells.types import Row, at, is_blank
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import Message, listed, say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.shapes import series
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names, outcomes, units
from fatlib.suite._reading.terms.kinds import FLAGS, Kind
from fatlib.suite._reading.terms.spelling import key

Blocks = list[list[int]]  # the columns of each life in a row, or of each series

_TOKEN = re.compile(r"[^\W\d_]+|\d+(?:\.\d+)?")
_NUMBERED = re.compile(r"(?i)\b(specimen|sample|test|replicate|probe|no)\b\.?|#|[\[(]\s*[\])]")
_WIDEST = 60  # columns, among which names that repeat are looked for


@dataclass(frozen=True, kw_only=True)
class SideBySide(Shape):
    blocks: Blocks
    names: Sequence[str]  # of a block's columns
    shared: Sequence[int]  # the columns that hold for every block
    skipped: Sequence[int]  # those of them that no longer mean anything
    are_series: bool  # then the rows go series by series, and else row by row
    labels: Sequence[str] = ()  # of the blocks, if they become a column
    label_name: str = ""

    def arrange(self, table: Table) -> Table:
        pieces = self._pieces(table)
        sources = [*([i] for i in self.shared), *map(list, zip(*self.blocks, strict=True))]
        roles = {**dict.fromkeys(self.skipped, "skip"), **table.roles}
        stacked = replace(
            table,
            header=[*map(table.name, self.shared), *self.names],
            data=[row for _, row in pieces],
            roles={j: roles[same[0]] for j, same in enumerate(sources) if same[0] in roles},
            origin={
                j: [p for i in same for p in table.places(i)] for j, same in enumerate(sources)
            },
        )
        if not self.labels:
            return stacked
        labels = [self.labels[block] for block, _ in pieces]
        return series.with_labels(stacked, labels, self.label_name, len(sources))

    def _pieces(self, table: Table) -> list[tuple[int, Row]]:
        pieces = [
            (b, (number, [at(cells, i) for i in (*self.shared, *block)]))
            for number, cells in table.data
            for b, block in enumerate(self.blocks)
            if not all(is_blank(at(cells, i)) for i in block)
        ]
        return sorted(pieces, key=lambda piece: piece[0]) if self.are_series else pieces


def find(table: Table, given: Given) -> SideBySide | None:
    kind = given.kind
    if "cycles" not in kind.required:
        return None
    if blocks := _named_blocks(table, kind) or _given_blocks(table):
        return _shape(table, blocks, kind)
    if blocks := _nameless_lives(table, kind):
        doubt = say("nameless_lives", count=len(blocks) - 1, column=table.title(blocks[0][0]))
        return _shape(table, blocks, kind, doubt)
    return None


def _shape(table: Table, blocks: Blocks, kind: Kind, *reasons: Message) -> SideBySide:
    stems = [_apart(list(map(table.name, same)))[0] for same in zip(*blocks, strict=True)]
    roles = [
        table.roles.get(i) or names.role_of(s, kind) for i, s in zip(blocks[0], stems, strict=True)
    ]
    are_series = len(roles) > 1 and not {"cycles", *FLAGS}.issuperset(roles)
    shared = sorted(set(table.filled).difference(*blocks))
    _refuse_shared_outcomes(table, shared, kind)
    labels = _labels(table, blocks, are_series)
    columns = listed((table.title(block[-1]) for block in blocks), 12)
    note = (
        say("series_stacked", columns=columns)
        if are_series
        else say("lives_stacked", columns=columns)
    )
    return SideBySide(
        blocks=blocks,
        names=[stem or table.name(i) for stem, i in zip(stems, blocks[0], strict=True)],
        shared=shared,
        skipped=[i for i in shared if table.role(i, kind) == "specimens"],  # the lives now tell it
        are_series=are_series,
        labels=labels,
        label_name=series.column_name(table, labels, kind),
        reasons=(*reasons, note),
    )


def _refuse_shared_outcomes(table: Table, shared: list[int], kind: Kind) -> None:
    for i in shared:
        has_words = i not in table.roles and outcomes.are_in_words(table.column(i))
        if has_words or table.role(i, kind) in FLAGS:
            title = table.title(i)
            answer = Answer(say("tells_no_outcome", column=title), table.option({i: "skip"}))
            raise Refusal(say("shared_outcome", column=title), table.view((), [i]), [answer])


def _labels(table: Table, blocks: Blocks, are_series: bool) -> list[str]:
    """The name of each block; none if the blocks only number the lives of a row."""
    found = _over(table, blocks)
    if len(set(found) - {""}) < 2:
        found = _apart([table.name(block[0]) for block in blocks])[1]
    if not are_series and (not table.name(blocks[1][0]) or _is_numbering(_apart(found)[1])):
        return []
    return [label or str(number) for number, label in enumerate(found, 1)]


def _over(table: Table, blocks: Blocks) -> list[str]:
    over = table.frame.header.over
    return [over[block[0]] if block[0] < len(over) else "" for block in blocks]


def _apart(headers: list[str]) -> tuple[str, list[str]]:
    """What the headers share, and what is each one's own: "N1" and "N2" give "N", and 1 and 2."""
    tokens = [_TOKEN.findall(header) for header in headers]
    common = set.intersection(*map(set, tokens))
    stem = _TOKEN.sub(lambda token: token[0] if token[0] in common else "", headers[0])
    labels = [" ".join(token for token in own if token not in common) for own in tokens]
    # The second pass takes out the brackets that the first has emptied.
    return " ".join(_NUMBERED.sub("", _NUMBERED.sub("", stem)).split()).strip("_ "), labels


def _is_numbering(labels: list[str]) -> bool:
    numbers = [str(i + 1) for i in range(len(labels))]
    letters = [chr(ord("a") + i) for i in range(len(labels))]
    return len(set(labels)) == 1 or [label.lower() for label in labels] in (numbers, letters)


def _given_blocks(table: Table) -> Blocks:
    places = defaultdict(list)
    for index, role in sorted(table.roles.items()):
        places[role].append(index)
    repeated = [own for role, own in places.items() if len(own) > 1 and role != "skip"]
    if any(len(own) != len(places["cycles"]) for own in repeated):
        raise Refusal(say("role_twice"), table.view())
    return [list(block) for block in zip(*repeated, strict=True)]


def _named_blocks(table: Table, kind: Kind) -> Blocks:
    """The widest run of columns whose names repeat, but for a label that each block has."""
    if not table.header or len(table.filled) > _WIDEST:
        return []
    lives = {i for i, role in table.roles.items() if role == "cycles"}
    for blocks in _ways_to_divide(table.filled):
        if not lives.difference(*blocks) and _do_repeat(table, blocks, kind):
            return blocks
    return []


def _ways_to_divide(columns: list[int]) -> Iterator[Blocks]:
    for size in range(len(columns), 1, -1):
        periods = [period for period in range(1, size // 2 + 1) if size % period == 0]
        for start in range(len(columns) - size + 1):
            for period in periods:
                yield [columns[i : i + period] for i in range(start, start + size, period)]


def _do_repeat(table: Table, blocks: Blocks, kind: Kind) -> bool:
    stems, labels = _stems(table, blocks)
    if not stems or len(set(map(key, stems))) < len(stems) or any(map(_says_more, labels)):
        return False
    roles = {names.role_of(stem, kind) for stem in stems}
    are_alike = len(set(labels)) == 1 and len(stems) >= len(kind.numbers)
    if len(stems) > 1 and (roles.issuperset(kind.numbers) or are_alike):
        return True
    return (
        "cycles" in roles
        and _is_numbering(labels)
        and _is_numbering(_apart(_over(table, blocks))[1])
    )


def _stems(table: Table, blocks: Blocks) -> tuple[list[str], list[str]]:
    """The names that all blocks share, and each block's label; nothing if they do not match."""
    stems: list[str] = []
    labels: list[str] = []
    for same in zip(*blocks, strict=True):
        stem, own = _apart(list(map(table.name, same)))
        is_torn = len(set(map(table.roles.get, same))) > 1  # the user wants only some of them
        if not stem or is_torn or (labels and own != labels):
            return [], []
        stems.append(stem)
        labels = own
    return stems, labels


def _says_more(label: str) -> bool:
    """Columns that differ in a unit or a measure are no series."""
    return len(label) > 1 and (units.is_unit(label) or bool(names.read(label, "stress").measures))


def _nameless_lives(table: Table, kind: Kind) -> Blocks:
    """A header that is merged across its lives names only the first of them."""
    named = table.columns_of("cycles", kind)
    if len(named) != 1 or table.roles or min(table.greatest(named[0]), default=0) < 100:
        return []
    first = last = named[0]
    while (
        last + 1 in table.filled and not table.name(last + 1) and _are_like(table, last + 1, first)
    ):
        last += 1
    return [[i] for i in range(first, last + 1)] if last > first else []


def _are_like(table: Table, index: int, lives: int) -> bool:
    low, high = min(table.greatest(lives)) / 10, max(table.greatest(lives)) * 100
    are_numbers = all(is_blank(cell) or is_value(cell) for cell in table.column(index))
    return are_numbers and all(low <= value <= high for value in table.greatest(index))
