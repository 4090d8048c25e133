"""The damage of counted cycles, and the life that follows: what a history and a spectrum share."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fatlib._checks import Floats
from fatlib._numerals import about
from fatlib.analyses._damage_caveats import MATERIAL, caveats, life
from fatlib.analyses._damage_curve import DamageCurve
from fatlib.analyses._miner import Counted, Sum
from fatlib.analyses._outcome import Draft

_CLASSES = 500  # the most rows of the spectrum that is drawn


def answer(
    draft: Draft,
    name: str,
    once: Counted,
    repeat: Sum,
    assumed: list[str],
    seconds: float | None = None,
) -> None:
    """``once`` is one pass of the load, and ``repeat`` the sum for each pass of many.

    ``name`` is "history" or "spectrum". ``assumed`` are sentences on what may lengthen the life.
    """
    curve, rule, single = repeat.curve, repeat.conversion.rule, replace(repeat, parts=(once,))
    damage, whole = single.damage(), single.with_curve(threshold=0).damage()
    largest = 2 * float(once.load.amplitude.max(initial=0))
    noun = "cycle" if single.cycles == 1 else "cycles"
    doubts = [*assumed, *caveats(draft, repeat)]
    draft.say(
        f"The {name} contains {single.cycles:,.12g} {noun}, and the largest has a range of "
        f"{largest:.5g} {draft.unit}. They do a damage of {damage:.3g}, where 1 means failure."
    )
    draft.results |= {"cycles": single.cycles, "largest_range": largest, "damage": damage}
    draft.results["damage_without_threshold"] = whole
    _life(draft, repeat, damage, seconds, bool(doubts))

    amplitudes = repeat.conversion(once.load)
    dropped = float(once.counts @ (~curve.counts(amplitudes) & (amplitudes > 0)))
    draft.say(_threshold(draft, repeat, dropped))
    draft.say(f"{_basis(draft, curve)} {_conversion(draft, repeat)}")
    draft.answer += doubts
    harm = curve.damage(amplitudes)
    harm *= once.counts
    _warn(draft, repeat, once, amplitudes, harm)

    names = "slope", "limit", "limit_cycles", "threshold", "second_slope"
    draft.results |= {
        "cycles_dropped": dropped,
        "curve": {name: getattr(curve, name) for name in names},
        "mean_stress": rule.name,
        "ultimate": rule.ultimate,
        "walker_gamma": rule.gamma,
    }
    draft.tables["spectrum"] = _spectrum(amplitudes, once.counts, harm)
    draft.tables["curve"] = _drawn(curve, float(amplitudes.max(initial=0)))


def _life(draft: Draft, repeat: Sum, once: float, seconds: float | None, has_doubts: bool) -> None:
    draft.results |= dict.fromkeys(("life_repeats", "life_cycles", "life_hours"))
    if not (damage := repeat.damage()):
        return
    repeats = 1 / damage
    cycles, hours = repeats * repeat.cycles, repeats * seconds / 3600 if seconds else None
    draft.results |= {"life_repeats": repeats, "life_cycles": cycles, "life_hours": hours}
    text = "So"
    if damage > 1.01 * once:
        text = f"When it repeats, its half cycles close, and each repeat does {damage:.3g}. So"
    time = f", or {about(hours)} hours" if hours else ""
    # The same cycles count under the larger load, so that only the curve's slope is at work.
    more = repeat.with_curve(threshold=1.05 * repeat.curve.threshold).damage(scale=1.05)
    draft.say(
        f"{text} the calculated life is {about(repeats)} repeats of it: {about(cycles)} "
        f"cycles{time}. This is not a design life. Allow a factor of about 3 either way, because "
        "published test lives differ from such sums by that much. A 5 % higher amplitude shortens "
        f"the life by about {100 * (1 - damage / more):.0f} %."
        + (" It also rests on the assumptions below." if has_doubts else "")
    )


def _threshold(draft: Draft, repeat: Sum, dropped: float) -> str:
    curve = repeat.curve
    if not curve.threshold:
        return "There is no threshold, so no cycle is dropped."
    name = f"The threshold, an amplitude of {about(curve.threshold * curve.limit, 4)} {draft.unit},"
    if not dropped:
        return f"{name} drops no cycle."
    damage, whole = (draft.results[key] for key in ("damage", "damage_without_threshold"))
    text = f"{name} drops {dropped:,.12g} of the {draft.results['cycles']:,.12g} cycles."
    if damage and whole > MATERIAL * damage:
        draft.warn(
            f"The threshold drops {100 * (1 - damage / whole):.0f} % of the damage. Small cycles "
            "do damage once large ones have started a crack. Set threshold to 0 to count them."
        )
    text += f" With them the damage is {whole:.3g}"
    return f"{text}, and the life {life(repeat.with_curve(threshold=0))}." if whole else f"{text}."


def _basis(draft: Draft, curve: DamageCurve) -> str:
    fitted = curve.fitted
    point = f"an amplitude of {about(curve.limit, 4)} {draft.unit}"
    point += f" at {about(curve.limit_cycles)} cycles"
    if fitted.limit is not None:
        point = f"its fatigue limit, {point}"
    source = f"the S-N line with slope {curve.slope:.4g}, through"
    below = "The line continues below that point with the same slope."
    if fitted.points:
        source = f"the bent median S-N curve of {fitted.name}, down to"
        below = f"Beyond its tests, it continues with the slope {curve.slope:.4g}."
    elif fitted.name:
        source = f"the median S-N line of {fitted.name} with slope {curve.slope:.4g}, through"
    if curve.second_slope:
        whose = ", Haibach's 2m − 1" if curve.second_slope == 2 * curve.slope - 1 else ""
        below = f"Below that the slope is {curve.second_slope:.4g}{whose}."
    if fitted.name and fitted.limit is None:
        below += " With no fatigue limit, the threshold is a fraction of that amplitude."
    if fitted.tested.failures:
        below += f" The curve was fitted to {fitted.tested.failures:,} failures."
    return f"The damage is the Palmgren-Miner sum on {source} {point}. {below}"


def _conversion(draft: Draft, repeat: Sum) -> str:
    rule, means = repeat.conversion.rule, repeat.curve.fitted.tested.means
    if means is None:
        if rule.name == "none":
            return "Mean stress is not allowed for."
        return f"Mean stress is allowed for by {rule.in_words(draft.unit)}."
    tests = f"The tests ran at {means.in_words(draft.unit)}"
    if rule.name == "none":
        return f"{tests}. Each amplitude is used as it is, with no conversion to that mean stress."
    return f"{tests}. Each cycle is converted to that mean stress by {rule.in_words(draft.unit)}."


def _warn(draft: Draft, repeat: Sum, once: Counted, amplitudes: Floats, harm: Floats) -> None:
    curve, largest = repeat.curve, amplitudes.max(initial=0)
    for text in curve.fitted.warnings:
        is_said = any(text in caveat for caveat in curve.fitted.caveats)
        draft.warn(f"The S-N analysis warned: {text}", not is_said)
    if repeat.conversion.rule.needs_tension:
        pressed = float(once.counts @ ((amplitudes == 0) & (once.load.amplitude > 0)))
        draft.warn(
            f"By this rule, cycles that never reach tension do no damage: {pressed:,.12g} here.",
            pressed,
        )
    if not harm.any():
        return
    _warn_of_the_mean(draft, repeat, once, harm)
    draft.warn(
        "The largest cycle has a life under 10⁴ cycles, where the metal may yield.",
        curve.damage(np.array(largest)) > 1e-4,
    )
    draft.warn(
        "No cycle reaches the fatigue limit. The damage comes from extending the line below that "
        "limit, and a part of median strength may never fail.",
        curve.fitted.limit and draft.results["damage"] and largest < curve.limit,
    )


def _warn_of_the_mean(draft: Draft, repeat: Sum, once: Counted, harm: Floats) -> None:
    load, rule = once.load, repeat.conversion.rule
    if load.mean is None:
        return
    mean, amplitude = (harm @ values / harm.sum() for values in (load.mean, load.amplitude))
    excess = float(mean - repeat.conversion.lowest_mean(amplitude))
    if rule.name == "none" and abs(excess) > 0.1 * amplitude:
        rounded = mean if abs(mean) > 0.005 * amplitude else 0
        known = repeat.curve.fitted.tested.means
        if excess > 0:
            effect = "Unless the curve is of tests at such a mean, that shortens the life."
        elif known:
            effect = "It is lower than that of the tests, which lengthens life."
        else:
            effect = "Compression lengthens life, unless the tests had a still lower mean stress."
        draft.warn(
            f"The damaging cycles have a mean stress of about {about(rounded)} {draft.unit}, which "
            f"is not allowed for. {effect} To allow for it, set mean_stress to goodman, swt or "
            "walker."
        )
    if rule.ultimate is not None:
        draft.warn(
            "Goodman's rule takes the compressive mean stress here as beneficial, which can be "
            "unsafe.",
            mean < -0.1 * amplitude,
        )
        draft.warn(
            "The part may break at once. Check the load, and the tensile strength.",
            (load.mean + load.amplitude).max() >= rule.ultimate,
        )


def _spectrum(amplitudes: Floats, counts: Floats, harm: Floats) -> pd.DataFrame:
    """From the largest amplitude down. Many rows go into classes, each named by its upper edge."""
    if len(counts) > _CLASSES and (largest := amplitudes.max()):
        rows: np.ndarray = np.ceil(amplitudes / largest * _CLASSES).astype(np.intp)
        levels = np.linspace(0, largest, _CLASSES + 1)
    else:
        levels, rows = np.unique(amplitudes, return_inverse=True)
    cycles, damage = (np.bincount(rows, weights, len(levels)) for weights in (counts, harm))
    table = pd.DataFrame({"amplitude": levels, "cycles": cycles, "damage": damage})
    return table[cycles > 0].iloc[::-1].reset_index(drop=True)


def _drawn(curve: DamageCurve, largest: float) -> pd.DataFrame:
    """Points of the curve, from above the load down to the threshold, or to 10⁹ cycles."""
    top = 1.1 * max(largest, curve.limit)
    amplitudes = np.union1d(np.geomspace(curve.limit / 20, top, 300), [curve.limit])
    with np.errstate(divide="ignore", over="ignore"):
        table = pd.DataFrame({"amplitude": amplitudes, "cycles": 1 / curve.damage(amplitudes)})
    shown = table.cycles.between(1, max(1e9, 100 * curve.limit_cycles))
    return table[shown & (table.amplitude >= curve.threshold * curve.limit)]
