"""The median, design and cautious strengths at the reference life, and the design curve."""

import numpy as np
import pandas as pd

from fatlib._numerals import about, to_digits
from fatlib.analyses._outcome import Draft
from fatlib.analyses._sn_cautious import cautious_strength
from fatlib.analyses._sn_curve import Curve
from fatlib.analyses._sn_shapes import Line
from fatlib.analyses._sn_words import Asked, Words

_ASSUMED = {
    "line": "one straight line, with the same {} scatter of life at every stress",
    "knee": "a curve with a fatigue limit, and lognormal scatter of life and of the limit",
    "random_limit": "Pascual and Meeker's curve, with lognormal scatter of life and of its limit",
    "two_slopes": "two straight branches, with the same lognormal scatter of strength on both",
}
_USELESS = 3  # a bound that lies this many times below the median is not reported


def answer(draft: Draft, curve: Curve, asked: Asked, words: Words) -> None:
    text, strengths = of_the_strengths(curve, asked, words)
    draft.say(text)
    draft.results |= strengths
    draft.warn(
        f"The strength at {about(asked.cycles)} cycles is extrapolated beyond the tests. Set "
        "reference_cycles to a life that was tested.",
        _is_extrapolated(curve, asked.cycles),
    )
    table = _of_a_line(curve, asked) if isinstance(curve.shape, Line) else _of_a_bend(curve, asked)
    draft.results["design_curve"] = {name: table[name].to_numpy() for name in ("stress", "cycles")}
    titles = {"stress": f"Stress [{draft.unit}]", "median": "Median life", "cycles": "Design life"}
    if not isinstance(curve.shape, Line):
        titles = {"cycles": "Life", "median": f"Median strength [{draft.unit}]"}
        titles["stress"] = f"Design strength [{draft.unit}]"
    shown = table[list(titles)].rename(columns=titles)
    draft.tables["design"] = shown.map(lambda value: to_digits(value, 4))


def of_the_strengths(
    curve: Curve, asked: Asked, words: Words
) -> tuple[str, dict[str, float | None]]:
    offset, life = curve.series.offset, about(asked.cycles)
    median = float(curve.strength(asked.cycles)) - offset
    wanted = asked.cycles, asked.probability, asked.confidence
    design = curve.design_strength(*wanted)
    cautious = min(design, cautious_strength(curve, *wanted)) if design else 0.0
    design, cautious = (bound if bound > median / _USELESS else 0.0 for bound in (design, cautious))
    text = f"Half the specimens last {life} cycles at {words.stress(median)}"
    text += (
        ", which is extrapolated beyond the tests."
        if _is_extrapolated(curve, asked.cycles)
        else "."
    )
    if isinstance(curve.shape, Line):
        text += f" The standard deviation of log N is {curve.shape.sd:.3f}."
    if design:
        text += (
            f" With {100 * asked.confidence:g} % confidence, {100 * (1 - asked.probability):g} % "
            f"of them last that long at {words.stress(design)}. This design strength assumes "
            f"{_ASSUMED[curve.model].format(asked.scatter.replace('weibull', 'Weibull'))}."
        )
    others = "every shape of curve and of scatter that the tests do not rule out"
    if cautious:
        text += f" The cautious strength, which allows for {others}, is {words.stress(cautious)}."
    else:
        missing = f"cautious strength, which allows for {others}" if design else "design strength"
        text += f" The tests do not determine a {missing}."
        text += f" Test more specimens, near {words.stress(median)}."
    found = {"strength": median, "design_strength": design, "cautious_strength": cautious}
    return text, {name: value + offset if value else None for name, value in found.items()}


def _is_extrapolated(curve: Curve, cycles: float) -> bool:
    failed = curve.stress[~curve.series.runout]
    lowest = failed.min() if isinstance(curve.shape, Line) else curve.stress.min()
    return (
        cycles > curve.series.cycles.max() or not lowest <= curve.strength(cycles) <= failed.max()
    )


def _of_a_line(curve: Curve, asked: Asked) -> pd.DataFrame:
    """A bound of less than one cycle is no design life, and is left out."""
    assert isinstance(curve.shape, Line)
    stress = np.geomspace(0.95 * curve.fixed.stress.min(), 1.05 * curve.fixed.stress.max(), 13)
    cycles = curve.shape.lower_life(stress, asked.probability, asked.confidence)
    return pd.DataFrame(
        {
            "stress": stress + curve.series.offset,
            "median": curve.line.life(stress),
            "cycles": np.where(cycles >= 1, cycles, np.nan),
        }
    )


def _of_a_bend(curve: Curve, asked: Asked) -> pd.DataFrame:
    lives = curve.series.cycles
    cycles = np.geomspace(lives.min(), max(lives.max(), asked.cycles), 8)
    bounds = [curve.design_strength(n, asked.probability, asked.confidence) for n in cycles]
    median = curve.strength(cycles)
    return pd.DataFrame(
        {
            "stress": np.array([bound or np.nan for bound in bounds]) + curve.series.offset,
            "median": np.where(median > curve.stress.max(), np.nan, median),  # no test tells of it
            "cycles": cycles,
        }
    )
