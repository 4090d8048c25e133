"""The damage and the life of a load that is already counted."""

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib._checks import finite, not_negative
from fatlib.analyses._damage import sum_damage
from fatlib.analyses._damage_curve import LIMIT_CYCLES, SecondSlope, Source, choose
from fatlib.analyses._outcome import Draft, Outcome, checked, drafting
from fatlib.rainflow import Cycles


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

    A column ``stress`` serves if ``table.attrs["measure"]`` says which of the two it is. The
    parameters are as for ``history``, and so are the tables ``spectrum`` and ``curve``.

    >>> block = pd.DataFrame({"amplitude": [50], "count": [1000]})
    >>> found = spectrum(block, slope=5, limit=100, limit_cycles=1e6, second_slope="haibach")
    >>> f"{found.results['damage']:.4g}"
    '1.953e-06'
    """
    with drafting(table) as draft:
        cycles = _cycles(draft, table)
        line, correction = choose(
            draft,
            curve=curve,
            slope=slope,
            limit=limit,
            limit_cycles=limit_cycles,
            threshold=threshold,
            second_slope=second_slope,
            mean_stress=mean_stress,
            ultimate=ultimate,
            walker_gamma=walker_gamma,
        )
        sum_damage(draft, "spectrum", cycles, line, correction)
        draft.warn(
            "The spectrum has no column of mean stress, so each mean is taken as 0.",
            correction.rule != "none" and "mean" not in table,
        )
        return draft.done()


def _cycles(draft: Draft, table: pd.DataFrame) -> Cycles:
    named = [name for name in ("range", "amplitude") if name in table]
    if named:
        draft.measure = named[0]
    elif "stress" in table and draft.measure not in ("range", "amplitude"):
        raise InputError(
            "The spectrum's stress must be said to be a range or an amplitude, since one is twice "
            "the other. Name its column range or amplitude, or give --columns range=NAME."
        )
    column = named[0] if named else "stress" if "stress" in table else "range"
    rows = checked(table, column, "count")
    ranges = not_negative(column, rows[column])
    if draft.measure == "amplitude":
        ranges = 2 * ranges
    if named[1:] and not np.allclose(ranges, 2 * finite("amplitude", rows.amplitude), 0.02, 0):
        raise InputError("The ranges are not twice the amplitudes. Keep only the right column.")
    means = finite("mean", rows["mean"]) if "mean" in rows else np.zeros(len(rows))
    counts = not_negative("count", rows["count"])
    if not (used := counts > 0).any():
        raise InputError("Every count is 0. Give the number of cycles at each level.")
    if used.all():
        return Cycles(ranges, means, counts)
    return Cycles(ranges[used], means[used], counts[used])
