"""The S-N curve with two straight branches and no limit, whose scatter lies in strength.

ln S = ln S_D − (ln N − ln N_D) / k + w z, with k = k₁ before the knee and k₂ after it. One
specimen keeps its z along the whole curve, so lives scatter more on the flatter branch.
"""

from dataclasses import dataclass

import numpy as np

from fatlib import InputError, _families
from fatlib._censored import Standard
from fatlib._checks import Flags, Floats

_BEFORE, _AFTER = 3, 2  # the fewest different lives on each side of the knee
# The least part of the span of log life that a branch covers. On a shorter one, a few lives that
# happen to be alike would give a spike in the likelihood, and a slope near zero.
_MARGIN = 0.15
_TOO_FEW = "A curve with two slopes needs more failures, with different lives."
_NUDGE = 1e-7
_SLOPES = np.geomspace(0.05, 500, 24)  # the range over which a slope's interval is sought


class TwoSlopes(_families.Family):
    """The held constant is y at the knee. θ is (a, 1, 1/k₁, 1/k₂) / w."""

    def terms(self, held: Floats, x: Floats, y: Floats) -> list[Floats]:
        return [np.ones(1), x, np.minimum(y - held, 0), np.maximum(y - held, 0)]

    def jacobian(self, held: Floats) -> tuple[Floats, Floats]:
        lives = np.sort(self.y[~self.runout])
        before, none = lives.searchsorted(held), np.zeros(len(held))
        return np.column_stack([none, none, before, len(lives) - before]), none

    def members(self, count: int) -> Floats:
        """The likelihood jumps where the knee passes a failure, so both sides of one are tried."""
        lives, margin = np.unique(self.y[~self.runout].round(9)), _MARGIN * np.ptp(self.y)
        if len(lives) < _BEFORE + _AFTER:
            raise InputError(_TOO_FEW)
        first = max(lives[_BEFORE - 1] + _NUDGE, self.y.min() + margin)
        last = min(lives[-_AFTER] - _NUDGE, self.y.max() - margin)
        if first > last:
            raise InputError(_TOO_FEW)
        inner = lives[(lives > first) & (lives < last)] if count >= 30 else lives[:0]
        inner = inner[:: len(inner) // (2 * count) + 1]
        return np.sort([*np.linspace(first, last, count), *inner - _NUDGE, *inner + _NUDGE])

    def start(self, line: Floats) -> Floats:
        return np.append(line, line[-1])


@dataclass(frozen=True)
class TwoSlopeCurve:
    fit: _families.FamilyFit

    @property
    def slopes(self) -> tuple[float, float]:
        theta = self.fit.theta[0]
        return float(theta[1] / theta[2]), float(theta[1] / theta[3])

    @property
    def knee_cycles(self) -> float:
        return float(np.exp(self.fit.held[0] + self.fit.family.centre[1]))

    @property
    def knee_stress(self) -> float:
        """The median strength at the knee."""
        family, theta = self.fit.family, self.fit.theta[0]
        return float(
            np.exp(family.centre[0] + (family.law.quantile(np.array(0.5)) - theta[0]) / theta[1])
        )

    @property
    def strength_sd(self) -> float:
        """The standard deviation of ln S."""
        return float(self.fit.family.law.sd / self.fit.theta[0, 1])

    def strength(self, cycles: Floats) -> Floats:
        slope = np.where(cycles < self.knee_cycles, *self.slopes)
        return self.knee_stress * (cycles / self.knee_cycles) ** (-1 / slope)

    def slope_interval(self, branch: int, floor: float) -> tuple[float, float]:
        """The confidence interval of k₁ for ``branch`` 0, or of k₂ for ``branch`` 1."""
        low, high = (self.fit.ratio_edge(1, 2 + branch, _SLOPES[::way], floor) for way in (-1, 1))
        return low or 0.0, high or np.inf

    def gamma_interval(self, floor: float) -> tuple[float, float]:
        last, trials = self.fit.theta.shape[1] - 1, np.linspace(0, 1, 11)
        least, most = (self.fit.ratio_edge(last, 1, trials[::way], floor) for way in (-1, 1))
        return max(1 - (most or 1), 0.0), min(1 - (least or 0), 1.0)


def fit(
    law: Standard, stress: Floats, cycles: Floats, runout: Flags, lift: Floats
) -> TwoSlopeCurve:
    return TwoSlopeCurve(_families.fit(TwoSlopes(law, stress, cycles, runout, lift)))
