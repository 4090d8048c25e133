"""Where an engineer should doubt an S-N curve."""

import numpy as np

from fatlib._censored import f_ratio, likelihood_drop
from fatlib.analyses._outcome import Draft
from fatlib.analyses._sn_curve import Curve
from fatlib.analyses._sn_shapes import MOST_FOR_RANDOM_LIMIT, Line
from fatlib.analyses._sn_words import Asked, Words
from fatlib.goodness import goodness_of_fit

_LEVEL = 0.05


def p_text(p: float) -> str:
    return f"p = {p:.2g}" if p > 1e-9 else "p < 1e-9"


def misfit(curve: Curve, words: Words, whose: str = "these tests") -> list[str]:
    """The paragraph with which the answer opens, if no curve fits."""
    if not curve.check.fails:
        return []
    assert curve.check.p_value is not None
    return [
        f"No curve fits {whose}. The best one misses the tested levels by more than their scatter "
        f"allows ({p_text(curve.check.p_value)}). It overestimates the life most near "
        f"{words.stress(curve.check.stress)}. Check whether the tests differ in more than their "
        "stress, or analyse a narrower range of them."
    ]


def growing_scatter(curve: Curve) -> list[str]:
    """By a one-sided test against the line with the same lognormal scatter at every stress."""
    fit, series = curve.growing, curve.series
    if fit is None or series.failures < 6 or not (fit.held == 0).any():
        return []
    gain, count = fit.log_likelihood - fit.values[fit.held == 0][0], 3 + series.fits_gamma
    if (p := f_ratio(gain, series.failures, count, count + 1)[2] / 2) >= _LEVEL:
        return []
    text = f"The scatter of life grows as the stress falls ({p_text(p)})."
    if isinstance(curve.shape, Line):
        return [
            f"{text} The design curve assumes that it does not, and so is too high at low "
            "stresses. Use the cautious strength."
        ]
    drop = likelihood_drop(series.failures, 1 + series.fits_gamma, 0.99)
    if fit.log_likelihood < curve.shape.log_likelihood - drop:
        return []
    return [
        f"{text} That can be mistaken for a bend: one straight line with such scatter is not ruled "
        "out, and has shorter lives at low stresses."
    ]


def warn(draft: Draft, curve: Curve, asked: Asked, words: Words, whose: str = "") -> None:
    count, runout = curve.series.failures, curve.series.runout
    draft.warn(
        f"{whose}There are only {count} failures, and a design curve needs 12 or more.", count < 12
    )
    draft.warn(
        f"{whose}The random fatigue limit is not fitted to more than {MOST_FOR_RANDOM_LIMIT} "
        "failures.",
        count > MOST_FOR_RANDOM_LIMIT and runout.any(),
    )
    stress = curve.fixed.stress
    highest = stress[runout & (curve.series.cycles > curve.series.cycles[~runout].max())].max(
        initial=0
    )
    draft.warn(
        f"{whose}A specimen ran out at {words.stress(highest)}, above most of the failures. Check "
        "its record, since the curve's shape may depend on it.",
        np.mean(stress[~runout] < highest / 1.1) > 0.5,
    )
    draft.warn(
        f"probability is the failure probability, so {asked.probability:g} gives a strength at "
        "which most specimens fail. For 90 % survival, give 0.1.",
        asked.probability > 0.5,
    )
    p = curve.check.p_value
    if p is not None and p < _LEVEL and not curve.check.fails:
        draft.warn(
            f"{whose}The levels' mean lives may deviate from the curve (lack of fit, {p_text(p)}). "
            f"Its lives may be too long near {words.stress(curve.check.stress)}."
        )
    if not isinstance(curve.shape, Line):
        draft.warn(
            f"{whose}Lognormal scatter is used, because the curve is not a straight line.",
            asked.scatter != "lognormal",
        )
    elif 8 <= count <= 5000 and curve.shape.sd > 1e-6:
        ratio = curve.series.cycles / curve.line.life(curve.fixed.stress)
        p = goodness_of_fit(asked.scatter, ratio, runout, 999)["Anderson-Darling"].p_value
        draft.warn(
            f"{whose}The scatter does not look {asked.scatter} ({p_text(p)}), so the design curve "
            "may be unreliable.",
            p < _LEVEL,
        )
