"""Least-squares lines on logarithmic axes, for tests without run-outs."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatlib import InputError
from fatlib._checks import Floats, positive, probability, same_length
from fatlib.basquin import Basquin

__all__ = [
    "FTest",
    "LifeOnStress",
    "PowerLaw",
    "StressOnLife",
    "life_on_stress",
    "power_law",
    "stress_on_life",
]


@dataclass(frozen=True)
class FTest:
    """The result of an F test of a simpler model against a more general one.

    Attributes
    ----------
    statistic : float
        The F statistic.
    degrees : tuple of int
        The degrees of freedom of the numerator and of the denominator.
    p_value : float
        The probability of so large a statistic if the simpler model is true. A small value is
        evidence against the simpler model.

    Examples
    --------
    >>> from fatlib import regression
    >>> stress = [200, 200, 150, 150, 100, 100]
    >>> cycles = [1e5, 2e5, 8e5, 1.6e6, 6e6, 1e7]
    >>> test = regression.life_on_stress(stress, cycles).lack_of_fit()
    >>> test.degrees, round(test.p_value, 2)
    ((1, 3), 0.37)
    """

    statistic: float
    degrees: tuple[int, int]
    p_value: float


@dataclass(frozen=True)
class LifeOnStress:
    """The S-N line of ASTM E739, as ``life_on_stress`` returns it.

    Attributes
    ----------
    line : Basquin
        The median S-N line.
    sd : float
        The standard deviation of log10 N about the line, with n − 2 degrees of freedom for n tests.
        The ``sd`` of ``sn.fit_line`` divides by n instead, and is smaller.
    r_squared : float
        The coefficient of determination R² of log10 N.

    Examples
    --------
    >>> from fatlib import regression
    >>> stress = [200, 200, 150, 150, 100, 100]
    >>> cycles = [1e5, 2e5, 8e5, 1.6e6, 6e6, 1e7]
    >>> fit = regression.life_on_stress(stress, cycles)
    >>> low, high = fit.prediction_band([150])
    >>> print(f"{low[0]:.2g} to {high[0]:.2g} cycles")
    2.2e+05 to 3.4e+06 cycles
    """

    line: Basquin
    sd: float
    r_squared: float
    _fit: Any = field(repr=False, compare=False)

    def slope_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Calculate the confidence interval of the slope k, by Student's t.

        Parameters
        ----------
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        low, high : float
            The ends of the confidence interval.
        """
        low, high = _interval(self._fit, 1, confidence)
        return -high, -low

    def intercept_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Calculate the confidence interval of the intercept, log10 N at a stress of 1.

        Parameters
        ----------
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        low, high : float
            The ends of the confidence interval.
        """
        return _interval(self._fit, 0, confidence)

    def confidence_band(self, stress: ArrayLike, confidence: float = 0.95) -> tuple[Floats, Floats]:
        """Calculate the confidence band of ASTM E739, which covers the whole median line at once.

        It is wider than a pointwise band, such as ``StressOnLife.confidence_band``.

        Parameters
        ----------
        stress : array_like
            The stress, in the measure and unit of the tests.
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        low, high : ndarray
            The edges of the band at each stress, in cycles.
        """
        median = self._fit.get_prediction(_design("stress", stress))
        width = np.sqrt(2 * special.fdtri(2, self._fit.df_resid, 1 - _alpha(confidence)))
        centre, half = median.predicted_mean, width * median.se_mean
        return 10 ** (centre - half), 10 ** (centre + half)

    def prediction_band(self, stress: ArrayLike, confidence: float = 0.95) -> tuple[Floats, Floats]:
        """Calculate the prediction interval for the life of one more specimen.

        Parameters
        ----------
        stress : array_like
            The stress, in the measure and unit of the tests.
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        low, high : ndarray
            The ends of the interval at each stress, in cycles.
        """
        prediction = self._fit.get_prediction(_design("stress", stress))
        low, high = 10 ** prediction.conf_int(obs=True, alpha=_alpha(confidence)).T
        return low, high

    def lack_of_fit(self) -> FTest:
        """Test linearity, by comparing the line with a separate mean at each stress level.

        The test needs three stress levels or more, with repeated tests at one of them.

        Returns
        -------
        FTest
            A small p-value is evidence that the S-N curve is not straight.
        """
        model = self._fit.model
        levels, level = np.unique(model.exog[:, 1], return_inverse=True)
        residual = model.endog - (np.bincount(level, model.endog) / np.bincount(level))[level]
        degrees = len(levels) - 2, len(level) - len(levels)
        if min(degrees) < 1 or np.allclose(residual, 0):
            raise InputError(
                "The lack-of-fit test needs three stress levels or more, and repeated tests "
                f"with different lives at one; here are {len(level)} tests at {len(levels)} levels."
            )
        pure = residual @ residual
        statistic = max((self._fit.ssr - pure) / degrees[0] / (pure / degrees[1]), 0.0)
        return FTest(float(statistic), degrees, float(special.fdtrc(*degrees, statistic)))


@dataclass(frozen=True)
class StressOnLife:
    """The line log10 S = intercept + exponent · log10 N, as ``stress_on_life`` returns it.

    Attributes
    ----------
    exponent : float
        Basquin's exponent b of S ∝ N^b, which is negative.
    intercept : float
        log10 of the stress at one cycle. It is not the ``intercept`` of ``line``, which is log10 of
        the life at a stress of 1.
    r_squared : float
        The coefficient of determination R² of log10 S.

    Examples
    --------
    >>> from fatlib import regression
    >>> stress = [200, 200, 150, 150, 100, 100]
    >>> cycles = [1e5, 2e5, 8e5, 1.6e6, 6e6, 1e7]
    >>> fit = regression.stress_on_life(stress, cycles)
    >>> low, high = fit.confidence_band([1e6])
    >>> print(f"{low[0]:.0f} to {high[0]:.0f} MPa")
    134 to 160 MPa
    """

    exponent: float
    intercept: float
    r_squared: float
    _fit: Any = field(repr=False, compare=False)

    @property
    def line(self) -> Basquin:
        """The same line as a ``Basquin``, whose slope is −1 / ``exponent``."""
        return Basquin(-1 / self.exponent, -self.intercept / self.exponent)

    def confidence_band(self, cycles: ArrayLike, confidence: float = 0.95) -> tuple[Floats, Floats]:
        """Calculate the pointwise confidence band of the line, at each life separately.

        Parameters
        ----------
        cycles : array_like
            The life in cycles.
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        low, high : ndarray
            The edges of the band at each life, in the tests' unit of stress.
        """
        prediction = self._fit.get_prediction(_design("cycles", cycles))
        low, high = 10 ** prediction.conf_int(alpha=_alpha(confidence)).T
        return low, high


@dataclass(frozen=True)
class PowerLaw:
    """The curve y = factor · x^exponent, as ``power_law`` returns it. Call it to evaluate it.

    Attributes
    ----------
    exponent : float
        The slope on logarithmic axes.
    factor : float
        The value of y at x = 1, in the unit of y.
    error : float
        The standard error of the exponent.

    Examples
    --------
    >>> from fatlib import regression
    >>> curve = regression.power_law([100, 200, 400, 800], [158, 148, 137, 131])
    >>> round(float(curve(300)))
    142
    >>> [round(end, 2) for end in curve.exponent_interval()]
    [-0.12, -0.06]
    """

    exponent: float
    factor: float
    error: float
    _fit: Any = field(repr=False, compare=False)

    def __call__(self, x: ArrayLike) -> Floats:
        """Evaluate the curve.

        Parameters
        ----------
        x : array_like
            Positive values, in the unit of the fitted x.

        Returns
        -------
        ndarray
            The values of y, in the unit of the fitted y.
        """
        return self.factor * positive("x", x) ** self.exponent

    def exponent_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Calculate the confidence interval of the exponent, by Student's t.

        Parameters
        ----------
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        low, high : float
            The ends of the confidence interval.
        """
        return _interval(self._fit, 1, confidence)


def power_law(x: ArrayLike, y: ArrayLike) -> PowerLaw:
    """Fit y = factor · x^exponent, by least squares of log y on log x.

    Parameters
    ----------
    x, y : array_like
        At least three pairs of positive values, in any units. For a Kitagawa diagram they are
        defect sizes and fatigue limits.

    Returns
    -------
    PowerLaw
        The ``exponent``, its standard ``error`` and the ``factor``.

    Examples
    --------
    >>> from fatlib import regression
    >>> curve = regression.power_law([100, 200, 400, 800], [158, 148, 137, 131])
    >>> round(curve.exponent, 3), round(curve.factor)
    (-0.092, 241)
    """
    fit = _least_squares("x", x, "y", y)
    return PowerLaw(float(fit.params[1]), float(10 ** fit.params[0]), float(fit.bse[1]), fit)


def life_on_stress(stress: ArrayLike, cycles: ArrayLike) -> LifeOnStress:
    """Fit an S-N line by least squares of log life on log stress.

    The model is log10 N = intercept − slope · log10 S. Stress is the controlled variable, and log
    life has a normal distribution with the same standard deviation at every stress.

    Parameters
    ----------
    stress : array_like
        The stress of each test, in any one measure and unit, such as the amplitude in MPa.
    cycles : array_like
        The life of each test, in cycles. Every test must be a failure. With run-outs, use
        ``sn.fit_line``.

    Returns
    -------
    LifeOnStress
        The ``line``, its ``sd`` and ``r_squared``. Its methods give confidence intervals, bands and
        a test of linearity.

    References
    ----------
    ASTM E739.

    Examples
    --------
    >>> from fatlib import regression
    >>> stress = [200, 200, 150, 150, 100, 100]
    >>> cycles = [1e5, 2e5, 8e5, 1.6e6, 6e6, 1e7]
    >>> fit = regression.life_on_stress(stress, cycles)
    >>> round(fit.line.slope, 2), round(fit.sd, 3)
    (5.71, 0.199)
    """
    fit = _least_squares("stress", stress, "cycles", cycles)
    line = Basquin(float(-fit.params[1]), float(fit.params[0]))
    return LifeOnStress(line, float(np.sqrt(fit.scale)), float(fit.rsquared), fit)


def stress_on_life(stress: ArrayLike, cycles: ArrayLike) -> StressOnLife:
    """Fit an S-N line by least squares of log stress on log life.

    The model is log10 S = intercept + exponent · log10 N, as for a spreadsheet's trend line on an
    S-N plot. Use it to reproduce a line that was fitted in that way. Its slope k, which is
    ``line.slope``, is that of ``life_on_stress``, the standard method, divided by R².

    Parameters
    ----------
    stress : array_like
        The stress of each test, in any one measure and unit, such as the amplitude in MPa.
    cycles : array_like
        The life of each test, in cycles. Every test must be a failure. With run-outs, use
        ``sn.fit_line``.

    Returns
    -------
    StressOnLife
        The ``exponent``, the ``intercept``, ``r_squared`` and the ``line``.

    Examples
    --------
    >>> from fatlib import regression
    >>> stress = [200, 200, 150, 150, 100, 100]
    >>> cycles = [1e5, 2e5, 8e5, 1.6e6, 6e6, 1e7]
    >>> fit = regression.stress_on_life(stress, cycles)
    >>> round(fit.exponent, 3), round(fit.line.slope, 2)
    (-0.166, 6.01)
    """
    fit = _least_squares("cycles", cycles, "stress", stress)
    return StressOnLife(float(fit.params[1]), float(fit.params[0]), float(fit.rsquared), fit)


def _least_squares(x_name: str, x: ArrayLike, y_name: str, y: ArrayLike) -> Any:
    from statsmodels.regression.linear_model import OLS

    x, y = positive(x_name, x), positive(y_name, y)
    same_length(**{x_name: x, y_name: y})
    if len(x) < 3:
        raise InputError(f"A line and its scatter need at least 3 points; here are {len(x)}.")
    for name, values in ((x_name, x), (y_name, y)):
        if np.ptp(values) == 0:
            raise InputError(f"Every test has {name} = {values[0]:g}. A line needs two levels.")
    return OLS(np.log10(y), _design(x_name, x)).fit()


def _design(name: str, values: ArrayLike) -> Floats:
    logs = np.log10(positive(name, values)).ravel()
    return np.column_stack([np.ones_like(logs), logs])


def _interval(fit: Any, index: int, confidence: float) -> tuple[float, float]:
    low, high = fit.conf_int(_alpha(confidence))[index]
    return float(low), float(high)


def _alpha(confidence: float) -> float:
    return 1 - float(probability("confidence", confidence))
