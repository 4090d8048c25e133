"""What one S-N curve tells an engineer, and where they should doubt it."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from fatlib import InputError, regression
from fatlib._numerals import about, significant, to_digits
from fatlib.analyses._outcome import Draft, interval
from fatlib.analyses._sn_curve import MOST_FOR_RANDOM_LIMIT, Curve, fit_line
from fatlib.analyses._sn_means import NAMES, Rule, settings, vary
from fatlib.fatigue_limit import FEWEST
from fatlib.goodness import goodness_of_fit
from fatlib.scatter import scatter_factor

TITLES = {"line": "Line", "knee": "Line with a knee", "random_limit": "Random fatigue limit"}


@dataclass(frozen=True)
class Asked:
    confidence: float
    probability: float
    cycles: float
    scatter: str
    rule: Rule


def answer(draft: Draft, curve: Curve, asked: Asked) -> None:
    summary = curve.summary()
    draft.fits["curves"][""] = curve
    draft.results |= {"curves": summary, "model": curve.model, "p_limit": curve.p_limit}
    tests = curve.tests
    opening = f"The {len(tests):,} tests, {tests.runout.sum():,} of them run-outs,"
    if "amplitude" in tests and len(loads := set(settings(tests, draft.unit))) == 1:
        opening += f" all at {loads.pop()},"
    (_of_a_limit if curve.best else _of_a_line)(draft, curve, asked, opening)
    _of_means(draft, curve, asked)
    doubts(draft, curve, asked)
    rows = pd.DataFrame(summary).T.astype(float).dropna(subset="aic").rename(index=TITLES)
    rows["aic"] -= rows.aic.min()
    titles = {"slope": "Exponent", "limit": f"Limit [{draft.unit}]"}
    titles |= {"log_likelihood": "Log-likelihood", "aic": "AIC above the best"}
    frame = rows.reindex(columns=list(titles)).rename(columns=titles).round(3)
    draft.tables["curves"] = frame.rename_axis("Curve")


def _stress_name(draft: Draft, curve: Curve) -> str:
    return draft.stress if curve.rule.name == "none" else "equivalent fully reversed amplitude"


def quoted(draft: Draft, curve: Curve, stress: float) -> str:
    """As "120.0 MPa in stress amplitude"."""
    name = _stress_name(draft, curve)
    return f"{significant(stress)} {draft.unit}" + f" in {name}" * (" " in name)


def _of_a_line(draft: Draft, curve: Curve, asked: Asked, opening: str) -> None:
    line, (low, high) = curve.line, curve.slope_interval(asked.confidence)
    draft.say(
        f"{opening} give the S-N slope {line.slope:.2f} "
        f"({interval(asked.confidence, low, high, '{:.2f}'.format)}). The median line is log N = "
        f"{line.intercept:.3f} − {line.slope:.3f} log S, where S is the "
        f"{_stress_name(draft, curve)} in {draft.unit}."
    )
    if low <= 0:
        draft.say(
            "That interval takes in zero: these tests do not show how life depends on stress. "
            "Test at levels further apart."
        )
        draft.warn(
            "The stress levels lie too close together for the scatter. Do not use this line."
        )
        return
    strength = float(line.strength(asked.cycles))
    levels = np.geomspace(0.95 * curve.stress.min(), 1.05 * curve.stress.max(), 13)
    safe = curve.lower_life([strength, *levels], asked.probability, asked.confidence)
    draft.say(
        f"At {significant(strength)} {draft.unit}, half the specimens last {about(asked.cycles)} "
        f"cycles. With {100 * asked.confidence:g} % confidence, {100 * (1 - asked.probability):g} "
        f"% of them last {about(safe[0])}. Lives scatter by a factor of {10**curve.sd:.2f}, as one "
        "deviation."
    )
    draft.say(f"The tests show no fatigue limit: {_why_no_limit(draft, curve)}")
    dense = np.geomspace(strength / 3, strength, 200)
    bounds = curve.lower_life(dense, asked.probability, asked.confidence)
    is_bounded = bounds[0] > asked.cycles > bounds[-1] and (np.diff(bounds) < 0).all()
    design = np.interp(-np.log(asked.cycles), -np.log(bounds), dense) if is_bounded else None
    _design(draft, curve, asked, design, levels, safe[1:], line.life(levels))
    _for_damage(draft, curve, vars(line) | {"limit": None})


def _why_no_limit(draft: Draft, curve: Curve) -> str:
    lowest = f"{significant(curve.stress[~curve.tests.runout].min())} {draft.unit}"
    if not curve.tests.runout.any():
        return f"every specimen failed. To find one, test below {lowest} until some run out."
    if curve.p_limit is None:
        cause = (
            f"that takes {FEWEST} failures"
            if curve.estimate.failures < FEWEST
            else "no curve with one could be fitted"
        )
        return f"{cause}. Test more, near {lowest}."
    return (
        f"one line explains the run-outs as well (p = {curve.p_limit:.2g}). That does not rule one "
        f"out. Test more near {lowest}, and for longer."
    )


def _of_a_limit(draft: Draft, curve: Curve, asked: Asked, opening: str) -> None:
    assert curve.best
    fit, unit, (low, high) = curve.best, draft.unit, curve.limit_interval(asked.confidence)
    draft.results |= {"fatigue_limit": fit.limit, "fatigue_limit_interval": (low or None, high)}
    draft.say(
        f"{opening} show a fatigue limit of {quoted(draft, curve, fit.limit)} "
        f"({interval(asked.confidence, low or -np.inf, high)}). Half the specimens have a higher "
        f"one. A single line does not fit: the curve has a knee (p = {curve.p_limit:.2g})."
    )
    knee = curve.limits.get("knee")
    constants = curve.summary()[curve.model]
    law = f"log N = {constants['intercept']:.3f} − {fit.slope:.3f} log"
    if fit is knee:
        text = f"The best curve is a line with a knee: {law} S above a specimen's limit."
    else:
        text = f"The best curve is Pascual and Meeker's random fatigue limit: {law}(S − limit)."
        if knee and knee.log_likelihood > fit.log_likelihood - 1:
            text += (
                f" A line of slope {knee.slope:.2f}, with a knee at {significant(knee.limit)} "
                f"{unit}, fits as well."
            )
    draft.say(text)
    tests = curve.tests
    cycles = np.geomspace(tests.cycles.min(), max(tests.cycles.max(), asked.cycles), 8)
    safe, *bounds = (
        curve.design_strength(n, asked.probability, asked.confidence) or np.nan
        for n in (asked.cycles, *cycles)
    )
    bound = (
        f"{100 * (1 - asked.probability):g} % of them last that long at {significant(safe)} {unit}"
    )
    draft.say(
        f"Half the specimens last {about(asked.cycles)} cycles at "
        f"{significant(float(curve.strength(asked.cycles)))} {unit}. "
        + (
            f"With {100 * asked.confidence:g} % confidence, {bound}."
            if safe > 0
            else "The tests fix no design strength there. Test more, near that stress."
        )
    )
    _design(draft, curve, asked, safe, np.array(bounds), cycles, curve.strength(cycles))
    below = curve.stress[~tests.runout].min()
    draft.warn(
        "The limit lies well below the lowest failure, so it rests on the curve's assumed shape. "
        f"Before you rely on it, test near {significant(fit.limit)} {unit}.",
        fit.limit < 0.9 * below,
    )
    draft.warn(
        f"No test ran beyond {about(tests.cycles.max())} cycles. Aluminium alloys, among others, "
        "may still fail later below this limit."
    )
    if knee:
        line = {"slope": knee.slope, "intercept": knee.intercept / np.log(10)}
        _for_damage(draft, curve, line | {"limit": fit.limit})


def _design(
    draft: Draft, curve: Curve, asked: Asked, safe: Any, stress: Any, cycles: Any, median: Any
) -> None:
    strength, failed = float(curve.strength(asked.cycles)), curve.stress[~curve.tests.runout]
    draft.results |= {"strength": strength, "design_strength": safe}
    draft.results["design_curve"] = {"stress": stress, "cycles": cycles}
    columns = {f"Stress [{draft.unit}]": stress, "Median life": median, "Design life": cycles}
    if curve.best:
        median = np.where(median > curve.stress.max(), np.nan, median)  # no test tells of it
        columns = {"Life": cycles, f"Median strength [{draft.unit}]": median}
        columns[f"Design strength [{draft.unit}]"] = stress
    draft.tables["design"] = pd.DataFrame(columns).map(lambda value: to_digits(value, 4))
    draft.warn(
        f"The strength at {about(asked.cycles)} cycles is extrapolated beyond the stresses at "
        "which specimens failed. Set reference_cycles to a life that was tested.",
        not (curve.stress.min() if curve.best else failed.min()) <= strength <= failed.max(),
    )


def _for_damage(draft: Draft, curve: Curve, line: dict[str, Any]) -> None:
    rule = curve.rule
    draft.results["for_damage"] = line | {
        "measure": (draft.measure or None) if rule.name == "none" else "amplitude",
        "mean_stress": rule.name,
        "walker_gamma": rule.gamma,
        "ultimate": rule.ultimate,
    }


def _of_means(draft: Draft, curve: Curve, asked: Asked) -> None:
    rule, tests = curve.rule, draft.fits["tests"]
    draft.warn(
        "The tests have several mean stresses, and are pooled with no correction.",
        rule.name == "none" and vary(tests),
    )
    if rule.name != "none":
        text = f"The mean stresses are allowed for by the rule of {NAMES[rule.name]}"
        if rule.name == "walker" and rule.gamma is not None:
            text += f", S = σmax^(1−γ) · σa^γ, with γ = {rule.gamma:.3f}"
            draft.results["walker_gamma"] = rule.gamma
        if curve.fits_gamma:
            span = draft.results["walker_gamma_interval"] = curve.gamma_interval(asked.confidence)
            text += f" ({interval(asked.confidence, *span, '{:.3f}'.format)})"
            draft.warn(
                "Walker's γ lies at an end of its range, 0 to 1, so the rule may not suit these "
                "tests. Check the means, or analyse one at a time with --where.",
                not 0.001 < (rule.gamma or 0) < 0.999,
            )
        draft.say(f"{text}.")
        draft.warn(
            "The file does not name the measure of stress. It is taken as the amplitude.",
            not draft.measure,
        )
        left = len(tests) - len(curve.tests)
        draft.warn(f"Tests that never reach tension are left out by this rule: {left}.", left)
    if vary(tests):
        rows = {}
        for name in NAMES:
            with suppress(InputError):  # Goodman's, if no tensile strength is given
                each = fit_line(curve.tests, replace(asked.rule, name=name), asked.scatter)
                failed = ~each.tests.runout
                found = scatter_factor(
                    each.tests.cycles[failed], each.line.life(each.stress[failed])
                )
                rows[name] = vars(each.line) | {"T": found.T}
        draft.results["mean_stress_rules"] = rows
        frame = pd.DataFrame(rows).T.rename(index=NAMES, columns=str.capitalize)
        draft.tables["rules"] = frame.rename_axis("Rule")


def doubts(draft: Draft, curve: Curve, asked: Asked, whose: str = "") -> None:
    tests, count = curve.tests.assign(stress=curve.stress), curve.estimate.failures
    failures = tests[~tests.runout]
    draft.warn(f"{whose}Only {count} failures: a curve for design wants 12 or more.", count < 12)
    draft.warn(
        f"{whose}The random fatigue limit is not fitted to more than {MOST_FOR_RANDOM_LIMIT} "
        "failures.",
        count > MOST_FOR_RANDOM_LIMIT and tests.runout.any(),
    )
    if curve.best:
        draft.warn(
            f"{whose}The curves with a limit take lognormal scatter.", asked.scatter != "lognormal"
        )
        return
    with suppress(InputError):
        whole = failures[~failures.stress.isin(tests.stress[tests.runout])]
        p = regression.life_on_stress(whole.stress, whole.cycles).lack_of_fit().p_value
        draft.warn(
            f"{whose}The levels' mean lives stray from a straight line (lack of fit, p = {p:.2g}).",
            p < 0.05,
        )
    if 8 <= count <= 5000 and curve.sd > 1e-6:
        ratio = tests.cycles / curve.line.life(curve.stress)
        p = goodness_of_fit(asked.scatter, ratio, tests.runout, 999)["Anderson-Darling"].p_value
        draft.warn(
            f"{whose}The scatter does not look {asked.scatter} (p = {p:.2g}), so doubt the design "
            "curve.",
            p < 0.05,
        )
