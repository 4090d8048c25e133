"""S-N lines by maximum likelihood, for tests that may include run-outs (censored lives)."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fatlib import FatigueWarning, InputError
from fatlib._censored import SCATTERS, Estimate, estimate, f_ratio, group_lines
from fatlib._checks import Flags, Floats, lives, one_of, positive, same_length
from fatlib.basquin import Basquin
from fatlib.regression import FTest

__all__ = ["Groups", "LineFit", "compare_groups", "fit_line"]

_MOST_GROUPS = 100


@dataclass(frozen=True)
class LineFit:
    """An S-N line with its scatter, as ``fit_line`` returns it.

    With lognormal scatter and no run-outs, the confidence intervals are exact and equal those of
    least squares. Otherwise they are approximate.

    Attributes
    ----------
    line : Basquin
        The median S-N line.
    sd : float
        The standard deviation of log10 N, by maximum likelihood. With n failures, no run-outs and
        lognormal scatter, it is √((n − 2)/n) times the ``sd`` of ``regression.life_on_stress``.
    log_likelihood : float
        The maximum log-likelihood, for the probability density of log10 N.

    Notes
    -----
    ``analyses.sn`` and ``fatigue_limit.fit_limit`` report the log-likelihood for the density of ln
    N instead. For the same line, theirs is lower by ln(ln 10) = 0.834 for each failure. Subtract
    that from this value before you compare them.

    Examples
    --------
    >>> from fatlib import sn
    >>> stress = [200, 200, 150, 150, 100, 100]
    >>> cycles = [1e5, 2e5, 8e5, 1.6e6, 6e6, 1e7]
    >>> fit = sn.fit_line(stress, cycles, runout=[0, 0, 0, 0, 0, 1])
    >>> print(f"Median {fit.life(150):.2g}, design life {fit.lower_life(150):.2g} cycles")
    Median 9e+05, design life 1e+05 cycles
    >>> [round(end, 1) for end in fit.slope_interval()]
    [3.2, 8.7]
    """

    line: Basquin
    sd: float
    log_likelihood: float
    _estimate: Estimate = field(repr=False, compare=False)

    def life(self, stress: ArrayLike, p: float = 0.5) -> Floats:
        """Calculate the life at a stress, for a failure probability.

        Parameters
        ----------
        stress : array_like
            The stress, in the measure and unit of the tests.
        p : float
            The failure probability, between 0 and 1. The median is at 0.5.

        Returns
        -------
        ndarray
            The life in cycles by which the fraction ``p`` of specimens has failed.
        """
        return 10 ** self._estimate.quantile(_design(stress), p)

    def lower_life(self, stress: ArrayLike, p: float = 0.1, confidence: float = 0.95) -> Floats:
        """Calculate the design life: a one-sided lower tolerance limit, by the noncentral t.

        Parameters
        ----------
        stress : array_like
            The stress, in the measure and unit of the tests.
        p : float
            The failure probability. The defaults give 90 % survival with 95 % confidence.
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        ndarray
            The life in cycles. With this confidence, at most the fraction ``p`` fails earlier.
        """
        return 10 ** self._estimate.bound(_design(stress), p, confidence)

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
        low, high = self._estimate.interval(1, confidence)
        return -high, -low


def fit_line(
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    scatter: str = "lognormal",
) -> LineFit:
    """Fit Basquin's line, log10 N = intercept − slope · log10 S, by maximum likelihood.

    A run-out is right-censored: its life is known only to exceed its cycles. The scatter of log
    life is the same at every stress. With lognormal scatter and no run-outs, the line is the
    least-squares line of ASTM E739.

    Parameters
    ----------
    stress : array_like
        The stress of each test, in any one measure and unit, such as the amplitude in MPa.
    cycles : array_like
        The number of cycles of each test, to failure or to run-out.
    runout : array_like of bool, optional
        True for a run-out: a test that was stopped before failure, whose life is right-censored. By
        default every test is a failure.
    scatter : {"lognormal", "weibull"}
        The distribution of life at each stress.

    Returns
    -------
    LineFit
        The median ``line``, the standard deviation ``sd`` of log10 N, and the ``log_likelihood``.
        Its methods give lives, design lives and the confidence interval of the slope.

    Raises
    ------
    InputError
        If the failures lie at fewer than two stress levels, or life does not fall with stress.

    Notes
    -----
    ``sd`` is the maximum-likelihood estimate, which divides by the number of tests n. ASTM E739
    divides by n − 2, and so gets a larger value; ``regression.life_on_stress`` gives that one.

    The log-likelihood is that of log10 N. ``analyses.sn`` reports that of ln N, which for the same
    line is lower by ln(ln 10) = 0.834 for each failure.

    Examples
    --------
    >>> from fatlib import sn
    >>> stress = [200, 200, 150, 150, 100, 100]
    >>> cycles = [1e5, 2e5, 8e5, 1.6e6, 6e6, 1e7]
    >>> fit = sn.fit_line(stress, cycles, runout=[0, 0, 0, 0, 0, 1])
    >>> round(fit.line.slope, 2), round(fit.sd, 3)
    (5.96, 0.183)
    >>> print(f"{fit.line.strength(2e6):.0f} MPa at 2 million cycles")
    131 MPa at 2 million cycles
    """
    design, y, runout = _tests(stress, cycles, runout, scatter)
    found = estimate(SCATTERS[scatter], design, y, runout)
    if found.scale < 1e-9:
        warnings.warn(
            "The failures lie exactly on a line, so the scatter cannot be estimated and the "
            "confidence intervals have no meaning. Use more failures, with their lives as "
            "measured.",
            FatigueWarning,
            stacklevel=2,
        )
    line = Basquin(-float(found.coefficients[1]), float(found.quantile(np.array([1.0, 0]), 0.5)))
    return LineFit(line, found.scale * found.law.sd, found.log_likelihood, found)


@dataclass(frozen=True)
class Groups:
    """A comparison of the S-N lines of several groups, as ``compare_groups`` returns it.

    Attributes
    ----------
    lines : dict of Basquin
        The median line of each group, by its name. All have the same slope.
    parallel : FTest
        The test of a common slope. A small p-value is evidence that the slopes differ.
    same_level : FTest
        The test of one line for all groups, given a common slope. A small p-value is evidence that
        the groups differ in strength.

    Examples
    --------
    >>> from fatlib import sn
    >>> stress = [200, 200, 100, 100] * 2
    >>> cycles = [1e5, 2e5, 3e6, 6e6, 4e5, 7e5, 1.1e7, 2.5e7]
    >>> found = sn.compare_groups(stress, cycles, ["as built"] * 4 + ["polished"] * 4)
    >>> {name: round(float(line.strength(1e6))) for name, line in found.lines.items()}
    {'as built': 134, 'polished': 176}
    """

    lines: dict[Hashable, Basquin]
    parallel: FTest
    same_level: FTest

    def __repr__(self) -> str:
        return (
            f"<Groups: {len(self.lines)} lines, p = {self.parallel.p_value:.3g} for parallel, "
            f"p = {self.same_level.p_value:.3g} for same_level>"
        )


def compare_groups(
    stress: ArrayLike,
    cycles: ArrayLike,
    group: Iterable[Hashable],
    runout: ArrayLike | None = None,
    scatter: str = "lognormal",
) -> Groups:
    """Test whether groups of specimens share the slope of their S-N lines, or the whole line.

    Three models are fitted by maximum likelihood, each with one scatter for all groups: a single
    line, parallel lines, and separate lines. Their likelihood ratios are expressed as F tests,
    which are exact for lognormal scatter with no run-outs.

    Parameters
    ----------
    stress : array_like
        The stress of each test, in any one measure and unit, such as the amplitude in MPa.
    cycles : array_like
        The number of cycles of each test, to failure or to run-out.
    group : iterable
        The name or number of each test's group. There may be 2 to 100 groups, and each needs
        failures at two stress levels or more.
    runout : array_like of bool, optional
        True for a run-out: a test that was stopped before failure, whose life is right-censored. By
        default every test is a failure.
    scatter : {"lognormal", "weibull"}
        The distribution of life at each stress.

    Returns
    -------
    Groups
        The parallel ``lines``, and the tests ``parallel`` and ``same_level``.

    Examples
    --------
    These two groups have a common slope, but differ in strength:

    >>> from fatlib import sn
    >>> stress = [200, 200, 100, 100] * 2
    >>> cycles = [1e5, 2e5, 3e6, 6e6, 4e5, 7e5, 1.1e7, 2.5e7]
    >>> found = sn.compare_groups(stress, cycles, ["as built"] * 4 + ["polished"] * 4)
    >>> round(found.parallel.p_value, 2), round(found.same_level.p_value, 3)
    (0.95, 0.008)
    """
    design, y, runout = _tests(stress, cycles, runout, scatter)
    places: dict[Hashable, int] = {}
    index = np.array([places.setdefault(name, len(places)) for name in group])
    same_length(cycles=y, group=index)
    if not 2 <= len(places) <= _MOST_GROUPS:
        raise InputError(f"A comparison takes 2 to {_MOST_GROUPS} groups; here are {len(places)}.")
    law, count, centre = SCATTERS[scatter], len(places), float(design[:, 1].mean())
    x, shared = design[:, 1] - centre, np.zeros_like(index)
    _, _, one = group_lines(law, x, y, runout, levels=shared, slopes=shared)
    b, scale, parallel = group_lines(law, x, y, runout, levels=index, slopes=shared)
    _, _, free = group_lines(law, x, y, runout, levels=index, slopes=index)
    failures, medians = int((~runout).sum()), b + scale * law.quantile(np.array(0.5))
    return Groups(
        {
            name: Basquin(-float(b[-1]), float(medians[i] - b[-1] * centre))
            for name, i in places.items()
        },
        FTest(*f_ratio(free - parallel, failures, count + 1, 2 * count)),
        FTest(*f_ratio(parallel - one, failures, 2, count + 1)),
    )


def _tests(
    stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None, scatter: str
) -> tuple[Floats, Floats, Flags]:
    one_of("scatter", scatter, SCATTERS)
    design, (life, runout) = _design(stress), lives(cycles, runout)
    same_length(stress=design[..., 1], cycles=life)
    return design, np.log10(life), runout


def _design(stress: ArrayLike) -> Floats:
    logs = np.log10(positive("stress", stress))
    return np.stack([np.ones_like(logs), logs], axis=-1)
