"""Strength against the size of a defect: the slope of Kitagawa's diagram, and El Haddad's curve.

Sizes may be in any one measure and unit. A size of 0 is a specimen with no defect: it helps to fix
El Haddad's curve, and has no place on the line. Scatter is lognormal.
"""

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
    """The strength plain_limit / √(1 + size / length): flat for small defects, then of slope −1/2.

    >>> float(ElHaddad(plain_limit=300, length=100).strength(300))
    150.0
    """

    plain_limit: float
    length: float

    def __post_init__(self) -> None:
        positive("plain_limit and length", [self.plain_limit, self.length])

    def strength(self, size: ArrayLike) -> Floats:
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
    """The line strength ∝ size^``slope``, and the best of El Haddad's curves.

    ``el_haddad`` is None if the best length is 0 or infinite. ``sd`` is the deviation of log10
    strength about the line, and ``exponent`` that of the S-N lines, if lives were fitted. ``aic``
    compares line and curve on the tests with a defect: lower is better.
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
        """Student's for limits and Fieller's for lives; infinite if stress has no clear effect."""
        return self._line.span([0, 1], reach(self._line.found, confidence))

    def strength(self, size: ArrayLike) -> Floats:
        """The median strength on the line."""
        return _power_of_ten(self._line.value(1, np.log10(positive("size", size))))

    def strength_interval(self, size: float, confidence: float = 0.95) -> tuple[float, float]:
        row = [1, float(np.log10(positive("size", size)))]
        low, high = _power_of_ten(self._line.span(row, reach(self._line.found, confidence)))
        return float(low), float(high)

    def el_haddad_intervals(self, confidence: float = 0.95) -> dict[str, tuple[float, float]]:
        """Profile-likelihood intervals of the two constants; 0 or ∞ where the data set no limit."""
        best = self._at(self._profile.best).found
        failures = best.failures
        spare = failures - len(best.coefficients) - 1
        f = special.fdtri(1, spare, probability("confidence", confidence))
        most = self._profile.least_misfit + failures * np.log1p(f / spare)
        low, high = self._profile.interval(most)
        # At each length that is allowed, the level has as much room as the likelihood has left.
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
    """Least squares on log strength, from one fatigue limit a specimen or a series.

    >>> round(fit_limits([10, 80, 640], [400, 283, 200]).slope, 3)
    -0.167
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
    """Fit log N = a − m log S − k log size, whose slope is −k/m. A run-out is a lower bound.

    Strengths, and El Haddad's plain limit, are those at ``reference_cycles``.
    """
    size, stress = not_negative("size", size), positive("stress", stress)
    life, runout = lives(cycles, runout)
    same_length(size=size, stress=stress, cycles=life)
    y = np.log10(life / positive("reference_cycles", reference_cycles))
    _require_enough(size[~runout], 5, "failures")
    logs = np.log10([values[~runout & (size > 0)] for values in (size, stress)])
    if np.linalg.matrix_rank(logs - logs[:, :1], tol=1e-8) < 2:
        raise InputError(
            "These failures cannot tell the effect of stress from that of size. Test defects of "
            "like size at two stress levels or more."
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
