"""The distribution of lives at one load: which one fits, its median, and a short life."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib import _checks as check
from fatlib._numerals import about
from fatlib.analyses._counts import specimens
from fatlib.analyses._outcome import Draft, Outcome, checked, drafting, interval

if TYPE_CHECKING:
    from fatlib.lives import Fit

TITLES = {"gumbel": "Gumbel", "gev": "GEV", "weibull": "Weibull", "lognormal": "Lognormal"}
_AS_GOOD = 2.0  # a smaller gap in AIC decides nothing
_RULED_OUT = 3.84  # the gap in AIC at which a likelihood ratio would reject, at 5 %


def lives(
    table: pd.DataFrame, *, confidence: float = 0.95, probability: float = 0.1, seed: int = 1
) -> Outcome:
    """Fit distributions to the lives at one load, and give the median and a lower quantile.

    The Weibull, lognormal, Gumbel and generalised extreme value (GEV) distributions are fitted by
    maximum likelihood, with run-outs as right-censored lives. The reported lives come from the
    two-parameter distribution with the lowest AIC (Akaike's information criterion), unless it
    gives negative lives. Each confidence interval spans those of the distributions that the tests
    do not rule out. The goodness-of-fit tests take their p-values from a bootstrap.

    Parameters
    ----------
    table : pandas.DataFrame
        One test a row, with its life in the column ``cycles``. Optional columns are ``runout``
        (True if the specimen did not fail) and ``count`` (the number of specimens that the row
        stands for). At least 4 failures are needed.
    confidence : float, default 0.95
        The confidence level of every interval, between 0 and 1.
    probability : float, default 0.1
        The failure probability of the reported quantile. The default gives the B10 life.
    seed : int, default 1
        The random seed of the bootstrap.

    Returns
    -------
    Outcome
        Its tables are ``laws`` (the fitted distributions) and ``tests``. The main keys of its
        ``results`` are these.

        - ``best``: "weibull", "lognormal" or "gumbel".
        - ``median``, ``quantile``, ``median_interval`` and ``quantile_interval``: in cycles.
        - ``interval_laws``: the distributions whose intervals are spanned.
        - ``weibull`` (shape, scale), ``lognormal`` (mu and sigma of ln N), ``gumbel`` (location,
          scale) and ``gev`` (shape ξ, location, scale): the parameters.
        - ``p_values``: of each goodness-of-fit test, by distribution. The GEV has none.

    References
    ----------
    Montagnoli, Invernizzi and Carpinteri (2022), Multi-Fractal Scaling Law applied to VHCF with an
    emphasis on statistical fluctuations, 23rd European Conference on Fracture.

    Examples
    --------
    >>> import pandas as pd
    >>> from fatlib import analyses
    >>> cycles = [21e3, 25e3, 28e3, 30e3, 33e3, 36e3, 41e3, 47e3, 58e3, 80e3]
    >>> found = analyses.lives(pd.DataFrame({"cycles": cycles})).results
    >>> found["best"], round(found["median"], -3), round(found["quantile"], -3)
    ('lognormal', 37000.0, 23000.0)
    """
    from fatlib.lives import fit, median_ranks

    with drafting(table) as draft:
        check.probability("confidence", confidence)
        tests = specimens(checked(table, "cycles"))
        choice = choose(tests, probability)
        runouts = int(tests.runout.sum())
        draft.results = {"n": len(tests), "runouts": runouts, "best": choice.best}
        _answer(draft, choice, confidence, probability)

        so_far = len(draft.warnings)
        fits = choice.fits | {"gev": fit("gev", tests.cycles, tests.runout)}
        has_gev = len(draft.warnings) == so_far  # it warns if it finds no maximum
        draft.results |= {name: vars(fits[name].law) for name in TITLES}
        fits = {name: fits[name] for name in TITLES if has_gev or name != "gev"}
        draft.fits = {TITLES[name]: each for name, each in fits.items()}
        draft.tables["tests"] = tests
        _test_the_laws(draft, tests, fits, seed)

        ranks = median_ranks(tests.cycles, tests.runout)[1]
        for p in (probability, 0.5):
            draft.warn(
                f"The {100 * p:g} % life is extrapolated beyond the failures.",
                not ranks[0] <= p <= ranks[-1],
            )
        draft.warn(
            "The stress varies, but the lives are taken as those of one load. Analyse each level "
            "alone, or use the kind sn.",
            "stress" in tests and tests.stress.nunique() > 1,
        )
        return draft.done("lives", confidence=confidence)


@dataclass(frozen=True)
class Choice:
    """The two-parameter distributions. ``best`` gives the lives, ``spanned`` their intervals."""

    fits: dict[str, Fit]
    best: str
    spanned: list[str]

    def life(self, p: float) -> float:
        return float(self.fits[self.best].law.quantile(p))

    def interval(self, p: float, confidence: float) -> tuple[float, float]:
        """A low end that reaches zero is unbounded."""
        ends = [self.fits[name].quantile_interval(p, confidence) for name in self.spanned]
        spanned = np.append(ends, self.life(p))
        return float(spanned.min()) or -np.inf, float(spanned.max())


def choose(tests: pd.DataFrame, probability: float) -> Choice:
    from fatlib.lives import fit

    check.probability("probability", probability)
    life, runout = check.lives(tests.cycles, tests.runout)
    if (failures := (~runout).sum()) < 4:
        raise InputError(
            f"A distribution needs at least 4 failures; here are {failures}. Test more specimens, "
            "or run them for longer."
        )
    fits = {name: fit(name, life, runout) for name in TITLES if name != "gev"}
    aic = {name: each.aic for name, each in fits.items()}
    if fits["gumbel"].law.cdf(0) >= min(probability / 10, 0.01):
        aic["gumbel"] = np.inf
    # The best law's own interval would hide that few tests often pick the wrong law. Gumbel's
    # interval can reach below zero, so it joins the span only where that law is clearly best.
    least = min(aic["weibull"], aic["lognormal"])
    spanned = ["gumbel"] if aic["gumbel"] <= least - _AS_GOOD else []
    least = aic["gumbel"] if spanned else least
    spanned += [name for name in ("weibull", "lognormal") if aic[name] < least + _RULED_OUT]
    return Choice(fits, min(aic, key=aic.__getitem__), spanned)


def _answer(draft: Draft, choice: Choice, confidence: float, probability: float) -> None:
    quoted = {}
    for key, p in {"median": 0.5, "quantile": probability}.items():
        life, ends = choice.life(p), choice.interval(p, confidence)
        draft.results |= {key: life, f"{key}_interval": ends}
        quoted[key] = f"{about(life)} cycles ({interval(confidence, *ends, about)})"
    draft.results |= {"probability": probability, "interval_laws": choice.spanned}
    runouts = draft.results["runouts"]
    stopped = "1 of them a run-out" if runouts == 1 else f"{runouts or 'none'} of them run-outs"
    draft.say(
        f"The median life of the {draft.results['n']} tests, {stopped}, is {quoted['median']}. "
        f"{100 * probability:g} % have failed by {quoted['quantile']}."
    )
    gaps = {name: each.aic - choice.fits[choice.best].aic for name, each in choice.fits.items()}
    rivals = [name for name, gap in gaps.items() if name != choice.best and gap < _AS_GOOD]
    text = f"These lives come from the {_named([choice.best])}. "
    if rivals:
        text += f"The {_named(rivals)} {'fit' if rivals[1:] else 'fits'} about as well."
    else:
        text += "It fits best among the two-parameter distributions."
    if choice.spanned[1:]:
        text += f" The confidence intervals span those of the {_named(choice.spanned)}, "
        text += f"since the tests rule out {'none of them' if choice.spanned[2:] else 'neither'}."
    elif choice.spanned != [choice.best]:
        text += f" The confidence intervals are those of the {_named(choice.spanned)}."
    draft.say(text)


def _named(laws: list[str]) -> str:
    *first, last = (TITLES[name].replace("Log", "log") for name in laws)
    return f"{', '.join(first)} and {last} distributions" if first else f"{last} distribution"


def _test_the_laws(draft: Draft, tests: pd.DataFrame, fits: dict[str, Fit], seed: int) -> None:
    from fatlib.goodness import goodness_of_fit

    resamples = min(max(10**7 // len(tests), 99), 1999)
    p_values: dict[str, dict[str, float]] = {name: {} for name in TITLES}
    rows, least = {}, min(each.aic for each in fits.values())
    for name, fit in fits.items():
        if name != "gev":  # too slow to refit so often
            found = goodness_of_fit(name, tests.cycles, tests.runout, resamples, seed)
            p_values[name] = {test: result.p_value for test, result in found.items()}
        rows[TITLES[name]] = {
            "Parameters": ", ".join(f"{key} {value:.4g}" for key, value in vars(fit.law).items()),
            "AIC above the best": f"{fit.aic - least:.1f}",
            **{f"p, {test}": f"{p:.3f}" for test, p in p_values[name].items()},
        }
        below = float(fit.law.cdf(0))
        draft.warn(
            f"The {_named([name])} puts {100 * below:.2g} % of lives below zero.", below > 0.001
        )
    draft.results["p_values"] = p_values
    draft.tables["laws"] = pd.DataFrame(rows).T.rename_axis("Law")
    best, failures = draft.results["best"], (~tests.runout).sum()
    draft.warn(
        f"Even the {_named([best])} fits poorly, so the very short and very long lives are "
        "uncertain.",
        p_values[best]["Anderson-Darling"] < 0.05,
    )
    draft.warn(
        f"With {failures} failures, the goodness-of-fit tests can hardly distinguish the "
        "distributions.",
        failures < 20,
    )
