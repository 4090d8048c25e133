"""Rows of a file, by their numbers."""

import math
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Spans:
    """Ranges of rows in rising order, with both ends included. The last may end at infinity."""

    ranges: tuple[tuple[int, float], ...] = ()

    @classmethod
    def starting(cls, first: int) -> "Spans":
        return cls(((first, math.inf),))

    @property
    def first(self) -> int:
        return self.ranges[0][0]

    @property
    def last(self) -> float:
        return self.ranges[-1][1]

    def __bool__(self) -> bool:
        return bool(self.ranges)

    def __contains__(self, row: int) -> bool:
        return any(first <= row <= last for first, last in self.ranges)

    def __str__(self) -> str:
        """As ``--rows`` takes it."""
        ends = ((a, "" if b == math.inf else int(b)) for a, b in self.ranges)
        return ",".join(str(a) if a == b else f"{a}:{b}" for a, b in ends)

    def covers(self, first: int, last: int) -> bool:
        return any(start <= first and last <= end for start, end in self.ranges)

    def between(self, first: int, last: float) -> "Spans":
        clipped = ((max(a, first), min(b, last)) for a, b in self.ranges)
        return Spans(tuple((a, b) for a, b in clipped if a <= b))

    def without(self, rows: Iterable[int]) -> "Spans":
        ranges: list[tuple[int, float]] = []
        start = 1
        for row in sorted(rows):
            ranges += self.between(start, row - 1).ranges
            start = row + 1
        return Spans((*ranges, *self.between(start, math.inf).ranges))
