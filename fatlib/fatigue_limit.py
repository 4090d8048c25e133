"""S-N curves with a fatigue limit, by maximum likelihood with run-outs.

"knee" is a lognormal Basquin line and an independent lognormal limit, below which a specimen never
fails. "random_limit" is Pascual and Meeker's: ln N = β0 + β1 ln(S − γ) + σ z, with ln γ normal.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from fatlib import InputError, _limit_terms
from fatlib._checks import Flags, Floats, finite, lives, one_of, positive, probability, same_length

__all__ = ["LimitFit", "fit_limit"]

MODELS = {"knee": _limit_terms.knee, "random_limit": _limit_terms.random_limit}
FEWEST = 7  # failures, for five constants
_SCATTER = 0.002, 0.5  # the bounds of a deviation of ln strength: no metal lies outside them
_BELOW = 3.0  # the limit is sought down to e^-3 of the lowest stress, where it has no effect
_MU = 3  # the parameters: level, ln slope, ln w, mu, ln tau, and 1 − Walker's γ

Objective = Callable[[Floats], tuple[float, Floats]]


class _Likelihood:
    """Of ln N. Tests that are alike, as run-outs mostly are, are taken once with their count."""

    def __init__(self, model: str, x: Floats, y: Floats, runout: Flags, lift: Floats) -> None:
        rows, self.counts = np.unique([x, y, runout, lift], axis=1, return_counts=True)
        self.x, self.y, self.runout, self.lift = rows[0], rows[1], rows[2] == 1, rows[3]
        self.model, self.failures = model, int((~runout).sum())
        self.centre, self.top = float(y[~runout].mean()), float((x + np.maximum(lift, 0)).max())
        free = bool(lift.any())
        self.bounds = np.array(
            [
                (-30, 30),
                np.log([0.05, 200]),
                np.log([_SCATTER[0] / 10, 5]),
                (x.min() - _BELOW, self.top - 0.01),
                np.log(_SCATTER),
                (0, free),
            ]
        )
        self.steps = np.array([0.1, 0.5, 0.7, 0.1, 2, 0.5]) / np.sqrt(self.failures)

    def origin(self, mu: float) -> tuple[float, float]:
        """The driving stress at the top level, and its derivative: it unties level and limit."""
        if self.model == "knee":
            return self.top, 0.0
        return self.top + np.log(-np.expm1(mu - self.top)), -1 / np.expm1(self.top - mu)

    def terms(self, point: Floats, x: Floats, y: Floats, runout: Flags) -> tuple[Floats, Floats]:
        """Each test's logarithm, and its derivatives in five parameters and in x."""
        level, log_slope, log_w, mu, log_tau = point[:5]
        (origin, by_limit), fall = self.origin(mu), (y - self.centre) / np.exp(log_slope)
        log, (by_u, by_w, by_mu, by_tau) = MODELS[self.model](
            x, origin + level - fall, runout, np.exp(log_w), mu, np.exp(log_tau)
        )
        # Raising the stress, the curve and the limit alike changes nothing, which gives the last.
        by = [by_u, by_u * fall - ~runout, by_w, by_mu + by_u * by_limit, by_tau, -by_u - by_mu]
        return log - log_slope * ~runout, np.array(by)

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        log, by = self.terms(point, self.x + point[5] * self.lift, self.y, self.runout)
        by[5] *= self.lift
        return float(log @ self.counts), by @ self.counts

    def start(self, mu: float, tau: float) -> Floats:
        """Least squares on the failures, at this limit."""
        failed = ~self.runout
        x, y = self.x[failed] + self.lift[failed] / 2, self.y[failed] - self.centre
        if self.model != "knee":
            x = x + np.log(np.maximum(-np.expm1(mu - x), 0.03))
        slope = max(-np.mean((x - x.mean()) * y) / max(x.var(), 1e-12), 0.5)
        level = x + y / slope - self.origin(mu)[0]
        point = [level.mean(), np.log(slope), np.log(level.std() + 1e-3), mu, np.log(tau), 0.5]
        return np.clip(point, *self.bounds.T)


def _maximise(
    objective: Objective, start: Floats, steps: Floats, bounds: Floats, *at_least_zero: Objective
) -> Floats | None:
    """By SLSQP, in units of ``steps``. None if it does not converge."""

    def scaled(function: Objective, sign: int) -> dict[str, Callable[[Floats], object]]:
        last: dict[bytes, tuple[float, Floats]] = {}

        def both(v: Floats) -> tuple[float, Floats]:
            if v.tobytes() not in last:
                last.clear()
                last[v.tobytes()] = function(np.clip(start + steps * v, *bounds.T))
            return last[v.tobytes()]

        return {"fun": lambda v: sign * both(v)[0], "jac": lambda v: sign * both(v)[1] * steps}

    found = optimize.minimize(
        x0=np.zeros(len(start)),
        method="SLSQP",
        bounds=(bounds - start[:, None]) / steps[:, None],
        constraints=[{"type": "ineq", **scaled(each, 1)} for each in at_least_zero],
        options={"ftol": 1e-3 if at_least_zero else 1e-8, "maxiter": 200},
        **scaled(objective, -1),
    )
    return np.clip(start + steps * found.x, *bounds.T) if found.success else None


@dataclass(frozen=True)
class LimitFit:
    """ln N = ``intercept`` − ``slope`` · ln S, or ln(S − limit), with the deviation ``sd``.

    ``limit`` is the median, and ``limit_sd`` the deviation of its logarithm. ``log_likelihood`` is
    that of ln N. A limit may be fitted to any tests: ``analyses.sn`` tells whether they show one.
    If a knee adds nothing to the line, ``limit`` is the lowest value that was sought.
    """

    model: str
    intercept: float
    slope: float
    sd: float
    limit: float
    limit_sd: float
    walker_gamma: float | None
    log_likelihood: float
    _likelihood: _Likelihood = field(repr=False, compare=False)
    _peaks: list[Floats] = field(repr=False, compare=False)  # the best first

    def strength(self, cycles: ArrayLike, p: float = 0.5) -> Floats:
        """The stress at which the share ``p`` of specimens has failed by this life."""
        y = np.log(positive("cycles", cycles))
        return np.exp(self._strength(self._peaks[0], y.ravel(), p)).reshape(y.shape)

    def limit_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """By the likelihood ratio. The lower end is 0 if the tests show no limit."""
        return self._limits(self.log_likelihood - self._drop(confidence))

    @property
    def shows_a_limit(self) -> bool:
        """False if the limit lies at the lower end of the search, where it has no effect."""
        return bool(np.log(self.limit) > self._likelihood.bounds[_MU, 0] + 0.01)

    def _drop(self, confidence: float) -> float:
        """The fall in log-likelihood that an F test allows: more than χ² does, with few tests.

        A fitted γ can move tests to the right side of the limit, and so hide its scatter. It
        therefore counts as a second constant under test.
        """
        failures, tested = self._likelihood.failures, 1 + (self.walker_gamma is not None)
        spare = failures - 3 - tested
        f = special.fdtri(tested, spare, probability("confidence", confidence))
        return float(failures / 2 * np.log1p(tested * f / spare))

    def _limits(self, floor: float) -> tuple[float, float]:
        low, high = self._span(_MU, floor)
        least, most = self._likelihood.bounds[_MU]
        return float(np.exp(low) * (low > least + 0.01)), float(
            np.exp(high if high < most else np.inf)
        )

    def _span(self, index: int, floor: float) -> tuple[float, float]:
        """Of one parameter, over all curves whose log-likelihood is above ``floor``."""
        likelihood, ends = self._likelihood, []
        for sign in (-1, 1):
            towards = sign * np.eye(6)[index] / likelihood.steps[index]
            found = [
                _maximise(
                    lambda point, towards=towards: (point @ towards, towards),  # type: ignore[misc]
                    start,
                    likelihood.steps,
                    likelihood.bounds,
                    self._above(floor),
                )
                for start in self._starts(floor)
            ]
            reached = [sign * point[index] for point in found if point is not None]
            ends.append(float(sign * max(reached, default=np.inf)))  # unfound, so left open
        return ends[0], ends[1]

    def _least_strength(self, cycles: float, p: float, floor: float) -> float:
        """The lowest ``strength`` of any curve above ``floor``; 0 if it cannot be found."""
        likelihood, y, z = self._likelihood, np.log([cycles]), special.ndtri(p)
        steps = np.append(likelihood.steps, likelihood.steps[0])
        bounds = np.vstack([likelihood.bounds, (likelihood.bounds[_MU, 0], likelihood.top + 5)])
        down = -np.eye(7)[6] / steps[6]

        def enough_fail(point: Floats) -> tuple[float, Floats]:
            [log], by = likelihood.terms(point, point[6:], y, np.array([True]))
            score = -special.ndtri_exp(log := min(log, -1e-12))
            rate = -np.exp(min(log + score**2 / 2, 50)) * np.sqrt(2 * np.pi)
            return score - z, np.insert(by[:, 0], 5, 0) * rate

        found = [
            _maximise(
                lambda point: (point @ down, down),
                np.append(start, self._strength(start, y, p)),
                steps,
                bounds,
                self._above(floor),
                enough_fail,
            )
            for start in self._starts(floor)
        ]
        return min((float(np.exp(point[6])) for point in found if point is not None), default=0.0)

    def _above(self, floor: float) -> Objective:
        def room(point: Floats) -> tuple[float, Floats]:
            value, by = self._likelihood(point[:6])
            return value - floor, np.append(by, np.zeros(len(point) - 6))

        return room

    def _starts(self, floor: float) -> list[Floats]:
        """Each peak above the floor. A limit with no scatter is a ridge, so start beside it too."""
        peaks = [peak for peak in self._peaks if self._likelihood(peak)[0] >= floor]
        wider = self._peaks[0].copy()
        wider[4] = max(wider[4] + 0.5, np.log(0.04))
        return [*peaks, np.clip(wider, *self._likelihood.bounds.T)]

    def _strength(self, point: Floats, y: Floats, p: float) -> Floats:
        survive, likelihood = np.log1p(-probability("p", p)), self._likelihood
        x, step = np.full(len(y), likelihood.top), 8.0
        for _ in range(28):
            log, _ = likelihood.terms(point, x, y, np.ones(len(y), bool))
            x, step = x + np.where(log > survive, step, -step), step / 2
        return x


def fit_limit(
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    model: str = "knee",
    *,
    mean: ArrayLike | None = None,
) -> LimitFit:
    """With each test's ``mean``, the stress is an amplitude, and Walker's γ is fitted as well."""
    one_of("model", model, MODELS)
    stress, (life, runout) = positive("stress", stress), lives(cycles, runout)
    means = np.zeros_like(stress) if mean is None else finite("mean", mean)
    same_length(stress=stress, cycles=life, mean=means)
    if (~runout).sum() < FEWEST or len(np.unique(stress[~runout])) < 2:
        raise InputError(
            f"A curve with a fatigue limit needs at least {FEWEST} failures, at two stress levels "
            "or more. Test more."
        )
    x, lift = np.log(stress), np.log(positive("The maximum stress", stress + means) / stress)
    likelihood = _Likelihood(model, x, np.log(life), runout, lift)
    x = x + lift / 2
    lowest = x[~runout].min()
    among = (lowest + x[runout].max()) / 2 if runout.any() else lowest - 0.1
    found = [
        _maximise(likelihood, likelihood.start(mu, tau), likelihood.steps, likelihood.bounds)
        for mu, tau in (
            (min(among, likelihood.top - 0.02), 0.05),
            (lowest - 0.03, 0.02),
            (lowest - 0.3, 0.1),
        )
    ]
    peaks = sorted((p for p in found if p is not None), key=lambda p: -likelihood(p)[0])
    if not peaks:
        raise InputError("The fit of a fatigue limit did not converge. Test more, near the limit.")
    values = [likelihood(peak)[0] for peak in peaks]
    peaks = [p for i, p in enumerate(peaks) if not i or values[i - 1] - values[i] > 1e-3]
    best = peaks[0]
    # Where no level has both outcomes, any limit between them is as likely: take the middle.
    x = np.log(stress) + best[5] * lift
    if (below := x[runout & (x < x[~runout].min())]).size:
        middle = best.copy()
        middle[_MU : _MU + 2] = (below.max() + x[~runout].min()) / 2, np.log(_SCATTER[0])
        if model == "knee" and likelihood(middle)[0] >= values[0] - 1e-4:
            best = peaks[0] = middle
    slope, w, limit, tau = np.exp(best[1:5]).tolist()
    # A knee that no test touches may lie anywhere below them, wherever the search happened to stop.
    lowest_knee = best.copy()
    lowest_knee[_MU : _MU + 2] = likelihood.bounds[_MU : _MU + 2, 0]
    if model == "knee" and likelihood(lowest_knee)[0] >= values[0] - 1e-4:
        limit, tau = np.exp(lowest_knee[_MU : _MU + 2]).tolist()
    intercept = likelihood.centre + slope * (likelihood.origin(best[_MU])[0] + best[0])
    gamma = float(1 - best[5]) if lift.any() else None
    return LimitFit(
        model, float(intercept), slope, w * slope, limit, tau, gamma, values[0], likelihood, peaks
    )
