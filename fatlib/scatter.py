"""The scatter factor T of Walat and Łagoda, which compares calculated lives with tested lives."""

from __future__ import annotations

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
    """The error of calculated lives, as ``scatter_factor`` returns it.

    Attributes
    ----------
    E : float
        The root mean square of log10(tested / calculated).
    T : float
        The scatter factor 10^E. It includes the bias, and is 1 for a perfect prediction.
    bias : float
        The geometric mean of tested / calculated. Above 1, the calculation is conservative.

    Examples
    --------
    >>> from fatlib.scatter import scatter_factor
    >>> found = scatter_factor([2e5, 1e5, 6e5, 9e5, 3e6], [1e5, 2e5, 5e5, 1.2e6, 2e6])
    >>> round(found.T, 2), [round(end, 1) for end in found.interval()]
    (1.65, [1.4, 14.7])
    """

    E: float
    T: float
    bias: float
    _logs: Floats = field(repr=False, compare=False)

    def interval(self, confidence: float = 0.95, seed: int = 0) -> tuple[float, float]:
        """Calculate the confidence interval of T.

        E² is the squared mean of the log errors plus their variance. The mean has Student's
        interval. The variance has a chi-squared interval, with fewer degrees of freedom for heavy
        tails. The method of variance estimates recovery (MOVER) combines the two.

        Parameters
        ----------
        confidence : float
            The confidence level, between 0 and 1.
        seed : int
            It has no effect, because the method uses no random numbers.

        Returns
        -------
        low, high : float
            The ends of the confidence interval.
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
    """Compare calculated lives with tested lives by the scatter factor T.

    T = 10^E, where E is the root mean square of log10(tested / calculated). T = 2 means that a
    calculated life is typically wrong by a factor of 2.

    Parameters
    ----------
    tested : array_like
        The lives of the tests that failed, in cycles. Leave run-outs out.
    calculated : array_like
        The life that was calculated for each of those tests, in cycles.

    Returns
    -------
    Scatter
        ``T``, ``E`` and the ``bias``. Its method ``interval`` gives the confidence interval of T.

    References
    ----------
    The measure is Walat and Łagoda's, as used in:

    Karolczuk, Kurek and Łagoda, "Fatigue life of aluminium alloy 6082 T6 under constant and
    variable amplitude bending with torsion", Journal of Theoretical and Applied Mechanics 53, 2015,
    421-430.

    Examples
    --------
    >>> from fatlib.scatter import scatter_factor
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
