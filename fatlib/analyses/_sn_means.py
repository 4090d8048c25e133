"""What an S-N answer says of the tests' mean stresses, and of the rule that allows for them."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib.analyses._load import RULE_NAMES
from fatlib.analyses._mean_line import MOST_SETTINGS, settings
from fatlib.analyses._outcome import Draft, interval
from fatlib.analyses._sn_curve import Curve
from fatlib.analyses._sn_series import means_vary, series_of
from fatlib.analyses._sn_shapes import fit_line
from fatlib.analyses._sn_words import Asked
from fatlib.scatter import scatter_factor


def answer(draft: Draft, curve: Curve, asked: Asked) -> list[str]:
    """Returns the paragraphs that a damage sum must repeat."""
    tests = draft.fits["tests"]
    caveats = assumptions(curve, tests, draft.unit)
    draft.answer += caveats
    if curve.rule.name != "none":
        draft.say(_of_the_rule(draft, curve, asked))
        draft.warn(
            "The file does not name the measure of stress. It is taken as the amplitude.",
            not draft.measure,
        )
    if means_vary(tests):
        draft.warn(
            "The tests have several mean stresses, and are pooled with no correction. Leave "
            "mean_stress empty to allow for them.",
            curve.rule.name == "none" and asked.rule.name,
        )
        _compare_rules(draft, curve, asked)
    return caveats


def assumptions(curve: Curve, tests: pd.DataFrame, unit: str) -> list[str]:
    found = []
    if left := len(tests) - len(curve.tests):
        found.append(
            f"The curve leaves out each test that never reaches tension ({left} here), because its "
            "mean-stress rule gives such cycles no damage. It does not hold for them."
        )
    elif curve.rule.name == "none" and means_vary(tests):
        found.append(
            "The curve pools tests at several mean stresses, so its lives are too long for the "
            "highest of them."
        )
    if curve.rule.name != "none" and (narrow := _narrow_settings(curve, unit)):
        found.append(
            f"The failures at {' and at '.join(narrow)} cover only a small part of the curve. "
            "Elsewhere it assumes that they would have the same slope as the other tests."
        )
    if curve.series.is_rule_assumed:
        found.append(
            "The tests differ in mean stress, but cannot separate its effect from that of the "
            "amplitude. So Walker's γ is not fitted, and the usual value of 0.5 is assumed. To "
            "measure it, test the same amplitudes at stress ratios far apart."
        )
    return found


def _narrow_settings(curve: Curve, unit: str) -> list[str]:
    """Those whose failures span less than half of the curve's range of log stress."""
    names = settings(curve.tests[~curve.tests.runout], unit)
    logs = pd.Series(np.log(curve.fixed.stress[~curve.series.runout]))
    if names.nunique() > MOST_SETTINGS:
        return []
    spans = logs.groupby(names).agg(lambda each: each.max() - each.min())
    return list(spans.index[spans < np.ptp(logs) / 2])


def _of_the_rule(draft: Draft, curve: Curve, asked: Asked) -> str:
    rule = curve.rule
    text = f"The mean stresses are allowed for by the rule of {RULE_NAMES[rule.name]}"
    if rule.name == "walker":
        text += f", S = σmax^(1−γ) · σa^γ, with γ = {rule.gamma:.3f}"
        draft.results["walker_gamma"] = rule.gamma
    if curve.series.fits_gamma:
        span = draft.results["walker_gamma_interval"] = curve.gamma_interval(asked.confidence)
        text += f" ({interval(asked.confidence, *span, '{:.3f}'.format)})"
        draft.warn(
            "Walker's γ lies at an end of its range, 0 to 1, so the rule may not suit these "
            "tests. Check the means, or analyse one at a time with --where.",
            not 0.001 < (rule.gamma or 0) < 0.999,
        )
    return f"{text}."


def _compare_rules(draft: Draft, curve: Curve, asked: Asked) -> None:
    """One line under each rule that can be applied: Goodman's needs the tensile strength."""
    rows = {}
    for name in RULE_NAMES:
        with suppress(InputError):
            series = series_of(curve.tests, draft.measure, replace(asked.rule, name=name))
            line = fit_line(series, asked.scatter)
            stress, failed = series.with_gamma(line.gamma).stress, ~series.runout
            found = scatter_factor(series.cycles[failed], line.basquin.life(stress[failed]))
            rows[name] = vars(line.basquin) | {"T": found.T}
    draft.results["mean_stress_rules"] = rows
    frame = pd.DataFrame(rows).T.rename(index=RULE_NAMES, columns=str.capitalize)
    draft.tables["rules"] = frame.rename_axis("Rule")
