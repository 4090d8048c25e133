"""The damage and the life of a load that is already counted."""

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
    """Miner's sum of ``count`` cycles of each ``range`` or ``amplitude``, about ``mean`` if given.

    A column ``stress`` serves if ``table.attrs["measure"]`` says whether it is a range, an
    amplitude or a maximum. ``ratio`` or ``minimum`` may stand for the mean. The parameters are as
    for ``history``, and so are the tables ``spectrum`` and ``curve``.

    >>> block = pd.DataFrame({"amplitude": [50], "count": [1000]})
    >>> found = spectrum(block, slope=5, limit=100, limit_cycles=1e6, second_slope="haibach")
    >>> f"{found.results['damage']:.4g}"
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
