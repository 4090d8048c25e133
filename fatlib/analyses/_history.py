"""The damage and the life of a load history."""

import pandas as pd

from fatlib import multiaxial, rainflow
from fatlib._checks import Floats, finite
from fatlib.analyses._damage import sum_damage
from fatlib.analyses._damage_curve import LIMIT_CYCLES, SecondSlope, Source, choose, or_the_papers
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
    below ``threshold`` · ``limit`` are dropped. ``mean_stress`` is "goodman", "swt" or "walker";
    "none" adds no rule to that of ``curve``, and "ignore" sets that aside too.

    ``tables`` holds the ``cycles``, their ``spectrum`` and points of the ``curve``;
    ``fits["stress"]`` is the series that was counted.
    """
    with drafting(table) as draft:
        is_combined = "tau" in table or ("sigma" in table and "stress" not in table)
        record = checked(table, *(("sigma", "tau") if is_combined else ("stress",)))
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
        if is_combined:
            torsion_limit = or_the_papers(draft, "torsion_limit", torsion_limit, 91.0)
            rule = multiaxial.criterion(criterion, line.limit, torsion_limit)
            stress = _equivalent(draft, record, rule)
            draft.warn(
                "The mean-stress rule is applied to the equivalent stress, whose sign depends on "
                "the plane. No tests bear that out for a mean shear stress.",
                correction.rule != "none",
            )
        else:
            stress = finite("stress", record.stress)
        duration = _duration(draft, record)
        cycles = rainflow.count(stress)
        sum_damage(draft, "history", cycles, line, correction, duration)
        if is_combined:
            draft.say(
                f"Bending and torsion are combined on the critical plane by criterion {criterion}, "
                f"with a torsion limit of {torsion_limit:g} {draft.unit}."
            )
        draft.warn(
            "With so few cycles, the half cycles of the residue weigh much.",
            draft.results["cycles"] < 100,
        )
        draft.results |= {"samples": len(stress), "duration": duration}
        draft.fits["stress"] = stress
        draft.tables["cycles"] = pd.DataFrame(
            {"range": cycles.ranges, "mean": cycles.means, "count": cycles.counts}, copy=False
        )
        return draft.done()


def _equivalent(draft: Draft, record: pd.DataFrame, rule: multiaxial.Criterion) -> Floats:
    sigma, tau = (pd.Series(finite(name, record[name]), copy=False) for name in ("sigma", "tau"))
    draft.warn(
        "The two stresses are not in proportion. The criterion can then be unsafe.",
        sigma.std() * tau.std() > 0 and abs(sigma.corr(tau)) < 0.9,
    )
    return rule.history(sigma, tau)


def _duration(draft: Draft, record: pd.DataFrame) -> float | None:
    if "time" not in record:
        return None
    if record.time.dtype.kind in "mM":
        time = finite("time", (record.time - record.time.iloc[0]).dt.total_seconds())
    else:
        time = finite("time", record.time)
    draft.warn(
        "The time does not always rise. Check the order of the rows.", (time[1:] < time[:-1]).any()
    )
    return float(time[-1] - time[0])
