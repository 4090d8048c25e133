"""The damage of counted cycles, and the life that follows: what a history and a spectrum share."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib._checks import Floats
from fatlib._numerals import about
from fatlib.analyses._damage_curve import Correction, Curve
from fatlib.analyses._outcome import Draft
from fatlib.mean_stress import equivalent_amplitude
from fatlib.rainflow import Cycles

_ROUNDING = 1e-10  # a cycle on the threshold counts, whatever arithmetic or a CSV file made of it
_CLASSES = 500  # the most rows of the spectrum that is drawn


@dataclass(frozen=True)
class _Sum:
    """``harm`` is the damage of each row with no threshold, and ``whole`` its sum."""

    amplitudes: Floats
    harm: Floats
    whole: float
    damage: float
    dropped: float
    largest: float


def sum_damage(
    draft: Draft,
    load: str,
    cycles: Cycles,
    curve: Curve,
    correction: Correction,
    duration: float | None = None,
) -> None:
    """Write the answer for one pass of ``cycles``. ``load`` is "history" or "spectrum"."""
    found = _sum(cycles, curve, correction)
    total = float(cycles.counts.sum())
    largest = float(cycles.ranges.max(initial=0))
    repeats = 1 / found.damage if found.damage else None
    hours = repeats * duration / 3600 if repeats and duration and duration > 0 else None
    draft.say(
        f"The {load} holds {total:,.12g} cycles, the largest of range {largest:.5g} {draft.unit}. "
        f"They do a damage of {found.damage:.3g}, where 1 means failure."
    )
    if repeats:
        time = f", or {about(hours)} hours" if hours else ""
        draft.say(
            f"So the calculated life is {about(repeats)} repeats of it: {about(repeats * total)} "
            f"cycles{time}. That is no design life. Allow a factor of about 3 either way, by which "
            "published tests miss such sums; and 5 % more amplitude costs about "
            f"{_cost_of_more_load(found, curve):.0f} % of the life."
        )
    draft.say(_threshold(draft, found, curve, total))
    draft.say(_basis(draft, curve, correction))
    _warn(draft, found, cycles, curve, correction)

    names = "slope", "limit", "limit_cycles", "threshold", "second_slope"
    draft.results |= {
        "cycles": total,
        "largest_range": largest,
        "damage": found.damage,
        "damage_without_threshold": found.whole,
        "cycles_dropped": found.dropped,
        "life_repeats": repeats,
        "life_cycles": repeats and repeats * total,
        "life_hours": hours,
        "curve": {name: getattr(curve, name) for name in names},
        "mean_stress": correction.rule,
        "ultimate": correction.ultimate,
        "walker_gamma": correction.gamma,
    }
    draft.tables["spectrum"] = _spectrum(found, cycles.counts)
    draft.tables["curve"] = _drawn(curve, found.largest)


def _sum(cycles: Cycles, curve: Curve, correction: Correction) -> _Sum:
    rule, ultimate, gamma = correction.rule, correction.ultimate, correction.gamma
    amplitudes = equivalent_amplitude(
        cycles.amplitudes, cycles.means, rule, ultimate=ultimate, gamma=gamma
    )
    with np.errstate(over="ignore"):
        harm = curve.damage(amplitudes)
        harm *= cycles.counts
        whole = float(harm.sum())
    if not np.isfinite(whole):
        raise InputError("The load lies far above the curve. Check the slope, and the two units.")
    kept = amplitudes >= curve.threshold * curve.limit * (1 - _ROUNDING)
    dropped = float(cycles.counts @ (~kept & (amplitudes > 0)))
    damage = float(harm @ kept) if dropped else whole
    return _Sum(amplitudes, harm, whole, damage, dropped, float(amplitudes.max(initial=0)))


def _cost_of_more_load(found: _Sum, curve: Curve) -> float:
    growth = 1.05**curve.slope
    if curve.second_slope:
        above = min(float(found.harm @ (found.amplitudes >= curve.limit)) / found.damage, 1)
        growth = above * growth + (1 - above) * 1.05 ** min(curve.second_slope, 1000)
    return float(100 * (1 - 1 / growth))


def _threshold(draft: Draft, found: _Sum, curve: Curve, total: float) -> str:
    if not curve.threshold:
        return "There is no threshold, so no cycle is dropped."
    name = f"The threshold, an amplitude of {about(curve.threshold * curve.limit, 4)} {draft.unit},"
    if not found.dropped:
        return f"{name} drops no cycle."
    text = (
        f"{name} drops {found.dropped:,.12g} of the {total:,.12g} cycles. With them the damage is "
        f"{found.whole:.3g}"
    )
    if found.whole and found.whole > 1.1 * found.damage:
        draft.warn(
            f"The threshold drops {100 * (1 - found.damage / found.whole):.0f} % of the damage. "
            "Small cycles do harm once large ones have started a crack. Set threshold to 0 to "
            "count them.",
            found.damage,
        )
    return text + (f", and the life {about(1 / found.whole)} repeats." if found.whole else ".")


def _basis(draft: Draft, curve: Curve, correction: Correction) -> str:
    point = "its fatigue limit, " * curve.limit_is_measured
    below = "The line goes on below that with the same slope."
    if curve.second_slope:
        whose = ", Haibach's 2m − 1" * (curve.second_slope == 2 * curve.slope - 1)
        below = f"Below that the slope is {curve.second_slope:.4g}{whose}."
    mean = "Mean stress is allowed for by "
    if correction.rule == "goodman":
        mean += f"Goodman's rule, with a tensile strength of {correction.ultimate:g} {draft.unit}."
    elif correction.rule == "walker":
        mean += f"Walker's rule, with γ = {correction.gamma:.3g}."
    elif correction.rule == "swt":
        mean += "Smith, Watson and Topper's rule."
    else:
        mean = "Mean stress is not allowed for."
    return (
        f"The sum is Palmgren and Miner's, on {curve.source} with slope {curve.slope:.4g}, through "
        f"{point}an amplitude of {about(curve.limit, 4)} {draft.unit} at "
        f"{about(curve.limit_cycles)} cycles. {below} {mean}"
    )


def _warn(draft: Draft, found: _Sum, cycles: Cycles, curve: Curve, correction: Correction) -> None:
    if correction.rule in ("swt", "walker"):
        pressed = float(cycles.counts @ ((found.amplitudes == 0) & (cycles.ranges > 0)))
        draft.warn(
            f"By this rule, cycles that never reach tension do no damage: {pressed:,.12g} here.",
            pressed,
        )
    if not found.whole:
        return
    mean, span = (float(found.harm @ v) / found.whole for v in (cycles.means, cycles.ranges))
    draft.warn(
        f"The damaging cycles have a mean stress of about {about(mean)} {draft.unit}, which is not "
        "allowed for. Tension shortens life. Unless the curve is of tests at such a mean, set "
        "mean_stress to goodman, swt or walker.",
        correction.rule == "none" and abs(mean) > 0.05 * span,
    )
    if correction.ultimate is not None:
        draft.warn(
            "Goodman's rule credits the compressive mean stress here, which can be unsafe.",
            mean < -0.05 * span,
        )
        draft.warn(
            "The largest peak reaches the tensile strength, so the part may break at once.",
            (cycles.means + cycles.amplitudes).max() >= correction.ultimate,
        )
    draft.warn(
        "The largest cycle has a life under 10⁴ cycles, where the line is extrapolated and the "
        "metal may yield.",
        curve.damage(found.largest) > 1e-4,
    )
    draft.warn(
        "No cycle reaches the fatigue limit. The damage rests on the line's extension below it, "
        "and the median part may never fail.",
        curve.limit_is_measured and found.damage and found.largest < curve.limit,
    )


def _spectrum(found: _Sum, counts: Floats) -> pd.DataFrame:
    """From the largest amplitude down. Many rows go into classes, each named by its upper edge."""
    if len(counts) > _CLASSES and found.largest:
        rows = np.ceil(found.amplitudes / found.largest * _CLASSES).astype(np.intp)
        levels = np.linspace(0, found.largest, _CLASSES + 1)
    else:
        levels, rows = np.unique(found.amplitudes, return_inverse=True)
    cycles, harm = (np.bincount(rows, weights, len(levels)) for weights in (counts, found.harm))
    table = pd.DataFrame({"amplitude": levels, "cycles": cycles, "damage": harm})
    return table[cycles > 0].iloc[::-1].reset_index(drop=True)


def _drawn(curve: Curve, largest: float) -> pd.DataFrame:
    """Points of the curve, from above the load down to the threshold, or to 10⁹ cycles."""
    top = 1.1 * max(largest, curve.limit)
    amplitudes = np.union1d(np.geomspace(curve.limit / 20, top, 300), [curve.limit])
    with np.errstate(divide="ignore", over="ignore"):
        table = pd.DataFrame({"amplitude": amplitudes, "cycles": 1 / curve.damage(amplitudes)})
    shown = table.cycles.between(1, max(1e9, 100 * curve.limit_cycles))
    return table[shown & (table.amplitude >= curve.threshold * curve.limit)]
