"""Statistical tests of a paper's statements, on the fatigue tests to which they refer."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from fatlib import InputError
from fatlib._censored import NORMAL, Estimate, estimate
from fatlib._checks import Flags, Floats, lives, positive, probability, same_length
from fatlib._ratio import reach

__all__ = [
    "Interval",
    "Misfit",
    "SizeTrend",
    "explained_share",
    "misfit",
    "scatter_ratio",
    "size_trend",
    "slope_gap",
]

_LEAST_SD = 0.1  # of log10 N. Real lives scatter more, so points on a drawn curve are held to this.
_ARITHMETIC = 1e-7  # no slope is known better
_SAME_LIFE = 0.05  # decades, by which two figures may differ on one tested life


class Interval(NamedTuple):
    """An estimate with its confidence interval. It unpacks as ``value, low, high``.

    Attributes
    ----------
    value : float
        The estimate.
    low, high : float
        The ends of the confidence interval, in the unit of the estimate.

    Examples
    --------
    >>> from fatlib import evidence
    >>> value, low, high = evidence.explained_share([1, 2, 3, 4, 5], [1.1, 2, 2.8, 4, 5.1])
    >>> round(value, 3), round(low, 3), round(high, 3)
    (0.994, 0.964, 0.998)
    """

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Misfit:
    """The distance between a given S-N curve and tests, as ``misfit`` returns it.

    Attributes
    ----------
    distance : float
        The root mean square difference in log life between the curve and the lines fitted to the
        tests, in standard deviations of the tests.
    largest : float
        The upper confidence limit of ``distance``, by Scheffé's method.
    p_value : float
        The p-value of the hypothesis that the curve is the true median of the tests.
    life_ratio : float
        The geometric mean of the ratio of the tests' median lives to the curve's lives.

    Examples
    --------
    >>> from fatlib import evidence
    >>> stress, cycles = [100, 100, 200, 200] * 2, [8e6, 5e5, 4e4, 1e4] * 2
    >>> found = evidence.misfit([1e6, 1e6, 1e4, 1e4] * 2, stress, cycles, group=[3] * 8)
    >>> round(found.distance, 2), round(found.p_value, 2)
    (0.55, 0.36)
    """

    distance: float
    largest: float
    p_value: float
    life_ratio: float


def misfit(
    predicted: ArrayLike,
    stress: ArrayLike,
    cycles: ArrayLike,
    group: ArrayLike,
    runout: ArrayLike | None = None,
    confidence: float = 0.95,
) -> Misfit:
    """Test a given S-N curve against parallel lines that are fitted to the tests, one a group.

    The lines are fitted by maximum likelihood, with lognormal scatter. A standard deviation of
    log10 N below 0.1 is raised to 0.1. A curve that was fitted to these same tests passes more
    often than the p-value suggests.

    Parameters
    ----------
    predicted : array_like
        The median life of each test according to the given curve, in cycles.
    stress : array_like
        The stress of each test, in any one measure and unit, such as the amplitude in MPa.
    cycles : array_like
        The number of cycles of each test, to failure or to run-out.
    group : array_like
        The series of each test, such as its diameter. Each series has its own intercept.
    runout : array_like of bool, optional
        True for a run-out: a test that was stopped before failure, whose life is right-censored. By
        default every test is a failure.
    confidence : float
        The confidence level of the upper limit ``largest``, between 0 and 1.

    Returns
    -------
    Misfit
        The ``distance`` and its upper limit ``largest``, the ``p_value`` and the ``life_ratio``.

    Examples
    --------
    These tests last twice as long as the curve predicts:

    >>> from fatlib import evidence
    >>> stress, cycles = [100, 100, 200, 200] * 2, [8e6, 5e5, 4e4, 1e4] * 2
    >>> found = evidence.misfit([1e6, 1e6, 1e4, 1e4] * 2, stress, cycles, group=[3] * 8)
    >>> round(found.life_ratio, 6)
    2.0
    """
    life, stopped = lives(cycles, runout)
    predicted, stress, group = (
        positive("predicted", predicted),
        positive("stress", stress),
        np.asarray(group),
    )
    same_length(predicted=predicted, stress=stress, cycles=life, group=group)
    used = np.isin(group, group[~stopped])  # a group of run-outs has no finite level
    levels = [group[used] == name for name in np.unique(group[used])[1:]]
    design = np.column_stack([np.ones(used.sum()), np.log10(stress[used]), *levels])
    found = _fitted(design, np.log10(life / predicted)[used], stopped[used], 3)
    count, spare = design.shape[1], found.failures - design.shape[1]
    sd = found.scale * np.sqrt(found.failures / spare)
    held_to = max(sd, _LEAST_SD)
    gaps = design[~stopped[used]] @ found.coefficients
    distance = float(np.sqrt(np.mean(gaps**2)) / held_to)
    critical = special.fdtri(count, spare, probability("confidence", confidence))
    radius = np.sqrt(count * critical / found.failures) * sd / held_to
    p_value = special.fdtrc(count, spare, found.failures * distance**2 / count)
    return Misfit(distance, float(distance + radius), float(p_value), float(10 ** gaps.mean()))


@dataclass(frozen=True)
class SizeTrend:
    """The exponents p of life ∝ size^p, as ``size_trend`` returns them.

    A negative exponent means that life falls with size.

    Attributes
    ----------
    overall : Interval
        The exponent of one power law through all sizes.
    smaller, larger : Interval
        The exponents below and above the size ``knee``.
    fading : Interval
        ``larger`` minus ``smaller``. It is positive if the size effect weakens at large sizes.
    knee : float
        The tested size at which the line bends, in the tests' unit. It depends only on the number
        of different sizes. Counted from the smallest, it is the second of 3 sizes, the third of 4
        or 5, and the fourth of 6. With more sizes it lies about two thirds of the way up.

    Examples
    --------
    >>> from fatlib import evidence
    >>> found = evidence.size_trend([1, 1, 2, 2, 4, 4], [900, 1100, 225, 275, 225, 275])
    >>> found.knee, round(found.overall.value, 6)
    (2.0, -1.0)
    """

    overall: Interval
    smaller: Interval
    larger: Interval
    fading: Interval
    knee: float


def size_trend(
    size: ArrayLike,
    cycles: ArrayLike,
    stress: ArrayLike | None = None,
    runout: ArrayLike | None = None,
    confidence: float = 0.95,
) -> SizeTrend:
    """Estimate how life changes with size, and whether that effect weakens at large sizes.

    No size law is assumed. Log life is fitted as a straight line in log size, and as a line with
    one bend, by maximum likelihood with lognormal scatter. The position of the bend depends only on
    the tested sizes, and not on the lives.

    Parameters
    ----------
    size : array_like
        The diameter or area of each specimen, in any one unit. Failures at three sizes are needed,
        and sizes within 5 % of each other count as one.
    cycles : array_like
        The cycles of each test, or a quantity proportional to life, such as Basquin's constant.
    stress : array_like, optional
        The stress of each test in any one unit, if the stresses differ. All sizes share one slope.
    runout : array_like of bool, optional
        True for a run-out: a test that was stopped before failure, whose life is right-censored. By
        default every test is a failure.
    confidence : float
        The confidence level, between 0 and 1.

    Returns
    -------
    SizeTrend
        The exponents p of life ∝ size^p, each with its confidence interval. ``overall`` is that of
        the straight line. ``smaller`` and ``larger`` hold below and above the size ``knee``.
        ``fading`` is ``larger`` minus ``smaller``, and is positive if the loss of life slows down.

    Examples
    --------
    >>> from fatlib import evidence
    >>> found = evidence.size_trend([1, 1, 2, 2, 4, 4], [900, 1100, 225, 275, 225, 275])
    >>> round(found.smaller.value, 6), round(found.fading.value, 6)
    (-2.0, 2.0)
    """
    life, stopped = lives(cycles, runout)
    size = positive("size", size)
    others = [] if stress is None else [np.log10(positive("stress", stress))]
    same_length(size=size, cycles=life, stress=others[0] if others else size)
    sizes = _distinct(size[~stopped])
    if (count := len(sizes)) < 3:
        raise InputError(f"A size trend needs failures at three sizes or more; here are {count}.")
    knee = sizes[max(min(count - 3, 2 * count // 3), count // 2)]
    x, y = np.log10(size / knee), np.log10(life)
    straight = _fitted(np.column_stack([np.ones_like(x), x, *others]), y, stopped, 1)
    design = np.column_stack([np.ones_like(x), np.minimum(x, 0), np.maximum(x, 0), *others])
    broken = _fitted(design, y, stopped, 1)
    _, below, above, *_ = np.eye(design.shape[1])
    smaller, larger, fading = (
        _contrast(broken, w, confidence) for w in (below, above, above - below)
    )
    return SizeTrend(_contrast(straight, below[:-1], confidence), smaller, larger, fading, knee)


def slope_gap(
    stress: ArrayLike,
    cycles: ArrayLike,
    group: ArrayLike,
    runout: ArrayLike | None = None,
    confidence: float = 0.95,
) -> Interval:
    """Measure how far the S-N lines of two groups are from being parallel.

    A line log10 N = A − k · log10 S is fitted to each group by maximum likelihood, with a common
    lognormal scatter. The gap between the slopes k1 and k2 is

        (k1 − k2) · log10(S_max / S_min) / s

    where S_min to S_max is the range of stress that both groups cover. The standard deviation s of
    log10 N has n − 4 degrees of freedom for n failures, as in least squares. It is raised to 0.1
    if it is smaller, since real lives scatter more, and points from a drawn curve hardly at all.

    Parameters
    ----------
    stress : array_like
        The stress of each test, in any one measure and unit, such as the amplitude in MPa.
    cycles : array_like
        The number of cycles of each test, to failure or to run-out.
    group : array_like
        The series of each test. There must be exactly two.
    runout : array_like of bool, optional
        True for a run-out: a test that was stopped before failure, whose life is right-censored. By
        default every test is a failure.
    confidence : float
        The confidence level, between 0 and 1.

    Returns
    -------
    Interval
        The gap, in standard deviations of log life. It is 0 for parallel lines. Group 1 is the
        one whose name sorts first.

    Examples
    --------
    >>> from fatlib import evidence
    >>> cycles = [1e6, 2e6, 1e4, 2e4, 3e6, 6e6, 9e4, 1.8e5]
    >>> found = evidence.slope_gap([100, 100, 200, 200] * 2, cycles, [1] * 4 + [2] * 4)
    >>> [round(value, 1) for value in found]
    [2.2, -1.7, 6.2]
    """
    life, stopped = lives(cycles, runout)
    x, group = np.log10(positive("stress", stress)), np.asarray(group)
    same_length(stress=x, cycles=life, group=group)
    if len(names := np.unique(group)) != 2:
        raise InputError(f"A comparison of slopes needs two series; here are {len(names)}.")
    second = group == names[1]
    shared = min(x[second].max(), x[~second].max()) - max(x[second].min(), x[~second].min())
    if shared <= 0:
        raise InputError("The two series were tested at no common range of stress.")
    design = np.column_stack([np.ones_like(x), x, second, second * (x - x.mean())])
    found = _fitted(design, np.log10(life), stopped, 2)
    sd = max(found.scale * np.sqrt(found.failures / (found.failures - 4)), _LEAST_SD)
    return _contrast(found, np.array([0, 0, 0, shared / sd]), confidence)


def explained_share(
    observed: ArrayLike, predicted: ArrayLike, confidence: float = 0.95
) -> Interval:
    """Calculate the coefficient of determination R² of a given curve.

    R² = 1 − Σ(observed − predicted)² / Σ(observed − mean of observed)². Nothing is fitted, so it
    may be negative. The confidence interval is the chi-squared interval of the first sum, and
    treats the second sum as exact.

    Parameters
    ----------
    observed, predicted : array_like
        At least three points, and the curve's values at the same places. Use one unit, on a scale
        where the scatter is constant, such as log life.
    confidence : float
        The confidence level, between 0 and 1.

    Returns
    -------
    Interval
        R² and the ends of its confidence interval.

    Examples
    --------
    >>> from fatlib import evidence
    >>> round(evidence.explained_share([1, 2, 3], [1, 2, 4]).value, 6)
    0.5
    """
    observed, predicted = np.asarray(observed, float), np.asarray(predicted, float)
    same_length(observed=observed, predicted=predicted)
    if len(observed) < 3 or not np.ptp(observed):
        raise InputError("R² needs three points or more, which are not all equal.")
    left = np.mean((observed - predicted) ** 2) / observed.var()
    tail = (1 - float(probability("confidence", confidence))) / 2
    most, least = left * len(observed) / special.chdtri(len(observed), [1 - tail, tail])
    return Interval(float(1 - left), float(1 - most), float(1 - least))


def scatter_ratio(
    first: tuple[ArrayLike, ArrayLike],
    second: tuple[ArrayLike, ArrayLike],
    confidence: float = 0.95,
) -> Interval:
    """Compare the scatter factors T of two criteria on the same tests.

    T is defined in ``scatter.scatter_factor``. The tests are paired by their tested lives, which
    must agree within 0.05 in log10 N, and a test without a partner is omitted. The confidence
    interval is Student's, for the paired differences of the squared log errors.

    Parameters
    ----------
    first, second : tuple of array_like
        The tested and the calculated lives for each criterion, in cycles. The two criteria may list
        the tests in different orders.
    confidence : float
        The confidence level, between 0 and 1.

    Returns
    -------
    Interval
        The ratio of the second T to the first. Above 1, the first criterion is more accurate.

    Examples
    --------
    >>> from fatlib import evidence
    >>> tested = [1e4, 1e5, 1e6]
    >>> found = evidence.scatter_ratio((tested, [2e4, 2e5, 2e6]), (tested, [6e4, 6e5, 6e6]))
    >>> round(found.value, 6)
    3.0
    """
    tested: list[Floats] = [np.log10(positive("tested", pair[0])) for pair in (first, second)]
    calculated = [np.log10(positive("calculated", pair[1])) for pair in (first, second)]
    for own, other in zip(tested, calculated, strict=True):
        same_length(tested=own, calculated=other)
    apart = np.minimum(np.abs(np.subtract.outer(*tested)), _SAME_LIFE)
    rows, columns = optimize.linear_sum_assignment(apart**2)
    is_pair = apart[rows, columns] < _SAME_LIFE
    if is_pair.sum() < max(3, len(rows) / 2):
        raise InputError("The two criteria do not have the same tested lives.")
    own = (tested[0] - calculated[0])[rows[is_pair]] ** 2
    other = (tested[1] - calculated[1])[columns[is_pair]] ** 2
    t = special.stdtrit(len(own) - 1, (1 + float(probability("confidence", confidence))) / 2)
    half = t * np.std(other - own, ddof=1) / np.sqrt(len(own))
    roots = max(float(np.sqrt(own.mean()) + np.sqrt(other.mean())), _ARITHMETIC)
    # E₂ − E₁ = (E₂² − E₁²) / (E₁ + E₂)
    return Interval(*(10 ** ((np.mean(other - own) + np.array([0, -half, half])) / roots)).tolist())


def _distinct(sizes: Floats) -> list[float]:
    """Sizes within 5 % of each other are one nominal size."""
    found: list[float] = []
    for size in np.sort(sizes).tolist():
        if not found or size > 1.05 * found[-1]:
            found.append(size)
    return found


def _fitted(design: Floats, y: Floats, runout: Flags, spare: int) -> Estimate:
    failures, needed = int((~runout).sum()), design.shape[1] + spare
    if failures < needed:
        raise InputError(
            f"This test needs {needed} points or more that failed; here are {failures}."
        )
    return estimate(NORMAL, design, y, runout)


def _contrast(found: Estimate, weights: Floats, confidence: float) -> Interval:
    value = float(weights @ found.coefficients)
    error = np.sqrt(max(float(weights @ found.covariance[:-1, :-1] @ weights), 0))
    half = float(max(reach(found, confidence) * error, _ARITHMETIC))
    return Interval(value, value - half, value + half)
