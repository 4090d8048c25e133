"""Statistical tests of what a paper says, on the tests that it says it of."""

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
    """An estimate, and the ends of its confidence interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Misfit:
    """How far a given S-N curve lies from tests.

    Attributes
    ----------
    distance : float
        The root mean square gap in log life between the curve and the tests' own lines, in
        standard deviations of the tests.
    largest : float
        The largest distance that the tests allow, by Scheffé's method.
    p_value : float
        Of the hypothesis that the curve is the tests' true median.
    life_ratio : float
        The geometric mean of the tests' median lives divided by the curve's.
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
    """Test a given S-N curve against parallel lines with a free level for each group.

    The lines are fitted by maximum likelihood, with lognormal scatter. The standard deviation of
    log10 N counts as 0.1 if it is less. A curve that was fitted to these very tests passes more
    often than the p-value says.

    Parameters
    ----------
    predicted : array
        The median life of each test by the given curve, in cycles.
    stress, cycles : array
        Each test's stress, in any one unit, and its life.
    group : array
        Each test's series, such as its diameter.
    runout : array of bool, optional
        True for a test that was stopped before it failed.
    confidence : float
        Of ``largest``.

    Examples
    --------
    >>> stress, cycles = [100, 100, 200, 200] * 2, [8e6, 5e5, 4e4, 1e4] * 2
    >>> found = misfit([1e6, 1e6, 1e4, 1e4] * 2, stress, cycles, [3] * 8)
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
    """Exponents p of life ∝ size^p. A negative one is a fall.

    Attributes
    ----------
    overall : Interval
        The exponent of one power law through all sizes.
    smaller, larger : Interval
        The exponents below and above the size ``knee``.
    fading : Interval
        ``larger`` minus ``smaller``. It is positive if the fall grows gentler.
    knee : float
        The tested size at which the largest third of the sizes begins, or the largest three.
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
    """Whether life falls with size, and whether the fall fades, with no size law assumed.

    Log life is fitted as a broken line in log size, with lognormal scatter. The knee depends on
    the tested sizes alone, and not on the lives.

    Parameters
    ----------
    size : array
        Each test's diameter or area, in any one unit. Three different sizes are needed.
    cycles : array
        Each test's life, or any quantity that is proportional to life, as Basquin's constant is.
    stress : array, optional
        Each test's stress, if they differ. All sizes share one S-N slope.
    runout : array of bool, optional
        True for a test that was stopped before it failed.
    confidence : float
        Of the intervals.

    Examples
    --------
    >>> found = size_trend([1, 1, 2, 2, 4, 4], [900, 1100, 225, 275, 225, 275])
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
    """How much the gap between two groups' S-N lines changes over the stresses that both cover.

    The change is in log life, and is given in standard deviations of the tests. It is 0 for
    parallel lines. The parameters are those of ``misfit``, with exactly two groups.

    Examples
    --------
    >>> cycles = [1e6, 2e6, 1e4, 2e4, 3e6, 6e6, 3e4, 6e4]
    >>> abs(round(slope_gap([100, 100, 200, 200] * 2, cycles, [1] * 4 + [2] * 4).value, 6))
    0.0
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
    """R² of a given curve: the share of the points' variance that it accounts for.

    R² = 1 − Σ(observed − predicted)² / Σ(observed − their mean)². Nothing is fitted, so it may be
    negative. The interval is χ²'s for the first sum, and takes the second as given.

    Parameters
    ----------
    observed, predicted : array
        The points, and the curve at the same places, on a scale where their scatter is even.
    confidence : float
        Of the interval.

    Examples
    --------
    >>> round(explained_share([1, 2, 3], [1, 2, 4]).value, 6)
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
    """The scatter factor T of a second criterion divided by that of a first, on the same tests.

    The tests are paired by their tested lives, and the interval is Student's for the differences
    of the squared log errors. A test that only one of the two has is left out.

    Parameters
    ----------
    first, second : pair of arrays
        The tested and the calculated lives by each criterion, in any order.
    confidence : float
        Of the interval.

    Examples
    --------
    >>> tested = [1e4, 1e5, 1e6]
    >>> found = scatter_ratio((tested, [2e4, 2e5, 2e6]), (tested, [6e4, 6e5, 6e6]))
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
