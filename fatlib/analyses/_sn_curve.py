"""The S-N curve that one set of tests supports: a line, a knee or a random fatigue limit."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fatlib import InputError
from fatlib._censored import SCATTERS, Estimate, estimate, f_ratio
from fatlib._checks import Floats, positive
from fatlib._ratio import reach
from fatlib.analyses._sn_means import Rule, vary
from fatlib.basquin import Basquin
from fatlib.fatigue_limit import MODELS, LimitFit, fit_limit

MOST_FOR_RANDOM_LIMIT = 2000  # failures: each takes a quadrature at every step of the fit
_LEVEL = 0.05


@dataclass
class Curve:
    """``stress`` is each test's, made equivalent if the ``rule`` is not "none".

    ``p_limit`` tests the line against the better curve with a limit. The intervals of a limit span
    both such curves, as far as the tests allow each, since few tests can tell them apart.
    """

    tests: pd.DataFrame
    rule: Rule
    stress: Floats
    line: Basquin
    estimate: Estimate = field(repr=False)  # of log10 N, on log10 S and, for γ, log10(max / S)
    limits: dict[str, LimitFit] = field(default_factory=dict)
    p_limit: float | None = None
    model: str = "line"

    @property
    def fits_gamma(self) -> bool:
        return len(self.estimate.coefficients) == 3

    @property
    def best(self) -> LimitFit | None:
        return self.limits.get(self.model)

    @property
    def sd(self) -> float:
        return self.estimate.scale * self.estimate.law.sd

    @property
    def line_likelihood(self) -> float:
        """That of ln N."""
        return self.estimate.log_likelihood - self.estimate.failures * np.log(np.log(10))

    def slope_interval(self, confidence: float) -> tuple[float, float]:
        low, high = self.estimate.interval(1, confidence)
        return -high, -low

    def lower_life(self, stress: ArrayLike, p: float, confidence: float) -> Floats:
        """The line's tolerance curve."""
        logs = np.log10(positive("stress", stress))
        rows = np.stack([np.ones_like(logs), logs, *[0 * logs] * self.fits_gamma], axis=-1)
        return 10 ** self.estimate.bound(rows, p, confidence)

    def strength(self, cycles: ArrayLike) -> Floats:
        return (self.best or self.line).strength(cycles)

    def limit_interval(self, confidence: float) -> tuple[float, float]:
        ends = [fit._limits(floor) for fit, floor in self._allowed(confidence)]
        return min(low for low, _ in ends), float(max(high for _, high in ends))

    def design_strength(self, cycles: float, p: float, confidence: float) -> float:
        """With this confidence, at most the share ``p`` fails by this life. 0 if there is none.

        It is the end of a two-sided interval. Maximum likelihood underrates the scatter of five
        constants, so that a one-sided bound at 95 % held in as few as 86 % of simulations.
        """
        allowed = self._allowed(confidence)
        return min(fit._least_strength(cycles, p, floor) for fit, floor in allowed)

    def gamma_interval(self, confidence: float) -> tuple[float, float]:
        if self.best:
            ends = [fit._span(5, floor) for fit, floor in self._allowed(confidence)]
            return max(1 - max(high for _, high in ends), 0), min(
                1 - min(low for low, _ in ends), 1
            )
        # Fieller's: the γ at which (1 − γ) · slope may be the coefficient of log(max / S).
        b, covariance = self.estimate.coefficients[1:], self.estimate.covariance[1:3, 1:3]
        t = reach(self.estimate, confidence)
        gammas = np.linspace(0, 1, 1001)
        rows = np.column_stack([gammas - 1, np.ones_like(gammas)])
        inside = gammas[(rows @ b) ** 2 <= t**2 * np.vecdot(rows @ covariance, rows)]
        return (float(inside[0]), float(inside[-1])) if inside.size else (0.0, 1.0)

    def _allowed(self, confidence: float) -> list[tuple[LimitFit, float]]:
        assert self.best
        floor = self.best.log_likelihood - self.best._drop(confidence)
        return [(fit, floor) for fit in self.limits.values() if fit.log_likelihood > floor]

    def summary(self) -> dict[str, dict[str, Any]]:
        """Each curve's constants. Those of a line are for log10, as everywhere in the results."""
        more = self.fits_gamma
        found = {"line": vars(self.line) | {"sd": self.sd} | _score(self.line_likelihood, 3 + more)}
        for name in MODELS:
            found[name] = {"log_likelihood": None, "aic": None}
            if fit := self.limits.get(name):
                found[name] = {
                    "slope": fit.slope,
                    "intercept": fit.intercept / np.log(10),
                    "sd": fit.sd / np.log(10),
                    "limit": fit.limit if fit.shows_a_limit else None,
                    "limit_sd": fit.limit_sd / np.log(10) if fit.shows_a_limit else None,
                    **_score(fit.log_likelihood, 5 + more),
                }
        return found


def _score(log_likelihood: float, constants: int) -> dict[str, float]:
    return {"log_likelihood": log_likelihood, "aic": 2 * (constants - log_likelihood)}


def fit_line(tests: pd.DataFrame, rule: Rule, scatter: str) -> Curve:
    """Walker's and SWT's rules leave out the tests that never reach tension."""
    pulled = tests[tests["mean"] + tests.amplitude > 0] if "amplitude" in tests else tests
    fixes_gamma = vary(pulled[~pulled.runout])
    rule = replace(rule, name=rule.name or ("walker" if fixes_gamma else "none"))
    if rule.name != "none" and "amplitude" not in tests:
        raise InputError("A mean-stress rule needs each test's mean or ratio. Add such a column.")
    if rule.name in ("walker", "swt") and (tests := pulled).empty:
        raise InputError("No test reaches tension, which this rule needs. Set mean_stress to none.")
    law, y = SCATTERS[scatter], np.log10(positive("cycles", tests.cycles))

    def fit(*columns: ArrayLike) -> Estimate:
        design = np.column_stack([np.ones_like(y), *map(np.log10, columns)])
        return estimate(law, design, y, tests.runout.to_numpy())

    found = None
    if rule.name == "walker" and rule.gamma is None:
        if not fixes_gamma:
            raise InputError(
                "Walker's γ needs failures at two mean stresses or more. Test more, or give "
                "walker_gamma, or set mean_stress to swt."
            )
        found = fit(tests.amplitude, 1 + tests["mean"] / tests.amplitude)
        gamma = float(1 - found.coefficients[2] / found.coefficients[1])
        rule = replace(rule, gamma=float(np.clip(gamma, 0, 1)))
    stress = positive("stress", tests.stress) if rule.name == "none" else rule.apply(tests)
    found = found or fit(stress)
    median = float(found.quantile(np.eye(len(found.coefficients))[0], 0.5))
    return Curve(tests, rule, stress, Basquin(-float(found.coefficients[1]), median), found)


def fit_curve(tests: pd.DataFrame, rule: Rule, scatter: str) -> Curve:
    """A limit is the answer only if some tests ran out, and an F test rejects the line."""
    curve = fit_line(tests, rule, scatter)
    tests, failures, more = curve.tests, curve.estimate.failures, curve.fits_gamma
    stress, mean = (tests.amplitude, tests["mean"]) if more else (curve.stress, None)
    for name in MODELS if curve.sd > 1e-6 else ():
        if name == "knee" or failures <= MOST_FOR_RANDOM_LIMIT:
            with suppress(InputError):  # too few failures, or no convergence: it is then left out
                curve.limits[name] = fit_limit(stress, tests.cycles, tests.runout, name, mean=mean)
    if curve.limits:
        best = max(curve.limits.values(), key=lambda fit: fit.log_likelihood)
        # The limits' scatter is lognormal, so they must beat that line as well as the user's.
        lognormal = curve if scatter == "lognormal" else fit_line(tests, rule, "lognormal")
        line = max(curve.line_likelihood, lognormal.line_likelihood)
        *_, curve.p_limit = f_ratio(best.log_likelihood - line, failures, 2 + more, 4 + more)
        if curve.p_limit < _LEVEL and tests.runout.any():
            curve.model = best.model
            if more:
                curve.rule = replace(curve.rule, gamma=best.walker_gamma)
                curve.stress = curve.rule.apply(tests)
    return curve
