"""The damage and the life of a load history."""

from __future__ import annotations

import numpy as np
import pandas as pd

from fatlib import InputError, multiaxial, rainflow
from fatlib._checks import Floats, finite
from fatlib._numerals import about
from fatlib.analyses import _conversion, _damage, _file_caveats, _repeats
from fatlib.analyses._damage_curve import LIMIT_CYCLES, SecondSlope, choose, or_the_papers
from fatlib.analyses._fitted_curve import Source
from fatlib.analyses._miner import with_conversion
from fatlib.analyses._outcome import Draft, Outcome, checked, drafting


def history(
    table: pd.DataFrame,
    *,
    slope: float | None = None,
    limit: float | None = None,
    limit_cycles: float = LIMIT_CYCLES,
    threshold: float = 0.5,
    criterion: str = "C2",
    torsion_limit: float | None = None,
    mean_stress: str = "none",
    ultimate: float | None = None,
    walker_gamma: float | None = None,
    second_slope: SecondSlope = "",
    curve: Source = "",
) -> Outcome:
    """Count the cycles of a stress history by rainflow, and give its damage and its life.

    The damage is the Palmgren-Miner sum D = Σ n / N, where n cycles have an amplitude whose life
    on the S-N curve is N. The part fails at D = 1. For the damage of one pass, the residue of the
    count is taken as half cycles. For the life, the record repeats, which closes them into full
    cycles. Bending with torsion is first reduced to an equivalent stress on a critical plane.

    Parameters
    ----------
    table : pandas.DataFrame
        One sample a row, with the column ``stress``, or with ``sigma`` (bending) and ``tau``
        (torsion). The column ``time``, in seconds or as dates, is optional. Stresses are in MPa,
        unless ``table.attrs["unit"]`` names another unit.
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
    criterion : {"C1", "C2", "C3"}, default "C2"
        The critical-plane criterion for ``sigma`` and ``tau``; see ``analyses.multiaxial``.
    torsion_limit : float, optional
        The fatigue limit in torsion, as a shear amplitude in MPa, for ``sigma`` and ``tau``. By
        default it is 91 MPa, the value for 6082-T6, and a warning says so.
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
        Its tables are ``cycles`` (the range, mean and count of each), ``spectrum`` and ``curve``.
        ``fits["stress"]`` is the series that was counted. The main keys of its ``results`` are
        these.

        - ``cycles``, ``largest_range`` [MPa] and ``damage``: of one pass of the load.
        - ``damage_without_threshold`` and ``cycles_dropped``: the effect of the threshold.
        - ``life_repeats``, ``life_cycles`` and ``life_hours``: the median life under the repeated
          load. They are None if there is no damage, and the last also if there is no time.
        - ``curve``, ``mean_stress``, ``ultimate`` and ``walker_gamma``: what the sum used.
        - ``samples`` and ``duration`` [s]: the length of the record.

    References
    ----------
    ASTM E1049, for rainflow counting. For the criteria, the threshold and the values for 6082-T6:
    Karolczuk, Kurek and Łagoda (2015), Fatigue life of aluminium alloy 6082 T6 under constant and
    variable amplitude bending with torsion, Journal of Theoretical and Applied Mechanics 53,
    421-430.

    Examples
    --------
    >>> import pandas as pd
    >>> from fatlib import analyses
    >>> record = pd.DataFrame({"stress": [100, -100] * 1000 + [100]})
    >>> found = analyses.history(record, slope=5, limit=100, limit_cycles=1e6).results
    >>> found["cycles"], round(found["damage"], 6), round(found["life_repeats"])
    (1000.0, 0.001, 1000)
    """
    with drafting(table) as draft:
        is_combined = "tau" in table or ("sigma" in table and "stress" not in table)
        record = checked(table, *(("sigma", "tau") if is_combined else ("stress",)))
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
        if is_combined:
            torsion_limit = or_the_papers(draft, assumed, "torsion_limit", torsion_limit, 91.0)
            bending_limit = line.fitted.limit or line.fitted.strength(limit_cycles)
            combined = _criterion(criterion, bending_limit, torsion_limit)
            stress = _equivalent(draft, assumed, record, combined)
        else:
            combined, stress = None, finite("stress", record.stress)
        time = _time(record)
        seconds = _seconds(draft, assumed, time, ends_meet=stress[0] == stress[-1])
        cycles = rainflow.count(stress)
        assumed += _file_caveats.of_the_peaks(stress, float(cycles.counts.sum()))
        once = _repeats.counted(cycles, draft.unit)
        repeat = with_conversion(_repeats.repeated(once, stress[0]), line, rule)
        _damage.answer(draft, "history", once, repeat, assumed, seconds)
        if is_combined:
            draft.say(
                f"Bending and torsion are combined on the critical plane by criterion {criterion}, "
                f"with a torsion limit of {torsion_limit:g} {draft.unit}."
            )
            draft.warn(
                "The mean-stress rule is applied to the equivalent stress, whose sign depends on "
                "the plane. No tests confirm that approach for a mean shear stress.",
                repeat.conversion.rule.name != "none",
            )
        draft.warn(
            "With so few cycles, the record may miss the rare large ones of the real load.",
            draft.results["cycles"] < 100,
        )
        draft.results["samples"] = len(stress)
        draft.fits |= {"stress": stress, "time": time, "criterion": combined}
        unit = pd.Categorical.from_codes(np.zeros(len(cycles.counts), np.int8), [draft.unit])
        columns = {"range": cycles.ranges, "mean": cycles.means, "count": cycles.counts}
        draft.tables["cycles"] = pd.DataFrame(columns | {"unit": unit}, copy=False)
        return draft.done("history")


def _criterion(name: str, bending_limit: float, torsion_limit: float) -> multiaxial.Criterion:
    try:
        return multiaxial.criterion(name, bending_limit, torsion_limit)
    except InputError as error:
        raise InputError(
            f"{error} The S-N curve gives the bending limit, and torsion_limit the other."
        ) from None


def _equivalent(
    draft: Draft, assumed: list[str], record: pd.DataFrame, rule: multiaxial.Criterion
) -> Floats:
    sigma, tau = (pd.Series(finite(name, record[name]), copy=False) for name in ("sigma", "tau"))
    if sigma.std() * tau.std() > 0 and abs(sigma.corr(tau)) < 0.9:
        draft.warn("The two stresses are non-proportional. The criterion can then be unsafe.")
        assumed.append(
            "The criterion assumes that bending and torsion rise and fall together. Here they do "
            "not, and published tests of that kind had much shorter lives than it gives."
        )
    return rule.history(sigma, tau)


def _time(record: pd.DataFrame) -> Floats | None:
    """In seconds. Dates and durations count from the first sample."""
    if "time" not in record:
        return None
    if record.time.dtype.kind in "mM":
        return finite("time", (record.time - record.time.iloc[0]).dt.total_seconds())
    return finite("time", record.time)


def _seconds(
    draft: Draft, assumed: list[str], time: Floats | None, ends_meet: bool
) -> float | None:
    """The time that one repeat takes. The record's own span becomes the result ``duration``."""
    draft.results["duration"] = None
    if time is None:
        return None
    draft.results["duration"] = float(time[-1] - time[0])
    draft.warn(
        "The time does not always increase. Check the order of the rows.",
        (time[1:] < time[:-1]).any(),
    )
    if (period := _repeats.period(time, ends_meet)) is None:
        return None
    if period.gaps:
        assumed.append(
            f"The record has gaps in time: {period.gaps:,}, of {about(period.skipped)} s in all. "
            "The load in them is not known, so a repeat is taken to last only the "
            f"{about(period.seconds)} s that were recorded. If the part was at rest in the gaps, "
            "the life in hours is longer."
        )
    return period.seconds
