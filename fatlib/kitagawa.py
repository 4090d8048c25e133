"""Fatigue strength against defect size: the Kitagawa diagram and El Haddad's curve.

Sizes may be in any one measure and unit. A size of 0 marks a specimen with no defect, which counts
for El Haddad's curve but not for the straight line. The scatter is lognormal.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatlib import InputError
from fatlib._censored import NORMAL, Estimate, estimate
from fatlib._checks import Flags, Floats, lives, not_negative, positive, probability, same_length
from fatlib._profile import Profile
from fatlib._ratio import fieller, reach

__all__ = ["ElHaddad", "KitagawaFit", "fit_limits", "fit_lives"]

_BEYOND = 1000  # how far below the smallest size, and above the largest, the length is sought
_OPEN = -np.inf, np.inf


@dataclass(frozen=True)
class ElHaddad:
    """El Haddad's curve, strength = plain_limit / √(1 + size / length).

    On logarithmic axes it is flat for small defects, and has the slope −1/2 for large ones.

    Parameters
    ----------
    plain_limit : float
        The fatigue limit without a defect, in any unit such as MPa.
    length : float
        The intrinsic defect size a₀, in the measure and unit of the sizes, such as √area in µm.

    References
    ----------
    El Haddad, Topper and Smith, "Prediction of non propagating cracks", Engineering Fracture
    Mechanics 11, 1979, 573-584.

    Examples
    --------
    >>> from fatlib import kitagawa
    >>> float(kitagawa.ElHaddad(plain_limit=300, length=100).strength(300))
    150.0
    """

    plain_limit: float
    length: float

    def __post_init__(self) -> None:
        positive("plain_limit and length", [self.plain_limit, self.length])

    def strength(self, size: ArrayLike) -> Floats:
        """Calculate the fatigue strength with a defect.

        Parameters
        ----------
        size : array_like
            The defect size, in the unit of ``length``. It may be 0.

        Returns
        -------
        ndarray
            The strength, in the unit of ``plain_limit``.
        """
        return self.plain_limit / np.sqrt(1 + not_negative("size", size) / self.length)


@dataclass(frozen=True)
class _Relation:
    """A fit that gives log10 strength as a sum of its first coefficients, times a row.

    If it is ``of_lives``, its last coefficient is that of log10 S, and divides that sum.
    """

    found: Estimate
    of_lives: bool

    @property
    def exponent(self) -> float:
        return -float(self.found.coefficients[-1]) if self.of_lives else 1.0

    def value(self, *row: ArrayLike) -> Floats:
        terms = zip(self.found.coefficients, row, strict=False)
        return np.asarray(sum(b * np.asarray(x) for b, x in terms) / self.exponent)

    def span(self, row: list[float], errors: float) -> tuple[float, float]:
        if self.of_lives:
            return fieller(self.found, np.append(row, 0), -np.eye(len(row) + 1)[-1], errors)
        half = errors * np.sqrt(row @ self.found.covariance[:-1, :-1] @ row)
        return float(self.value(*row) - half), float(self.value(*row) + half)


@dataclass(frozen=True)
class KitagawaFit:
    """A straight line and El Haddad's curve, as ``fit_limits`` and ``fit_lives`` return them.

    Attributes
    ----------
    slope : float
        The slope of the line on logarithmic axes, strength ∝ size^slope.
    sd : float
        The standard deviation of log10 strength about the line, by maximum likelihood.
    exponent : float or None
        The slope k of the S-N lines if lives were fitted, and None if limits were.
    el_haddad : ElHaddad or None
        The best-fitting curve. It is None if the best length is 0 or infinite.
    aic : dict of float
        Akaike's information criterion for "line" and "El Haddad", on the tests with a defect. Lower
        is better.

    Examples
    --------
    >>> from fatlib import kitagawa
    >>> fit = kitagawa.fit_limits([0, 50, 100, 200, 400, 800], [300, 248, 210, 175, 132, 101])
    >>> round(float(fit.strength(300))), [round(end) for end in fit.strength_interval(300)]
    (144, [134, 156])
    >>> [round(end) for end in fit.el_haddad_intervals()["length"]]
    [90, 110]
    """

    slope: float
    sd: float
    exponent: float | None
    el_haddad: ElHaddad | None
    aic: dict[str, float]
    _line: _Relation = field(repr=False, compare=False)
    _profile: Profile = field(repr=False, compare=False)
    _at: Callable[[float], _Relation] = field(repr=False, compare=False)

    def slope_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Calculate the confidence interval of ``slope``: Student's, or Fieller's for lives.

        Parameters
        ----------
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        low, high : float
            The ends. They are infinite if stress has no clear effect on life.
        """
        return self._line.span([0, 1], reach(self._line.found, confidence))

    def strength(self, size: ArrayLike) -> Floats:
        """Calculate the median fatigue strength on the straight line.

        Parameters
        ----------
        size : array_like
            The defect size, in the unit of the tests. It must be positive.

        Returns
        -------
        ndarray
            The strength, in the tests' unit of stress.
        """
        return _power_of_ten(self._line.value(1, np.log10(positive("size", size))))

    def strength_interval(self, size: float, confidence: float = 0.95) -> tuple[float, float]:
        """Calculate the confidence interval of the median strength on the straight line.

        Parameters
        ----------
        size : float
            The defect size, in the unit of the tests.
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        low, high : float
            The ends, in the tests' unit of stress.
        """
        row = [1, float(np.log10(positive("size", size)))]
        low, high = _power_of_ten(self._line.span(row, reach(self._line.found, confidence)))
        return float(low), float(high)

    def el_haddad_intervals(self, confidence: float = 0.95) -> dict[str, tuple[float, float]]:
        """Calculate profile-likelihood confidence intervals of El Haddad's two constants.

        Parameters
        ----------
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        dict of tuple
            The ends for "plain_limit" and "length", each in the unit of its constant. An unbounded
            end is 0 or infinite.
        """
        best = self._at(self._profile.best).found
        failures = best.failures
        spare = failures - len(best.coefficients) - 1
        f = special.fdtri(1, spare, probability("confidence", confidence))
        most = self._profile.least_misfit + failures * np.log1p(f / spare)
        low, high = self._profile.interval(most)
        # At each allowed length, the level may use the rest of the allowed fall in likelihood.
        searched = np.exp([self._profile.logs[0], self._profile.logs[-1]])
        ends = np.log(np.clip([low, high], *searched))
        across = np.exp(ends[0] + np.ptp(ends) * (1 - np.cos(np.linspace(0, np.pi, 21))) / 2)
        levels: list[float] = []
        for curve in map(self._at, [self._profile.best, *across]):
            left = max(np.expm1((most + 2 * curve.found.log_likelihood) / failures), 0)
            levels += curve.span([1], np.sqrt(failures * left)) if curve.exponent > 0 else _OPEN
        least, greatest = _power_of_ten([min(levels), max(levels)]).tolist()
        return {"plain_limit": (least, greatest if low else np.inf), "length": (low, high)}


def fit_limits(size: ArrayLike, limit: ArrayLike) -> KitagawaFit:
    """Fit a Kitagawa diagram to fatigue limits, by least squares on log strength.

    Two models are fitted: the line strength ∝ size^slope, and El Haddad's curve strength =
    plain_limit / √(1 + size / length). At least 3 limits must belong to a defect, at 2 sizes or
    more.

    Parameters
    ----------
    size : array_like
        The defect size of each test, in any one measure and unit, such as √area in µm. A size of 0
        marks a specimen with no defect, which counts for El Haddad's curve but not for the line.
    limit : array_like
        The fatigue limit of each specimen or series, in any one unit such as MPa.

    Returns
    -------
    KitagawaFit
        The ``slope`` of the line, the curve ``el_haddad``, and their ``aic``.

    References
    ----------
    Kitagawa and Takahashi, "Applicability of fracture mechanics to very small cracks or the cracks
    in the early stage", Second International Conference on Mechanical Behavior of Materials, 1976,
    627-631.

    Examples
    --------
    >>> from fatlib import kitagawa
    >>> fit = kitagawa.fit_limits([0, 50, 100, 200, 400, 800], [300, 248, 210, 175, 132, 101])
    >>> round(fit.slope, 2), round(fit.el_haddad.plain_limit), round(fit.el_haddad.length)
    (-0.33, 301, 99)
    """
    size, limit = not_negative("size", size), positive("limit", limit)
    same_length(size=size, limit=limit)
    none = np.zeros(len(size), dtype=bool)
    _require_enough(size, 3, "limits")

    def fit(rows: Flags, factor: Floats, *columns: Floats) -> _Relation:
        design = np.column_stack([np.ones(rows.sum()), *columns])
        return _Relation(
            estimate(NORMAL, design, np.log10(limit * factor)[rows], none[rows]), False
        )

    return _fit(size, fit)


def fit_lives(
    size: ArrayLike,
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    *,
    reference_cycles: float,
) -> KitagawaFit:
    """Fit a Kitagawa diagram to the lives of specimens with defects, by maximum likelihood.

    The line comes from log N = a − k · log S − q · log size, with lognormal scatter, and has the
    slope −q/k. El Haddad's curve is fitted too. At least 5 specimens with a defect must have
    failed, at 2 sizes or more.

    Parameters
    ----------
    size : array_like
        The defect size of each test, in any one measure and unit, such as √area in µm. A size of 0
        marks a specimen with no defect, which counts for El Haddad's curve but not for the line.
    stress : array_like
        The stress of each test, in any one measure and unit, such as the amplitude in MPa.
    cycles : array_like
        The number of cycles of each test, to failure or to run-out.
    runout : array_like of bool, optional
        True for a run-out: a test that was stopped before failure, whose life is right-censored. By
        default every test is a failure.
    reference_cycles : float
        The life, in cycles, at which the strengths and El Haddad's plain limit are stated.

    Returns
    -------
    KitagawaFit
        The ``slope`` of the line, the S-N slope k as ``exponent``, and the curve ``el_haddad``.

    References
    ----------
    Kitagawa and Takahashi, "Applicability of fracture mechanics to very small cracks or the cracks
    in the early stage", Second International Conference on Mechanical Behavior of Materials, 1976,
    627-631.

    Examples
    --------
    >>> from fatlib import kitagawa
    >>> size, stress = [50, 50, 200, 200, 800, 800], [250, 200] * 3
    >>> cycles = [9e5, 4e6, 2.5e5, 8e5, 5e4, 2.2e5]
    >>> fit = kitagawa.fit_lives(size, stress, cycles, reference_cycles=1e6)
    >>> round(fit.slope, 2), round(float(fit.strength(100)))
    (-0.17, 221)
    """
    size, stress = not_negative("size", size), positive("stress", stress)
    life, runout = lives(cycles, runout)
    same_length(size=size, stress=stress, cycles=life)
    y = np.log10(life / positive("reference_cycles", reference_cycles))
    _require_enough(size[~runout], 5, "failures")
    logs = np.log10([values[~runout & (size > 0)] for values in (size, stress)])
    if np.linalg.matrix_rank(logs - logs[:, :1], tol=1e-8) < 2:
        raise InputError(
            "These failures cannot separate the effect of stress from that of size. Test defects "
            "of similar size at two stress levels or more."
        )

    def fit(rows: Flags, factor: Floats, *columns: Floats) -> _Relation:
        design = np.column_stack([np.ones(rows.sum()), *columns, np.log10(stress * factor)[rows]])
        return _Relation(estimate(NORMAL, design, y[rows], runout[rows]), True)

    return _fit(size, fit)


def _require_enough(size: Floats, least: int, what: str) -> None:
    defects = size[size > 0]
    if len(defects) < least or np.ptp(defects) == 0:
        raise InputError(
            f"A slope needs at least {least} {what} with a defect, at 2 sizes or more; here are "
            f"{len(defects)} at {len(np.unique(defects))}. Test more defects, of other sizes."
        )


def _fit(size: Floats, fit: Callable[..., _Relation]) -> KitagawaFit:
    """``fit`` takes the rows to use, a factor on each stress, and any column of log size."""
    flawed = size > 0
    line = fit(flawed, np.ones_like(size), np.log10(size[flawed]))
    if line.exponent < 0.1:
        raise InputError(
            "Life does not fall as stress rises, so it gives no strength. Check the columns and "
            "their units, or test over a wider range of stress."
        )

    def scan(rows: Flags) -> tuple[Profile, Callable[[float], _Relation]]:
        @cache
        def at(length: float) -> _Relation:  # given the length, the curve is one level
            return fit(rows, np.sqrt(1 + size / length))

        ends = size[flawed].min() / _BEYOND, size.max() * _BEYOND
        return Profile.scan(lambda x: -2 * at(x).found.log_likelihood, *ends, step=1.0), at

    profile, at = scan(np.ones_like(flawed))
    best, curve = at(profile.best), None
    if not profile.is_on_a_bound and best.exponent >= 0.1:
        curve = ElHaddad(float(_power_of_ten(best.value(1))), profile.best)
    rival = profile if flawed.all() else scan(flawed)[0]
    penalty = 2 * (len(line.found.coefficients) + 1)
    return KitagawaFit(
        float(line.value(0, 1)),
        line.found.scale / line.exponent,
        line.exponent if line.of_lives else None,
        curve,
        {
            "line": penalty - 2 * line.found.log_likelihood,
            "El Haddad": penalty + rival.least_misfit,
        },
        line,
        profile,
        at,
    )


def _power_of_ten(logs: ArrayLike) -> Floats:
    with np.errstate(over="ignore", under="ignore"):
        return np.power(10.0, logs)
