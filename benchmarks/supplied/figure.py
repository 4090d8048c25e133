"""A figure of 600 pixels, read with a digitiser: errors of one pixel, and overlapping markers lost.

It shares no code with fatlib's own model of those errors.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np

PIXELS = 600
OVERLAP = 4  # pixels. A marker whose centre is nearer than this to another's is not seen.


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    is_log: bool = True

    def pixel(self, values: Any) -> Any:
        scale = np.log if self.is_log else np.asarray
        return PIXELS * (scale(values) - scale(self.low)) / (scale(self.high) - scale(self.low))

    def value(self, pixels: Any, rng: np.random.Generator) -> Any:
        """As a digitiser gives it, whose two calibration marks are each up to a pixel off."""
        start, end = np.array([0, PIXELS]) + rng.uniform(-1, 1, 2)
        share = (pixels - start) / (end - start)
        if self.is_log:
            return self.low * (self.high / self.low) ** share
        return self.low + (self.high - self.low) * share


def digitised(sets: Mapping[str, tuple[Any, Any]], x: Axis, y: Axis, rng: Any) -> str:
    """WebPlotDigitizer's CSV of all the data sets of one figure."""
    names = np.repeat(list(sets), [len(own) for own, _ in sets.values()])
    drawn = np.column_stack(
        [axis.pixel(np.concatenate([s[i] for s in sets.values()])) for i, axis in enumerate((x, y))]
    )
    seen: list[int] = []
    for i in rng.permutation(len(drawn)):
        if not seen or np.hypot(*(drawn[seen] - drawn[i]).T).min() >= OVERLAP:
            seen.append(i)
    clicked = drawn[seen] + rng.uniform(-1, 1, (len(seen), 2))
    points = np.column_stack([x.value(clicked[:, 0], rng), y.value(clicked[:, 1], rng)])
    columns = [[f"{a!r},{b!r}" for a, b in points[names[seen] == n].tolist()] for n in sets]
    lines = [[f"{name}," for name in sets], ["X,Y"] * len(sets)]
    return "\n".join(map(",".join, [*lines, *zip_longest(*columns, fillvalue=",")])) + "\n"


def sn_sets(name: str, stress: Any, cycles: Any, stop: float) -> dict[str, tuple[Any, Any]]:
    """The failures of a series, and its run-outs, which stand at ``stop``."""
    failed = cycles < stop
    return {
        name: (cycles[failed], stress[failed]),
        f"{name} run-outs": (np.full((~failed).sum(), stop), stress[~failed]),
    }


def either_way(factor: float, rng: np.random.Generator) -> float:
    return float(factor ** rng.choice([-1, 1]))
