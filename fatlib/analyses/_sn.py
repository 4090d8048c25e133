"""S-N tests: the curve that they support, for all of them or for each group."""

from contextlib import suppress

import numpy as np
import pandas as pd

from fatlib import InputError, regression
from fatlib._censored import SCATTERS
from fatlib._checks import one_of, positive
from fatlib._checks import probability as share
from fatlib.analyses import _file_caveats, _sn_answer, _sn_groups
from fatlib.analyses._load import Rule, read_load, tells_the_mean
from fatlib.analyses._outcome import Draft, Outcome, checked, drafting
from fatlib.analyses._sn_curve import fit_curve
from fatlib.analyses._sn_series import series_of
from fatlib.analyses._sn_words import Asked
from fatlib.mean_stress import RULES
from fatlib.sn import fit_line

_OF_ONE_CURVE = (
    "curves model p_limit fatigue_limit fatigue_limit_interval strength design_strength "
    "cautious_strength design_curve curve_measure walker_gamma walker_gamma_interval woehler "
    "for_damage"
)


def sn(
    table: pd.DataFrame,
    *,
    confidence: float = 0.95,
    scatter: str = "lognormal",
    probability: float = 0.1,
    reference_cycles: float = 1e6,
    mean_stress: str = "",
    ultimate: float | None = None,
    walker_gamma: float | None = None,
) -> Outcome:
    """From ``stress`` and ``cycles``, and any of ``runout``, ``group``, and ``mean`` or ``ratio``.

    >>> tests = pd.DataFrame({"stress": [200, 200, 150, 150], "cycles": [1e5, 2e5, 8e5, 1.6e6]})
    >>> found = sn(tests).results
    >>> found["model"], round(found["slope"], 2), found["fatigue_limit"]
    ('line', 7.23, None)
    """
    with drafting(table) as draft:
        one_of("scatter", scatter, SCATTERS)
        one_of("mean_stress", mean_stress or "none", RULES)
        if not mean_stress and walker_gamma is not None:
            mean_stress = "walker"
        asked = Asked(
            float(share("confidence", confidence)),
            float(share("probability", probability)),
            float(positive("reference_cycles", reference_cycles)),
            scatter,
            Rule(mean_stress, ultimate, walker_gamma),
        )
        tests = _with_load_cycles(draft, checked(table, "stress", "cycles"))
        draft.fits |= {"tests": tests, "curves": {}}
        draft.results |= {"n": len(tests), "runouts": tests.runout.sum(), "own_lines": {}}
        draft.results |= dict.fromkeys(_OF_ONE_CURVE.split())
        _pooled_line(draft, tests, asked)
        verdict = _sn_groups.compare(draft, asked)
        if verdict.are_apart:
            _sn_groups.answer(draft, asked, verdict)
        else:
            curve = fit_curve(series_of(tests, draft.measure, asked.rule), scatter)
            doubts = _file_caveats.of_the_reading(table, "the tests'")
            _sn_answer.answer(draft, curve, asked, verdict.caveats + doubts)
            draft.answer += verdict.paragraphs
        return draft.done("sn", probability=probability, reference_cycles=reference_cycles)


def _with_load_cycles(draft: Draft, tests: pd.DataFrame) -> pd.DataFrame:
    """With the columns ``amplitude`` and ``mean``, if the table tells the mean stress."""
    if "group" in tests:
        tests["group"] = tests.group.astype(object).fillna("(none)").astype(str)
    if not tells_the_mean(tests):
        positive("stress", tests.stress)
        return tests.drop(columns="amplitude", errors="ignore")
    load = read_load(tests, "stress", draft.measure, draft.unit)
    tests = tests.assign(amplitude=positive("The amplitude", load.amplitude), mean=load.mean)
    if draft.measure == "maximum" and ((tests.stress <= 0).any() or np.ptp(tests.stress) == 0):
        draft.measure = "amplitude"  # no S-N curve can be drawn in such maxima
        tests["stress"] = tests.amplitude
    return tests


def _pooled_line(draft: Draft, tests: pd.DataFrame, asked: Asked) -> None:
    """One line through all the tests as they stand, whether or not it is the answer."""
    draft.results |= dict.fromkeys(("slope", "intercept", "sd", "slope_interval", "failures_only"))
    positive("cycles", tests.cycles)
    with suppress(InputError):
        fit = fit_line(tests.stress, tests.cycles, tests.runout, asked.scatter)
        draft.results |= vars(fit.line) | {"sd": fit.sd}
        draft.results["slope_interval"] = np.array(fit.slope_interval(asked.confidence))
    with suppress(InputError):
        failures = tests[~tests.runout]
        alone = regression.life_on_stress(failures.stress, failures.cycles)
        draft.results["failures_only"] = vars(alone.line)
