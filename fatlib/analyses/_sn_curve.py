"""The S-N curve that one series of tests supports, chosen among four shapes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from fatlib._censored import f_ratio
from fatlib._checks import Floats, positive
from fatlib._families import FamilyFit
from fatlib.analyses import _sn_levels
from fatlib.analyses._load import Rule
from fatlib.analyses._sn_series import Series
from fatlib.analyses._sn_shapes import (
    TITLES,
    Limited,
    Line,
    Shape,
    TwoSlopes,
    fit_bent,
    fit_growing,
    fit_line,
)
from fatlib.basquin import Basquin
from fatlib.fatigue_limit import FEWEST

BENT = ("knee", "random_limit", "two_slopes")
TIE = 1.0  # in log-likelihood, or 2 in AIC: a smaller lead decides nothing
_CLEAR = 3.0  # and a larger one than this is strong evidence
_FOR_A_LIMIT = 0.05  # the significance at which run-outs overrule the line
_FOR_A_BEND = 0.01  # and at which curvature alone does
_TILT = 1.5  # the factor by which run-outs may lengthen the life at the lowest of a few failures


@dataclass(frozen=True)
class Curve:
    """``shape`` is the chosen one of ``shapes``. ``p_limit`` tests the line against a limit.

    ``tests``, ``stress``, ``rule`` and ``strength`` are what notebooks draw. These two stresses are
    in the reported measure; the methods of the shapes are in the fitted one.
    """

    series: Series
    shapes: dict[str, Shape]
    shape: Shape
    check: _sn_levels.LevelCheck
    p_limit: float | None
    growing: FamilyFit | None = None  # the line whose scatter may grow

    @cached_property
    def fixed(self) -> Series:
        """The series with the chosen shape's γ, if one was fitted."""
        return self.series.with_gamma(self.shape.gamma)

    @property
    def model(self) -> str:
        return self.shape.name

    @property
    def tests(self) -> pd.DataFrame:
        return self.series.tests

    @property
    def stress(self) -> Floats:
        return self.fixed.stress + self.series.offset

    @property
    def rule(self) -> Rule:
        return self.fixed.rule

    @property
    def line(self) -> Basquin:
        """The straight part of the curve. The random limit has none, so the knee's stands in."""
        if self.model == "random_limit":
            return self.shapes.get("knee", self.shapes["line"]).basquin
        return self.shape.basquin

    def strength(self, cycles: ArrayLike) -> Floats:
        """The median. A knee that the tests do not locate is left out, which is the safe side."""
        is_lost = self.model == "knee" and not self.locates(self.shape)
        curve = self.line if is_lost else self.shape
        return curve.strength(positive("cycles", cycles)) + self.series.offset

    def locates(self, shape: Shape) -> bool:
        """Whether the tests fix where this shape's median limit lies.

        A few run-outs at the lowest level fit a close limit with little scatter as well as a far
        one with much. It takes run-outs at two levels, or half the specimens at one; or for the
        random limit, enough levels to show the curvature.
        """
        levels, runout = _sn_levels.level_numbers(self.fixed.stress), self.series.runout
        if shape.name == "random_limit":
            return len(set(levels[~runout])) >= 3
        return len(set(levels[runout])) > 1 or bool(runout[levels == 0].mean() >= 0.5)

    @cached_property
    def limit(self) -> float | None:
        """The median fatigue limit in the fitted stress, if the tests show one and locate it."""
        shape = self.shape
        if not (isinstance(shape, Limited) and self.series.runout.any() and self.locates(shape)):
            return None
        if self.p_limit is None:
            floor = shape.curve.floor(1 - _FOR_A_LIMIT)
            is_shown = self.shapes["line"].log_likelihood < floor
            is_shown = is_shown and shape.curve.limit_interval(floor)[0] > 0
        else:
            is_shown = self.p_limit < _FOR_A_LIMIT
        return shape.curve.limit if is_shown and shape.curve.shows_a_limit else None

    def allowed_limits(self, confidence: float) -> tuple[list[Limited], float]:
        """The curves with a limit that the tests allow, and the log-likelihood that they need.

        Few tests can tell the two apart, so every interval of one spans both.
        """
        assert isinstance(self.shape, Limited)
        floor = self.shape.curve.floor(confidence)
        limited = (shape for shape in self.shapes.values() if isinstance(shape, Limited))
        return [shape for shape in limited if shape.log_likelihood > floor], floor

    def limit_interval(self, confidence: float) -> tuple[float, float]:
        shapes, floor = self.allowed_limits(confidence)
        lows, highs = zip(*(shape.curve.limit_interval(floor) for shape in shapes), strict=True)
        return min(lows), max(highs)

    def gamma_interval(self, confidence: float) -> tuple[float, float]:
        if not isinstance(self.shape, Limited):
            return self.shape.gamma_interval(confidence)
        shapes, floor = self.allowed_limits(confidence)
        lows, highs = zip(*(shape.curve.gamma_interval(floor) for shape in shapes), strict=True)
        return min(lows), max(highs)

    def design_strength(self, cycles: float, p: float, confidence: float) -> float:
        """With this confidence, at most the fraction ``p`` fails by this life. 0 if there is none.

        For a bent curve it is the end of a two-sided interval. Maximum likelihood underrates the
        scatter of five constants, so that a one-sided bound covered as few as 86 % of simulations.
        """
        if not isinstance(self.shape, Limited):
            return self.shape.least_strength(cycles, p, confidence)
        shapes, floor = self.allowed_limits(confidence)
        return min(shape.curve.least_strength(cycles, p, floor) for shape in shapes)

    def summary(self) -> dict[str, dict[str, Any]]:
        """Each shape's constants, log-likelihood and AIC."""
        found: dict[str, dict[str, Any]] = {}
        for name in TITLES:
            found[name] = {"log_likelihood": None, "aic": None}
            if shape := self.shapes.get(name):
                count = (3 if isinstance(shape, Line) else 5) + self.series.fits_gamma
                value = shape.log_likelihood
                found[name] = shape.summary() | {
                    "log_likelihood": value,
                    "aic": 2 * (count - value),
                }
                if isinstance(shape, Limited) and not self.locates(shape):
                    found[name] |= {"limit": None, "limit_sd": None}
                for stress in ("limit", "knee_stress"):
                    if found[name].get(stress):
                        found[name][stress] += self.series.offset
        return found


def fit_curve(series: Series, scatter: str, bent: tuple[str, ...] = BENT) -> Curve:
    """Rank the line and the ``bent`` shapes, and take the first that fits the tested levels."""
    line = fit_line(series, scatter)
    if line.sd < 1e-6:
        return Curve(series, {"line": line}, line, _sn_levels.LevelCheck(), None)
    shapes: dict[str, Shape] = {"line": line, **fit_bent(series, bent)}
    # The bent shapes have lognormal scatter, so they must beat that line as well as the user's.
    straight = max(line.log_likelihood, fit_line(series, "lognormal").log_likelihood)
    p_limit = _p_of_a_gain(series, shapes, Limited, straight)
    p_bend = _p_of_a_gain(series, shapes, TwoSlopes, straight)
    growing = fit_growing(series) if "two_slopes" in bent else None
    if p_bend is not None and growing:
        # Scatter that grows along one line can pass for a flatter branch.
        is_clear = shapes["two_slopes"].log_likelihood > growing.log_likelihood + TIE
        p_bend = p_bend if is_clear else None
    rivals = _rivals(series, shapes)
    if series.failures < FEWEST:
        is_bent = any(_is_tilted(series, line, knee, straight) for knee in rivals)
    else:
        level = _FOR_A_LIMIT if series.runout.any() else _FOR_A_BEND
        is_bent = (p_limit is not None and p_limit < level) or (
            p_bend is not None and p_bend < _FOR_A_BEND
        )
    better = [shape for shape in rivals if shape.log_likelihood > straight + TIE]
    ranked = [*better, line] if is_bent else [line, *better]
    for shape in ranked:
        if not (check := _sn_levels.check(series, shape)).fails:
            return Curve(series, shapes, shape, check, p_limit, growing)
    return Curve(series, shapes, ranked[0], _sn_levels.check(series, ranked[0]), p_limit, growing)


def _is_tilted(series: Series, line: Line, knee: Shape, straight: float) -> bool:
    """Whether run-outs pull the line well away from a few failures, and AIC prefers the knee.

    No significance test has power with so few, and the tilted line would be unsafe.
    """
    lowest = series.with_gamma(line.gamma).stress[~series.runout].min()
    is_far = line.basquin.life(lowest) > _TILT * knee.basquin.life(lowest)
    return bool(is_far and knee.log_likelihood > straight + 2)


def _p_of_a_gain(
    series: Series, shapes: dict[str, Shape], kind: type, straight: float
) -> float | None:
    values = [shape.log_likelihood for shape in shapes.values() if isinstance(shape, kind)]
    if not values or series.failures < FEWEST:
        return None
    more = series.fits_gamma
    return f_ratio(max(values) - straight, series.failures, 2 + more, 4 + more)[2]


def _rivals(series: Series, shapes: dict[str, Shape]) -> list[Shape]:
    """The bent shapes that could be the answer, the best first. With run-outs, a limit wins a tie.

    A limit that the tests reach is seen and not extrapolated, so two slopes need a clear lead over
    it. Failures at two levels cannot show a curvature.
    """
    has_runouts = series.runout.any()
    stress = series.with_gamma(shapes["line"].gamma).stress
    shows_curvature = _sn_levels.level_numbers(stress[~series.runout]).max() >= 2
    rivals = [
        shapes[name]
        for name in BENT
        if name in shapes and (has_runouts if name == "knee" else shows_curvature)
    ]
    limited = [shape for shape in rivals if isinstance(shape, Limited)]
    best = max(limited, key=lambda shape: shape.log_likelihood, default=None)
    is_reached = best is not None and best.curve.limit >= stress.min()
    handicap = {"two_slopes": (_CLEAR if is_reached else TIE) if has_runouts else 0}
    return sorted(rivals, key=lambda shape: handicap.get(shape.name, 0) - shape.log_likelihood)
