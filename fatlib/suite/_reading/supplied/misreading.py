"""How points may have been misread: each on its own, all through an axis, and hidden markers."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fatlib._checks import Floats
from fatlib.suite._reading.supplied.wanted import Axis

FIGURE = "figure"  # the column that names each row's figure. It is empty for an exact row.

# An export does not tell how long an axis is. Few are longer than twice the span of their points.
_AXIS_PER_SPAN = 2
_SHORTEST_LOG_AXIS = 0.3  # decades
_MOST_HIDDEN = 0.15  # of a figure's points
_FEWEST_HIDDEN = 2


@dataclass(frozen=True)
class ReadAxis:
    """Points lie on it from ``low`` to ``high``, and each is good to ``error``, all as places."""

    axis: Axis
    low: float
    high: float
    error: float

    @classmethod
    def of(cls, axis: Axis, values: Floats, share: float, marks: Sequence[float]) -> "ReadAxis":
        """``marks`` are the values at which the user calibrated it, if they are known."""
        places = axis.place(values[values > 0])
        low, high = (places.min(), places.max()) if len(places) else (0.0, 0.0)
        lengths = [_AXIS_PER_SPAN * (high - low)]
        if axis.scale == "log":
            lengths.append(_SHORTEST_LOG_AXIS)
            marks = [math.log10(mark) for mark in marks if mark > 0]
        lengths.append(max(marks, default=0) - min(marks, default=0))
        return cls(axis, float(low), float(high), share * max(lengths))

    def misread(self, values: Floats, rng: np.random.Generator) -> Floats:
        """Each point has an error of its own, and so has the calibration at each end."""
        is_shown, moved = values > 0, values.astype(float)
        places = self.axis.place(values[is_shown])
        of_axis = np.interp(places, [self.low, self.high], rng.uniform(-1, 1, 2))
        of_points = rng.uniform(-1, 1, len(places))
        moved[is_shown] = self.axis.at(places + self.error * (of_axis + of_points))
        return moved

    def reach(self, values: Floats) -> Floats:
        """The most that each value can be misread, in decades."""
        is_shown, reach = values > 0, np.full(len(values), np.inf)
        places = self.axis.place(values[is_shown])
        ends = [self.axis.at(places + side * 2 * self.error) for side in (-1, 1)]
        reach[is_shown] = np.abs(np.log10(ends / values[is_shown])).max(axis=0)
        return reach


@dataclass(frozen=True)
class Misreading:
    """The axes of each figure that points were read from."""

    figures: Mapping[str, Sequence[ReadAxis]]

    def is_exact(self, table: pd.DataFrame) -> bool:
        return FIGURE not in table or not table[FIGURE].isin(self.figures).any()

    def draws(self, table: pd.DataFrame, count: int, with_missing: bool) -> Iterator[pd.DataFrame]:
        """Other tables that might be the true one. The order of the rows makes no difference.

        ``with_missing``, each has more rows. A marker can hide only under another, so a figure
        gains copies of a few of its points. An exact table gains a copy of one row.
        """
        numbers = table.select_dtypes("number")
        table = table.iloc[np.lexsort(numbers.to_numpy(float).T)]
        rng, is_exact = np.random.default_rng(0), self.is_exact(table)
        most = max(math.ceil(_MOST_HIDDEN * len(table)), _FEWEST_HIDDEN)
        for _ in range(count):
            missing = 1 if is_exact else rng.integers(most + 1)
            copies = rng.integers(len(table), size=missing if with_missing else 0)
            fuller = table.iloc[[*range(len(table)), *copies]].reset_index(drop=True)
            yield fuller if is_exact else self._misread(fuller, rng)

    def _misread(self, table: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
        moved: dict[str, Floats] = {}
        names = table[FIGURE].to_numpy()
        for name, axes in sorted(self.figures.items()):
            rows = names == name
            for each in (a for a in axes if a.axis.column in table and rows.any()):
                column = each.axis.column
                values = moved.setdefault(column, table[column].to_numpy(float, copy=True))
                values[rows] = each.misread(values[rows], rng)
        return table.assign(**moved)

    def reach(self, table: pd.DataFrame, column: str) -> Floats:
        """The most that each row's value can be misread, in decades."""
        found, values = np.zeros(len(table)), table[column].to_numpy(float)
        for name, axes in self.figures.items():
            rows = table[FIGURE].to_numpy() == name
            for each in (a for a in axes if a.axis.column == column):
                found[rows] = each.reach(values[rows])
        return found
