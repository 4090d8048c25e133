"""The multifractal law of Montagnoli, Invernizzi and Carpinteri for stress, life and size."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatlib import FatigueWarning, InputError
from fatlib._censored import SCATTERS, Estimate, Standard, estimate, f_ratio
from fatlib._checks import (
    Flags,
    Floats,
    lives,
    not_negative,
    one_of,
    positive,
    probability,
    same_length,
)
from fatlib._profile import Profile
from fatlib._ratio import fieller, reach
from fatlib.basquin import Basquin
from fatlib.multifractal import strength_ratio
from fatlib.regression import FTest

__all__ = ["Levels", "SizeLaw", "SizeLawFit", "fit_levels", "fit_size_law"]

_BEYOND = 1000  # l_ch is sought from this far below the smallest size to as far above the largest
_MOST_LEVELS = 15  # memory grows as their square


@dataclass(frozen=True)
class SizeLaw:
    """The multifractal S-N curve, whose strength falls with the size of the specimen.

    At the stress S the median life is

        N = (strength_inf / S)^exponent · (1 + l_ch / size)^(exponent / 2)

    Parameters
    ----------
    strength_inf : float
        The strength of an infinitely large specimen at one cycle, in the measure and unit of S,
        such as MPa.
    exponent : float
        The slope k of the S-N line, which is the same for all sizes.
    l_ch : float
        The material's characteristic length, in the unit of size, such as mm. At 0 there is no size
        effect.

    References
    ----------
    Montagnoli, Invernizzi and Carpinteri, "Multi-Fractal Scaling Law applied to VHCF with an
    emphasis on statistical fluctuations", 23rd European Conference on Fracture, 2022.

    Examples
    --------
    >>> from fatlib import size_law
    >>> law = size_law.SizeLaw(strength_inf=759, exponent=19.7, l_ch=1.9)
    >>> round(float(law.strength(cycles=1e9, size=3)), 1)
    338.8
    """

    strength_inf: float
    exponent: float
    l_ch: float

    def __post_init__(self) -> None:
        positive("strength_inf and exponent", [self.strength_inf, self.exponent])
        not_negative("l_ch", self.l_ch)

    def strength(self, cycles: ArrayLike, size: ArrayLike) -> Floats:
        """Calculate the median fatigue strength at a life and a size.

        Parameters
        ----------
        cycles : array_like
            The life in cycles.
        size : array_like
            The size, in the unit of ``l_ch``. It may be infinite.

        Returns
        -------
        ndarray
            The strength, in the unit of ``strength_inf``.
        """
        return self._asymptote.strength(cycles) * strength_ratio(size, self.l_ch)

    def life(self, stress: ArrayLike, size: ArrayLike) -> Floats:
        """Calculate the median life at a stress and a size.

        Parameters
        ----------
        stress : array_like
            The stress, in the measure and unit of ``strength_inf``.
        size : array_like
            The size, in the unit of ``l_ch``. It may be infinite.

        Returns
        -------
        ndarray
            The life in cycles.
        """
        return self._asymptote.life(positive("stress", stress) / strength_ratio(size, self.l_ch))

    @property
    def _asymptote(self) -> Basquin:
        return Basquin.through(self.strength_inf, 1, self.exponent)


@dataclass(frozen=True)
class SizeLawFit:
    """A fitted ``SizeLaw`` and two alternative models, as ``fit_size_law`` returns them.

    Attributes
    ----------
    law : SizeLaw
        The multifractal law of the median life.
    sd : float
        The standard deviation of log10 N, by maximum likelihood.
    size_effect : FTest
        The test of the law against no size effect. A small p-value is evidence of a size effect.
    aic : dict of float
        Akaike's information criterion for "multifractal", "power law" and "no size effect", from
        the likelihood of log10 N. Lower is better, and a difference under 2 is inconclusive.
    power : float
        The exponent of the alternative power law, strength ∝ size^power.

    Examples
    --------
    >>> from fatlib import size_law
    >>> size = [2] * 4 + [8] * 4 + [32] * 4
    >>> stress = [300, 300, 250, 250] * 3
    >>> cycles = [9e6, 1.3e7, 6e7, 8e7, 9e5, 1.2e6, 5e6, 8e6, 4e5, 5e5, 2.2e6, 3.2e6]
    >>> fit = size_law.fit_size_law(size, stress, cycles)
    >>> [round(end, 1) for end in fit.intervals()["l_ch"]]
    [1.6, 2.7]
    >>> min(fit.aic, key=fit.aic.get)
    'multifractal'
    """

    law: SizeLaw
    sd: float
    size_effect: FTest
    aic: dict[str, float]
    power: float
    _profile: Profile = field(repr=False, compare=False)
    _at: Callable[[float], Estimate] = field(repr=False, compare=False)
    _power: Estimate | None = field(default=None, repr=False, compare=False)

    def power_strength(self, cycles: ArrayLike, size: ArrayLike) -> Floats:
        """Calculate the median fatigue strength by the power law, instead of the multifractal law.

        Parameters
        ----------
        cycles : array_like
            The life in cycles.
        size : array_like
            The size, in the unit of the tests.

        Returns
        -------
        ndarray
            The strength, in the tests' unit of stress.
        """
        assert self._power is not None
        level = self._power.quantile(np.eye(3)[0], 0.5) - np.log10(positive("cycles", cycles))
        return 10 ** (level / -self._power.coefficients[1]) * positive("size", size) ** self.power

    def power_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Calculate Fieller's confidence interval of the exponent ``power``.

        Parameters
        ----------
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        low, high : float
            The ends. They are infinite if life does not clearly fall with stress.
        """
        assert self._power is not None
        _, of_stress, of_size = np.eye(3)
        return fieller(self._power, of_size, -of_stress, reach(self._power, confidence))

    def intervals(self, confidence: float = 0.95) -> dict[str, tuple[float, float]]:
        """Calculate profile-likelihood confidence intervals of the law's three constants.

        Parameters
        ----------
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        dict of tuple
            The ends for "strength_inf", "exponent" and "l_ch", each in the unit of its constant. An
            unbounded end is 0 or infinite.
        """
        failures = self._at(self._profile.best).failures
        f = special.fdtri(1, failures - 3, probability("confidence", confidence))
        most = self._profile.least_misfit + failures * np.log1p(f / (failures - 3))
        low, high = self._profile.interval(most)
        # At each allowed l_ch, the line may use the rest of the allowed fall in likelihood.
        searched = np.exp([self._profile.logs[0], self._profile.logs[-1]])
        ends = np.log(np.clip([low, high], *searched))
        across = np.exp(ends[0] + np.ptp(ends) * (1 - np.cos(np.linspace(0, np.pi, 11))) / 2)
        reached = []
        for found in map(self._at, [self._profile.best, *across]):
            allowed = np.sqrt(
                failures * max(np.expm1((most + 2 * found.log_likelihood) / failures), 0)
            )
            values, errors = _constants(found)
            reached += [values - allowed * errors, values + allowed * errors]
        least, greatest = np.min(reached, axis=0).tolist(), np.max(reached, axis=0).tolist()
        return {
            "strength_inf": (10 ** least[0] if high < np.inf else 0.0, 10 ** min(greatest[0], 300)),
            "exponent": (least[1], greatest[1]),
            "l_ch": (low, high),
        }


def fit_size_law(
    size: ArrayLike,
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    method: str = "lognormal",
) -> SizeLawFit:
    """Fit the multifractal law to tests of several specimen sizes.

    The three constants of the median life at the stress S are fitted together:

        N = (strength_inf / S)^exponent · (1 + l_ch / size)^(exponent / 2)

    ``strength_inf`` is the strength of an infinitely large specimen at one cycle, in the unit of
    ``stress``; it is not a fatigue limit. ``exponent`` is the S-N slope. ``l_ch`` is the
    characteristic length, in the unit of ``size``: the size effect fades in specimens that are
    much larger than this.

    The fit needs at least 5 failures, at 2 sizes or more.

    Parameters
    ----------
    size : array_like
        The size of each specimen, such as its diameter, in any one unit such as mm.
    stress : array_like
        The stress of each test, in any one measure and unit, such as the amplitude in MPa.
    cycles : array_like
        The number of cycles of each test, to failure or to run-out.
    runout : array_like of bool, optional
        True for a run-out: a test that was stopped before failure, whose life is right-censored. By
        default every test is a failure.
    method : {"lognormal", "weibull", "least_squares"}
        The first two are maximum likelihood with that distribution of life, and treat run-outs as
        censored. "least_squares" fits log N and omits the run-outs, which biases the exponent low.

    Returns
    -------
    SizeLawFit
        The fitted ``law``, the standard deviation ``sd`` of log10 N, and a comparison with two
        alternative models: a power law of size, and no size effect.

    Warns
    -----
    FatigueWarning
        If the 95 % confidence interval of l_ch is unbounded.

    References
    ----------
    Montagnoli, Invernizzi and Carpinteri, "Multi-Fractal Scaling Law applied to VHCF with an
    emphasis on statistical fluctuations", 23rd European Conference on Fracture, 2022.

    Examples
    --------
    >>> from fatlib import size_law
    >>> size = [2] * 4 + [8] * 4 + [32] * 4
    >>> stress = [300, 300, 250, 250] * 3
    >>> cycles = [9e6, 1.3e7, 6e7, 8e7, 9e5, 1.2e6, 5e6, 8e6, 4e5, 5e5, 2.2e6, 3.2e6]
    >>> law = size_law.fit_size_law(size, stress, cycles).law
    >>> round(law.exponent, 1), round(law.l_ch, 1)
    (9.9, 2.1)
    """
    scatter, size, stress, y, runout = _tests(size, stress, cycles, runout, method)
    if (sizes := len(np.unique(size[~runout]))) < 2 or (~runout).sum() < 5:
        raise InputError(
            "A size law needs at least 5 failures, at 2 sizes or more; here are "
            f"{(~runout).sum()} at {sizes}. Test more sizes, or fit one S-N line."
        )

    def fit(*columns: Floats) -> Estimate:
        return estimate(
            scatter, np.column_stack([np.ones_like(y), *map(np.log10, columns)]), y, runout
        )

    @cache
    def at(l_ch: float) -> Estimate:  # given l_ch, the law is a straight line
        return fit(stress / np.sqrt(1 + l_ch / size))

    none, power = at(0.0), fit(stress, size)
    profile = Profile.scan(
        lambda l_ch: -2 * at(l_ch).log_likelihood,
        size.min() / _BEYOND,
        size.max() * _BEYOND,
        step=1.0,
    )
    l_ch = 0.0 if none.log_likelihood >= -profile.least_misfit / 2 else profile.best
    best = at(l_ch)
    (log_strength, exponent), _ = _constants(best)
    if exponent < 0.1:
        raise InputError("Life does not fall as stress rises. Check the columns and their units.")
    rivals = {"multifractal": (best, 4), "power law": (power, 4), "no size effect": (none, 3)}
    result = SizeLawFit(
        SizeLaw(float(10**log_strength), float(exponent), l_ch),
        best.scale * scatter.sd,
        FTest(*f_ratio(best.log_likelihood - none.log_likelihood, best.failures, 2, 3)),
        {name: 2 * (count - found.log_likelihood) for name, (found, count) in rivals.items()},
        float(-power.coefficients[2] / power.coefficients[1]),
        profile,
        at,
        power,
    )
    low, high = result.intervals()["l_ch"]
    if low == 0 or high == np.inf:
        if low == 0:
            cause = "they are consistent with no size effect"
        else:
            cause = "they show no asymptote of strength at large sizes"
        warnings.warn(
            f"These tests cannot determine l_ch: its 95 % confidence interval is {low:.3g} to "
            f"{high:.3g}, so {cause}. Test more specimens, over a wider range of sizes.",
            FatigueWarning,
            stacklevel=2,
        )
    return result


@dataclass(frozen=True)
class Levels:
    """Parallel S-N lines, one for each specimen size, as ``fit_levels`` returns them.

    Attributes
    ----------
    sizes : tuple of float
        The sizes with at least one failure, in ascending order and in the tests' unit.
    ratios : tuple of float
        The ratio of the fatigue strength of each size to that of the largest.
    exponent : float
        The common slope k of the S-N lines.
    parallel : FTest or None
        The test of the common slope against a slope for each size. A small p-value is evidence that
        the slopes differ. It is None if there are too few tests.

    Examples
    --------
    >>> from fatlib import size_law
    >>> size = [2] * 4 + [8] * 4 + [32] * 4
    >>> stress = [300, 300, 250, 250] * 3
    >>> cycles = [9e6, 1.3e7, 6e7, 8e7, 9e5, 1.2e6, 5e6, 8e6, 4e5, 5e5, 2.2e6, 3.2e6]
    >>> levels = size_law.fit_levels(size, stress, cycles)
    >>> [round(value, 2) for value in levels.step(2, 8)]
    [1.27, 1.21, 1.34]
    """

    sizes: tuple[float, ...]
    ratios: tuple[float, ...]
    exponent: float
    parallel: FTest | None
    _found: Estimate = field(repr=False, compare=False)
    _tested: int = field(repr=False)

    def ratio_intervals(self, confidence: float = 0.95) -> list[tuple[float, float]]:
        """Calculate Fieller's confidence intervals of ``ratios``.

        Parameters
        ----------
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        list of tuple
            The ends for each size except the largest. Unbounded ends are 0 and infinity.
        """
        return [self.step(size, self.sizes[-1], confidence)[1:] for size in self.sizes[:-1]]

    def step(
        self, smaller: float, larger: float, confidence: float = 0.95
    ) -> tuple[float, float, float]:
        """Calculate the ratio of the fatigue strengths of two tested sizes.

        Parameters
        ----------
        smaller, larger : float
            Two of ``sizes``.
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        ratio : float
            The strength of ``smaller`` divided by that of ``larger``.
        low, high : float
            The ends of Fieller's confidence interval of the ratio.
        """
        first, second = self._place(smaller), self._place(larger)
        _, of_stress, *of_sizes = np.eye(len(self.sizes) + 1)
        levels = [*of_sizes, 0 * of_stress]  # each is counted from that of the largest size
        errors = reach(self._found, confidence)
        logs = fieller(self._found, levels[first] - levels[second], -of_stress, errors)
        with np.errstate(over="ignore"):
            low, high = np.power(10.0, logs).tolist()
        return self.ratios[first] / self.ratios[second], low, high

    def _place(self, size: float) -> int:
        place = int(np.argmin(np.abs(np.subtract(self.sizes, size))))
        if not np.isclose(self.sizes[place], size, rtol=1e-6, atol=0):
            tested = ", ".join(f"{each:.7g}" for each in self.sizes)
            raise InputError(f"No test of the size {size:g} failed. Choose from: {tested}.")
        return place

    def lack_of_fit(self, fit: SizeLawFit) -> dict[str, FTest]:
        """Test the multifractal law and the power law against these parallel lines.

        Parameters
        ----------
        fit : SizeLawFit
            The result of ``fit_size_law`` for the same tests and the same method.

        Returns
        -------
        dict of FTest
            The tests of "multifractal" and "power law". A small p-value is evidence against that
            law. It is empty with fewer than three sizes, or too few failures.
        """
        failures, free = self._found.failures, self._tested + 1
        if self._tested < 3 or failures <= free:
            return {}
        # On its bound of 0, l_ch has bought no fit, and so costs no degree of freedom.
        constants = {"multifractal": 3 if fit.law.l_ch else 2, "power law": 3}
        gains = {name: self._found.log_likelihood - (4 - fit.aic[name] / 2) for name in constants}
        return {
            name: FTest(*f_ratio(gains[name], failures, constants[name], free)) for name in gains
        }


def fit_levels(
    size: ArrayLike,
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    method: str = "lognormal",
) -> Levels:
    """Fit parallel S-N lines, one for each specimen size, without assuming a size law.

    The model is log10 N = a(size) − k · log10 S, with a separate intercept a for each of 2 to 15
    sizes. At least one size must have failures at two stress levels.

    Parameters
    ----------
    size : array_like
        The size of each specimen, such as its diameter, in any one unit such as mm.
    stress : array_like
        The stress of each test, in any one measure and unit, such as the amplitude in MPa.
    cycles : array_like
        The number of cycles of each test, to failure or to run-out.
    runout : array_like of bool, optional
        True for a run-out: a test that was stopped before failure, whose life is right-censored. By
        default every test is a failure.
    method : {"lognormal", "weibull", "least_squares"}
        The first two are maximum likelihood with that distribution of life, and treat run-outs as
        censored. "least_squares" fits log N and omits the run-outs, which biases the exponent low.

    Returns
    -------
    Levels
        The ``sizes``, the ``ratios`` of their strengths to that of the largest, and the slope k as
        ``exponent``.

    Examples
    --------
    >>> from fatlib import size_law
    >>> size = [2] * 4 + [8] * 4 + [32] * 4
    >>> stress = [300, 300, 250, 250] * 3
    >>> cycles = [9e6, 1.3e7, 6e7, 8e7, 9e5, 1.2e6, 5e6, 8e6, 4e5, 5e5, 2.2e6, 3.2e6]
    >>> levels = size_law.fit_levels(size, stress, cycles)
    >>> levels.sizes, [round(ratio, 2) for ratio in levels.ratios]
    ((2.0, 8.0, 32.0), [1.38, 1.09, 1.0])
    """
    scatter, size, stress, y, runout = _tests(size, stress, cycles, runout, method)
    tested, sizes, failures = len(np.unique(size)), np.unique(size[~runout]), int((~runout).sum())
    if tested > _MOST_LEVELS:
        raise InputError(
            f"A level for each size is fitted for up to {_MOST_LEVELS} sizes; here are {tested}. "
            "Round the sizes to their nominal values."
        )
    # A size with only run-outs has no finite level. At an infinite one its likelihood is 1.
    kept = np.isin(size, sizes)
    size, stress, y, runout = size[kept], stress[kept], y[kept], runout[kept]
    sloped = [b for b in sizes if np.ptp(stress[(size == b) & ~runout]) > 0]
    if len(sizes) < 2 or not sloped or failures < len(sizes) + 2:
        raise InputError(
            "A level for each size needs failures at 2 sizes or more, 2 more failures than sizes, "
            "and one size that failed at two stresses. Test more specimens of each size."
        )
    x = np.log10(stress)
    design = np.column_stack([np.ones_like(x), x, *(size == b for b in sizes[:-1])])
    found, parallel = estimate(scatter, design, y, runout), None
    if (exponent := -float(found.coefficients[1])) < 0.1:
        raise InputError("Within a size, life does not fall as stress rises. Test more stresses.")
    own = np.column_stack([design, *((size == b) * (x - x.mean()) for b in sloped[1:])])
    if design.shape[1] < own.shape[1] < failures:
        gain = estimate(scatter, own, y, runout).log_likelihood - found.log_likelihood
        parallel = FTest(*f_ratio(gain, failures, design.shape[1], own.shape[1]))
    ratios = 10 ** np.append(found.coefficients[2:] / exponent, 0)
    return Levels(tuple(sizes.tolist()), tuple(ratios.tolist()), exponent, parallel, found, tested)


def _tests(
    size: ArrayLike, stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None, method: str
) -> tuple[Standard, Floats, Floats, Floats, Flags]:
    """The method's scatter, and the size, stress, log10 N and flag of each test that it uses."""
    one_of("method", method, (*SCATTERS, "least_squares"))
    size, stress = positive("size", size), positive("stress", stress)
    life, runout = lives(cycles, runout)
    same_length(size=size, stress=stress, cycles=life)
    used = ~runout if method == "least_squares" else np.ones_like(runout)
    scatter = SCATTERS.get(method, SCATTERS["lognormal"])
    return scatter, size[used], stress[used], np.log10(life[used]), runout[used]


def _constants(found: Estimate) -> tuple[Floats, Floats]:
    """log10 of the median's intercept in stress, and the exponent, with their standard errors."""
    median = float(found.law.quantile(np.array(0.5)))
    exponent = -found.coefficients[1]
    log_strength = (found.coefficients[0] + median * found.scale) / exponent
    jacobian = np.array([np.array([1, log_strength, median]) / exponent, [0, -1, 0]])
    errors = np.sqrt(np.diag(jacobian @ found.covariance @ jacobian.T))
    return np.array([log_strength, exponent]), errors
