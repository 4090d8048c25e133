"""Goodness-of-fit tests for a distribution of lives, with p-values by a parametric bootstrap.

Tables of these statistics assume a distribution that was specified in advance. A fitted
distribution lies closer to its own sample, so the tables would accept almost any. The bootstrap
therefore refits the distribution to every simulated sample.

Run-outs enter the fit as censored lives. The statistics then compare the fit with the Kaplan-Meier
curve, up to the longest test. With no run-outs they are the classical statistics. A simulated test
is censored where its original was. If the original failed, a later run-out limit is drawn from the
Kaplan-Meier curve of the censoring times. With run-outs the p-values are therefore approximate.
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatlib import FatigueWarning, InputError, lives
from fatlib import _checks as check
from fatlib._censored import LARGEST, SCATTERS, Standard, maximise
from fatlib._checks import Flags, Floats

__all__ = ["Test", "goodness_of_fit"]

_NAMES = ("Kolmogorov-Smirnov", "Anderson-Darling", "Cramér-von Mises", "chi-squared")
_BLOCK = 30_000  # lives resampled at a time, which keeps the arrays in the processor's cache
_EDGE = 1e-15


@dataclass(frozen=True)
class Test:
    """The result of one goodness-of-fit test, as ``goodness_of_fit`` returns it.

    Attributes
    ----------
    statistic : float
        The distance between the sample and the fitted distribution.
    p_value : float
        The estimated probability of a distance at least as large, if the lives follow this type of
        distribution. A small value is evidence against the distribution.

    Examples
    --------
    >>> from fatlib import goodness
    >>> cycles = [1.2e5, 1.9e5, 2.6e5, 3.4e5, 5.1e5]
    >>> test = goodness.goodness_of_fit("lognormal", cycles)["Kolmogorov-Smirnov"]
    >>> round(test.statistic, 3), test.p_value > 0.05
    (0.134, True)
    """

    statistic: float
    p_value: float


def goodness_of_fit(
    law: str,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    resamples: int = 9999,
    seed: int = 0,
    *,
    only_positive: bool = False,
) -> dict[str, Test]:
    """Fit a distribution to lives, and apply four goodness-of-fit tests to it.

    The fit is that of ``lives.fit``. The p-values come from a parametric bootstrap that refits each
    simulated sample. They are approximate if there are run-outs. The chi-squared test uses ⌈2
    n^0.4⌉ classes of equal probability for n tests.

    Parameters
    ----------
    law : {"weibull", "lognormal", "gumbel", "gev"}
        The distribution. "gev" is about a hundred times slower, so give it fewer resamples.
    cycles : array_like
        The cycles of each test, to failure or to run-out. At least 4 must be failures.
    runout : array_like of bool, optional
        True for a run-out: a test that was stopped before failure, whose life is right-censored. By
        default every test is a failure.
    resamples : int
        The number of bootstrap samples, at least 19.
    seed : int
        The seed of the random numbers. The same seed gives the same p-values.
    only_positive : bool
        Whether to simulate positive lives only. A wide Gumbel or GEV distribution has negative
        lives, which no real sample can show. If True, their absence does not count against it.

    Returns
    -------
    dict of Test
        The ``statistic`` and ``p_value`` under the keys "Kolmogorov-Smirnov", "Anderson-Darling",
        "Cramér-von Mises" and "chi-squared". A small p-value is evidence against the distribution.

    Examples
    --------
    >>> from fatlib import goodness
    >>> cycles = [1.2e5, 1.9e5, 2.6e5, 3.4e5, 5.1e5]
    >>> test = goodness.goodness_of_fit("weibull", cycles)["Anderson-Darling"]
    >>> round(test.statistic, 2), test.p_value > 0.05
    (0.17, True)
    """
    life, runout = check.lives(cycles, runout)
    resamples = int(check.whole("resamples", resamples, 19))
    fitted = lives.fit(law, life, runout).law
    if (~runout).sum() < 4:
        raise InputError(
            f"A goodness-of-fit test needs at least 4 failures, but has {(~runout).sum()}."
        )
    order = np.lexsort((runout, life))
    share, runout = fitted.cdf(life[order]), runout[order]
    observed = _statistics(share[None], runout[None])
    rng = np.random.default_rng(int(check.whole("seed", seed, 0)))
    block, drawn = max(_BLOCK // len(life), 1), []
    least = max(float(fitted.cdf(0)), _EDGE) if only_positive else _EDGE
    for done in range(0, resamples, block):
        sample = _resample(share, runout, min(block, resamples - done), rng, least)
        if isinstance(fitted, lives.GEV):
            drawn.append(_statistics(*_refit_gev(fitted, *sample)))
        else:
            drawn.append(_statistics(*_refit(SCATTERS.get(law, LARGEST), *sample)))
    null = np.concatenate(drawn)
    if len(null) < 0.9 * resamples:
        warnings.warn(
            f"Only {len(null)} of {resamples} bootstrap samples could be refitted, so the "
            "p-values are rough. There are too few failures for this distribution.",
            FatigueWarning,
            stacklevel=2,
        )
    p_values = (1 + (null >= observed * (1 - 1e-9)).sum(axis=0)) / (1 + len(null))
    return dict(zip(_NAMES, map(Test, observed[0].tolist(), p_values.tolist()), strict=True))


def _resample(
    share: Floats, runout: Flags, count: int, rng: np.random.Generator, least: float
) -> tuple[Floats, Flags]:
    """Sorted samples on the scale of the fitted probability, where the distribution is uniform."""
    drawn = rng.uniform(least, 1 - _EDGE, (count, len(share)))
    if not runout.any():
        return np.sort(drawn), np.zeros(drawn.shape, dtype=bool)
    going_on = 1 - _kaplan_meier(~runout[None])[0]  # the probability of no censoring so far
    later = np.searchsorted(-going_on, -going_on * rng.random(drawn.shape), side="right")
    stop = np.where(runout, share, np.append(share, 1.0)[later]).clip(_EDGE)
    stopped, drawn = drawn > stop, np.minimum(drawn, stop)
    order = np.argsort(drawn)
    drawn, stopped = np.take_along_axis(drawn, order, 1), np.take_along_axis(stopped, order, 1)
    enough = (~stopped).sum(axis=1) >= 2
    return drawn[enough], stopped[enough]


def _refit(law: Standard, share: Floats, runout: Flags) -> tuple[Floats, Flags]:
    z = law.quantile(share)
    start = np.tile([0.0, 1.0], (len(z), 1))
    point, _, _, found = maximise(law, np.ones((z.shape[1], 1)), z, runout, start)
    return law.cdf(point[:, 1:] * z - point[:, :1])[found], runout[found]


def _refit_gev(law: lives.GEV, share: Floats, runout: Flags) -> tuple[Floats, Flags]:
    reduced = LARGEST.quantile(share)
    z = np.expm1(law.shape * reduced) / law.shape if law.shape else reduced
    found = np.zeros(len(z), dtype=bool)
    with warnings.catch_warnings(action="error", category=FatigueWarning):
        for i, life in enumerate(z - z[:, :1] + 1):  # a shift changes no statistic
            try:
                z[i], found[i] = lives.fit("gev", life, runout[i]).law.cdf(life), True
            except (InputError, FatigueWarning):
                continue
    return z[found], runout[found]


def _kaplan_meier(runout: Flags) -> Floats:
    """The Kaplan-Meier failure probability after each test of a sorted sample."""
    return 1 - np.cumprod(1 - ~runout / np.arange(runout.shape[1], 0, -1), axis=1)


def _statistics(share: Floats, runout: Flags) -> Floats:
    """The four statistics of each row. The integrals are summed exactly, jump by jump."""
    rows, count = share.shape
    share = share.clip(_EDGE, 1 - _EDGE)
    after = _kaplan_meier(runout if runout.any() else np.zeros((1, count), dtype=bool))
    jump = np.diff(after, prepend=0.0)
    middle, top = after - jump / 2, after[:, -1]
    end = np.where(runout[:, -1], share[:, -1], 1 - _EDGE)
    gap = share - middle
    kolmogorov = (np.abs(gap) + jump / 2).max(axis=1)
    cramer = np.vecdot(gap**2 + jump**2 / 12, jump) + (end - top) ** 3 / 3
    anderson = top**2 * np.log(end) - (1 - top) ** 2 * np.log1p(-end) - end
    anderson -= 2 * np.vecdot(np.log(share), jump * middle)
    anderson -= 2 * np.vecdot(np.log1p(-share), jump * (1 - middle))
    classes = int(np.ceil(2 * count**0.4))
    place = np.minimum((share * (classes / end)[:, None]).astype(int), classes - 1)
    place += classes * np.arange(rows)[:, None]
    mass = np.bincount(place.ravel(), np.broadcast_to(jump, share.shape).ravel(), rows * classes)
    expected = end[:, None] / classes
    chi = ((mass.reshape(rows, classes) - expected) ** 2 / expected).sum(axis=1)
    chi += (end - top) ** 2 / (1 - end)
    return np.column_stack([kolmogorov, count * anderson, count * cramer, count * chi])
