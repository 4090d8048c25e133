"""What one S-N curve tells an engineer: its constants and strengths, and any fatigue limit."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fatlib._numerals import about, significant
from fatlib.analyses import _sn_doubts, _sn_hand_on, _sn_means, _sn_strength
from fatlib.analyses._fitted_curve import FittedCurve
from fatlib.analyses._outcome import Draft, interval
from fatlib.analyses._sn_curve import TIE, Curve
from fatlib.analyses._sn_shapes import TITLES, Limited, TwoSlopes
from fatlib.analyses._sn_words import Asked, Words
from fatlib.fatigue_limit import FEWEST

_NO_SLOPE = (
    "These tests do not determine the S-N slope: the failures are too few, or their stresses too "
    "close together for the scatter. They give no curve for a damage sum. Test more specimens to "
    "failure, at stress levels further apart."
)


@dataclass(frozen=True)
class Limit:
    """A fatigue limit in the reported measure. An unbounded end of its interval is infinite."""

    median: float
    interval: tuple[float, float]

    @staticmethod
    def of(curve: Curve, confidence: float) -> "Limit | None":
        if curve.limit is None:
            return None
        offset, (low, high) = curve.series.offset, curve.limit_interval(confidence)
        return Limit(curve.limit + offset, (low + offset if low else -np.inf, high + offset))


@dataclass(frozen=True)
class _Telling:
    curve: Curve
    asked: Asked
    words: Words

    def slope(self, value: float, ends: tuple[float, float]) -> str:
        return f"{value:.2f} ({interval(self.asked.confidence, *ends, '{:.2f}'.format)})"


def answer(draft: Draft, curve: Curve, asked: Asked, caveats: list[str]) -> None:
    """``caveats`` are those that travel with the curve, beside the ones that are found here."""
    words, summary = Words(curve, draft.unit), curve.summary()
    handed = _sn_hand_on.for_damage(curve, draft.unit, draft.measure, asked.confidence)
    draft.fits["curves"][""] = curve
    draft.results |= {"curves": summary, "model": curve.model, "p_limit": curve.p_limit}
    draft.results["curve_measure"] = curve.series.measure or None
    draft.tables["curves"] = _table(summary, draft.unit)

    misfit = _sn_doubts.misfit(curve, words)
    draft.answer += misfit
    limit = Limit.of(curve, asked.confidence)
    if limit:
        draft.results |= {"fatigue_limit": limit.median, "fatigue_limit_interval": limit.interval}
    draft.say(describe(curve, asked, words, handed, limit))
    if handed is None:
        draft.results["no_curve_because"] = _NO_SLOPE
        draft.say(_NO_SLOPE)
        draft.warn("The tests do not determine the slope. Do not use it.")
    if handed or curve.limit:
        _sn_strength.answer(draft, curve, asked, words)
        draft.say(of_the_limit(curve, words))
        draft.answer += _sn_doubts.growing_scatter(curve)
    caveats = [*misfit, *caveats, *_sn_means.answer(draft, curve, asked)]
    _sn_doubts.warn(draft, curve, asked, words)
    if handed:
        handed = replace(handed, caveats=tuple(caveats), warnings=tuple(draft.warnings))
        draft.results["for_damage"] = handed.stored()
        draft.results["woehler"] = _sn_hand_on.woehler(
            curve, handed, asked.cycles, asked.confidence
        )


def describe(
    curve: Curve, asked: Asked, words: Words, handed: FittedCurve | None, limit: Limit | None
) -> str:
    """The shape and its constants."""
    tests, telling = curve.tests, _Telling(curve, asked, words)
    opening = f"The {len(tests):,} tests, {tests.runout.sum():,} of them run-outs,"
    if means := curve.series.means:
        opening += f" all at {means.in_words(words.unit)},"
    if isinstance(curve.shape, TwoSlopes):
        return f"{opening} {_two_slopes(telling, curve.shape)}"
    if not isinstance(curve.shape, Limited):
        slope = telling.slope(curve.line.slope, curve.shape.slope_interval(asked.confidence))
        law = f" The median line is {words.law(curve.line)}." if handed else ""
        return f"{opening} give the S-N slope {slope}.{law}"
    text = f"{opening} do not follow one straight line."
    if curve.limit and limit:
        evidence = f" (p = {curve.p_limit:.2g})" if curve.p_limit is not None else ""
        text = (
            f"{opening} show a fatigue limit of {words.named(curve.limit)} "
            f"({interval(asked.confidence, *limit.interval)}). This is the median, so half the "
            "specimens have a higher limit. A single line does not fit: the curve has a "
            f"knee{evidence}."
        )
    return f"{text} {_limited(telling, curve.shape, handed)}"


def _two_slopes(telling: _Telling, shape: TwoSlopes) -> str:
    bent, confidence = shape.curve, telling.asked.confidence
    first, second = (
        telling.slope(bent.slopes[i], shape.slope_interval(confidence, i)) for i in (0, 1)
    )
    return (
        f"follow a curve with two slopes. The slope is {first} down to a knee at "
        f"{telling.words.named(bent.knee_stress)} and {about(bent.knee_cycles)} cycles, and "
        f"{second} below it. The standard deviation of strength is {100 * bent.strength_sd:.1f} %, "
        "so lives scatter more on the flatter branch."
    )


def _limited(telling: _Telling, shape: Limited, handed: FittedCurve | None) -> str:
    curve, words, confidence = telling.curve, telling.words, telling.asked.confidence
    straight = _sn_hand_on.shape_for_damage(curve, confidence)
    line = ""
    if straight.name == "knee":
        ends = handed and handed.slope_interval
        line = telling.slope(straight.basquin.slope, ends or straight.slope_interval(confidence))
    if shape.name == "knee":
        law = f": {words.law(shape.basquin)}" if handed else ""
        return f"Above the knee, the failures give the slope {line}{law}."
    asymptote = "limit" if curve.limit else significant(shape.curve.limit + curve.series.offset)
    text = (
        f"The best curve is Pascual and Meeker's: log N = {shape.basquin.intercept:.3f} − "
        f"{shape.basquin.slope:.3f} log(S − {asymptote}), where S is the {words.measure} in "
        f"{words.unit}."
    )
    return f"{text} A line of slope {line} with a knee also fits." if line else text


def of_the_limit(curve: Curve, words: Words) -> str:
    """What the tests say of a fatigue limit, and what to test next."""
    stress, runout = curve.fixed.stress, curve.series.runout
    failed = stress[~runout].min()
    lowest = words.stress(failed)
    if not runout.any():
        return (
            "The tests show no fatigue limit: every specimen failed. To find one, test below "
            f"{lowest} until some run out."
        )
    bracket = ""
    if stress[runout].max() < failed:
        bracket = (
            f"Every specimen failed at {lowest} or more, and every one ran out at "
            f"{words.stress(stress[runout].max())} or less. That points to a limit between the "
            "two. Test between them to locate it."
        )
    if curve.limit:
        return " ".join(filter(None, [bracket, _what_a_limit_rests_on(curve, words)]))
    if isinstance(curve.shape, Limited) and not curve.locates(curve.shape):
        return (
            "The run-outs suggest a fatigue limit, but do not locate it. They say only that it "
            f"lies below about {words.stress(stress.min())}. Test at lower stresses."
        )
    if isinstance(curve.shape, Limited):
        advice = bracket or f"Test more, near {lowest}."
        return f"The tests do not establish a fatigue limit. {advice}"
    return (
        f"The tests show no fatigue limit: {_why_no_limit(curve)}. That does not rule one out. "
        f"Test more near {lowest}, and for longer."
    )


def _what_a_limit_rests_on(curve: Curve, words: Words) -> str:
    assert curve.limit
    text = (
        f"No test ran beyond {about(curve.series.cycles.max())} cycles. Aluminium alloys, among "
        "others, may still fail later below this limit."
    )
    other = curve.shapes.get("two_slopes")
    if isinstance(other, TwoSlopes) and other.log_likelihood > curve.shape.log_likelihood - TIE:
        first, second = other.curve.slopes
        text += (
            f" A curve with two slopes, {first:.1f} and {second:.1f}, and no limit fits these "
            "tests about as well. Only longer tests can tell the two apart."
        )
    if curve.limit < 0.9 * curve.fixed.stress.min():
        text += (
            " The limit lies well below the tests, so it depends on the curve's assumed shape. "
            f"Before you rely on it, test near {words.stress(curve.limit)}."
        )
    return text


def _why_no_limit(curve: Curve) -> str:
    if curve.model == "two_slopes":
        return "the flatter branch explains them better than a limit does"
    if curve.p_limit is None or curve.p_limit < 0.05:
        few = (
            f", and there are fewer than {FEWEST} failures"
            if curve.series.failures < FEWEST
            else ""
        )
        return f"one line explains the run-outs as well{few}"
    return f"one line explains the run-outs as well (p = {curve.p_limit:.2g})"


def _table(summary: dict[str, dict], unit: str) -> pd.DataFrame:
    rows = pd.DataFrame(summary).T.astype(float).dropna(subset="aic").rename(index=TITLES)
    rows["aic"] -= rows.aic.min()
    titles = {"slope": "Exponent", "second_slope": "Second slope", "limit": f"Limit [{unit}]"}
    titles |= {"log_likelihood": "Log-likelihood", "aic": "AIC above the best"}
    frame = rows.reindex(columns=list(titles)).rename(columns=titles).round(3)
    return frame.rename_axis("Curve")
