"""Four tests of whether lives follow a fitted law, with p-values from a bootstrap that refits.

Tables of these statistics assume a law that was fixed in advance. A fitted law lies closer to its
own sample, so the tables would pass almost anything.

Run-outs enter the fit as lower bounds. The statistics then compare it with the Kaplan-Meier curve,
as far as the longest test; with no run-out they are the classical ones. A resampled test is stopped
where its original was. One whose original failed is given a stop, later than that failure, from the
Kaplan-Meier curve of the stops. With run-outs the p-values are therefore approximate.
"""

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
    """Fit ``law`` as ``lives.fit`` does, and test it. A small p-value speaks against the law.

    Chi-squared takes ⌈2 n^0.4⌉ classes of equal probability. The "gev" law is refitted one sample
    at a time, which is a hundred times slower: give it fewer resamples.

    A wide Gumbel or GEV distribution has some negative lives, which no real sample can show. With
    ``only_positive`` the resamples have none either, so their absence does not count against it.
    """
    life, runout = check.lives(cycles, runout)
    resamples = int(check.whole("resamples", resamples, 19))
    fitted = lives.fit(law, life, runout).law
    if (~runout).sum() < 4:
        raise InputError(f"A test of fit needs at least 4 failures; here are {(~runout).sum()}.")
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
            f"Only {len(null)} of {resamples} resamples could be refitted, so the p-values are "
            "rough. There are too few failures for this law.",
            FatigueWarning,
            stacklevel=2,
        )
    p_values = (1 + (null >= observed * (1 - 1e-9)).sum(axis=0)) / (1 + len(null))
    return dict(zip(_NAMES, map(Test, observed[0].tolist(), p_values.tolist()), strict=True))


def _resample(
    share: Floats, runout: Flags, count: int, rng: np.random.Generator, least: float
) -> tuple[Floats, Flags]:
    """Sorted samples on the scale of the fitted probability, where the law is uniform."""
    drawn = rng.uniform(least, 1 - _EDGE, (count, len(share)))
    if not runout.any():
        return np.sort(drawn), np.zeros(drawn.shape, dtype=bool)
    going_on = 1 - _kaplan_meier(~runout[None])[0]  # the chance of no stop so far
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
    """The share that has failed after each test of a sorted sample."""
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
