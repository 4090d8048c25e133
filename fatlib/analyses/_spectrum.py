"""The damage and the life of a load that is already counted."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib._checks import finite, not_negative
from fatlib.analyses import _conversion, _damage, _file_caveats, _repeats
from fatlib.analyses._damage_caveats import MATERIAL, life
from fatlib.analyses._damage_curve import LIMIT_CYCLES, SecondSlope, choose
from fatlib.analyses._fitted_curve import Source
from fatlib.analyses._load import read_load, tells_the_mean
from fatlib.analyses._miner import Counted, Sum, with_conversion
from fatlib.analyses._outcome import Draft, Outcome, checked, drafting


def spectrum(
    table: pd.DataFrame,
    *,
    slope: float | None = None,
    limit: float | None = None,
    limit_cycles: float = LIMIT_CYCLES,
    threshold: float = 0.5,
    mean_stress: str = "none",
    ultimate: float | None = None,
    walker_gamma: float | None = None,
    second_slope: SecondSlope = "",
    curve: Source = "",
) -> Outcome:
    """Give the damage and the life of a load spectrum, whose cycles are already counted.

    The damage is the Palmgren-Miner sum D = Σ n / N, where n cycles have an amplitude whose life
    on the S-N curve is N. The part fails at D = 1, after 1 / D repeats of the spectrum.

    Parameters
    ----------
    table : pandas.DataFrame
        One load level a row, with the column ``count`` (of cycles), and ``amplitude`` or ``range``.
        A column ``stress`` may replace these two if ``table.attrs["measure"]`` is "amplitude",
        "range" or "maximum". One of ``mean``, ``minimum`` and ``ratio`` (the stress ratio R) may
        give the mean stress, and a maximum needs one. Stresses are in MPa, unless
        ``table.attrs["unit"]`` names another unit.
    slope : float, optional
        The exponent m of the S-N line N = limit_cycles · (limit / amplitude)^m. If neither this nor
        ``curve`` is given, it is 8, the value for the alloy 6082-T6, and a warning says so.
    limit : float, optional
        The stress amplitude of that line at ``limit_cycles``, in MPa. If neither this nor ``curve``
        is given, it is 154 MPa, the value for 6082-T6, and a warning says so.
    limit_cycles : float, default 2e6
        The life at the knee of the S-N curve, in cycles.
    threshold : float, default 0.5
        Amplitudes below ``threshold`` · ``limit`` do no damage. With no ``second_slope``, 0 gives
        the elementary Miner rule and 1 gives the original Miner rule.
    mean_stress : {"none", "goodman", "swt", "walker", "ignore"}, default "none"
        The mean-stress correction; "swt" is that of Smith, Watson and Topper. Without a
        ``curve``, "none" makes no correction. With a ``curve``, "none" uses the correction with
        which that curve was fitted. If the curve has none, and its tests ran at one known mean
        stress, SWT is used, unless that would lengthen the life. "ignore" never corrects.
    ultimate : float, optional
        The ultimate tensile strength, in MPa, for "goodman".
    walker_gamma : float, optional
        The exponent γ of Walker's equivalent amplitude σmax^(1−γ) · σa^γ, from 0 to 1.
    second_slope : float or "haibach", optional
        The exponent of the curve below ``limit``; "haibach" gives 2m − 1. The threshold still
        applies, so set it to 0 for the Miner-Haibach rule with no cut-off.
    curve : Outcome, dict, str or path, optional
        A fitted S-N curve, in place of ``slope`` and ``limit``: the Outcome of ``analyses.sn``, its
        ``results``, its ``results.json``, or the folder that holds that file.

    Returns
    -------
    Outcome
        Its tables are ``spectrum`` and ``curve``. The main keys of its ``results`` are these.

        - ``cycles``, ``largest_range`` [MPa] and ``damage``: of one pass of the load.
        - ``damage_without_threshold`` and ``cycles_dropped``: the effect of the threshold.
        - ``life_repeats``, ``life_cycles`` and ``life_hours``: the median life under the repeated
          load. They are None if there is no damage, and the last also if there is no time.
        - ``curve``, ``mean_stress``, ``ultimate`` and ``walker_gamma``: what the sum used.

    References
    ----------
    For the threshold and the values for 6082-T6:
    Karolczuk, Kurek and Łagoda (2015), Fatigue life of aluminium alloy 6082 T6 under constant and
    variable amplitude bending with torsion, Journal of Theoretical and Applied Mechanics 53,
    421-430.

    Examples
    --------
    Below the knee, Haibach's slope is 2 · 5 − 1 = 9, so the damage is 1000 / (10⁶ · 2⁹).

    >>> import pandas as pd
    >>> from fatlib import analyses
    >>> block = pd.DataFrame({"amplitude": [50], "count": [1000]})
    >>> curve = {"slope": 5, "limit": 100, "limit_cycles": 1e6, "second_slope": "haibach"}
    >>> f"{analyses.spectrum(block, **curve).results['damage']:.4g}"
    '1.953e-06'
    """
    with drafting(table) as draft:
        once = _counted(draft, table)
        line, assumed = choose(
            draft,
            curve=curve,
            slope=slope,
            limit=limit,
            limit_cycles=limit_cycles,
            threshold=threshold,
            second_slope=second_slope,
        )
        assumed += _file_caveats.of_a_load(table)
        rule = _conversion.asked_for(draft, line.fitted, mean_stress, ultimate, walker_gamma)
        total = with_conversion((once,), line, rule)
        _damage.answer(draft, "spectrum", once, total, assumed + _of_the_half_cycles(total))
        return draft.done("spectrum")


def _counted(draft: Draft, table: pd.DataFrame) -> Counted:
    named = [name for name in ("range", "amplitude") if name in table]
    known = ("range", "amplitude", "maximum") if tells_the_mean(table) else ("range", "amplitude")
    if named:
        draft.measure = named[0]
    elif "stress" in table and draft.measure not in known:
        raise InputError(
            "The spectrum's stress must be said to be a range or an amplitude, since one is twice "
            "the other. Name its column range or amplitude, or give --columns range=NAME. A "
            "maximum needs the minimum, the mean or the ratio R beside it."
        )
    column = named[0] if named else "stress" if "stress" in table else "range"
    rows = checked(table, column, "count")
    if "unit" in rows and not table.attrs.get("unit"):
        if rows.unit.nunique() != 1:
            raise InputError("The rows differ in their unit. Convert them all to one.")
        draft.unit = str(rows.unit.dropna().iloc[0])
    load = read_load(rows, column, draft.measure, draft.unit)
    if named[1:] and not np.allclose(load.amplitude, finite("amplitude", rows.amplitude), 0.02, 0):
        raise InputError("The ranges are not twice the amplitudes. Keep only the right column.")
    counted = Counted(load, not_negative("count", rows["count"]))
    if not (used := counted.counts > 0).any():
        raise InputError("Every count is 0. Give the number of cycles at each level.")
    return counted if used.all() else counted[used]


def _of_the_half_cycles(total: Sum) -> list[str]:
    """A spectrum has lost the order in which its half cycles would close, so it cannot sum them."""
    [spectrum] = total.parts
    is_half = spectrum.counts % 1 == 0.5
    if not is_half.any():
        return []
    text = "The spectrum has half cycles. If the load repeats, they close into larger cycles"
    advice = "For the exact life, analyse the history itself."
    if spectrum.load.mean is None:
        halves = Counted(spectrum.load, is_half / 2)
        matters = replace(total, parts=(halves,)).does_more_than(total, MATERIAL - 1)
        return [f"{text}, and the life is shorter. {advice}"] if matters else []
    closed = replace(total, parts=_repeats.with_halves_closed(spectrum))
    if not closed.does_more_than(total, MATERIAL):
        return []
    return [f"{text}, and the life may fall to about {life(closed)}. {advice}"]
