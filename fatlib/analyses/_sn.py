"""S-N tests: the curve that they support, for all of them or for each group."""

from __future__ import annotations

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
    """Fit an S-N curve to constant-amplitude tests, and give median and design strengths.

    Four curves are fitted by maximum likelihood, with run-outs as right-censored lives: Basquin's
    line log10 N = intercept − slope · log10 S, that line with a knee at a fatigue limit, the random
    fatigue limit model, and a curve with two slopes. N is the life and S the stress. The line is
    kept unless the tests reject it. Groups are pooled unless they differ significantly.

    Parameters
    ----------
    table : pandas.DataFrame
        One test a row, with the columns ``stress`` and ``cycles``. Optional columns are ``runout``
        (True if the specimen did not fail), ``group``, and one of ``mean``, ``minimum`` and
        ``ratio`` (the stress ratio R). ``table.attrs["measure"]`` says whether the stress is an
        "amplitude", a "range" or a "maximum". Stresses are in MPa, unless ``table.attrs["unit"]``
        names another unit.
    confidence : float, default 0.95
        The confidence level of every interval, between 0 and 1.
    scatter : {"lognormal", "weibull"}, default "lognormal"
        The distribution of the lives about the straight line. The other curves take it as
        lognormal.
    probability : float, default 0.1
        The failure probability of the design curve. For 90 % survival, give 0.1.
    reference_cycles : float, default 1e6
        The life at which the strengths are given, in cycles.
    mean_stress : {"", "none", "goodman", "swt", "walker"}, default ""
        The mean-stress correction; "swt" is that of Smith, Watson and Topper. By default there is
        none for tests at one mean stress or stress ratio, and otherwise it is Walker's.
    ultimate : float, optional
        The ultimate tensile strength, in MPa, for "goodman".
    walker_gamma : float, optional
        The exponent γ of Walker's equivalent amplitude σmax^(1−γ) · σa^γ, from 0 to 1. By default
        it is fitted, or taken as 0.5 if the tests cannot determine it.

    Returns
    -------
    Outcome
        Its tables are ``curves``, ``design``, ``groups`` and ``rules``, as far as they apply. The
        main keys of its ``results`` are these. A value that the tests do not determine is None.

        - ``model``: "line", "knee", "random_limit" or "two_slopes"; None if the groups differ.
        - ``strength``: the median strength at ``reference_cycles``, in MPa.
        - ``design_strength`` and ``design_curve``: the lower tolerance bound of the chosen curve.
        - ``cautious_strength``: the lowest such bound among the curves that the tests allow.
        - ``fatigue_limit`` and ``fatigue_limit_interval``: the median fatigue limit, in MPa.
        - ``slope``, ``slope_interval``, ``intercept`` and ``sd`` (the standard deviation of
          log10 N): one line through all the tests, whether or not it is the chosen curve.
        - ``curves``: the parameters, ``log_likelihood`` and ``aic`` of each of the four curves.
        - ``own_lines``: the slope and intercept of each group.
        - ``woehler``: k_1, k_2, SD, ND, TN and TS, as pyLife defines them.
        - ``for_damage``: the curve that ``history`` and ``spectrum`` read.

    Notes
    -----
    The log-likelihoods in ``curves`` use the density of ln N, whereas that of
    ``fatlib.sn.fit_line`` uses the density of log10 N. For the same line, the value here is
    therefore lower by ln(ln 10) = 0.834 for each failure. Compare values from one function only.

    References
    ----------
    ASTM E739, for the line and its lack-of-fit test. Pascual and Meeker (1999), Technometrics 41,
    for the random fatigue limit. ``docs/tests-to-life.md`` tells how the curve is chosen.

    Examples
    --------
    >>> import pandas as pd
    >>> from fatlib import analyses, sn
    >>> tests = pd.DataFrame({"stress": [200, 200, 150, 150], "cycles": [1e5, 2e5, 8e5, 1.6e6]})
    >>> found = analyses.sn(tests).results
    >>> found["model"], round(found["slope"], 2), found["fatigue_limit"]
    ('line', 7.23, None)
    >>> line = sn.fit_line(tests.stress, tests.cycles)
    >>> f"{(line.log_likelihood - found['curves']['line']['log_likelihood']) / len(tests):.3f}"
    '0.834'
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
