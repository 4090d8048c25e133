"""The fatigue limit from tests that only fail or survive."""

from __future__ import annotations

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd

from fatlib import FatigueWarning, InputError
from fatlib._checks import Flags, Floats, flags, positive, whole
from fatlib.analyses._counts import specimens
from fatlib.analyses._outcome import Draft, Outcome, checked, drafting, interval

_METHODS = {
    "dixon_mood": "By Dixon and Mood's method",
    "probit": "By a probit fit",
    "midpoint": "Midway between the highest survival and the lowest failure",
}
_MOST_STEPS = (
    2  # in the standard deviation, if the step was chosen as Dixon and Mood's method needs
)


def staircase(table: pd.DataFrame, *, confidence: float = 0.95) -> Outcome:
    """Estimate the fatigue limit and its standard deviation from a staircase (up-and-down) test.

    The strength of the specimens is taken to be normally distributed. The estimate is Dixon and
    Mood's if the steps are equal, and otherwise that of a probit fit. If neither is possible, it
    is the midpoint between the highest survival and the lowest failure. The confidence intervals
    come from the likelihood ratio, with a correction for small samples.

    Parameters
    ----------
    table : pandas.DataFrame
        One test a row in the order of testing, with the columns ``stress`` and ``failed`` (True or
        False). If the rows are not in that order, set ``table.attrs["is_in_order"]`` to False.
        Counts are accepted too: either the columns ``failures`` and ``survivals`` in place of
        ``failed``, or a further column ``count``. Stresses are in MPa, unless
        ``table.attrs["unit"]`` names another unit.
    confidence : float, default 0.95
        The confidence level of every interval, between 0 and 1.

    Returns
    -------
    Outcome
        Its one table is ``tests``. The main keys of its ``results`` are these.

        - ``mean`` and ``mean_interval``: the fatigue limit at 50 % failure probability, in MPa.
        - ``sd`` and ``sd_interval``: the standard deviation of strength, in MPa.
        - ``method``: "dixon_mood", "probit" or "midpoint". The midpoint gives no ``sd``.
        - ``mean_interval_if_step_suits``: if ``mean_interval`` is unbounded, the interval under
          the assumption that the standard deviation is at most two steps.
        - ``dixon_mood`` and ``probit``: each method's own estimates, if it could be applied.

    References
    ----------
    The method is Dixon and Mood's; see ``fatlib.staircase`` and ``docs/methods.md``.

    Examples
    --------
    >>> import pandas as pd
    >>> from fatlib import analyses
    >>> stress, failed = [120, 110, 100, 110, 120, 130, 120], [1, 1, 0, 0, 0, 1, 1]
    >>> found = analyses.staircase(pd.DataFrame({"stress": stress, "failed": failed})).results
    >>> found["method"], found["mean"]
    ('dixon_mood', 115.0)
    """
    from fatlib.staircase import intervals

    with drafting(table) as draft:
        stress, failed, in_order = _outcomes(table)
        bounds = intervals(stress, failed, confidence)
        method, mean, sd = _estimate(draft, stress, failed, in_order)
        of_mean, of_sd = _around(mean, bounds.mean), _around(None, bounds.sd)
        draft.results |= {"mean": mean, "sd": sd, "method": method, "n": len(stress)}
        found = {"mean_interval": of_mean, "sd_interval": of_sd}
        draft.results |= found
        if "probit" in draft.fits:
            draft.results["probit"] |= found
        draft.tables["tests"] = pd.DataFrame({"stress": stress, "failed": failed})
        draft.tables["tests"].attrs["is_in_order"] = in_order

        show, unit = _digits(mean, float(np.ptp(stress))), draft.unit
        draft.say(
            f"{_METHODS[method]}, the {len(stress)} tests give a fatigue limit of {show(mean)} "
            f"{unit} ({interval(confidence, *of_mean, show)}). That is the {draft.stress} at "
            "which half the specimens fail."
        )
        draft.results["mean_interval_if_step_suits"] = None
        if np.isinf(of_mean).any():
            text = "The tests cannot rule out a scatter so wide that the limit lies far from them. "
            if method == "dixon_mood":
                most = _MOST_STEPS * draft.fits[method].step
                bounds = intervals(stress, failed, confidence, most)
                ends = _around(mean, bounds.mean)
                draft.results["mean_interval_if_step_suits"] = ends
                text += (
                    f"If you know that the standard deviation is at most {_MOST_STEPS} steps, "
                    f"{show(most)} {unit}, they do bound the limit "
                    f"({interval(confidence, *ends, show)}). "
                )
            draft.say(
                f"{text}To bound it by tests alone, add some well above and below these levels."
            )
        _say_the_scatter(draft, interval(confidence, *of_sd, show), show)
        draft.warn(
            "The outcomes do not support this estimate, as happens when a staircase has not "
            "settled. The confidence interval was widened to include it. Continue testing.",
            not bounds.mean[0] <= mean <= bounds.mean[1],
        )
        draft.warn(
            "A fatigue limit needs about 15 specimens, and its standard deviation needs about 30.",
            len(stress) < 30,
        )
        return draft.done("staircase")


def _outcomes(table: pd.DataFrame) -> tuple[Floats, Flags, bool]:
    """The stress and outcome of each specimen, and whether they are in test order."""
    if "failed" not in table and {"failures", "survivals"} & set(table):
        levels = checked(table, "stress", "failures", "survivals")
        counts = [whole(name, levels[name], 0) for name in ("survivals", "failures")]
        rows = pd.DataFrame(
            {
                "stress": np.repeat(positive("stress", levels.stress), 2),
                "failed": np.tile([False, True], len(levels)),
                "count": np.column_stack(counts).ravel(),
            }
        )
    else:
        rows = checked(table, "stress", "failed")
    tests = specimens(rows)
    is_counted = "count" in rows and (rows["count"] != 1).any()
    in_order = table.attrs.get("is_in_order", True) and "failed" in table and not is_counted
    return positive("stress", tests.stress), flags("failed", tests.failed, len(tests)), in_order


def _estimate(
    draft: Draft, stress: Floats, failed: Flags, in_order: bool
) -> tuple[str, float, float | None]:
    """The first method that the tests allow, with its mean and standard deviation."""
    from fatlib.staircase import probit

    _try_dixon_mood(draft, stress, failed, in_order)
    why_no_probit = ""
    try:
        draft.fits["probit"] = probit(stress, failed)
    except InputError as error:
        why_no_probit = str(error)
        draft.warn(why_no_probit)
    draft.results |= {name: {"mean": fit.mean, "sd": fit.sd} for name, fit in draft.fits.items()}
    if fit := draft.fits.get("dixon_mood"):
        if _could_be_a_staircase(stress, failed, fit.step):
            return "dixon_mood", fit.mean, fit.sd
        draft.warn(
            "No staircase gives these counts at these levels, so Dixon and Mood's method does not "
            "hold, and the answer does not use it."
        )
    if fit := draft.fits.get("probit"):
        if fit.mean <= 0:
            raise InputError(
                "Most specimens failed at every level, so the probit fit puts the limit below "
                "zero. Test at lower stresses, until most survive."
            )
        draft.warn(
            "The limit is extrapolated beyond the levels tested.",
            not stress.min() <= fit.mean <= stress.max(),
        )
        return "probit", fit.mean, fit.sd
    survived, broke = stress[~failed].max(), stress[failed].min()
    if survived > broke:
        raise InputError(why_no_probit)
    return "midpoint", float(survived + broke) / 2, None


def _try_dixon_mood(draft: Draft, stress: Floats, failed: Flags, in_order: bool) -> None:
    from fatlib.staircase import dixon_mood

    try:
        with warnings.catch_warnings():
            if not in_order:  # the method would warn of an order that the table does not claim
                warnings.simplefilter("ignore", FatigueWarning)
            draft.fits["dixon_mood"] = fit = dixon_mood(stress, failed)
    except InputError:  # the outcomes have been checked already, so the steps are the cause
        levels = ", ".join(f"{level:.5g}" for level in np.unique(stress)[:12])
        draft.warn(f"Dixon and Mood's method needs levels one equal step apart, not {levels}.")
        return
    draft.warn(
        "Dixon and Mood's standard deviation is valid only for a spread of levels above 0.3, and "
        f"here the spread is {fit.spread:.2f}. The step is too large for the scatter: do not rely "
        "on the standard deviation.",
        not in_order and not fit.sd_is_valid,
    )


def _could_be_a_staircase(stress: Floats, failed: Flags, step: float) -> bool:
    """In any order, a staircase crosses each gap as often upward as downward, give or take one."""
    level = np.round((stress - stress.min()) / step).astype(int)
    down = np.bincount(level[failed], minlength=level.max() + 2)
    up = np.bincount(level[~failed] + 1, minlength=level.max() + 2)
    return bool(np.abs(up - down).max() <= 1)


def _around(estimate: float | None, ends: tuple[float, float]) -> tuple[float, float]:
    """Widened to include the estimate, perhaps another method's. An end at zero is unbounded."""
    low, high = ends if estimate is None else (min(ends[0], estimate), max(ends[1], estimate))
    return low if low > 0 else -np.inf, high


def _digits(mean: float, span: float) -> Callable[[float], str]:
    """Four digits of the limit, or more if that leaves fewer than two for the span of levels."""
    places = int(max(3 - np.floor(np.log10(mean)), 1 - np.floor(np.log10(span)), 0))
    return lambda value: f"{value:.{places}f}"


def _say_the_scatter(draft: Draft, ends: str, show: Callable[[float], str]) -> None:
    method, sd = draft.results["method"], draft.results["sd"]
    if sd is None or (method == "dixon_mood" and not draft.fits[method].sd_is_valid):
        draft.say(
            "The steps are too large to estimate the standard deviation of the specimens' strength "
            f"in {draft.unit} ({ends}). To estimate it, test more specimens with smaller steps."
        )
    else:
        draft.say(
            f"The strength of single specimens has a standard deviation of about {show(sd)} "
            f"{draft.unit} ({ends})."
        )
