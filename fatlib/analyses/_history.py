"""The damage and the life of a load history."""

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
    """Rainflow and Miner's sum of ``stress``, or of ``sigma`` and ``tau``; ``time`` is in seconds.

    The S-N line has ``slope``, and the amplitude ``limit`` at ``limit_cycles``. Or it comes from
    ``curve``: an sn analysis as its Outcome, its results, its ``results.json`` or its folder.
    ``second_slope``, "haibach" or a number, holds below ``limit``. With or without it, amplitudes
    below ``threshold`` · ``limit`` are dropped. ``mean_stress`` is "goodman", "swt" or "walker".
    With "none" the ``curve`` decides: its own rule applies, or for tests at one known mean stress
    SWT's, unless that would lengthen the life. "ignore" sets all that aside.

    ``damage`` is that of one pass, with ASTM's half cycles. The lives are those of a record that
    repeats, which closes them.

    ``tables`` holds the ``cycles``, their ``spectrum`` and points of the ``curve``;
    ``fits["stress"]`` is the series that was counted.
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
                "the plane. No tests bear that out for a mean shear stress.",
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
        draft.warn("The two stresses are not in proportion. The criterion can then be unsafe.")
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
        "The time does not always rise. Check the order of the rows.", (time[1:] < time[:-1]).any()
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
