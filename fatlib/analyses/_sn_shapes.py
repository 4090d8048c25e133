"""The shapes of an S-N curve, each fitted to one series and asked the same questions.

Stresses are those of the series, and log-likelihoods those of ln N. The constants in a summary
are for log10, as everywhere in the results.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatlib import InputError, _families, _limit_likelihood, _two_slopes
from fatlib._censored import NORMAL, SCATTERS, Estimate, estimate, likelihood_drop
from fatlib._checks import Floats, positive
from fatlib._growing_scatter import GrowingScatter
from fatlib._ratio import fieller, reach
from fatlib.analyses._sn_series import Series
from fatlib.basquin import Basquin
from fatlib.fatigue_limit import FEWEST

TITLES = {
    "line": "Line",
    "knee": "Line with a knee",
    "random_limit": "Random fatigue limit",
    "two_slopes": "Two slopes",
}
MOST_FOR_RANDOM_LIMIT = 2000  # failures: each takes a quadrature at every step of the fit
LN10 = float(np.log(10))


@dataclass(frozen=True)
class Line:
    """``estimate`` is of log10 N on log10 S. ``free`` is the same before γ was held to 0 to 1."""

    estimate: Estimate
    free: Estimate
    gamma: float | None
    name = "line"
    constants = 2  # of the median curve

    @property
    def basquin(self) -> Basquin:
        first = np.eye(len(self.estimate.coefficients))[0]
        slope = -float(self.estimate.coefficients[1])
        return Basquin(slope, float(self.estimate.quantile(first, 0.5)))

    @property
    def sd(self) -> float:
        return self.estimate.scale * self.estimate.law.sd

    @property
    def log_likelihood(self) -> float:
        return self.estimate.log_likelihood - self.estimate.failures * float(np.log(LN10))

    def strength(self, cycles: Floats) -> Floats:
        return self.basquin.strength(cycles)

    def scores(self, stress: Floats, cycles: Floats) -> Floats:
        """The normal score of the probability that a specimen has failed by this life."""
        b, law = self.estimate.coefficients, self.estimate.law
        z = (np.log10(cycles) - b[0] - b[1] * np.log10(stress)) / self.estimate.scale
        return z if law is NORMAL else -special.ndtri_exp(np.minimum(law.runout(z)[0], -1e-15))

    def lower_life(self, stress: ArrayLike, p: float, confidence: float) -> Floats:
        """The tolerance curve."""
        logs = np.log10(positive("stress", stress))
        rows = np.zeros((*logs.shape, len(self.estimate.coefficients)))
        rows[..., 0], rows[..., 1] = 1, logs
        return 10 ** np.minimum(self.estimate.bound(rows, p, confidence), 300)

    def least_strength(self, cycles: float, p: float, confidence: float) -> float:
        """Where the tolerance curve has this life; 0 if that is not within a factor of 3."""
        median = float(self.basquin.strength(cycles))
        stress = np.geomspace(median / 3, median, 200)
        lives = self.lower_life(stress, p, confidence)
        if not (lives[0] > cycles > lives[-1] and (np.diff(lives) < 0).all()):
            return 0.0
        return float(np.interp(-np.log(cycles), -np.log(lives + 1e-300), stress))

    def slope_interval(self, confidence: float) -> tuple[float, float]:
        low, high = self.estimate.interval(1, confidence)
        return -high, -low

    def gamma_interval(self, confidence: float) -> tuple[float, float]:
        low, high = fieller(self.free, np.eye(3)[2], np.eye(3)[1], reach(self.free, confidence))
        return float(np.clip(1 - high, 0, 1)), float(np.clip(1 - low, 0, 1))

    def summary(self) -> dict[str, Any]:
        return vars(self.basquin) | {"sd": self.sd}


@dataclass(frozen=True)
class Limited:
    """A line with a knee, or the random fatigue limit."""

    name: str
    curve: _limit_likelihood.LimitCurve

    @property
    def constants(self) -> int:
        return 2 if self.name == "knee" else 3  # a knee is fixed by outcomes, and not by lives

    @property
    def gamma(self) -> float | None:
        return self.curve.gamma

    @property
    def log_likelihood(self) -> float:
        return self.curve.log_likelihood

    @property
    def basquin(self) -> Basquin:
        """In S above a knee, and in S − limit for the random limit."""
        return Basquin(self.curve.slope, self.curve.intercept / LN10)

    def strength(self, cycles: Floats) -> Floats:
        return self.curve.strength(cycles)

    def scores(self, stress: Floats, cycles: Floats) -> Floats:
        return self.curve.scores(stress, cycles)

    def slope_interval(self, confidence: float) -> tuple[float, float]:
        return self.curve.slope_interval(self.curve.floor(confidence))

    def summary(self) -> dict[str, Any]:
        curve = self.curve
        found = vars(self.basquin) | {"sd": curve.sd / LN10, "limit": None, "limit_sd": None}
        if curve.shows_a_limit:
            least, most = _limit_likelihood.SCATTER
            is_fixed = 1.01 * least < curve.limit_sd < 0.99 * most
            found |= {"limit": curve.limit, "limit_sd": curve.limit_sd / LN10 if is_fixed else None}
        return found


@dataclass(frozen=True)
class TwoSlopes:
    """``free`` is the curve before γ was held to 0 to 1."""

    curve: _two_slopes.TwoSlopeCurve
    free: _two_slopes.TwoSlopeCurve
    gamma: float | None
    failures: int
    name = "two_slopes"
    constants = 3  # the scatter does much to place the knee; simulations bear this count out

    @property
    def log_likelihood(self) -> float:
        return self.curve.fit.log_likelihood

    @property
    def basquin(self) -> Basquin:
        """The first branch."""
        return Basquin.through(self.curve.knee_stress, self.curve.knee_cycles, self.curve.slopes[0])

    def _drop(self, confidence: float) -> float:
        return likelihood_drop(self.failures, 2 + (self.gamma is not None), confidence)

    def strength(self, cycles: Floats) -> Floats:
        return self.curve.strength(cycles)

    def scores(self, stress: Floats, cycles: Floats) -> Floats:
        return self.curve.fit.z(stress, cycles)

    def least_strength(self, cycles: float, p: float, confidence: float) -> float:
        floor = self.log_likelihood - self._drop(confidence)
        return self.curve.fit.least_strength(cycles, p, floor)

    def slope_interval(self, confidence: float, branch: int = 0) -> tuple[float, float]:
        return self.curve.slope_interval(branch, self.log_likelihood - self._drop(confidence))

    def gamma_interval(self, confidence: float) -> tuple[float, float]:
        return self.free.gamma_interval(self.log_likelihood - self._drop(confidence))

    def summary(self) -> dict[str, Any]:
        curve = self.curve
        return vars(self.basquin) | {
            "second_slope": curve.slopes[1],
            "knee_stress": curve.knee_stress,
            "knee_cycles": curve.knee_cycles,
            "strength_sd": curve.strength_sd / LN10,
        }


Shape = Line | Limited | TwoSlopes


def fit_line(series: Series, scatter: str) -> Line:
    """It raises an InputError if life does not fall as stress rises."""

    def fit(of: Series) -> Estimate:
        columns = [np.ones(len(of.stress)), np.log10(of.stress)]
        if of.fits_gamma:
            columns.append(of.lift / LN10)
        y = np.log10(positive("cycles", of.cycles))
        return estimate(SCATTERS[scatter], np.column_stack(columns), y, of.runout)

    found = free = fit(series)
    gamma = None
    if series.fits_gamma:
        unbounded = float(1 - free.coefficients[2] / free.coefficients[1])
        if (gamma := float(np.clip(unbounded, 0, 1))) != unbounded:
            found = fit(series.with_gamma(gamma))
    Basquin(-float(found.coefficients[1]), 0)
    return Line(found, free, gamma)


def fit_limited(series: Series, name: str) -> Limited:
    tests = series.stress, series.cycles, series.runout, series.lift
    return Limited(name, _limit_likelihood.fit(name, *tests))


def fit_two_slopes(series: Series) -> TwoSlopes:
    def fit(of: Series) -> _two_slopes.TwoSlopeCurve:
        return _two_slopes.fit(NORMAL, of.stress, of.cycles, of.runout, of.lift)

    found = free = fit(series)
    gamma = free.fit.gamma
    if gamma is not None and not 0 <= gamma <= 1:
        gamma = float(np.clip(gamma, 0, 1))
        found = fit(series.with_gamma(gamma))
    return TwoSlopes(found, free, gamma, series.failures)


def fit_growing(series: Series, scatter: str = "lognormal") -> _families.FamilyFit | None:
    """The line whose scatter may grow as the stress falls. It is never the answer itself."""
    tests = series.stress, series.cycles, series.runout, series.lift
    with suppress(InputError):
        return _families.fit(GrowingScatter(SCATTERS[scatter], *tests))
    return None


def fit_bent(series: Series, names: tuple[str, ...]) -> dict[str, Shape]:
    """Those of the named shapes that the tests suffice for, and whose fit converges."""
    enough = {
        "knee": series.failures >= FEWEST or (series.failures >= 3 and series.runout.any()),
        "random_limit": FEWEST <= series.failures <= MOST_FOR_RANDOM_LIMIT,
        "two_slopes": series.failures >= FEWEST,
    }
    shapes: dict[str, Shape] = {}
    for name in (name for name in names if enough[name]):
        with suppress(InputError):
            is_limited = name != "two_slopes"
            shapes[name] = fit_limited(series, name) if is_limited else fit_two_slopes(series)
    return shapes
