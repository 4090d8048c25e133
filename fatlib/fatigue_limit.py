"""S-N curves with a fatigue limit, fitted by maximum likelihood with run-outs."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fatlib import InputError, _limit_likelihood
from fatlib._checks import Floats, finite, lives, one_of, positive, same_length
from fatlib._limit_likelihood import MODELS, Likelihood, LimitCurve

__all__ = ["LimitFit", "fit_limit"]

FEWEST = 7  # failures, for five constants


@dataclass(frozen=True)
class LimitFit:
    """An S-N curve with a fatigue limit, as ``fit_limit`` returns it.

    Its constants are in natural logarithms. ``analyses.sn`` and ``sn.fit_line`` use log10, so
    divide ``intercept``, ``sd`` and ``limit_sd`` by ln 10 = 2.303 to compare them.

    Attributes
    ----------
    model : str
        "knee" or "random_limit".
    intercept, slope : float
        The constants of ln N = intercept − slope · ln S. In the model "random_limit", S − limit
        takes the place of S.
    sd : float
        The standard deviation of ln N, for specimens with the same fatigue limit.
    limit : float
        The median fatigue limit, in the tests' unit of stress. If ``shows_a_limit`` is False, it is
        only the lower end of the search.
    limit_sd : float
        The standard deviation of the natural logarithm of the fatigue limit.
    walker_gamma : float or None
        Walker's exponent γ, if the tests have mean stresses. The limit and all strengths are then
        equivalent fully reversed amplitudes.
    log_likelihood : float
        The maximum log-likelihood, for the density of ln N, as in ``analyses.sn``. That of
        ``sn.fit_line`` is for log10 N: subtract 0.834 for each failure from it to compare.

    Examples
    --------
    >>> from fatlib import fatigue_limit
    >>> stress = [200, 200, 170, 170, 140, 140, 120, 120, 110, 110, 100, 100]
    >>> cycles = [9e4, 1.4e5, 2e5, 3.3e5, 6e5, 9e5, 1.5e6, 1e7, 2.4e6, 1e7, 1e7, 1e7]
    >>> fit = fatigue_limit.fit_limit(stress, cycles, runout=[n >= 1e7 for n in cycles])
    >>> print(f"{fit.strength(1e6):.0f} MPa at a million cycles")
    131 MPa at a million cycles
    >>> fit.shows_a_limit
    True
    """

    model: str
    intercept: float
    slope: float
    sd: float
    limit: float
    limit_sd: float
    walker_gamma: float | None
    log_likelihood: float
    _likelihood: Likelihood = field(repr=False, compare=False)
    _peaks: list[Floats] = field(repr=False, compare=False)

    @property
    def _curve(self) -> LimitCurve:
        found = self.log_likelihood, self.limit, self.limit_sd
        return LimitCurve(self._likelihood, self._peaks, *found)

    def strength(self, cycles: ArrayLike, p: float = 0.5) -> Floats:
        """Calculate the fatigue strength at a life, for a failure probability.

        Parameters
        ----------
        cycles : array_like
            The life in cycles.
        p : float
            The failure probability, between 0 and 1. The median is at 0.5.

        Returns
        -------
        ndarray
            The stress at which the fraction ``p`` has failed by this life, in the tests' unit.
        """
        return self._curve.strength(positive("cycles", cycles), p)

    def limit_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Calculate the likelihood-ratio confidence interval of the median fatigue limit.

        Parameters
        ----------
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        low, high : float
            The ends, in the tests' unit of stress. The lower is 0 if the tests show no limit.
        """
        return self._curve.limit_interval(self._curve.floor(confidence))

    @property
    def shows_a_limit(self) -> bool:
        """False if the fitted limit lies at the lower end of the search, where it has no effect."""
        return self._curve.shows_a_limit


def fit_limit(
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    model: str = "knee",
    *,
    mean: ArrayLike | None = None,
) -> LimitFit:
    """Fit an S-N curve with a fatigue limit, by maximum likelihood with run-outs.

    Each specimen has its own fatigue limit L, with a lognormal distribution, and never fails below
    it. Above it, ln N has a normal distribution with this mean:

        "knee"           intercept − slope · ln S
        "random_limit"   intercept − slope · ln(S − L)

    A limit can be fitted to any tests. ``analyses.sn`` tests whether they show one.

    Parameters
    ----------
    stress : array_like
        The stress of each test, in any one unit such as MPa. At least 7 tests must be failures, at
        two stress levels or more.
    cycles : array_like
        The number of cycles of each test, to failure or to run-out.
    runout : array_like of bool, optional
        True for a run-out: a test that was stopped before failure, whose life is right-censored. By
        default every test is a failure.
    model : {"knee", "random_limit"}
        Basquin's line with a sharp knee, or Pascual and Meeker's smooth curve.
    mean : array_like, optional
        The mean stress of each test, in the same unit. ``stress`` must then be the amplitude, and
        Walker's exponent γ is fitted as well.

    Returns
    -------
    LimitFit
        The median ``limit`` and the other constants, in natural logarithms.

    References
    ----------
    Pascual and Meeker, Technometrics 41, 1999, for the random fatigue-limit model.

    Examples
    --------
    >>> from fatlib import fatigue_limit
    >>> stress = [200, 200, 170, 170, 140, 140, 120, 120, 110, 110, 100, 100]
    >>> cycles = [9e4, 1.4e5, 2e5, 3.3e5, 6e5, 9e5, 1.5e6, 1e7, 2.4e6, 1e7, 1e7, 1e7]
    >>> fit = fatigue_limit.fit_limit(stress, cycles, runout=[n >= 1e7 for n in cycles])
    >>> round(fit.limit), round(fit.slope, 1)
    (116, 5.1)
    """
    one_of("model", model, MODELS)
    stress, (life, runout) = positive("stress", stress), lives(cycles, runout)
    means = np.zeros_like(stress) if mean is None else finite("mean", mean)
    same_length(stress=stress, cycles=life, mean=means)
    if (~runout).sum() < FEWEST or len(np.unique(stress[~runout])) < 2:
        raise InputError(
            f"A curve with a fatigue limit needs at least {FEWEST} failures, at two stress levels "
            "or more. Test more specimens."
        )
    lift = np.log(positive("The maximum stress", stress + means) / stress)
    curve = _limit_likelihood.fit(model, stress, life, runout, lift)
    constants = curve.intercept, curve.slope, curve.sd, curve.limit, curve.limit_sd, curve.gamma
    return LimitFit(model, *constants, curve.log_likelihood, curve.likelihood, curve.peaks)
