"""Families of S-N curves whose log-likelihood is concave once a single constant is held.

All is in natural logarithms, measured from the centre of the tests: ``x`` of the stress and ``y``
of the life. A specimen has failed by the life y with the probability F(z), where F is a standard
distribution and z = θ · terms(x, y). Each member of a family has one value of the held constant,
such as the life at the knee, and Newton's method finds its one maximum in θ. The family's maximum
is the best of its members', so no starting point can mislead the search.

The first coefficient is the constant's, and the second that of x. With Walker's γ, the last is
that of ln(maximum / amplitude), which is 1 − γ times the second.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from fatlib import InputError
from fatlib._censored import Standard
from fatlib._checks import Flags, Floats

_MOST_STEPS = 60
_WORK = 300_000  # members times tests in one search, which bounds its time and memory
_ROUNDS = 3  # each later search lies between the neighbours of the best member so far


class Family(ABC):
    """The tests, and how a member's terms follow from them."""

    def __init__(
        self, law: Standard, stress: Floats, cycles: Floats, runout: Flags, lift: Floats
    ) -> None:
        x, y = np.log(stress), np.log(cycles)
        self.centre = float(x[~runout].mean()), float(y[~runout].mean())
        self.x, self.y = x - self.centre[0], y - self.centre[1]
        self.law, self.runout, self.lift = law, runout, lift

    @abstractmethod
    def terms(self, held: Floats, x: Floats, y: Floats) -> list[Floats]:
        """What each coefficient multiplies. The arguments broadcast against each other."""

    @abstractmethod
    def jacobian(self, held: Floats) -> tuple[Floats, Floats]:
        """The sum of ln(dz/dy) over the failures is counts · ln θ + constant, for each member."""

    @abstractmethod
    def members(self, count: int) -> Floats:
        """About so many values of the held constant, in order."""

    @abstractmethod
    def start(self, line: Floats) -> Floats:
        """A member's coefficients, from those of 1, x and y in a straight line."""

    def rows(self, held: Floats, x: Floats, y: Floats, lift: Floats | float = 0.0) -> Floats:
        columns = self.terms(held, x, y)
        if self.lift.any():
            columns.append(columns[0] * lift)
        return np.stack(np.broadcast_arrays(*columns), axis=-1)

    def problem(self, held: Floats) -> "_Problem":
        counts, constant = self.jacobian(held)
        design = self.rows(held[:, None], self.x, self.y, self.lift)
        counts = np.pad(counts, ((0, 0), (0, design.shape[-1] - counts.shape[-1])))
        return _Problem(self.law, self.runout, design, counts, constant)


@dataclass(frozen=True)
class _Problem:
    """Several members at once. z = ``offset`` + ``design`` · θ."""

    law: Standard
    runout: Flags
    design: Floats
    counts: Floats
    constant: Floats
    offset: Floats | float = 0.0

    def _evaluate(self, theta: Floats) -> tuple[Floats, Floats, Floats]:
        z = self.offset + (self.design @ theta[..., None])[..., 0]
        log, first, second = self.law.failure(z)
        out = self.runout
        log[:, out], first[:, out], second[:, out] = self.law.runout(z[:, out])
        kept_positive = np.where(self.counts > 0, theta, 1.0)
        value = log.sum(axis=1) + np.vecdot(self.counts, np.log(kept_positive)) + self.constant
        gradient = (first[:, None] @ self.design)[:, 0] + self.counts / kept_positive
        curvature = -(self.design.mT * second[:, None]) @ self.design
        curvature += (self.counts / kept_positive**2)[:, None] * np.eye(theta.shape[1])
        return value, gradient, curvature

    def maximise(self, theta: Floats) -> tuple[Floats, Floats]:
        """Each member's coefficients and log-likelihood; −∞ for one that has no maximum."""
        value, gradient, curvature = self._evaluate(theta)
        for _ in range(_MOST_STEPS):
            ridge = (1e-12 * curvature + 1e-12) * np.eye(theta.shape[1])
            step = np.linalg.solve(curvature + ridge, gradient[..., None])[..., 0]
            if (found := np.vecdot(step, gradient) < 1e-9).all():
                return theta + step, value
            # No step takes away more than half of a coefficient that must stay positive.
            falls = np.divide(-2 * step, theta, out=np.ones_like(step), where=self.counts > 0)
            step /= np.maximum(falls.max(axis=1, keepdims=True), 1)
            for _ in range(40):
                trial, gradient, curvature = self._evaluate(theta + step)
                if not (worse := ~(trial >= value - 1e-7)).any():
                    break
                step[worse] /= 2
            theta, value = theta + step, trial
        return theta, np.where(found, value, -np.inf)

    def best_with(self, row: Floats, value: float, solved: int, start: Floats) -> float:
        """The highest log-likelihood of any member for which ``row`` · θ is ``value``.

        The coefficient ``solved`` follows from the others by that equation.
        """
        scaled, column = row / row[:, [solved]], self.design[..., [solved]]
        design = np.delete(self.design - column * scaled[:, None], solved, axis=-1)
        offset = column[..., 0] * value / row[:, [solved]]
        counts = np.delete(self.counts, solved, axis=-1)
        tied = _Problem(self.law, self.runout, design, counts, self.constant, offset)
        return float(tied.maximise(np.delete(start, solved, axis=-1))[1].max())


@dataclass(frozen=True)
class FamilyFit:
    """The members that have a maximum, the best first. Log-likelihoods are those of ln N.

    A ``floor`` is a threshold of log-likelihood: the curves above it form the confidence region.
    """

    family: Family
    held: Floats
    theta: Floats
    values: Floats

    @property
    def log_likelihood(self) -> float:
        return float(self.values[0])

    @property
    def gamma(self) -> float | None:
        return float(1 - self.theta[0, -1] / self.theta[0, 1]) if self.family.lift.any() else None

    def z(self, stress: Floats, cycles: Floats) -> Floats:
        """Of the best member. With Walker's γ, the stress is the equivalent amplitude."""
        x, y = np.log(stress) - self.family.centre[0], np.log(cycles) - self.family.centre[1]
        return self.family.rows(self.held[:1], x, y) @ self.theta[0]

    def least_strength(self, cycles: float, p: float, floor: float) -> float:
        """The lowest stress at which any curve above the floor has the failure probability ``p``.

        It is 0 if the tests do not bound that stress within a factor of 20.
        """
        family, allowed = self.family, self.values >= floor
        held, theta, problem = self.held[allowed], self.theta[allowed], self._problem(allowed)
        y, z = np.log([cycles]) - family.centre[1], float(family.law.quantile(np.array(p)))
        own, step = np.zeros(len(held)), 8.0
        for _ in range(40):  # each member's own strength, by bisection
            own += np.where(np.vecdot(family.rows(held, own, y), theta) < z, step, -step)
            step /= 2

        def margin(x: float) -> float:
            return problem.best_with(family.rows(held, np.array([x]), y), z, 0, theta) - floor

        falls = np.append(0, np.geomspace(min(0.5 / theta[0, 1], 0.1), np.log(20), 14))
        x = _edge(margin, own.min() - falls)
        return 0.0 if x is None else float(np.exp(x + family.centre[0]))

    def ratio_edge(self, top: int, bottom: int, trials: Floats, floor: float) -> float | None:
        """How far θ[top] / θ[bottom] can move along ``trials``; None if past their end."""
        allowed = self.values >= floor
        theta, problem = self.theta[allowed], self._problem(allowed)

        def margin(ratio: float) -> float:
            row = np.zeros_like(theta)
            row[:, top], row[:, bottom] = 1, -ratio
            return problem.best_with(row, 0.0, top, theta) - floor

        ratios = theta[:, top] / theta[:, bottom]
        direction = np.sign(trials[-1] - trials[0])
        furthest = direction * (direction * ratios).max()
        return _edge(margin, [furthest, *trials[direction * (trials - furthest) > 0]])

    def _problem(self, chosen: Flags) -> _Problem:
        return self.family.problem(self.held[chosen])


def _edge(margin: Callable[[float], float], trials: Iterable[float]) -> float | None:
    """Where ``margin`` first falls below zero. The first trial is known to lie inside."""
    inside, *others = trials
    for outside in others:
        if margin(outside) < 0:
            if margin(inside) <= 0:
                return float(inside)
            return float(optimize.brentq(margin, inside, outside, xtol=1e-6, rtol=1e-6))
        inside = outside
    return None


def fit(family: Family) -> FamilyFit:
    count = int(np.clip(_WORK // len(family.x), 5, 30))
    held, theta, values = np.empty(0), None, np.empty(0)
    start, new = _start(family), family.members(count)
    for _ in range(_ROUNDS):
        found, value = family.problem(new).maximise(np.tile(start, (len(new), 1)))
        held, values = np.append(held, new), np.append(values, value)
        theta = found if theta is None else np.vstack([theta, found])
        values[theta[:, 1] <= 0] = -np.inf  # life must fall as stress rises
        if not np.isfinite(values).any():
            raise InputError("The fit found no finite optimum. It needs more failures.")
        best = int(values.argmax())
        start, new = theta[best], _beside(held, best, min(count // 2, 6))
    assert theta is not None
    order = np.argsort(-values, kind="stable")[: np.isfinite(values).sum()]
    return FamilyFit(family, held[order], theta[order], values[order])


def _beside(held: Floats, best: int, count: int) -> Floats:
    """So many new members on each side of the best, up to its neighbour there."""
    centre = held[best]
    below = held[held < centre - 1e-6].max(initial=held.min())
    above = held[held > centre + 1e-6].min(initial=held.max())
    return np.concatenate([np.linspace(centre, end, count + 2)[1:-1] for end in (below, above)])


def _start(family: Family) -> Floats:
    """Least squares on the failures, with a scatter that is wide enough for the run-outs."""
    failed = ~family.runout
    design = np.column_stack([np.ones_like(family.x), family.x, family.lift])
    b = np.linalg.lstsq(design[failed], family.y[failed])[0]
    misses = family.y - design @ b
    sd = max(np.sqrt(np.mean(misses[failed] ** 2)), misses.max() / 3)
    theta = family.start(np.array([-b[0], -b[1], 1]) / sd)
    return np.append(theta, -b[2] / sd) if family.lift.any() else theta
