"""The likelihood of the S-N curves with a fatigue limit, its peaks, and the curves that it allows.

All is in natural logarithms: ``x`` of the stress and ``y`` of the life. A test's ``lift`` is
ln(maximum / amplitude), of which Walker's rule adds the fraction 1 − γ to ``x``.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from fatlib import InputError, _limit_terms
from fatlib._censored import likelihood_drop
from fatlib._checks import Flags, Floats, probability

MODELS = {"knee": _limit_terms.knee, "random_limit": _limit_terms.random_limit}
SCATTER = 0.002, 0.5  # the bounds of a standard deviation of ln strength: no metal lies outside
_BELOW = 3.0  # the limit is sought down to e^-3 of the lowest stress, where it has no effect
# The parameters: level, ln slope, ln scatter of strength, ln limit, ln of its scatter, and 1 − γ.
_COUNT = 6
LEVEL, SLOPE, W, MU, TAU, LIFT = range(_COUNT)
_STRESS = _COUNT  # the search for a strength appends ln S to the parameters

Objective = Callable[[Floats], tuple[float, Floats]]


class Likelihood:
    """The likelihood of ln N. Identical tests, such as run-outs, enter once with their count."""

    def __init__(self, model: str, x: Floats, y: Floats, runout: Flags, lift: Floats) -> None:
        rows, self.counts = np.unique([x, y, runout, lift], axis=1, return_counts=True)
        self.x, self.y, self.runout, self.lift = rows[0], rows[1], rows[2] == 1, rows[3]
        self.model, self.failures = model, int((~runout).sum())
        self.centre, self.top = float(y[~runout].mean()), float((x + np.maximum(lift, 0)).max())
        most_lift = 1 if lift.any() else 0  # with no mean stress, 1 − γ is held at 0
        self.bounds = np.array(
            [
                (-30, 30),
                np.log([0.05, 200]),
                np.log([SCATTER[0] / 10, 5]),
                (x.min() - _BELOW, self.top - 0.01),
                np.log(SCATTER),
                (0, most_lift),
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
        level, log_slope, log_w, mu, log_tau = point[:LIFT]
        (origin, by_limit), fall = self.origin(mu), (y - self.centre) / np.exp(log_slope)
        log, (by_u, by_w, by_mu, by_tau) = MODELS[self.model](
            x, origin + level - fall, runout, np.exp(log_w), mu, np.exp(log_tau)
        )
        # Raising the stress, the curve and the limit alike changes nothing, which gives the last.
        by = [by_u, by_u * fall - ~runout, by_w, by_mu + by_u * by_limit, by_tau, -by_u - by_mu]
        return log - log_slope * ~runout, np.array(by)

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        log, by = self.terms(point, self.x + point[LIFT] * self.lift, self.y, self.runout)
        by[LIFT] *= self.lift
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

    def log_strength(self, point: Floats, y: Floats, p: float) -> Floats:
        """Where the fraction ``p`` of specimens has failed by the life ``y``, by bisection."""
        survive = np.log1p(-probability("p", p))
        x, step = np.full(len(y), self.top), 8.0
        for _ in range(28):
            log, _ = self.terms(point, x, y, np.ones(len(y), bool))
            x, step = x + np.where(log > survive, step, -step), step / 2
        return x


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
        options={"ftol": 1e-3 if at_least_zero else 1e-8, "maxiter": 100 if at_least_zero else 200},
        **scaled(objective, -1),
    )
    return np.clip(start + steps * found.x, *bounds.T) if found.success else None


@dataclass(frozen=True)
class LimitCurve:
    """The best curve of one model. ``peaks`` are the local maxima that were found, the best first.

    A ``floor`` is a threshold of log-likelihood: the curves above it form the confidence region.
    """

    likelihood: Likelihood
    peaks: list[Floats]
    log_likelihood: float
    limit: float
    limit_sd: float

    @property
    def slope(self) -> float:
        return float(np.exp(self.peaks[0][SLOPE]))

    @property
    def sd(self) -> float:
        """The standard deviation of ln N, for specimens with the same limit."""
        return float(np.exp(self.peaks[0][W])) * self.slope

    @property
    def intercept(self) -> float:
        best = self.peaks[0]
        level = self.likelihood.origin(best[MU])[0] + best[LEVEL]
        return float(self.likelihood.centre + self.slope * level)

    @property
    def gamma(self) -> float | None:
        return float(1 - self.peaks[0][LIFT]) if self.likelihood.lift.any() else None

    @property
    def shows_a_limit(self) -> bool:
        """False if the limit lies at the lower end of the search, where it has no effect."""
        return bool(np.log(self.limit) > self.likelihood.bounds[MU, 0] + 0.01)

    def strength(self, cycles: Floats, p: float = 0.5) -> Floats:
        y = np.log(cycles)
        return np.exp(self.likelihood.log_strength(self.peaks[0], y.ravel(), p)).reshape(y.shape)

    def scores(self, stress: Floats, cycles: Floats) -> Floats:
        """The normal score of the probability that a specimen has failed by this life."""
        everyone = np.ones(len(stress), bool)
        survives, _ = self.likelihood.terms(self.peaks[0], np.log(stress), np.log(cycles), everyone)
        return -special.ndtri_exp(np.minimum(survives, -1e-15))

    def floor(self, confidence: float) -> float:
        tested = 1 if self.gamma is None else 2
        return self.log_likelihood - likelihood_drop(self.likelihood.failures, tested, confidence)

    def limit_interval(self, floor: float) -> tuple[float, float]:
        low, high = self._span(MU, floor)
        least, most = self.likelihood.bounds[MU]
        return (
            float(np.exp(low)) if low > least + 0.01 else 0.0,
            float(np.exp(high)) if high < most else np.inf,
        )

    def slope_interval(self, floor: float) -> tuple[float, float]:
        low, high = self._span(SLOPE, floor)
        least, most = self.likelihood.bounds[SLOPE]
        return (
            float(np.exp(low)) if low > least + 0.01 else 0.0,
            float(np.exp(high)) if high < most - 0.01 else np.inf,
        )

    def gamma_interval(self, floor: float) -> tuple[float, float]:
        low, high = self._span(LIFT, floor)
        return max(1 - high, 0), min(1 - low, 1)

    def _span(self, index: int, floor: float) -> tuple[float, float]:
        """The range of one parameter, over all curves whose log-likelihood is above ``floor``."""
        likelihood, ends = self.likelihood, []
        for sign in (-1, 1):
            towards = sign * np.eye(_COUNT)[index] / likelihood.steps[index]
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
            ends.append(float(sign * max(reached, default=np.inf)))  # unbounded if not found
        return ends[0], ends[1]

    def least_strength(self, cycles: float, p: float, floor: float) -> float:
        """The lowest ``strength`` of any curve above ``floor``; 0 if it cannot be found."""
        likelihood, y, z = self.likelihood, np.log([cycles]), special.ndtri(p)
        steps = np.append(likelihood.steps, likelihood.steps[LEVEL])
        bounds = np.vstack([likelihood.bounds, (likelihood.bounds[MU, 0], likelihood.top + 5)])
        down = -np.eye(_COUNT + 1)[_STRESS] / steps[_STRESS]

        def enough_fail(point: Floats) -> tuple[float, Floats]:
            [log], by = likelihood.terms(point, point[_STRESS:], y, np.array([True]))
            score = -special.ndtri_exp(log := min(log, -1e-12))
            rate = -np.exp(min(log + score**2 / 2, 50)) * np.sqrt(2 * np.pi)
            return score - z, np.insert(by[:, 0], LIFT, 0) * rate

        found = [
            _maximise(
                lambda point: (point @ down, down),
                np.append(start, likelihood.log_strength(start, y, p)),
                steps,
                bounds,
                self._above(floor),
                enough_fail,
            )
            for start in self._starts(floor)
        ]
        return min(
            (float(np.exp(point[_STRESS])) for point in found if point is not None), default=0.0
        )

    def _above(self, floor: float) -> Objective:
        def margin(point: Floats) -> tuple[float, Floats]:
            value, by = self.likelihood(point[:_COUNT])
            return value - floor, np.append(by, np.zeros(len(point) - _COUNT))

        return margin

    def _starts(self, floor: float) -> list[Floats]:
        """Each peak above the floor. A limit with no scatter is a ridge, so start beside it too."""
        peaks = [peak for peak in self.peaks if self.likelihood(peak)[0] >= floor]
        wider = self.peaks[0].copy()
        wider[TAU] = max(wider[TAU] + 0.5, np.log(0.04))
        return [*peaks, np.clip(wider, *self.likelihood.bounds.T)]


def fit(model: str, stress: Floats, cycles: Floats, runout: Flags, lift: Floats) -> LimitCurve:
    """Search from three limits: among the run-outs, just below the failures, and well below."""
    likelihood = Likelihood(model, np.log(stress), np.log(cycles), runout, lift)
    x = np.log(stress) + lift / 2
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
        raise InputError(
            "The fit of a fatigue limit did not converge. Test more specimens near the limit."
        )
    values = [likelihood(peak)[0] for peak in peaks]
    peaks = [p for i, p in enumerate(peaks) if not i or values[i - 1] - values[i] > 1e-3]
    best = peaks[0]
    # Where no level has both outcomes, any limit between them is as likely: take the middle.
    x = np.log(stress) + best[LIFT] * lift
    if (below := x[runout & (x < x[~runout].min())]).size:
        middle = best.copy()
        middle[MU : TAU + 1] = (below.max() + x[~runout].min()) / 2, np.log(SCATTER[0])
        if model == "knee" and likelihood(middle)[0] >= values[0] - 1e-4:
            best = peaks[0] = middle
    limit, tau = np.exp(best[MU : TAU + 1]).tolist()
    # A knee that no test touches may lie anywhere below them, wherever the search happened to stop.
    lowest_knee = best.copy()
    lowest_knee[MU : TAU + 1] = likelihood.bounds[MU : TAU + 1, 0]
    if model == "knee" and likelihood(lowest_knee)[0] >= values[0] - 1e-4:
        limit, tau = np.exp(lowest_knee[MU : TAU + 1]).tolist()
    return LimitCurve(likelihood, peaks, values[0], limit, tau)
