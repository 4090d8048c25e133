"""How far calculated lives lie from tested ones: the scatter factor T of Walat and Łagoda."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatlib import InputError
from fatlib._checks import Floats, positive, probability, same_length

__all__ = ["Scatter", "scatter_factor"]

# Few tests seldom show a heavy tail, even if there is one. So the errors' kurtosis is drawn toward
# that of the logarithm of Weibull lives, as if so many more tests had shown it.
_KURTOSIS, _AS_IF_TESTS = 5.4, 20


@dataclass(frozen=True)
class Scatter:
    """``E`` is the RMS of log10(tested / calculated), and T = 10^E. A perfect prediction has T = 1.

    ``bias`` is the geometric mean of tested over calculated. Above 1 the calculation is safe.
    """

    E: float
    T: float
    bias: float
    _logs: Floats = field(repr=False, compare=False)

    def interval(self, confidence: float = 0.95, seed: int = 0) -> tuple[float, float]:
        """An interval of T. Nothing is drawn at random, so ``seed`` has no effect.

        E² is the square of the errors' mean plus their variance. The mean has Student's interval,
        and the variance a chi-squared one whose degrees of freedom fall as the tails grow heavy.
        The two are joined by the method of variance estimates recovery (MOVER).
        """
        count = len(self._logs)
        if count < 2:
            raise InputError("An interval of T needs at least 2 tests.")
        tail = (1 - float(probability("confidence", confidence))) / 2
        mean, variance = float(self._logs.mean()), float(self._logs.var())
        if not variance:
            return self.T, self.T
        skewness, kurtosis = _shape((self._logs - mean) / np.sqrt(variance))
        half = special.stdtrit(count - 1, 1 - tail) * np.sqrt(variance / (count - 1))
        of_mean = np.maximum(abs(mean) + np.array([-half, half]), 0) ** 2 - mean**2
        degrees = 2 / (2 / (count - 1) + (kurtosis - 3) / count)
        ratios = degrees / special.chdtri(degrees, [tail, 1 - tail])
        of_variance = variance * (ratios * count / (count - 1) - 1)
        # The two parts are correlated through the skewness, with the sign of the mean. A mean
        # within one standard error of zero has no clear sign, so the correlation fades out there.
        side = np.clip(mean / np.sqrt(variance / (count - 1)), -1, 1)
        tied = np.clip(side * skewness / np.sqrt(kurtosis - 1), -1, 1)
        reach = np.hypot(of_mean + tied * of_variance, np.sqrt(1 - tied**2) * of_variance)
        with np.errstate(over="ignore"):
            low, high = 10 ** np.sqrt(np.maximum(self.E**2 + reach * [-1, 1], 0))
        return float(low), float(high)


def scatter_factor(tested: ArrayLike, calculated: ArrayLike) -> Scatter:
    """Compare the lives of tests that failed with those calculated for them.

    >>> found = scatter_factor([2e5, 1e5], [1e5, 2e5])
    >>> round(found.T, 9), round(found.bias, 9)
    (2.0, 1.0)
    """
    tested, calculated = positive("tested", tested), positive("calculated", calculated)
    same_length(tested=tested, calculated=calculated)
    if not len(tested):
        raise InputError("T needs at least one test that failed.")
    logs = np.log10(tested / calculated)
    spread = float(np.sqrt(np.mean(logs**2)))
    return Scatter(spread, 10**spread, float(10 ** logs.mean()), logs)


def _shape(z: Floats) -> tuple[float, float]:
    """The skewness and kurtosis behind standardised errors, corrected for their small number."""
    n = len(z)
    if n < 4:
        return 0.0, _KURTOSIS
    skewness = np.mean(z**3) * np.sqrt(n * (n - 1)) / (n - 2)
    seen = 3 + ((n + 1) * np.mean(z**4) - 3 * (n - 1)) * (n - 1) / ((n - 2) * (n - 3))
    kurtosis = (n * seen + _AS_IF_TESTS * _KURTOSIS) / (n + _AS_IF_TESTS)
    return float(skewness), max(float(kurtosis), 3.0)
