"""Materials whose S-N curve is known, and the test campaigns that are simulated on them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

LIMIT, GAMMA = 200.0, 0.6
NEAR_THE_KNEE = (320.0, 270, 235, 210, 200, 190)
ACROSS_THE_KNEE = (320.0, 270, 235, 205, 190, 175)
ABOVE_THE_KNEE = (320.0, 285, 250, 225, 200)
WITH_A_GAP = (340.0, 300, 265, 235, 170)


@dataclass(frozen=True)
class Campaign:
    """``spread`` is the standard deviation of ln limit or ln strength, or for a line of ln N.

    With ``means``, every other round of the levels runs at R = 0.1. Strengths are judged at
    ``cycles``.
    """

    truth: str
    spread: float
    count: int
    levels: tuple[float, ...] = NEAR_THE_KNEE
    means: bool = False
    stop: float = 1e7
    cycles: float = 1e6

    def lives(self, stress: Any, rng: np.random.Generator) -> Any:
        z, other = rng.normal(size=len(stress)), rng.normal(size=len(stress))
        limit, relative = LIMIT * np.exp(self.spread * other), stress / LIMIT
        if "knee" in self.truth:
            sd = 0.23 if self.truth == "tight knee" else 0.45
            return np.where(stress > limit, 1e6 * relative**-7 * np.exp(sd * z), np.inf)
        if self.truth == "random_limit":
            return 5e4 * (np.maximum(stress - limit, 1e-9) / 120) ** -1.6 * np.exp(0.3 * z)
        if self.truth == "two_slopes":
            return 1e6 * np.maximum((stress / limit) ** -5, (stress / limit) ** -22)
        if "weibull" in self.truth:  # ln N has the standard deviation 1.28 / shape
            z = np.log(rng.exponential(size=len(stress)) / np.log(2)) / 1.28
        if self.truth == "growing":  # to three times as much at the lowest level
            z = z * np.interp(stress, [LIMIT, 320], [3, 1])
        if self.truth in ("line", "weibull"):
            return 1e7 * relative**-10 * np.exp(self.spread * z)
        return 2e6 * relative**-8 * np.exp(self.spread * z)

    def tests(self, seed: int, factor: float = 1.0) -> pd.DataFrame:
        """``factor`` multiplies every life."""
        stress = np.resize(self.levels, self.count)
        rng = np.random.default_rng([len(self.truth), self.count, seed, round(1000 * self.spread)])
        life = factor * self.lives(stress, rng)
        tests = pd.DataFrame({"stress": stress, "cycles": np.minimum(life, self.stop)})
        tests["runout"] = life > self.stop
        if self.means:
            ratio = np.where(np.arange(self.count) // len(self.levels) % 2, 0.1, -1)
            amplitude = stress * ((1 - ratio) / 2) ** (1 - GAMMA)
            mean = amplitude * (1 + ratio) / (1 - ratio)
            tests = tests.assign(stress=amplitude, amplitude=amplitude, mean=mean)
        return tests

    def true_strength(self) -> float:
        """At which 10 % fail by ``cycles``, from simulated specimens and not from our formulas."""
        low, high = 100.0, 400.0
        for _ in range(20):
            stress = np.full(200_000, middle := (low + high) / 2)
            failed = np.mean(self.lives(stress, np.random.default_rng(0)) < self.cycles)
            low, high = (middle, high) if failed < 0.1 else (low, middle)
        return low
