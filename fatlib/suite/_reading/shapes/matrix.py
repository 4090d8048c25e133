"""A rainflow matrix: counts of cycles, with the range along one edge and the mean along the other.

In a from-to matrix, the edges are the two turning points of a cycle.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

from fatlib.suite._reading.cells.parts import is_value, possible_values
from fatlib.suite._reading.cells.rows import pattern
from fatlib.suite._reading.cells.types import Cell, Row, at, is_blank, line
from fatlib.suite._reading.decode.splitting import SPACE, SPACES
from fatlib.suite._reading.given import TURNING, Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import Message, say
from fatlib.suite._reading.refusal import Answer, Refusal, View
from fatlib.suite._reading.spans import Spans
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
    def side(self) -> str:
        """The title of the left edge, if it has one."""
        return " ".join(dict.fromkeys(line(cells[: self.left]) for _, cells in self.body))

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
        frame = replace(table.frame, rows=Spans.starting(min(self.rows) - 1))
        return replace(
            table, frame=frame, header=self.header, data=data, roles=roles, origin=origin
        )


def find(table: Table, given: Given) -> Matrix | None:
    may_be_one = given.kind.is_spectrum and table.frame.header.named < 2
    edges = _edges(table, given) if may_be_one else None
    if not edges or _is_overruled(edges, given):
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


def _is_overruled(edges: _Edges, given: Given) -> bool:
    """Whether --columns speaks of counts, or of a column that is no edge."""
    handles = (TOP, str(edges.left + 1), f"#{edges.left + 1}")
    has_others = any(each.column not in handles for each in given.columns)
    return has_others or "repeats" in given.roles | given.absent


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
    wanted = given.rows or Spans.starting(1)
    rows = [row for row in table.grid if row[0] <= wanted.last]
    for place, top in enumerate(rows[:_MOST_TITLES]):
        below = [row for row in rows[place + 1 :] if row[0] in wanted]
        edges = _fitted(top, below, table.frame.separator)
        if edges and _holds_counts(edges):
            return edges
        if is_value(top[1][0]) and len(pattern(top[1])) > 2:
            break
    return None


def _fitted(top: Row, below: list[Row], separator: str) -> _Edges | None:
    """The upper edge starts with a corner that is blank, a label, or 0."""
    left = next((i for i, cell in enumerate(below[0][1]) if is_value(cell)), 0) if below else 0
    has_edge = [is_value(at(cells, left)) for _, cells in below]
    body = below[: sum(has_edge)]
    if len(body) < 2 or not all(has_edge[: len(body)]):
        return None
    cells = _over_the_body(top[1], len(body[0][1])) if separator in (SPACE, SPACES) else top[1]
    across = list(takewhile(lambda c: is_value(c[1]), list(enumerate(cells))[left + 1 :]))
    return _Edges(top, across, left, body) if _is_an_edge(at(cells, left), across) else None


def _over_the_body(top: list[Cell], width: int) -> list[Cell]:
    """Between spaces, the corner may have any number of words."""
    values = list(filter(is_value, top))
    return [*[""] * (width - len(values)), *values]


def _is_an_edge(corner: Cell, across: list[tuple[int, Cell]]) -> bool:
    if all(1950 < _value(cell) < 2100 for _, cell in across):  # counts by the year
        return False
    return len(across) > 2 and _value(corner) == 0 if is_value(corner) else len(across) > 1


def _holds_counts(edges: _Edges) -> bool:
    cells = [at(row, index) for _, row in edges.body for index, _ in edges.across]
    are_counts = all(is_blank(cell) or _value(cell) >= 0 for cell in cells)
    return are_counts and _is_monotonic(edges.down) and _is_monotonic(edges.along)


def _labels(table: Table, edges: _Edges) -> str:
    """The text in the corner, beside the matrix and above it."""
    titles = " ".join(line(cells) for number, cells in table.grid if number < edges.top[0])
    return f"{edges.corner} {edges.side[:50]} {titles[-150:]}"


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


def _name_means(label: str) -> list[bool]:
    """For each word that names an edge, whether that is the mean."""
    means, sizes = ROLES["mean"].keys, MEASURES["range"] | MEASURES["amplitude"]
    return [word in means for word in _long_words(label) if word in means | sizes]


def _has_means_down(edges: _Edges, labels: str, given: Given) -> bool:
    """By --columns, by a value that cannot be a range, or by a label such as "range/mean"."""
    for each in given.columns:
        if each.role in ("stress", "mean"):
            return (each.role == "mean") != (each.column == TOP)
    if (min(edges.down) < 0) != (min(edges.along) < 0):
        return min(edges.down) < 0
    in_corner, at_side = _name_means(edges.corner), _name_means(edges.side)
    if len(at_side) == 1 or sorted(in_corner) == [False, True]:
        return [*at_side, *in_corner][0]
    word = _measure(labels, edges) or "range"
    answers = [
        Answer(say("matrix_down", what=word), {"columns": f"{word}={edges.left + 1}"}),
        Answer(say("matrix_down", what="mean"), {"columns": f"{word}={TOP}"}),
    ]
    raise Refusal(say("matrix_edges"), View([edges.top, *edges.body[:3]]), answers)
