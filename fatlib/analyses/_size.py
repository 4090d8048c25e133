"""The size effect in lives at several sizes: the law, its goodness of fit and its predictions."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fatlib import FatigueWarning, InputError
from fatlib._checks import positive, probability
from fatlib._numerals import about, to_digits
from fatlib.analyses._outcome import Draft, Outcome, checked, drafting, interval, with_runouts
from fatlib.analyses._size_target import (
    LEVEL,
    MEASURES,
    Measure,
    law_ratio,
    opened,
    predict,
    show_ratio,
)

if TYPE_CHECKING:
    from fatlib.size_law import Levels, SizeLawFit

_NO_SCATTER = 1e-6  # in log10 N: such lives were computed, and there is nothing to test them by


def size(
    table: pd.DataFrame,
    *,
    confidence: float = 0.95,
    method: str = "lognormal",
    reference_cycles: float | None = None,
    seed: int = 1,
    target: float | None = None,
) -> Outcome:
    """Fit the multifractal size-effect law to S-N tests on specimens of several sizes.

    The median life at the stress S and the size b is N = (S∞ / S)^n · (1 + l_ch / b)^(n/2). S∞ is
    the strength of a very large part at one cycle, n the S-N exponent, and l_ch the characteristic
    length. The law is tested for lack of fit against parallel S-N lines with a free intercept for
    each size, and compared with a power law of size.

    Parameters
    ----------
    table : pandas.DataFrame
        One test a row, with the columns ``stress`` and ``cycles``, and one of ``size`` (a diameter
        in mm), ``area`` (mm²) and ``volume`` (mm³). For an area, b is the diameter of a circle of
        that area; for a volume, it is the cube root. The column ``runout`` (True if the specimen
        did not fail) is optional. Stresses are in MPa, unless ``table.attrs["unit"]`` names another
        unit.
    confidence : float, default 0.95
        The confidence level of every interval, between 0 and 1.
    method : {"lognormal", "weibull", "least_squares"}, default "lognormal"
        Maximum likelihood with that distribution of life, or least squares on log N. Least squares
        leaves out the run-outs.
    reference_cycles : float, optional
        The life at which strengths are plotted, in cycles. By default it is the median life of the
        failures, rounded to one digit.
    seed : int, default 1
        The random seed of the bootstrap that tests the Gumbel distribution of the scatter.
    target : float, optional
        A size whose strength is to be predicted, in the unit of the table's size column.

    Returns
    -------
    Outcome
        Its tables are ``tests``, ``rivals``, ``levels``, ``predictions`` and ``gumbel``, as far as
        they apply. The main keys of its ``results`` are these.

        - ``strength_inf`` (S∞, MPa), ``exponent`` (n), ``l_ch`` (mm), and their ``intervals``.
        - ``size_effect``: the p-value of the hypothesis that size has no effect.
        - ``strength_loss``: the fraction of strength lost from the smallest to the largest size.
        - ``lack_of_fit``, ``power_lack_of_fit`` and ``parallel``: the p-values of the multifractal
          law, of the power law and of equal S-N slopes; None if they cannot be tested.
        - ``power``: the exponent of size in the power law of strength.
        - ``predictions``: for each law, the ratio of the strength at ``target`` to the strength at
          the largest tested size.

    References
    ----------
    Montagnoli, Invernizzi and Carpinteri (2022), Multi-Fractal Scaling Law applied to VHCF with an
    emphasis on statistical fluctuations, 23rd European Conference on Fracture.

    Examples
    --------
    These lives are calculated from the law, and then halved and doubled to give them scatter.

    >>> import pandas as pd
    >>> from fatlib import analyses, size_law
    >>> law = size_law.SizeLaw(759, 19.7, 1.9)
    >>> cases = [(b, s, k) for b in (3, 8, 30) for s in (300, 380) for k in (0.5, 2)]
    >>> rows = [(b, s, k * law.life(s, b)) for b, s, k in cases]
    >>> found = analyses.size(pd.DataFrame(rows, columns=["size", "stress", "cycles"])).results
    >>> round(found["exponent"], 1), round(found["l_ch"], 1)
    (19.7, 1.9)
    """
    with drafting(table) as draft:
        tests = _answer(draft, table, confidence, method, target)
        law = draft.fits["fit"].law
        if reference_cycles is None:
            reference_cycles = to_digits(tests.cycles[~tests.runout].median(), 1)
        life = float(positive("reference_cycles", reference_cycles))
        draft.results["reference_cycles"] = life
        moved = tests.stress * (tests.cycles / life) ** (1 / law.exponent)
        draft.tables["tests"] = tests.assign(strength=moved)
        if draft.fits["fit"].sd > _NO_SCATTER:
            _gumbel(draft, tests.cycles / law.life(tests.stress, tests.length), tests.runout, seed)
        return draft.done("size", target=target)


def _answer(
    draft: Draft, table: pd.DataFrame, confidence: float, method: str, target: float | None
) -> pd.DataFrame:
    """All but the test of the Gumbel scatter. Gives the tests, with ``size`` and ``length``."""
    from fatlib.size_law import fit_size_law

    probability("confidence", confidence)
    if len(given := [name for name in MEASURES if name in table]) != 1:
        raise InputError(
            "The table needs one column of 'size' (a diameter, mm), 'area' (mm²) or 'volume' "
            f"(mm³). It has {list(table)}."
        )
    measure = MEASURES[given[0]]
    tests = checked(table, "stress", "cycles").rename(columns={given[0]: "size"})
    tests = tests[["size", "stress", "cycles", "runout"]].assign(
        length=measure.length(tests["size"])
    )
    columns = tests.length, tests.stress, tests.cycles, tests.runout
    # Dropping run-outs biases least squares, so its own intervals would miss the truth.
    is_biased = method == "least_squares" and tests.runout.any()
    sound_method = "lognormal" if is_biased else method
    with warnings.catch_warnings(action="ignore", category=FatigueWarning):  # the answer has them
        fit = fit_size_law(*columns, method)
        sound = fit_size_law(*columns, sound_method) if is_biased else fit
    draft.warn(
        "Least squares leaves the run-outs out, which flattens the slope. So each confidence "
        "interval is widened to include that of the lognormal fit, which allows for the run-outs. "
        "That fit also gives the p-values and the strength ratios. Prefer the method lognormal.",
        is_biased,
    )
    draft.fits |= {"fit": fit, "measure": measure}
    draft.results |= vars(fit.law) | {"n": len(tests), "runouts": tests.runout.sum()}
    draft.results |= {"size_measure": measure.name, "aic": fit.aic}
    draft.results["size_effect"] = sound.size_effect.p_value
    spans, wider = fit.intervals(confidence), sound.intervals(confidence)
    draft.results["intervals"] = {name: _hull(*spans[name], *wider[name]) for name in spans}
    powers = _hull(*fit.power_interval(confidence), *sound.power_interval(confidence))
    draft.results["power"] = fit.power / measure.dimensions
    draft.results["power_interval"] = np.divide(powers, measure.dimensions)
    _effect(draft, fit, tests, measure, confidence)
    _test_the_law(draft, sound, tests, measure, confidence, sound_method)
    _constants(draft, fit, measure, confidence)
    draft.results |= dict.fromkeys(["predictions", "prediction_intervals", "extrapolated"])
    if target is not None:
        predict(draft, fit, tests["size"], float(positive("target", target)), measure, confidence)
    _rivals(draft, fit, measure)
    failures = (~tests.runout).sum()
    draft.warn(f"Three parameters are fitted to only {failures} failures.", failures < 15)
    return tests


def _hull(*ends: float) -> tuple[float, float]:
    return min(ends), max(ends)


def _effect(
    draft: Draft, fit: SizeLawFit, tests: pd.DataFrame, measure: Measure, confidence: float
) -> None:
    ends = tests.length.min(), tests.length.max()
    gain = float(law_ratio(fit.law.l_ch, *ends))
    low, high = 1 - 1 / law_ratio(draft.results["intervals"]["l_ch"], *ends)
    draft.results |= {"strength_loss": 1 - 1 / gain, "strength_loss_interval": (low, high)}
    p, runouts = draft.results["size_effect"], tests.runout.sum()
    basis = with_runouts(f"{len(tests)} tests", runouts)
    seen = "a size effect" if p < LEVEL else "no clear loss of strength with size"
    span = interval(confidence, low, high, lambda share: f"{100 * share:.1f}")
    draft.say(
        f"The {basis} show {seen} (p = {p:.2g}). From {about(tests['size'].min(), 4)} to "
        f"{measure.show(tests['size'].max())} the multifractal law's strength falls by "
        f"{100 * (1 - 1 / gain):.1f} % ({span} %), and its life by a factor of "
        f"{about(gain**fit.law.exponent)}."
    )


def _test_the_law(
    draft: Draft,
    fit: SizeLawFit,
    tests: pd.DataFrame,
    measure: Measure,
    confidence: float,
    method: str,
) -> None:
    from fatlib.size_law import fit_levels

    draft.results |= dict.fromkeys(["lack_of_fit", "power_lack_of_fit", "parallel", "levels"])
    draft.warn("Two sizes cannot test the law's shape. Test a third.", tests["size"].nunique() < 3)
    try:
        levels = fit_levels(tests["size"], tests.stress, tests.cycles, tests.runout, method)
    except InputError as error:
        draft.warn(f"The law's fit could not be tested. {error}")
        return
    measured = _levels(draft, levels, measure, confidence)
    if fit.sd <= _NO_SCATTER:
        return
    p = {name: test.p_value for name, test in levels.lack_of_fit(fit).items()}
    draft.results |= {"lack_of_fit": p.get("multifractal"), "power_lack_of_fit": p.get("power law")}
    if not p:
        draft.warn(
            "There are too few failures to test the law's fit. Test more of each size.",
            tests["size"].nunique() > 2,
        )
    elif p["multifractal"] < LEVEL:
        rival = "fails too" if p["power law"] < LEVEL else "passes"
        draft.answer[-1] += (
            f" But that law fails its goodness-of-fit test (p = {p['multifractal']:.2g}), so do "
            f"not rely on its values or their intervals. A power law {rival} (p = "
            f"{p['power law']:.2g})."
        )
    else:
        draft.answer[-1] += (
            f" The law passes its goodness-of-fit test (p = {p['multifractal']:.2g})."
        )
    if levels.parallel is None:
        draft.warn(
            "There are too few failures, or too few stress levels for each size, to test whether "
            "the lines are parallel."
        )
    elif (parallel := levels.parallel.p_value) < LEVEL:
        draft.answer[-1] += (
            f" The S-N lines of the sizes are not parallel (p = {parallel:.2g}). So the size "
            "effect changes with life, and each ratio here is only a mean over the lives tested."
        )
    draft.results["parallel"] = levels.parallel and levels.parallel.p_value
    draft.say(measured)


def _levels(draft: Draft, levels: Levels, measure: Measure, confidence: float) -> str:
    """Records the strength of each size with no law, and gives its sentence."""
    spans = [opened(*ends) for ends in levels.ratio_intervals(confidence)]
    rows = list(zip(levels.sizes, levels.ratios, [*spans, (1.0, 1.0)], strict=True))
    draft.fits["levels"] = levels
    draft.results["levels"] = [{"size": b, "ratio": r, "interval": ends} for b, r, ends in rows]
    columns = [f"{measure.name.capitalize()} [{measure.unit}]", "Strength ratio", "From", "To"]
    draft.tables["levels"] = pd.DataFrame([(b, r, *ends) for b, r, ends in rows], columns=columns)
    parts = [
        f"{show_ratio(r)} at {measure.show(b)} ({interval(confidence, *ends, show_ratio)})"
        for b, r, ends in rows[: min(len(spans), 4)]
    ]
    listed = " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
    rest = " The table of levels has the other sizes." if len(parts) < len(spans) else ""
    return (
        f"Parallel S-N lines of exponent {about(levels.exponent)} compare the sizes without any "
        f"size law. The ratio of the strength to that at {measure.show(levels.sizes[-1])} is "
        f"{listed}.{rest}"
    )


def _constants(draft: Draft, fit: SizeLawFit, measure: Measure, confidence: float) -> None:
    law = fit.law
    spans: dict[str, tuple[float, float]] = draft.results["intervals"]
    exponent = f"{about(law.exponent)} ({interval(confidence, *spans['exponent'], about)})"
    l_ch = interval(confidence, *spans["l_ch"], about)
    if spans["l_ch"][1] == np.inf:
        draft.say(
            f"The law's exponent is {exponent}. The tests cannot determine the characteristic "
            f"length l_ch, in mm of the {measure.length_name} ({l_ch}), and so they show no "
            "asymptotic strength for a very large part. Test larger specimens."
        )
        return
    floor = interval(confidence, *opened(*spans["strength_inf"]), about)
    draft.say(
        f"The law has a characteristic length l_ch = {about(law.l_ch)} mm, measured as the "
        f"{measure.length_name} ({l_ch}), and an exponent of {exponent}. Its line for a very large "
        f"part reaches a life of one cycle at a {draft.stress} of {about(law.strength_inf)} "
        f"{draft.unit} ({floor})."
        + (
            " These tests cannot determine l_ch, because they are also compatible with no size "
            "effect. Test more specimens, over a wider range of sizes."
            if spans["l_ch"][0] == 0
            else ""
        )
    )


def _rivals(draft: Draft, fit: SizeLawFit, measure: Measure) -> None:
    aic = pd.Series(fit.aic) - min(fit.aic.values())
    draft.tables["rivals"] = aic.round(1).rename_axis("Law").to_frame("AIC above the best")
    draft.warn(
        f"A single power law, strength ∝ {measure.name}^{draft.results['power']:.3f}, fits as well "
        "or better. It has no asymptote, so do not extrapolate to larger parts.",
        fit.power < 0 and aic["power law"] < min(aic["multifractal"] + 2, aic["no size effect"]),
    )
    draft.warn(
        "The larger specimens last longer, which this law cannot describe.",
        fit.power > 0 and aic["power law"] + 2 < aic["no size effect"],
    )


def _gumbel(draft: Draft, ratio: pd.Series, runout: pd.Series, seed: int) -> None:
    """The paper's distribution of N/N50."""
    from fatlib import lives
    from fatlib.goodness import goodness_of_fit

    law = lives.fit("gumbel", ratio, runout).law
    resamples = min(max(10**7 // len(ratio), 99), 1999)
    found = goodness_of_fit("gumbel", ratio, runout, resamples, seed)
    frame = pd.DataFrame({name: vars(test) for name, test in found.items()}).T
    draft.tables["gumbel"] = frame.set_axis(["Statistic", "p"], axis=1).rename_axis("Test")
    draft.results["gumbel"] = vars(law)
    below = float(law.cdf(0))
    draft.warn(
        f"The Gumbel distribution puts {100 * below:.2g} % of lives below zero.", below > 0.01
    )
