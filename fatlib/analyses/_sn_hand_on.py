"""A fitted S-N curve as others take it: a damage sum, and users of pyLife or DIN 50100."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from fatlib._censored import NORMAL, estimate
from fatlib._checks import Floats
from fatlib.analyses import _sn_levels
from fatlib.analyses._fitted_curve import FittedCurve, Span, Tested
from fatlib.analyses._sn_curve import Curve
from fatlib.analyses._sn_series import EQUIVALENT, Series
from fatlib.analyses._sn_shapes import LN10, Limited, Line, Shape, TwoSlopes

_POINTS = 25  # along a smooth curve; between them it is straight to well under 1 % in life
_MOST_LEVELS = 30
_TEN_TO_NINETY = 2 * float(special.ndtri(0.9))  # standard deviations


def shape_for_damage(curve: Curve, confidence: float) -> Shape:
    """The knee's line stands in for the random limit, unless the tests rule it out."""
    if curve.model == "random_limit" and curve.series.runout.any():
        for shape in curve.allowed_limits(confidence)[0]:
            if shape.name == "knee" and not _sn_levels.check(curve.series, shape).fails:
                return shape
    return curve.shape


def for_damage(curve: Curve, unit: str, measure: str, confidence: float) -> FittedCurve | None:
    """``measure`` is the file's. None if the tests do not fix the slope."""
    shape = shape_for_damage(curve, confidence)
    series = curve.series.with_gamma(shape.gamma)
    factor, failed = series.factor or 1, ~series.runout
    stresses, lives = _span(series.stress[failed]), _span(series.cycles[failed])
    points = _points(shape, stresses, series.cycles.max())
    if not _fixes_a_slope(series, shape, confidence):
        return None
    slope, interval = _slope(shape, points, confidence)
    intercept = shape.basquin.intercept
    if len(points):  # the line touches the curve from the safe side
        intercept = float((np.log10(points) @ [slope, 1]).min())
    if isinstance(shape, TwoSlopes):  # above the tests, its first branch goes on
        top = 3 * points[-1, 0]
        points = np.vstack([points, [top, shape.basquin.life(top)]])
    multiples = None
    if series.measure == EQUIVALENT:
        multiples = _span((series.tests["mean"] / series.tests.amplitude).to_numpy()[failed])
    if measure and (measure != "range" or series.measure == EQUIVALENT) and series.factor:
        measure = "amplitude"
    amplitudes = stresses[0] / factor, stresses[1] / factor
    handed = FittedCurve(
        slope,
        intercept - slope * np.log10(factor),
        unit,
        measure,
        curve.limit and curve.limit / factor,
        tuple((stress / factor, life) for stress, life in points.tolist()),
        series.rule,
        slope_interval=interval,
    )
    levels = _levels(series, handed)
    tested = Tested(amplitudes, lives, series.means, multiples, series.failures, levels)
    return replace(handed, tested=tested)


def _levels(series: Series, handed: FittedCurve) -> tuple[Span, ...]:
    x = np.log10(series.stress / (series.factor or 1))
    calculated = handed.intercept - handed.slope * x + handed.log_excess(10**x)
    tests = pd.DataFrame({"x": x, "miss": np.log10(series.cycles) - calculated})
    numbers = _sn_levels.level_numbers(series.stress)
    numbers = numbers * _MOST_LEVELS // max(numbers.max() + 1, _MOST_LEVELS)
    all_failed = ~np.isin(numbers, numbers[series.runout])
    medians = 10 ** tests[all_failed].groupby(numbers[all_failed]).median()
    return tuple(zip(medians.x, medians.miss, strict=True))


def _fixes_a_slope(series: Series, shape: Shape, confidence: float) -> bool:
    """Whether life clearly falls as stress rises. On a bent curve, only failures can show that."""
    if isinstance(shape, Line):
        return shape.slope_interval(confidence)[0] > 0
    x, y = np.log(series.stress[~series.runout]), np.log(series.cycles[~series.runout])
    found = estimate(NORMAL, np.column_stack([np.ones_like(x), x]), y, np.zeros(len(x), bool))
    return found.interval(1, max(2 * confidence - 1, 0.01))[1] < 0  # one-sided


def _span(values: Floats) -> Span:
    return float(values.min()), float(values.max())


def _points(shape: Shape, stresses: Span, longest: float) -> Floats:
    """Rows of stress and life on a bent curve, as far as there are tests, from the lowest up."""
    if isinstance(shape, Line) or shape.name == "knee":
        return np.empty((0, 2))
    grid = np.geomspace(longest * 10, longest / 1e12, 400)
    lowest, first = np.exp(np.interp(np.log(stresses), np.log(shape.strength(grid)), np.log(grid)))
    last = max(min(lowest, longest), 1.5 * first)
    lives = np.geomspace(last, first, _POINTS)
    if isinstance(shape, TwoSlopes):
        knee = shape.curve.knee_cycles
        lives = np.array([max(last, 1.01 * knee), knee, min(first, knee / 1.01)])
    return np.column_stack([shape.strength(lives), lives])


def _slope(shape: Shape, points: Floats, confidence: float) -> tuple[float, Span | None]:
    """The slope with which the curve goes on below its tests.

    Of two slopes it is the steeper, if the tests fix that. Otherwise it is that of the chord.
    """
    if isinstance(shape, TwoSlopes):
        branch = int(np.argmin(shape.curve.slopes))
        if (interval := shape.slope_interval(confidence, branch))[0] > 0:
            return shape.curve.slopes[branch], interval
    if len(points):
        rise, fall = np.log(points[-1] / points[0])
        return float(-fall / rise), None
    return shape.basquin.slope, shape.slope_interval(confidence)


def woehler(
    curve: Curve, handed: FittedCurve, cycles: float, confidence: float
) -> dict[str, float] | None:
    """In amplitudes. TN and TS are the ratios of the 90 % to the 10 % quantile."""
    if not curve.series.factor:
        return None
    shape = shape_for_damage(curve, confidence)
    if shape.name == "random_limit" and curve.limit is None:
        shape = curve.shapes.get("two_slopes", shape)
    if isinstance(shape, TwoSlopes):
        bent = shape.curve
        k_1, k_2 = bent.slopes
        scatter = float(np.exp(_TEN_TO_NINETY * bent.strength_sd))
        point = {"SD": bent.knee_stress / curve.series.factor, "ND": bent.knee_cycles}
        return {"k_1": k_1, "k_2": k_2, **point, "TN": scatter**k_1, "TS": scatter}
    line = replace(handed, points=())
    if isinstance(shape, Line):
        quantiles = shape.estimate.law.quantile(np.array([0.1, 0.9]))
        of_life = float(10 ** (shape.estimate.scale * np.ptp(quantiles)))
    elif shape.name == "knee":
        of_life = float(np.exp(_TEN_TO_NINETY * shape.curve.sd))
    else:  # its scatter changes along the curve, so that of the middle is taken
        middle = np.sqrt(np.prod(handed.tested.cycles or cycles))
        low, high = (float(shape.curve.strength(middle, p)) for p in (0.1, 0.9))
        of_life = (high / low) ** line.slope
    scatters = {"TN": of_life, "TS": of_life ** (1 / line.slope)}
    if line.limit is None:
        point = {"SD": line.strength(cycles), "ND": cycles}
        return {"k_1": line.slope, "k_2": line.slope, **point, **scatters}
    assert isinstance(curve.shape, Limited)
    if limit_sd := curve.shape.summary()["limit_sd"]:
        scatters["TS"] = float(np.exp(_TEN_TO_NINETY * limit_sd * LN10))
    return {"k_1": line.slope, "SD": line.limit, "ND": line.life(line.limit), **scatters}
