"""Groups of S-N tests: whether they are pooled, and otherwise each one's own curve."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib.analyses import _sn_answer, _sn_doubts, _sn_hand_on, _sn_means, _sn_pooling
from fatlib.analyses._load import Rule
from fatlib.analyses._mean_line import settings
from fatlib.analyses._outcome import Draft
from fatlib.analyses._sn_curve import BENT, Curve, fit_curve
from fatlib.analyses._sn_doubts import p_text
from fatlib.analyses._sn_series import Series, in_tension, means_vary, series_of
from fatlib.analyses._sn_shapes import fit_line
from fatlib.analyses._sn_strength import of_the_strengths
from fatlib.analyses._sn_words import Asked, Words
from fatlib.sn import compare_groups

_MOST_TOLD = 7  # groups that each get a paragraph, and every shape of curve
_COMPARED = {
    "slopes": "The groups' slopes",
    "levels": "Taken as parallel curves, their intercepts",
    "all levels": "Including the groups that failed at one stress level or none, the intercepts",
    "run-outs": "Their numbers of run-outs",
}
_IN_COMPRESSION = (
    "Some specimens failed under cycles that never reach tension, to which Walker's rule gives no "
    "damage. No one curve describes all the tests, so each mean stress has its own. For one curve "
    "through the tests in tension, set mean_stress to walker or swt."
)


@dataclass(frozen=True)
class Verdict:
    """``caveats`` are the paragraphs that must travel with a pooled curve."""

    are_apart: bool = False
    paragraphs: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)


def _groups(tests: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return dict(list(tests.groupby("group", sort=False))) if "group" in tests else {}


def _own_curves(
    parts: dict[str, pd.DataFrame], measure: str, rule: Rule, scatter: str
) -> dict[str, Curve]:
    curves = {}
    for name, rows in parts.items():
        # A γ that is to be fitted cannot be, in a group that has one mean.
        is_unfit = rule.name == "walker" and rule.gamma is None and not means_vary(rows)
        with suppress(InputError):
            if len(rows) > 2:
                series = series_of(rows, measure, Rule("none") if is_unfit else rule)
                bent = BENT if len(parts) <= _MOST_TOLD else BENT[:1]
                curves[name] = fit_curve(series, scatter, bent)
    return curves


def compare(draft: Draft, asked: Asked) -> Verdict:
    """Fit each group's own curve. Without groups, each setting of the mean stress gets one."""
    tests = draft.fits["tests"]
    parts, rule = _groups(tests), asked.rule
    is_mixed = not rule.name and means_vary(tests)
    is_mixed = is_mixed and not in_tension(tests[~tests.runout]).all()
    if means_vary(tests) and (is_mixed or not parts):
        names = settings(tests, draft.unit)
        if is_mixed := is_mixed and names.nunique() <= 3 * _MOST_TOLD:
            names = tests.group + ", " + names if len(parts) > 1 else names
            tests = draft.fits["tests"] = tests.assign(group=names)
            parts = _groups(tests)
        elif not parts and names.nunique() <= _MOST_TOLD:
            parts, rule = _groups(tests.assign(group=names)), Rule("none")
    curves = draft.fits["own_lines"] = _own_curves(parts, draft.measure, rule, asked.scatter)
    draft.results["own_lines"] = {name: vars(curve.line) for name, curve in curves.items()}
    if curves:
        draft.tables["groups"] = _table(parts, curves, asked, draft.unit)
    if len(groups := _groups(tests)) < 2:
        return Verdict()
    if thin := [name for name in groups if name not in curves]:
        more = " and more" if len(thin) > 10 else ""
        draft.warn(
            f"These groups do not determine a line of their own: {', '.join(thin[:10])}{more}. "
            "Each needs three tests, with failures at two levels and lives that fall as stress "
            "rises."
        )
    return Verdict(True, [_IN_COMPRESSION]) if is_mixed else _verdict(draft, groups, curves, asked)


def _verdict(
    draft: Draft, groups: dict[str, pd.DataFrame], curves: dict[str, Curve], asked: Asked
) -> Verdict:
    sloped = sum(rows.stress[~rows.runout].nunique() > 1 for rows in groups.values())
    if not curves and sloped < 2:
        text = "The groups are pooled, since there are too few tests in each to compare them."
        return Verdict(False, [text], [text])
    try:
        series = _on_one_scale(draft, groups, asked)
        found = _sn_pooling.compare(series, asked.scatter)
    except InputError as error:
        pooled = "not pooled" if curves else "pooled untested"
        text = f"The groups cannot be compared, so they are {pooled}. {error}"
        return Verdict(bool(curves), [text], [text])
    p_values = dict(found.p_values)
    if "slopes" in p_values:
        draft.results |= {"p_parallel": p_values["slopes"], "p_same_level": p_values["levels"]}
        draft.results["groups"] = _parallel_lines(series, found.is_bent, asked.scatter)
        if p_values["slopes"] < found.level:
            del p_values["levels"]
    text = " ".join(
        f"{_COMPARED[name]} {'differ' if p < found.level else 'may be equal'} ({p_text(p)})."
        for name, p in p_values.items()
    )
    text += f" A difference is significant if its p-value is below {found.level:.2g}."
    if found.differ:
        return Verdict(True, [f"{text} No one curve describes them, so each has its own."])
    caveats = _of_the_weakest(series)
    text += " So the groups are pooled."
    return Verdict(False, [" ".join([text, *caveats])], caveats)


def _on_one_scale(draft: Draft, groups: dict[str, pd.DataFrame], asked: Asked) -> Series:
    """Groups that each have one mean stress are compared in amplitude, with no rule."""
    tests = draft.fits["tests"]
    if asked.rule.name not in ("", "none") or any(map(means_vary, groups.values())):
        series = series_of(tests, draft.measure, asked.rule)
        return (
            series.with_gamma(fit_line(series, asked.scatter).gamma)
            if series.fits_gamma
            else series
        )
    if draft.measure == "maximum" and means_vary(tests):
        return series_of(tests.assign(stress=tests.amplitude), "amplitude", Rule("none"))
    return series_of(tests, draft.measure, Rule("none"))


def _parallel_lines(series: Series, is_bent: bool, scatter: str) -> dict[str, dict[str, float]]:
    """Of the groups that failed at two levels. Run-outs below a knee must not tilt them."""
    tests = series.tests.assign(stress=series.stress)
    levels = tests.stress.where(~tests.runout).groupby(tests.group).transform("nunique")
    kept = tests[(levels > 1) & ~(tests.runout & is_bent)]
    with suppress(InputError):
        found = compare_groups(kept.stress, kept.cycles, kept.group, kept.runout, scatter)
        return {str(name): vars(line) for name, line in found.lines.items()}
    return {}


def _of_the_weakest(series: Series) -> list[str]:
    """A difference that chance could explain may still be real, and then the pool hides it."""
    failed = ~series.runout
    x, y = np.log(series.stress[failed]), np.log(series.cycles[failed])
    design = np.vander(x - x.mean(), 3)
    misses = pd.Series(y - design @ np.linalg.lstsq(design, y)[0])
    ratios = np.exp(misses.groupby(series.tests.group.to_numpy()[failed]).mean())
    if ratios.min() * 1.1 >= 1:
        return []
    return [
        f"The lives of the group {ratios.idxmin()} are about {100 * (1 - ratios.min()):.0f} % "
        "shorter than those of the pooled tests, which may be chance."
    ]


def _table(
    parts: dict[str, pd.DataFrame], curves: dict[str, Curve], asked: Asked, unit: str
) -> pd.DataFrame:
    rows = [
        (name, len(part), *vars(curve.line).values(), float(curve.strength(asked.cycles)))
        if (curve := curves.get(name))
        else (name, len(part), np.nan, np.nan, np.nan)
        for name, part in parts.items()
        if name in curves or len(parts) <= _sn_pooling.MOST_GROUPS
    ]
    return pd.DataFrame(
        rows, columns=["Group", "Tests", "Slope", "Intercept", f"Strength [{unit}]"]
    )


def answer(draft: Draft, asked: Asked, verdict: Verdict) -> None:
    curves: dict[str, Curve] = draft.fits["own_lines"]
    if not curves:
        raise InputError(
            f"{verdict.paragraphs[0]} But none has enough tests for one. Test more of each."
        )
    draft.fits["curves"] = dict(curves)
    groups = _groups(draft.fits["tests"])
    misfits = [
        text
        for name, curve in curves.items()
        for text in _sn_doubts.misfit(curve, Words(curve, draft.unit), f"the tests of {name}")
    ]
    draft.answer += misfits[:_MOST_TOLD] + verdict.paragraphs
    if len(curves) > _MOST_TOLD:
        slopes = [curve.line.slope for curve in curves.values()]
        draft.say(
            f"The {len(curves)} groups' own slopes run from {min(slopes):.2f} to "
            f"{max(slopes):.2f}; the table has them all. For one group's limit and design curve, "
            "choose it with --where."
        )
        return
    draft.results["own_limits"] = {}
    for name, curve in curves.items():
        _of_a_group(draft, name, curve, groups[name], asked)
    _of_their_means(draft, groups, asked)


def _of_a_group(draft: Draft, name: str, curve: Curve, tests: pd.DataFrame, asked: Asked) -> None:
    words, limit = Words(curve, draft.unit), _sn_answer.Limit.of(curve, asked.confidence)
    handed = _sn_hand_on.for_damage(curve, draft.unit, draft.measure, asked.confidence)
    texts = [_sn_answer.describe(curve, asked, words, handed, limit)]
    if handed or curve.limit:
        texts.append(of_the_strengths(curve, asked, words)[0])
        texts.append(_sn_answer.of_the_limit(curve, words))
        texts += _sn_doubts.growing_scatter(curve)
    if not handed:
        texts.append("They do not determine the slope. Test more, at levels further apart.")
    draft.say(f"{name}: {' '.join(texts + _sn_means.assumptions(curve, tests, draft.unit))}")
    draft.results["own_limits"][name] = limit and limit.median
    _sn_doubts.warn(draft, curve, asked, words, f"{name}: ")


def _of_their_means(draft: Draft, groups: dict[str, pd.DataFrame], asked: Asked) -> None:
    tests = draft.fits["tests"]
    is_by_mean = means_vary(tests) and not any(map(means_vary, groups.values()))
    if not (is_by_mean and in_tension(tests).all()):
        return
    with suppress(InputError):
        series = series_of(tests, draft.measure, replace(asked.rule, name="", gamma=None))
        if series.fits_gamma:
            gamma = draft.results["walker_gamma"] = fit_line(series, asked.scatter).gamma
            draft.say(
                "The groups also differ in mean stress. If that is all, Walker's γ is "
                f"{gamma:.3f}; for the common curve, leave the groups out with --columns skip=NAME."
            )
