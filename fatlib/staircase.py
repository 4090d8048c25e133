"""Fatigue limits from tests that either fail or survive: the staircase and Locati methods."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from fatlib import FatigueWarning, InputError
from fatlib._checks import Flags, Floats, flags, positive, probability, require, same_length, whole
from fatlib._profile import crossings

__all__ = [
    "DixonMood",
    "Intervals",
    "Probit",
    "dixon_mood",
    "intervals",
    "locati",
    "probit",
    "simulate",
]

_OFF_THE_STEP = 0.1  # of a step: more than rounding or a change of unit would cause

# In a short staircase the likelihood ratio exceeds its chi-squared distribution, most of all with
# small steps. Bartlett's correction divides it by 1 + c/n for n tests, where c is one of these
# constants. The second applies to the standard deviation, and to the mean if ``largest_sd`` is
# given. Both were set by simulating 10 to 50 tests, in steps of 0.5 to 2 standard deviations.
_BARTLETT, _STRONGER = 7, 14


@dataclass(frozen=True)
class DixonMood:
    """The estimates from a staircase test, as ``dixon_mood`` returns them.

    Attributes
    ----------
    mean : float
        The mean fatigue limit, in the tests' unit of stress.
    sd : float
        Its standard deviation between specimens, in the same unit. See ``sd_is_valid``.
    step : float
        The step between stress levels, in the same unit.
    spread : float
        The variance of the counted levels in units of the step, often written (N·B − A²) / N².
    counted : str
        The less frequent outcome, which the method counts: "failures" or "survivals".

    Examples
    --------
    >>> from fatlib import staircase
    >>> stress = [120, 110, 100, 110, 120, 130, 120, 110, 120, 110, 100, 90, 100, 110, 120]
    >>> failed = [1, 1, 0, 0, 0, 1, 1, 0, 1, 1, 1, 0, 0, 0, 1]
    >>> found = staircase.dixon_mood(stress, failed)
    >>> found.counted, round(found.spread, 2), found.sd_is_valid
    ('survivals', 0.82, True)
    """

    mean: float
    sd: float
    step: float
    spread: float
    counted: str

    @property
    def sd_is_valid(self) -> bool:
        """Whether ``spread`` exceeds 0.3, which the formula for ``sd`` requires."""
        return self.spread > 0.3


def dixon_mood(stress: ArrayLike, failed: ArrayLike) -> DixonMood:
    """Evaluate a staircase (up-and-down) test by the method of Dixon and Mood.

    The fatigue limit is taken to have a normal distribution. Only the less frequent outcome is
    counted, or the failures if both are equally frequent. With the step d:

        mean = average stress of the counted tests, − d/2 for failures or + d/2 for survivals
        sd   = 1.62 · d · (spread + 0.029)

    Here ``spread`` is the variance of the counted stresses divided by d².

    Parameters
    ----------
    stress : array_like
        The stress of each test in the order of testing, in any unit such as MPa. The levels must be
        equally spaced. If they are not, use ``probit``.
    failed : array_like of bool
        True for a failure, and False for a specimen that survived to the run-out limit.

    Returns
    -------
    DixonMood
        The ``mean`` fatigue limit and its standard deviation ``sd``, in the unit of ``stress``.

    Warns
    -----
    FatigueWarning
        If the tests break the up-and-down order, or if ``spread`` is 0.3 or less.

    References
    ----------
    Dixon and Mood, "A method for obtaining and analyzing sensitivity data", Journal of the American
    Statistical Association 43, 1948, 109-126.

    Examples
    --------
    >>> from fatlib import staircase
    >>> stress = [120, 110, 100, 110, 120, 130, 120, 110, 120, 110, 100, 90, 100, 110, 120]
    >>> failed = [1, 1, 0, 0, 0, 1, 1, 0, 1, 1, 1, 0, 0, 0, 1]
    >>> found = staircase.dixon_mood(stress, failed)
    >>> round(found.mean, 1), round(found.sd, 1)
    (110.7, 13.7)
    """
    stress, failed = _outcomes(stress, failed)
    step = _equal_step(stress)
    index = (stress - stress[0]) / step
    if (astray := np.flatnonzero(np.diff(index).round() != np.where(failed, -1, 1)[:-1])).size:
        warnings.warn(
            f"Test {astray[0] + 2} is not one step down after a failure or up after a survival. "
            "Dixon and Mood's method assumes that order; the probit fit does not.",
            FatigueWarning,
            stacklevel=2,
        )
    by_failures = failed.sum() <= (~failed).sum()
    counted = stress[failed == by_failures]
    spread = float(np.var(counted / step))
    mean = float(counted.mean() + (-step if by_failures else step) / 2)
    name = "failures" if by_failures else "survivals"
    result = DixonMood(mean, 1.62 * step * (spread + 0.029), step, spread, name)
    if not result.sd_is_valid:
        warnings.warn(
            "Dixon and Mood's standard deviation is valid only if the variance of the counted "
            f"levels, in steps, exceeds 0.3. Here it is {spread:.2f}. The step is too large for "
            "the scatter, so do not rely on the standard deviation.",
            FatigueWarning,
            stacklevel=2,
        )
    return result


@dataclass(frozen=True)
class Probit:
    """The normal distribution of the fatigue limit, as ``probit`` returns it.

    Attributes
    ----------
    mean : float
        The mean fatigue limit, in the tests' unit of stress.
    sd : float
        Its standard deviation between specimens, in the same unit. It is the maximum-likelihood
        estimate, and so differs from the ``sd`` of Dixon and Mood's approximate formula.

    Examples
    --------
    >>> from fatlib import staircase
    >>> stress = [120, 110, 100, 110, 120, 130, 120, 110, 120, 110, 100, 90, 100, 110, 120]
    >>> failed = [1, 1, 0, 0, 0, 1, 1, 0, 1, 1, 1, 0, 0, 0, 1]
    >>> fit = staircase.probit(stress, failed)
    >>> round(float(fit.probability(100)), 2)
    0.21
    """

    mean: float
    sd: float
    _stress: Floats = field(repr=False, compare=False)
    _failed: Flags = field(repr=False, compare=False)

    def probability(self, stress: ArrayLike) -> Floats:
        """Calculate the failure probability at a stress, Φ((stress − mean) / sd).

        Parameters
        ----------
        stress : array_like
            The stress, in the unit of the tests.

        Returns
        -------
        ndarray
            The probability of failure before the run-out limit.
        """
        return special.ndtr((positive("stress", stress) - self.mean) / self.sd)

    def mean_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Calculate the confidence interval of the mean, by the method of ``intervals``.

        Parameters
        ----------
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        low, high : float
            The ends, in the tests' unit of stress. An unbounded end is infinite.
        """
        return _Likelihood(self._stress, self._failed).mean_interval(self.mean, confidence)

    def sd_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Calculate the confidence interval of the standard deviation, as ``intervals`` does.

        Parameters
        ----------
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        low, high : float
            The ends, in the tests' unit of stress. An unbounded end is 0 or infinite.
        """
        return _Likelihood(self._stress, self._failed).sd_interval(self.sd, confidence)


def probit(stress: ArrayLike, failed: ArrayLike) -> Probit:
    """Fit a normal distribution of the fatigue limit to failures and survivals.

    The failure probability at the stress S is Φ((S − mean) / sd), where Φ is the standard normal
    distribution function. The fit is a probit regression, by maximum likelihood.

    Parameters
    ----------
    stress : array_like
        The stress of each test, in any unit such as MPa. Any order and any levels will do.
    failed : array_like of bool
        True for a failure, and False for a specimen that survived to the run-out limit.

    Returns
    -------
    Probit
        The ``mean`` fatigue limit and its standard deviation ``sd``, in the unit of ``stress``.

    Raises
    ------
    InputError
        If no specimen survived a stress above one at which another failed. The likelihood then has
        no maximum, but ``intervals`` still works.

    Examples
    --------
    >>> from fatlib import staircase
    >>> stress = [120, 110, 100, 110, 120, 130, 120, 110, 120, 110, 100, 90, 100, 110, 120]
    >>> failed = [1, 1, 0, 0, 0, 1, 1, 0, 1, 1, 1, 0, 0, 0, 1]
    >>> fit = staircase.probit(stress, failed)
    >>> round(fit.mean, 1), round(fit.sd, 1)
    (110.1, 12.6)
    """
    from statsmodels.discrete.discrete_model import Probit as Model

    stress, failed = _outcomes(stress, failed)
    if stress[failed].min() >= stress[~failed].max():
        raise InputError(
            "No specimen survived a stress above one at which another failed, so the likelihood "
            "has no maximum and the scatter cannot be distinguished from zero. Test more "
            "specimens, in smaller steps."
        )
    if stress[failed].mean() <= stress[~failed].mean():
        raise InputError(
            "Failures are no more common at higher stress. Check which outcome is marked as "
            "failed. If that is right, test more specimens, over a wider range of stress."
        )
    centre, unit = stress.mean(), stress.std()
    design = np.column_stack([np.ones_like(stress), (stress - centre) / unit])
    fit = Model(failed.astype(float), design).fit(disp=0, maxiter=100, warn_convergence=False)
    if not fit.mle_retvals["converged"]:
        raise InputError("The probit fit did not converge. Check the stresses for a typing error.")
    level, slope = fit.params
    return Probit(float(centre - unit * level / slope), float(unit / slope), stress, failed)


@dataclass(frozen=True)
class Intervals:
    """Confidence intervals for a staircase test, as ``intervals`` returns them.

    Attributes
    ----------
    mean : tuple of float
        The interval of the mean fatigue limit, in the tests' unit of stress. An unbounded end is
        infinite.
    sd : tuple of float
        The interval of its standard deviation, in that unit. An unbounded end is 0 or infinite.

    Examples
    --------
    >>> from fatlib import staircase
    >>> found = staircase.intervals([110, 100] * 8, [1, 0] * 8)
    >>> [round(end) for end in found.mean], found.sd[0]
    ([100, 110], 0.0)
    """

    mean: tuple[float, float]
    sd: tuple[float, float]


def intervals(
    stress: ArrayLike, failed: ArrayLike, confidence: float = 0.95, largest_sd: float = np.inf
) -> Intervals:
    """Calculate confidence intervals of the mean fatigue limit and of its standard deviation.

    They are profile-likelihood intervals of the probit model, with a small-sample correction of
    Bartlett's type that was calibrated by simulation. The stresses of the failures and of the
    survivals need not overlap.

    Parameters
    ----------
    stress : array_like
        The stress of each test, in any unit such as MPa, and in any order.
    failed : array_like of bool
        True for a failure, and False for a specimen that survived to the run-out limit.
    confidence : float
        The confidence level, between 0 and 1.
    largest_sd : float
        An upper bound on the standard deviation that you know from other tests, in the unit of
        ``stress``. Without one, a short staircase often leaves the interval of the mean unbounded.

    Returns
    -------
    Intervals
        The ends for the ``mean`` and for the ``sd``, in the unit of ``stress``.

    Examples
    --------
    >>> from fatlib import staircase
    >>> stress = [120, 110, 100, 110, 120, 130, 120, 110, 120, 110, 100, 90, 100, 110, 120]
    >>> failed = [1, 1, 0, 0, 0, 1, 1, 0, 1, 1, 1, 0, 0, 0, 1]
    >>> found = staircase.intervals(stress, failed, largest_sd=20)
    >>> [round(end) for end in found.mean]
    [91, 128]
    """
    probability("confidence", confidence)
    require("largest_sd", largest_sd, lambda sd: sd > 0, "positive")
    stress, failed = _outcomes(stress, failed)
    if stress[failed].min() >= stress[~failed].max():
        sd = np.diff(np.unique(stress)).min() / 20  # as likely as any smaller one, to all digits
    elif stress[failed].mean() > stress[~failed].mean():
        sd = probit(stress, failed).sd
    else:
        sd = np.inf
    likelihood, sd = _Likelihood(stress, failed, largest_sd), min(sd, largest_sd)
    if np.isinf(sd):
        return Intervals((-np.inf, np.inf), (0.0, np.inf))
    low, high = likelihood.sd_interval(sd, confidence)
    of_mean = likelihood.mean_interval(likelihood.best_mean(sd), confidence)
    return Intervals(of_mean, (low, min(high, largest_sd)))


def locati(failure_stress: ArrayLike, step: float) -> Floats:
    """Estimate a specimen's fatigue limit from a step test (Locati): failure stress − step / 2.

    The specimen runs a block of cycles at each of a series of rising stresses, until it fails. This
    estimate assumes that the blocks before the last do no damage.

    Parameters
    ----------
    failure_stress : array_like
        The stress of the block in which each specimen failed, in any unit such as MPa.
    step : float
        The rise in stress from one block to the next, in the same unit.

    Returns
    -------
    ndarray
        The fatigue limit of each specimen, in the same unit.

    Examples
    --------
    >>> from fatlib import staircase
    >>> staircase.locati([140, 150], step=10).tolist()
    [135.0, 145.0]
    """
    half = positive("step", step) / 2
    return positive("The limit", positive("failure_stress", failure_stress) - half)


def simulate(
    mean: float, sd: float, start: float, step: float, count: int, rng: np.random.Generator
) -> tuple[Floats, Flags]:
    """Simulate a staircase test on specimens whose fatigue limits have a normal distribution.

    The stress goes one step down after a failure, and one step up after a survival.

    Parameters
    ----------
    mean, sd : float
        The true mean and standard deviation of the fatigue limit, in any unit such as MPa.
    start, step : float
        The stress of the first test and the step between levels, in the same unit.
    count : int
        The number of specimens, at least 2.
    rng : numpy.random.Generator
        The source of random numbers.

    Returns
    -------
    stress : ndarray
        The stress of each test, in the order of testing.
    failed : ndarray of bool
        True for each failure.

    Examples
    --------
    With almost no scatter, the tests alternate about the mean:

    >>> import numpy as np
    >>> from fatlib import staircase
    >>> stress, failed = staircase.simulate(105, 0.1, 120, 10, 5, np.random.default_rng(1))
    >>> stress.tolist(), failed.tolist()
    ([120.0, 110.0, 100.0, 110.0, 100.0], [True, True, False, True, False])
    """
    positive("mean, sd, start and step", [mean, sd, start, step])
    strength = rng.normal(mean, sd, int(whole("count", count, 2)))
    stress = np.full(len(strength), float(start))
    for i in range(1, len(stress)):
        stress[i] = stress[i - 1] + (-step if stress[i - 1] >= strength[i - 1] else step)
    return stress, stress >= strength


def _outcomes(stress: ArrayLike, failed: ArrayLike) -> tuple[Floats, Flags]:
    stress = positive("stress", stress)
    failed = flags("failed", failed, stress.size)
    same_length(stress=stress, failed=failed)
    if failed.all() or not failed.any() or np.ptp(stress) == 0:
        raise InputError(
            "A fatigue limit needs both failures and survivals, at two stresses or more. "
            "Go on testing until the outcome changes."
        )
    return stress, failed


def _equal_step(stress: Floats) -> float:
    """The step between levels that are evenly spaced, with none left out."""
    levels, moves = np.unique(stress), np.abs(np.diff(stress))
    step = float(np.median(moves[moves > 0]))
    index = (levels - stress[0]) / step
    if np.abs(index - index.round()).max() <= _OFF_THE_STEP and np.diff(index.round()).max() == 1:
        return step
    # Levels that were rounded, as from ksi to whole MPa, have gaps that differ in the last digit.
    gaps = np.diff(levels)
    digit = next((10.0**-i for i in range(7) if np.allclose(levels, levels.round(i), 1e-12, 0)), 0)
    if np.ptp(gaps) < 1.5 * digit and digit <= gaps.mean() / 4:
        return float(gaps.mean())
    raise InputError(
        "Dixon and Mood's method needs levels one equal step apart, not "
        f"{', '.join(f'{level:.5g}' for level in levels[:12])}. Use the probit fit."
    )


class _Likelihood:
    """The probit deviance, with either parameter at its best for a value of the other."""

    def __init__(self, stress: Floats, failed: Flags, largest_sd: float = np.inf) -> None:
        outcomes = np.column_stack([stress, np.where(failed, 1, -1)])
        distinct, self.counts = np.unique(outcomes, axis=0, return_counts=True)
        self.stress, self.signs = distinct.T
        self.tests, self.span = len(stress), float(np.ptp(stress))
        self.bartlett = _BARTLETT if np.isinf(largest_sd) else _STRONGER
        self.sds = 1e-9 * self.span, min(largest_sd, 1e9 * self.span)

    def deviance(self, mean: float, sd: float) -> float:
        return -2 * float(self.counts @ special.log_ndtr(self.signs * (self.stress - mean) / sd))

    def best_mean(self, sd: float) -> float:
        ends = self.stress.min() - 8 * sd, self.stress.max() + 8 * sd
        return optimize.brentq(
            lambda mean: self.signs @ self._pulls(mean, sd), *ends, xtol=1e-7 * sd
        )

    def best_sd(self, mean: float) -> float:
        margins = self.signs * (self.stress - mean)

        def score(log_sd: float) -> float:
            return margins @ self._pulls(mean, np.exp(log_sd))

        least, most = np.log(self.sds)
        if score(most) <= 0:
            return self.sds[1]
        if score(least) >= 0:
            return self.sds[0]
        return np.exp(optimize.brentq(score, least, most, xtol=1e-5))

    def mean_interval(self, best: float, confidence: float) -> tuple[float, float]:
        def deviance(mean: float) -> float:
            return self.deviance(mean, self.best_sd(mean)) / (1 + self.bartlett / self.tests)

        return crossings(cache(deviance), best, self.span / 2, confidence)

    def sd_interval(self, best: float, confidence: float) -> tuple[float, float]:
        def deviance(log_sd: float) -> float:
            sd = np.exp(np.clip(log_sd, *np.log(self.sds)))
            return self.deviance(self.best_mean(sd), sd) / (1 + _STRONGER / self.tests)

        low, high = np.exp(crossings(cache(deviance), np.log(best), 1.0, confidence))
        return float(low), float(high)

    def _pulls(self, mean: float, sd: float) -> Floats:
        """The slope of each outcome's log-likelihood in its own z, but for a constant factor."""
        return self.counts / special.erfcx(self.signs * (mean - self.stress) / (sd * 2**0.5))
