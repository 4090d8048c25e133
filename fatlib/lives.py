"""Distributions of fatigue life at one load level, fitted by maximum likelihood."""

from __future__ import annotations

import warnings
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, stats

from fatlib import FatigueWarning, InputError
from fatlib._censored import LARGEST, SCATTERS, Estimate, estimate
from fatlib._checks import Flags, Floats, finite, lives, one_of, positive, probability

__all__ = ["GEV", "Distribution", "Fit", "Gumbel", "Lognormal", "Weibull", "fit", "median_ranks"]

_SHAPES = -0.99, 3.0  # of the GEV distribution; its likelihood has no bound below −1


class Distribution(ABC):
    """The base class of ``Weibull``, ``Lognormal``, ``Gumbel`` and ``GEV``.

    Make one of those from its parameters, or fit one to tests with ``fit``.

    Examples
    --------
    >>> from fatlib import lives
    >>> distribution = lives.Weibull(shape=2, scale=1e6)
    >>> isinstance(distribution, lives.Distribution)
    True
    >>> round(float(distribution.cdf(1e6)), 3)
    0.632
    """

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            (positive if name in ("scale", "sigma") else finite)(name, value)

    @abstractmethod
    def _scipy(self) -> tuple[Any, tuple[float, ...]]:
        """SciPy's distribution, and its arguments."""

    def cdf(self, life: ArrayLike) -> Floats:
        """Calculate the failure probability at a life: the cumulative distribution function.

        Parameters
        ----------
        life : array_like
            The life, in the unit of the parameters, which is usually cycles.

        Returns
        -------
        ndarray
            The fraction that has failed. For Gumbel and GEV it may exceed 0 at a life of 0.
        """
        law, arguments = self._scipy()
        with np.errstate(over="ignore"):
            return law.cdf(finite("life", life), *arguments)

    def quantile(self, p: ArrayLike) -> Floats:
        """Calculate the life at a failure probability.

        Parameters
        ----------
        p : array_like
            The failure probability, between 0 and 1. The B10 life is at 0.1.

        Returns
        -------
        ndarray
            The life, in the unit of the parameters.

        Raises
        ------
        InputError
            If the life would be negative, as it can be for Gumbel and GEV.
        """
        law, arguments = self._scipy()
        life = law.ppf(probability("p", p), *arguments)
        if np.any(life <= 0):
            raise InputError(
                f"This distribution puts the fraction {self.cdf(0):.3g} of lives below zero, so it "
                f"has no life at the failure probability {np.min(np.asarray(p)):g}. Use a Weibull "
                "or lognormal distribution for that tail."
            )
        return life


@dataclass(frozen=True)
class Gumbel(Distribution):
    """The Gumbel distribution of maxima, F(N) = exp(−exp(−(N − location) / scale)).

    It is the generalised extreme value distribution of type I, and allows negative lives.

    Parameters
    ----------
    location : float
        The most probable life (the mode), in cycles.
    scale : float
        The width, in cycles. The standard deviation is 1.283 times the scale.

    Examples
    --------
    >>> from fatlib import lives
    >>> round(float(lives.Gumbel(location=1e5, scale=2e4).quantile(0.5)))
    107330
    """

    location: float
    scale: float

    def _scipy(self) -> tuple[Any, tuple[float, ...]]:
        return stats.gumbel_r, (self.location, self.scale)


@dataclass(frozen=True)
class GEV(Distribution):
    """The generalised extreme value distribution, F(N) = exp(−(1 + ξ z)^(−1/ξ)).

    Here z = (N − location) / scale. At ξ = 0 it is the Gumbel distribution.

    Parameters
    ----------
    shape : float
        ξ, which is positive for a long upper tail. SciPy's parameter ``c`` is −ξ.
    location, scale : float
        The location and the width, in cycles.

    Examples
    --------
    >>> from fatlib import lives
    >>> round(float(lives.GEV(shape=0.2, location=0, scale=1).quantile(0.99)), 4)
    7.5468
    """

    shape: float
    location: float
    scale: float

    def _scipy(self) -> tuple[Any, tuple[float, ...]]:
        return stats.genextreme, (-self.shape, self.location, self.scale)


@dataclass(frozen=True)
class Weibull(Distribution):
    """The two-parameter Weibull distribution, F(N) = 1 − exp(−(N / scale)^shape).

    Parameters
    ----------
    shape : float
        The shape parameter, or Weibull slope. A larger value means less scatter.
    scale : float
        The characteristic life in cycles, by which 63.2 % of specimens have failed.

    Examples
    --------
    >>> from fatlib import lives
    >>> round(float(lives.Weibull(shape=2, scale=1e6).quantile(0.1)))
    324593
    """

    shape: float
    scale: float

    def __post_init__(self) -> None:
        positive("shape and scale", [self.shape, self.scale])

    def _scipy(self) -> tuple[Any, tuple[float, ...]]:
        return stats.weibull_min, (self.shape, 0, self.scale)


@dataclass(frozen=True)
class Lognormal(Distribution):
    """The lognormal distribution, F(N) = Φ((ln N − mu) / sigma), with Φ the standard normal one.

    Parameters
    ----------
    mu : float
        The mean of ln N, with N in cycles. The median life is exp(mu).
    sigma : float
        The standard deviation of ln N. It is 2.303 times that of log10 N.

    Examples
    --------
    >>> from fatlib import lives
    >>> round(float(lives.Lognormal(mu=12, sigma=0.5).quantile(0.5)))
    162755
    """

    mu: float
    sigma: float

    def _scipy(self) -> tuple[Any, tuple[float, ...]]:
        return stats.lognorm, (self.sigma, 0, np.exp(self.mu))


@dataclass(frozen=True)
class Fit:
    """A distribution that was fitted to lives, as ``fit`` returns it.

    Attributes
    ----------
    law : Distribution
        The fitted distribution, with its parameters and the methods ``cdf`` and ``quantile``.
    log_likelihood : float
        The maximum log-likelihood, for the density of N itself. It can be compared between the four
        distributions, but not with that of an S-N fit, which is for the logarithm of N.

    Examples
    --------
    >>> from fatlib import lives
    >>> cycles = [1.2e5, 1.9e5, 2.6e5, 3.4e5, 5.1e5]
    >>> found = lives.fit("lognormal", cycles)
    >>> [f"{end:.2g}" for end in found.quantile_interval(0.5)]
    ['1.3e+05', '5e+05']
    >>> round(found.aic, 1)
    135.5
    """

    law: Distribution
    log_likelihood: float
    _estimate: Estimate | None = field(repr=False, compare=False)

    @property
    def aic(self) -> float:
        """Akaike's information criterion. Lower is better; a difference under 2 is inconclusive."""
        return 2 * (len(vars(self.law)) - self.log_likelihood)

    def quantile_interval(self, p: float, confidence: float = 0.95) -> tuple[float, float]:
        """Calculate the confidence interval of the life at a failure probability.

        It uses the noncentral t distribution, and is exact for lognormal lives with no run-outs. It
        is not available for a GEV fit.

        Parameters
        ----------
        p : float
            The failure probability, between 0 and 1. The median is at 0.5.
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        low, high : float
            The ends, in the unit of the lives. A negative end of a Gumbel interval becomes 0.
        """
        if self._estimate is None:
            raise InputError(
                "Confidence intervals are not available for a GEV fit. Use a two-parameter "
                "distribution."
            )
        tail = (1 - float(probability("confidence", confidence))) / 2
        ends = np.array([self._estimate.bound(np.ones(1), p, c) for c in (1 - tail, tail)])
        low, high = np.maximum(ends, 0) if isinstance(self.law, Gumbel) else np.exp(ends)
        return float(low), float(high)


def fit(law: str, cycles: ArrayLike, runout: ArrayLike | None = None) -> Fit:
    """Fit a distribution to the lives at one load level, by maximum likelihood.

    Parameters
    ----------
    law : {"weibull", "lognormal", "gumbel", "gev"}
        The distribution. "gev" needs at least 4 failures, and the others 2. "gumbel" and "gev" are
        the extreme value distributions for maxima, and are fitted to the life, not to its log.
    cycles : array_like
        The cycles of each test, to failure or to run-out. Any unit of life gives the same fit.
    runout : array_like of bool, optional
        True for a run-out: a test that was stopped before failure, whose life is right-censored. By
        default every test is a failure.

    Returns
    -------
    Fit
        The distribution as ``law``, its ``log_likelihood`` and its ``aic``.

    Warns
    -----
    FatigueWarning
        If the GEV likelihood has no maximum for a shape from −0.99 to 3. Do not use that fit.

    Examples
    --------
    >>> from fatlib import lives
    >>> cycles = [1.2e5, 1.9e5, 2.6e5, 3.4e5, 5.1e5]
    >>> weibull = lives.fit("weibull", cycles).law
    >>> print(f"Shape {weibull.shape:.2f}, B10 life {weibull.quantile(0.1):.3g} cycles")
    Shape 2.28, B10 life 1.2e+05 cycles
    """
    one_of("law", law, ("gumbel", "gev", *SCATTERS))
    life, runout = lives(cycles, runout)
    if (failures := (~runout).sum()) < (least := 4 if law == "gev" else 2):
        raise InputError(f"A {law} fit needs at least {least} failures, but has {failures}.")
    y = np.log(life) if law in SCATTERS else life
    found = estimate(SCATTERS.get(law, LARGEST), np.ones((len(y), 1)), y, runout)
    location, scale = float(found.coefficients[0]), found.scale
    if law not in SCATTERS:
        gumbel = Gumbel(location, scale)
        return (
            Fit(gumbel, found.log_likelihood, found)
            if law == "gumbel"
            else _gev(life, runout, gumbel)
        )
    fitted = (
        Lognormal(location, scale)
        if law == "lognormal"
        else Weibull(1 / scale, float(np.exp(location)))
    )
    return Fit(fitted, found.log_likelihood - float(y[~runout].sum()), found)


def median_ranks(cycles: ArrayLike, runout: ArrayLike | None = None) -> tuple[Floats, Floats]:
    """Estimate the failure probability of each failure, for a probability plot.

    The median rank of the i-th of n lives is (i − 0.3) / (n + 0.4), by Bernard's approximation.
    With run-outs, i is Johnson's adjusted rank.

    Parameters
    ----------
    cycles : array_like
        The number of cycles of each test, to failure or to run-out.
    runout : array_like of bool, optional
        True for a run-out: a test that was stopped before failure, whose life is right-censored. By
        default every test is a failure.

    Returns
    -------
    life : ndarray
        The lives of the failures in ascending order, in cycles.
    probability : ndarray
        The median rank of each, between 0 and 1.

    Examples
    --------
    >>> from fatlib import lives
    >>> life, probability = lives.median_ranks([1e5, 2e5, 3e5], runout=[False, True, False])
    >>> life.tolist(), probability.round(3).tolist()
    ([100000.0, 300000.0], [0.206, 0.647])
    """
    life, runout = lives(cycles, runout)
    order = np.lexsort((runout, life))
    failed, count = ~runout[order], len(life)
    at_risk = np.arange(count, 0, -1)[failed]
    ranks = (count + 1) * (1 - np.cumprod(at_risk / (at_risk + 1)))
    return life[order][failed], (ranks - 0.3) / (count + 0.4)


def _gev(life: Floats, runout: Flags, gumbel: Gumbel) -> Fit:
    """Search in units of the Gumbel fit; in the lives' own unit a general optimiser goes astray."""
    x = (life - gumbel.location) / gumbel.scale

    def misfit(point: Floats) -> float:
        shape, location, log_scale = point
        z = (x - location) / np.exp(log_scale)
        if np.any(shape * z[~runout] <= -1):
            return 1e300
        with np.errstate(all="ignore"):  # the reduced variate is standard Gumbel
            reduced = np.log1p(np.maximum(shape * z, -1)) / shape if shape else z
            failed = LARGEST.failure(reduced[~runout])[0] - shape * reduced[~runout] - log_scale
            return -float(failed.sum() + LARGEST.runout(reduced[runout])[0].sum())

    options = {"xatol": 1e-8, "fatol": 1e-10 * len(x), "maxiter": 5000}
    best = optimize.minimize(
        misfit,
        np.zeros(3),
        method="Nelder-Mead",
        bounds=[_SHAPES, (None, None), (-20, 20)],
        options=options | {"initial_simplex": 0.1 * np.eye(4, 3, -1)},
    )
    shape, location, log_scale = best.x.tolist()
    if not best.success or not _SHAPES[0] + 1e-3 < shape < _SHAPES[1] - 1e-3:
        warnings.warn(
            f"The GEV likelihood has no maximum for these lives: the search stopped at ξ = "
            f"{shape:.2f}. Do not use this fit. Use a two-parameter distribution, or test "
            "more specimens.",
            FatigueWarning,
            stacklevel=3,
        )
    law = GEV(
        shape, gumbel.location + gumbel.scale * location, gumbel.scale * float(np.exp(log_scale))
    )
    return Fit(law, -float(best.fun + (~runout).sum() * np.log(gumbel.scale)), None)
