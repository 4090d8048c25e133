"""Groups of S-N tests: whether they may be pooled, and each one's own curve."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib._censored import SCATTERS, f_ratio
from fatlib._numerals import about, significant
from fatlib.analyses._outcome import Draft, interval
from fatlib.analyses._sn_answer import Asked, doubts, quoted
from fatlib.analyses._sn_curve import Curve, fit_curve, fit_line
from fatlib.analyses._sn_means import Rule, settings, vary
from fatlib.sn import _MOST_GROUPS, _lines, compare_groups

_LEVEL = 0.05
_MOST_TOLD = 7  # groups that each get a paragraph, and a search for a fatigue limit


def _groups(tests: pd.DataFrame) -> dict[str, pd.DataFrame]:
    if "group" not in tests:
        return {}
    return dict(list(tests.groupby(tests.group.fillna("(none)").astype(str), sort=False)))


def _own_rule(rows: pd.DataFrame, rule: Rule) -> Rule:
    """A γ that is to be fitted cannot be, in a group that has one mean."""
    cannot = rule.name == "walker" and rule.gamma is None and not vary(rows)
    return replace(rule, name="none") if cannot else rule


def compare(draft: Draft, tests: pd.DataFrame, asked: Asked) -> tuple[bool, list[str]]:
    """Fit each group's own line. Returns whether the groups must stay apart, and why or why not."""
    groups = _groups(tests)
    parts = groups
    if (
        not groups
        and vary(tests)
        and (loads := settings(tests, draft.unit)).nunique() <= _MOST_TOLD
    ):
        parts = _groups(tests.assign(group=loads))
    lines = draft.fits["own_lines"] = {}
    for name, rows in parts.items():
        with suppress(InputError):
            if len(rows) > 2:
                rule = _own_rule(rows, asked.rule) if groups else Rule("none")
                lines[name] = fit_line(rows, rule, asked.scatter)
    draft.results["own_lines"] = {name: vars(curve.line) for name, curve in lines.items()}
    if lines:
        _table(draft, parts, lines, asked)
    if len(groups) < 2:
        return False, []
    if thin := [name for name in groups if name not in lines]:
        draft.warn(
            f"These groups fix no line of their own: {', '.join(thin[:10])}"
            f"{' and more' * (len(thin) > 10)}. Each needs three tests, with failures at two "
            "levels and lives that fall as stress rises."
        )
    sloped = [name for name, rows in groups.items() if rows.stress[~rows.runout].nunique() > 1]
    if not lines and len(sloped) < 2:
        draft.warn("The groups are pooled, since there are too few tests in each to compare them.")
        return False, []
    pool = pd.concat([rows.assign(group=name) for name, rows in groups.items()])
    try:
        if asked.rule.name not in ("", "none") or any(map(vary, groups.values())):
            curve = fit_line(pool, asked.rule, asked.scatter)
            pool = curve.tests.assign(stress=curve.stress)
        p_values, text = _tests(draft, pool, asked, sloped)
    except InputError as error:
        pooled = "not pooled" if lines else "pooled untested"
        return bool(lines), [f"The groups cannot be compared, so they are {pooled}. {error}"]
    are_apart = min(p_values) < _LEVEL
    verdict = (
        "No one curve describes them, so each has its own." if are_apart else "So they are pooled."
    )
    return are_apart, [f"{text} {verdict}"]


def _tests(
    draft: Draft, pool: pd.DataFrame, asked: Asked, sloped: list[str]
) -> tuple[list[float], str]:
    p_values, texts = [], []
    if len(sloped) > 1:
        kept = pool[pool.group.isin(sloped)]
        found = compare_groups(kept.stress, kept.cycles, kept.group, kept.runout, asked.scatter)
        p_values = parallel, level = [found.parallel.p_value, found.same_level.p_value]
        draft.results |= {"p_parallel": parallel, "p_same_level": level}
        draft.results["groups"] = {name: vars(line) for name, line in found.lines.items()}
        texts.append(f"The groups' slopes {_differ(parallel)}.")
        texts += [f"As parallel lines, their levels {_differ(level)}."] * (parallel >= _LEVEL)
    if len(sloped) < pool.group.nunique():
        p_values.append(_same_level(pool, asked.scatter))
        texts.append(
            f"With the groups that failed at one level or none, the levels {_differ(p_values[-1])}."
        )
    return p_values, " ".join(texts)


def _differ(p: float) -> str:
    verdict = "differ" if p < _LEVEL else "may be equal"
    return f"{verdict} (p = {p:.2g})" if p > 1e-9 else f"{verdict} (p < 1e-9)"


def _same_level(pool: pd.DataFrame, scatter: str) -> float:
    """A group of run-outs alone is certain at a high enough level, so it adds nothing apart."""
    if (count := pool.group.nunique()) > _MOST_GROUPS:
        raise InputError(f"A comparison takes up to {_MOST_GROUPS} groups; here are {count}.")
    values = []
    failing = pool[pool.group.isin(pool.group[~pool.runout])]
    for rows, index in (
        (pool, np.zeros(len(pool), int)),
        (failing, pd.factorize(failing.group)[0]),
    ):
        x, y = np.log10(rows[["stress", "cycles"]].to_numpy(float).T)
        values.append(
            _lines(SCATTERS[scatter], x - x.mean(), y, rows.runout.to_numpy(), index, 0 * index)[2]
        )
    return f_ratio(values[1] - values[0], int((~pool.runout).sum()), 2, count + 1)[2]


def _table(
    draft: Draft, parts: dict[str, pd.DataFrame], curves: dict[str, Curve], asked: Asked
) -> None:
    rows = [
        (name, len(part), *vars(curve.line).values(), float(curve.strength(asked.cycles)))
        if (curve := curves.get(name))
        else (name, len(part), np.nan, np.nan, np.nan)
        for name, part in parts.items()
        if name in curves or len(parts) <= _MOST_GROUPS
    ]
    titles = ["Group", "Tests", "Slope", "Intercept", f"Strength [{draft.unit}]"]
    draft.tables["groups"] = pd.DataFrame(rows, columns=titles)


def answer(draft: Draft, tests: pd.DataFrame, asked: Asked, comparison: list[str]) -> None:
    if not draft.fits["own_lines"]:
        raise InputError(f"{comparison[0]} But none has enough tests for one. Test more of each.")
    draft.answer += comparison
    curves: dict[str, Curve] = dict(draft.fits["own_lines"])
    draft.fits["curves"] = curves
    if len(curves) > _MOST_TOLD:
        slopes = [curve.line.slope for curve in curves.values()]
        draft.say(
            f"The {len(curves)} groups' own slopes run from {min(slopes):.2f} to "
            f"{max(slopes):.2f}; the table has them all. For one group's limit and design curve, "
            "choose it with --where."
        )
        return
    groups, limits = _groups(tests), {}
    for name in curves:
        curve = curves[name] = fit_curve(
            groups[name], _own_rule(groups[name], asked.rule), asked.scatter
        )
        limits[name] = curve.best and curve.best.limit
        draft.say(f"{name}: {_of_a_group(draft, curve, asked)}")
        doubts(draft, curve, asked, f"{name}: ")
    draft.results["own_limits"] = limits
    _table(draft, groups, curves, asked)
    if vary(tests) and not any(map(vary, groups.values())):
        with suppress(InputError):
            gamma = draft.results["walker_gamma"] = fit_line(
                tests, Rule(), asked.scatter
            ).rule.gamma
            draft.say(
                "The groups also differ in mean stress. If that is all, Walker's γ is "
                f"{gamma:.3f}; for the common curve, leave the groups out with --columns skip=NAME."
            )


def _of_a_group(draft: Draft, curve: Curve, asked: Asked) -> str:
    confidence, p, tests = asked.confidence, asked.probability, curve.tests
    text = f"{len(tests)} tests, {tests.runout.sum()} of them run-outs, "
    strength = float(curve.strength(asked.cycles))
    survive = f"With {100 * confidence:g} % confidence, {100 * (1 - p):g} % of them last"
    if curve.best:
        low, high = curve.limit_interval(confidence)
        text += f"show a fatigue limit of {quoted(draft, curve, curve.best.limit)} "
        text += f"({interval(confidence, low or -np.inf, high)})."
        safe = curve.design_strength(asked.cycles, p, confidence)
        design = f" {survive} that long at {significant(safe)} {draft.unit}." * (safe > 0)
    else:
        low, high = curve.slope_interval(confidence)
        span = interval(confidence, low, high, "{:.2f}".format)
        text += f"give the slope {curve.line.slope:.2f} ({span})"
        if low <= 0:
            return f"{text}, which may be zero. Test at levels further apart."
        text += ", and show no fatigue limit."
        design = f" {survive} {about(float(curve.lower_life(strength, p, confidence)))}."
    return (
        f"{text} Half the specimens last {about(asked.cycles)} cycles at "
        f"{quoted(draft, curve, strength)}.{design}"
    )
