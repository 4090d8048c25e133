"""Fitting and bounding a parameter by its profile: the least misfit at each of its values."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from fatlib import InputError
from fatlib._checks import probability


def likelihood_limit(confidence: float) -> float:
    """How far −2 ln L may rise within an interval for one parameter."""
    return float(special.chdtri(1, 1 - probability("confidence", confidence)))


def crossings(
    deviance: Callable[[float], float], best: float, step: float, confidence: float
) -> tuple[float, float]:
    """The likelihood-ratio interval about ``best``; an end is infinite if it is never reached."""
    most = deviance(best) + likelihood_limit(confidence)

    def end(step: float) -> float:
        inside = best
        for outside in best + step * 2.0 ** np.arange(12):
            if deviance(outside) > most:
                tolerance = 1e-9 * abs(step)
                return optimize.brentq(
                    lambda x: deviance(x) - most, inside, outside, xtol=tolerance
                )
            inside = outside
        return float(np.copysign(np.inf, step))

    return end(-step), end(step)


@dataclass(frozen=True)
class Profile:
    """A misfit scanned over the logarithm of its parameter, and refined at the lowest point."""

    misfit: Callable[[float], float]
    logs: list[float]
    values: list[float]

    @classmethod
    def scan(
        cls, misfit: Callable[[float], float], least: float, most: float, step: float = 0.5
    ) -> "Profile":
        """``step`` is that of the logarithm, between the points of the first scan."""
        steps = int(np.log(most / least) / step) + 2
        logs = np.linspace(np.log(least), np.log(most), steps).tolist()
        values = [misfit(np.exp(x)) for x in logs]
        i = int(np.argmin(values))
        if 0 < i < steps - 1:
            best = optimize.minimize_scalar(
                lambda x: misfit(np.exp(x)),
                bounds=(logs[i - 1], logs[i + 1]),
                options={"xatol": 1e-9},
            )
            if not best.success:
                raise InputError(f"The fit did not converge ({best.message}). Check the data.")
            if best.fun < values[i]:
                logs[i], values[i] = float(best.x), float(best.fun)
        return cls(misfit, logs, values)

    @property
    def best(self) -> float:
        return float(np.exp(self.logs[int(np.argmin(self.values))]))

    @property
    def least_misfit(self) -> float:
        return min(self.values)

    @property
    def is_on_a_bound(self) -> bool:
        return int(np.argmin(self.values)) in (0, len(self.values) - 1)

    def interval(self, most_misfit: float) -> tuple[float, float]:
        """The range of values whose misfit is within the limit. An unbounded end is 0 or ∞."""
        inside = np.flatnonzero(np.array(self.values) <= max(most_misfit, self.least_misfit))

        def rise(misfit: float) -> float:  # nearly straight in the parameter, so few steps find it
            return math.sqrt(max(misfit - self.least_misfit, 0))

        def end(i: int, beyond: int, open_end: float) -> float:
            if not 0 <= beyond < len(self.logs):
                return open_end
            if self.values[i] >= most_misfit:
                return float(np.exp(self.logs[i]))
            bracket = self.logs[i], self.logs[beyond]
            reach = rise(most_misfit)
            root = optimize.brentq(
                lambda x: rise(self.misfit(np.exp(x))) - reach, *bracket, xtol=1e-8
            )
            return float(np.exp(root))

        return end(inside[0], inside[0] - 1, 0.0), end(inside[-1], inside[-1] + 1, np.inf)

    def f_interval(self, spare: int, confidence: float) -> tuple[float, float]:
        """The values that an F test cannot reject, if the misfit is a sum of squares."""
        ratio = special.fdtri(1, spare, probability("confidence", confidence)) / spare
        return self.interval(self.least_misfit * (1 + ratio))
