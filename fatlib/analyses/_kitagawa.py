"""Strength against the size of the defect: a slope, and El Haddad's curve."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib._checks import Floats, not_negative, positive, probability
from fatlib._numerals import about, to_digits
from fatlib.analyses._outcome import Draft, Outcome, checked, drafting, interval, with_runouts

if TYPE_CHECKING:
    from fatlib.kitagawa import KitagawaFit

_MEASURES = {"sqrt_area": "√area", "diameter": "diameter"}
_RULES = {
    "murakami": ("Murakami's −1/6", -1 / 6),
    "fracture_mechanics": ("the −1/2 of fracture mechanics", -1 / 2),
}


def kitagawa(
    table: pd.DataFrame, *, confidence: float = 0.95, reference_cycles: float | None = None
) -> Outcome:
    """Fit fatigue strength against defect size: the Kitagawa diagram and El Haddad's curve.

    A straight line is fitted to log S against log a, where S is the strength and a the size of the
    defect. Its slope is compared with Murakami's −1/6 and with the −1/2 of fracture mechanics. El
    Haddad's curve is S = S0 / √(1 + a / a0), where S0 is the strength with no defect and a0 is El
    Haddad's length. Fatigue limits are fitted by least squares on log S. Lives are fitted by
    maximum likelihood, with run-outs as right-censored lives.

    Parameters
    ----------
    table : pandas.DataFrame
        One specimen a row. The defect's size is in the column ``sqrt_area`` or ``diameter``, in µm,
        and is 0 if there is no defect. The result of the test is either ``limit`` (the fatigue
        limit), or ``stress`` and ``cycles`` with an optional ``runout``. Stresses are in MPa,
        unless ``table.attrs["unit"]`` names another unit.
    confidence : float, default 0.95
        The confidence level of every interval, between 0 and 1.
    reference_cycles : float, optional
        For a table of lives, the life at which strengths are given, in cycles. By default it is the
        median life of the failures, rounded to one digit.

    Returns
    -------
    Outcome
        Its one table is ``points``. The main keys of its ``results`` are these. A value that the
        tests do not determine is None.

        - ``slope`` and ``slope_interval``: of log S against log a.
        - ``compatible``: whether that interval contains the slope of "murakami", and that of
          "fracture_mechanics".
        - ``strength``: the ``median`` [MPa] and its ``interval`` at a middle ``size`` [µm].
        - ``el_haddad`` and ``el_haddad_intervals``: ``plain_limit`` (S0, MPa), ``length`` (a0, µm).
        - ``exponent``: the S-N exponent, for a table of lives.
        - ``aic``: Akaike's information criterion of the line and of the curve.

    References
    ----------
    The diagram is Kitagawa's; see ``fatlib.kitagawa`` and ``docs/methods.md``.

    Examples
    --------
    These limits follow Murakami's slope, and are rounded to whole MPa.

    >>> import pandas as pd
    >>> from fatlib import analyses
    >>> tests = pd.DataFrame({"sqrt_area": [25, 50, 100, 200, 400]})
    >>> tests["limit"] = (500 * tests.sqrt_area ** (-1 / 6)).round()
    >>> found = analyses.kitagawa(tests).results
    >>> round(found["slope"], 2), found["compatible"]
    (-0.17, {'murakami': True, 'fracture_mechanics': False})
    """
    from fatlib.kitagawa import fit_limits, fit_lives

    with drafting(table) as draft:
        probability("confidence", confidence)
        if len(given := [name for name in _MEASURES if name in table]) != 1:
            raise InputError(
                "The table needs one column for the defect's size in µm, 'sqrt_area' or "
                f"'diameter'. It has {list(table)}."
            )
        [column] = given
        of_lives = "limit" not in table and ("stress" in table or "cycles" in table)
        tests = checked(table, column, *(["stress", "cycles"] if of_lives else ["limit"]))
        size = not_negative(column, tests[column])
        if of_lives:
            runout = tests.runout.to_numpy()
            life = _reference_life(draft, tests, reference_cycles)
            fit = fit_lives(size, tests.stress, tests.cycles, runout, reference_cycles=life)
            strength = tests.stress * (tests.cycles / life) ** (1 / (fit.exponent or 1))
            name = f"{draft.stress} at {about(life)} cycles"
        else:
            runout, life = np.zeros(len(size), dtype=bool), None
            fit, strength = fit_limits(size, tests.limit), tests.limit
            name = f"fatigue limit ({draft.stress})" if draft.measure else "fatigue limit"
            draft.warn(
                "The table gives fatigue limits, so reference_cycles is not used.",
                reference_cycles is not None,
            )
        points = pd.DataFrame({"size": size, "strength": strength, "runout": runout})
        draft.results |= {"n": len(tests), "runouts": runout.sum(), "size_measure": column}
        draft.results |= {"reference_cycles": life, "exponent": fit.exponent, "aic": fit.aic}
        draft.tables["points"] = points
        draft.fits |= {"fit": fit, "size": _MEASURES[column], "strength": name}
        _slope(draft, fit, points[points["size"] > 0], confidence)
        _el_haddad(draft, fit, size, confidence)
        draft.warn(
            "Specimens with a size of 0 are used for El Haddad's curve, but not for the slope.",
            not size.all(),
        )
        return draft.done("kitagawa", confidence=confidence)


def _reference_life(draft: Draft, tests: pd.DataFrame, given: float | None) -> float:
    broken = positive("cycles", tests.cycles)[~tests.runout]
    if not broken.size:
        raise InputError("Every test is a run-out. Check the flags, or test at higher stresses.")
    if given is None:
        return to_digits(float(np.median(broken)), 1)
    life = float(positive("reference_cycles", given))
    draft.warn(
        f"The failures lie from {about(broken.min())} to {about(broken.max())} cycles. Strengths "
        f"at {about(life)} are extrapolated along a straight S-N line, with no fatigue limit.",
        not broken.min() <= life <= broken.max(),
    )
    return life


def _signed(slope: float) -> str:
    return f"{round(slope, 3) + 0:.3f}".replace("-", "−")


def _slope(draft: Draft, fit: KitagawaFit, points: pd.DataFrame, confidence: float) -> None:
    low, high = fit.slope_interval(confidence)
    size, runouts = points["size"], points.runout.sum()
    middle = float(np.clip(to_digits(size.median(), 2), size.min(), size.max()))
    strength, ends = float(fit.strength(middle)), fit.strength_interval(middle, confidence)
    # Limits that were computed from a rule agree with it only to rounding.
    agrees = {key: low - 1e-9 <= slope <= high + 1e-9 for key, (_, slope) in _RULES.items()}
    draft.results |= {"slope": fit.slope, "slope_interval": (low, high), "compatible": agrees}
    draft.results["strength"] = {"size": middle, "median": strength, "interval": _opened(ends)}
    basis = with_runouts(f"{len(points)} {'limits' if fit.exponent is None else 'lives'}", runouts)
    basis += f" at a {draft.fits['size']} of {about(size.min())} to {about(size.max())} µm"
    if not np.isfinite(high):
        draft.results |= {"slope": None, "compatible": None}
        draft.results["strength"]["median"] = None
        draft.say(
            f"The {basis} cannot determine the slope: its {100 * confidence:g} % confidence "
            "interval is unbounded at both ends, since life does not clearly fall as stress rises. "
            "Test over a wider range of stress."
        )
        return
    draft.say(
        f"The slope of log strength against log size is {_signed(fit.slope)} "
        f"({interval(confidence, low, high, _signed)}), from {basis}. {_verdict(agrees)}"
    )
    change = 100 * (2**fit.slope - 1)
    draft.say(
        f"On that line the median {draft.fits['strength']} is {about(strength)} {draft.unit} at "
        f"{about(middle)} µm ({interval(confidence, *_opened(ends), about)}). A defect twice as "
        f"large {'raises' if change > 0 else 'lowers'} it by {abs(change):.1f} %."
        + (" The tests do not show that size matters at all." if low <= 0 <= high else "")
    )
    draft.warn(
        "Strength rises with the defect's size. Check the columns, or split the series.", low > 0
    )
    draft.warn(
        "The sizes span less than a factor of 3, which is a narrow range for fitting a slope.",
        size.max() < 3 * size.min(),
    )
    draft.warn(
        "El Haddad's curve fits clearly better than the line. So the slope is a mean over the "
        "sizes tested, and the line is unsafe beyond them.",
        fit.aic["El Haddad"] + 2 < fit.aic["line"],
    )


def _verdict(agrees: dict[str, bool]) -> str:
    yes, no = ([_RULES[key][0] for key in agrees if agrees[key] == side] for side in (True, False))
    if not no:
        return (
            f"That is compatible with both {' and '.join(yes)}. Test more to choose between them."
        )
    if not yes:
        return f"That is compatible with neither {' nor '.join(no)}."
    return f"That is compatible with {yes[0]}, but not with {no[0]}."


def _opened(ends: tuple[float, float]) -> tuple[float, float]:
    """For a positive quantity, a lower end of 0 is no end."""
    return ends[0] or -np.inf, ends[1]


def _el_haddad(draft: Draft, fit: KitagawaFit, size: Floats, confidence: float) -> None:
    spans = {name: _opened(ends) for name, ends in fit.el_haddad_intervals(confidence).items()}
    text = {name: interval(confidence, *ends, about) for name, ends in spans.items()}
    curve = fit.el_haddad if np.isfinite(list(spans.values())).all() else None
    draft.results |= {"el_haddad": curve and vars(curve), "el_haddad_intervals": spans}
    draft.fits["el_haddad"] = curve
    if curve is None:
        low, high = spans["length"]
        wanted = []
        if low < 0:
            wanted.append("smaller defects or none")
        if high == np.inf:
            wanted.append("larger defects")
        draft.say(
            "The tests cannot determine El Haddad's curve. At most they bound its length in µm "
            f"({text['length']}) and its defect-free limit in {draft.unit} "
            f"({text['plain_limit']}). Test "
            + (f"specimens with {', and with '.join(wanted)}." if wanted else "at more stresses.")
        )
        return
    draft.say(
        f"El Haddad's curve has a defect-free limit of {about(curve.plain_limit)} {draft.unit} "
        f"({text['plain_limit']}) and a length, as {draft.fits['size']}, of {about(curve.length)} "
        f"µm ({text['length']}). The defect-free limit is the {draft.fits['strength']} with no "
        "defect."
    )
    draft.warn(
        "The line fits clearly better than El Haddad's curve, whose parameters then depend on the "
        "sizes that were tested.",
        fit.aic["line"] + 2 < fit.aic["El Haddad"],
    )
    draft.warn(
        "Every defect is larger than El Haddad's length, so the defect-free limit is extrapolated. "
        "Test specimens with smaller defects or none.",
        size.min() > curve.length,
    )
    draft.warn(
        "Every defect is smaller than El Haddad's length, so the curve's steep part is "
        "extrapolated. Test larger defects.",
        size.max() < curve.length,
    )
