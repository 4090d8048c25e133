"""The straight S-N line whose scatter of life grows as the stress falls.

The logarithm of the standard deviation is linear in ln S between the highest and the lowest
stress at which a specimen failed, and constant beyond them, where the tests say nothing of it.
"""

from functools import cached_property

import numpy as np

from fatlib import _families
from fatlib._checks import Floats

_MOST_GROWTH = 10  # the ratio of the standard deviations at the two ends


class GrowingScatter(_families.Family):
    """The held constant is the logarithm of that ratio. The first member is the plain line."""

    @cached_property
    def _ends(self) -> list[float]:
        return [self.x[~self.runout].min(), self.x[~self.runout].max()]

    def _height(self, x: Floats) -> Floats:
        return np.interp(x, self._ends, [-0.5, 0.5])

    def terms(self, held: Floats, x: Floats, y: Floats) -> list[Floats]:
        sharpness = np.exp(held * self._height(x))
        return [sharpness, sharpness * x, sharpness * y]

    def jacobian(self, held: Floats) -> tuple[Floats, Floats]:
        heights = self._height(self.x[~self.runout])
        return np.tile([0.0, 0, len(heights)], (len(held), 1)), held * heights.sum()

    def members(self, count: int) -> Floats:
        return np.linspace(0, np.log(_MOST_GROWTH), min(count, 16))

    def start(self, line: Floats) -> Floats:
        return line
