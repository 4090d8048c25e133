"""A rainflow matrix: counts of cycles, with the range along one edge and the mean along the other.

In a from-to matrix, the edges are the two turning points of a cycle.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

from fatlib.suite._reading.cells.parts import is_value, possible_values
from fatlib.suite._reading.cells.types import Cell, Row, at, is_blank, line
from fatlib.suite._reading.decode.splitting import SPACE, SPACES
from fatlib.suite._reading.given import TURNING, Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import Message, say
from fatlib.suite._reading.refusal import Answer, Refusal, View
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names, units
from fatlib.suite._reading.terms.spelling import words
from fatlib.suite._reading.terms.vocabulary import MEASURES, ROLES

TOP = "top"  # what --columns calls the upper edge

_MOST_TITLES = 50


@dataclass(frozen=True)
class _Edges:
    top: Row
    across: list[tuple[int, Cell]]  # each column of counts, with the value above it
    left: int  # the column of the other edge
    body: list[Row]

    @property
    def corner(self) -> str:
        return line([cell for cell in self.top[1] if not is_value(cell)])

    @property
    def down(self) -> list[float]:
        return [_value(cells[self.left]) for _, cells in self.body]

    @property
    def along(self) -> list[float]:
        return [_value(cell) for _, cell in self.across]


@dataclass(frozen=True, kw_only=True)
class Matrix(Shape):
    """It becomes three columns: the left edge, the upper edge and the count."""

    rows: frozenset[int]
    left: int
    across: Sequence[tuple[int, Cell]]
    header: Sequence[str]
    roles: Sequence[str]

    def arrange(self, table: Table) -> Table:
        data: list[Row] = [
            (number, [cells[self.left], above, cells[index]])
            for number, cells in table.grid
            if number in self.rows
            for index, above in self.across
            if not is_blank(at(cells, index)) and _value(cells[index]) != 0
        ]
        origin = {0: [self.left], 1: [], 2: [index for index, _ in self.across]}
        roles = dict(enumerate(self.roles))
        frame = replace(table.frame, rows=table.frame.rows.starting(min(self.rows) - 1))
        return replace(
            table, frame=frame, header=self.header, data=data, roles=roles, origin=origin
        )


def find(table: Table, given: Given) -> Matrix | None:
    may_be_one = given.kind.is_spectrum and table.frame.header.named < 2
    edges = _edges(table, given) if may_be_one and "repeats" not in given.roles else None
    if not edges:
        return None
    labels = _labels(table, edges)
    measure = given.measure or _measure(labels, edges)
    unit = _unit_as_written(labels)
    suffix = f" [{unit}]" if unit else ""
    if measure == TURNING:
        header, roles = [f"from{suffix}", f"to{suffix}"], ["stress", "minimum"]
    else:
        header, roles = [f"{measure or 'range'}{suffix}", f"mean{suffix}"], ["stress", "mean"]
        if _has_means_down(edges, labels, given):
            header, roles = header[::-1], roles[::-1]
    return Matrix(
        rows=frozenset(number for number, _ in edges.body),
        left=edges.left,
        across=edges.across,
        header=[*header, "count"],
        roles=[*roles, "repeats"],
        reasons=_reasons(edges, header, roles, measure),
    )


def _reasons(
    edges: _Edges, header: list[str], roles: list[str], measure: str
) -> tuple[Message, ...]:
    note = say("matrix", left=edges.left + 1, down=header[0], row=edges.top[0], along=header[1])
    columns = f"amplitude={TOP if roles[0] == 'mean' else edges.left + 1}"
    return (note,) if measure else (note, say("matrix_measure", columns=columns))


def _value(cell: Cell) -> float:
    return min(possible_values(cell), default=float("nan"))


def _is_monotonic(values: list[float]) -> bool:
    return all(a < b for a, b in pairwise(values)) or all(a > b for a, b in pairwise(values))


def _edges(table: Table, given: Given) -> _Edges | None:
    """The first row of steadily changing values that has a block of counts below it."""
    last = given.rows.last if given.rows else float("inf")
    rows = [row for row in table.grid if row[0] <= last]
    for place, top in enumerate(rows[:_MOST_TITLES]):
        below = [row for row in rows[place + 1 :] if not given.rows or row[0] in given.rows]
        body = list(takewhile(lambda row: is_value(_first(row)), below))
        is_whole = not any(is_value(_first(row)) for row in below[len(body) :])
        edges = _fitted(top, body, table.frame.separator) if len(body) > 1 and is_whole else None
        if edges and _holds_counts(edges):
            return edges
        if is_value(_first(top)) and sum(map(is_value, top[1])) > 2:
            break
    return None


def _first(row: Row) -> Cell:
    return next(cell for cell in row[1] if cell != "")


def _fitted(top: Row, body: list[Row], separator: str) -> _Edges | None:
    """The upper edge starts with a corner that is blank, a label, or 0."""
    left = body[0][1].index(_first(body[0]))
    cells = list(top[1])
    if separator in (SPACE, SPACES):  # the corner may have any number of words
        cells = list(filter(is_value, cells))
        cells = [""] * (len(body[0][1]) - len(cells)) + cells
    corner = at(cells, left)
    across = list(takewhile(lambda c: is_value(c[1]), list(enumerate(cells))[left + 1 :]))
    is_labelled = not is_value(corner)
    if len(across) < (2 if is_labelled else 3) or not (is_labelled or _value(corner) == 0):
        return None
    return _Edges(top, across, left, body)


def _holds_counts(edges: _Edges) -> bool:
    if not all(is_value(at(cells, edges.left)) for _, cells in edges.body):
        return False
    cells = [at(row, index) for _, row in edges.body for index, _ in edges.across]
    are_counts = all(is_blank(cell) or _value(cell) >= 0 for cell in cells)
    return are_counts and _is_monotonic(edges.down) and _is_monotonic(edges.along)


def _labels(table: Table, edges: _Edges) -> str:
    """The text of the corner, and then that of the titles."""
    titles = " ".join(line(cells) for number, cells in table.grid if number < edges.top[0])
    return f"{edges.corner} {titles[-150:]}"


def _unit_as_written(labels: str) -> str:
    tokens = re.findall(r"[^\s\[\](),;:]+", labels)
    return next((token for token in tokens if len(token) > 1 and units.is_unit(token, "MPa")), "")


def _long_words(labels: str) -> list[str]:
    """Single letters and symbols mean too many things in a title."""
    return [word for word in words(names.plain(labels)) if len(word) > 3 or word == "to"]


def _measure(labels: str, edges: _Edges) -> str:
    every = _long_words(labels)
    has_same_edges = sorted(edges.down) == sorted(edges.along)
    if {"from", "to"} <= set(every) and has_same_edges:
        return TURNING
    if has_same_edges and min(edges.down) < 0:
        return TURNING
    return next((m for word in every for m in ("range", "amplitude") if word in MEASURES[m]), "")


def _has_means_down(edges: _Edges, labels: str, given: Given) -> bool:
    """By --columns, by a value that cannot be a range, or by a corner such as "range/mean"."""
    for each in given.columns:
        if each.role in ("stress", "mean"):
            return (each.role == "mean") != (each.column == TOP)
    if (min(edges.down) < 0) != (min(edges.along) < 0):
        return min(edges.down) < 0
    means, sizes = ROLES["mean"].keys, MEASURES["range"] | MEASURES["amplitude"]
    is_mean = [word in means for word in _long_words(edges.corner) if word in means | sizes]
    if len(is_mean) == 2 and is_mean[0] != is_mean[1]:
        return is_mean[0]
    word = _measure(labels, edges) or "range"
    answers = [
        Answer(say("matrix_down", what=word), {"columns": f"{word}={edges.left + 1}"}),
        Answer(say("matrix_down", what="mean"), {"columns": f"{word}={TOP}"}),
    ]
    raise Refusal(say("matrix_edges"), View([edges.top, *edges.body[:3]]), answers)
