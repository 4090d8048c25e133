"""What a damage sum assumes or drops that may lengthen the life, each with the life without it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fatlib._numerals import about
from fatlib.analyses._load import Rule
from fatlib.analyses._mean_line import MeanLine
from fatlib.analyses._miner import Sum
from fatlib.analyses._outcome import Draft

MATERIAL = 1.1  # a life that is longer by more than this factor must be explained in the answer
_SHARE = MATERIAL - 1  # of the damage, from cycles for which something is assumed
_BEYOND = 1.02  # an amplitude that lies further than this factor outside the tests is extrapolated
_MISS = 1.5  # a level's median life misses a right curve by less than this, as a rule
_STEEP = 5  # the S-N slope with which an extrapolation is compared, unless the tests allow less
_LOW_GAMMA = 0.3  # and the γ with which a rule is compared that the tests did not check
_SHORT_LIFE = 1e4  # cycles, below which a line from high-cycle tests seldom holds


def life(total: Sum) -> str:
    """As "1,230 repeats". If the threshold drops every cycle, it is the life without it."""
    if damage := total.damage():
        return f"{about(1 / damage)} repeats"
    return f"{about(1 / total.with_curve(threshold=0).damage())} repeats with no threshold"


def caveats(draft: Draft, total: Sum) -> list[str]:
    return [
        *total.curve.fitted.caveats,
        *_of_the_measure(draft, total),
        *_of_the_mean_stress(draft, total),
        *_of_the_second_slope(total),
        *_of_the_nearest_tests(total),
        *_of_the_largest_cycles(draft, total),
        *_of_the_smallest_cycles(draft, total),
    ]


def _of_the_measure(draft: Draft, total: Sum) -> Iterator[str]:
    if not total.curve.fitted.measure and total.with_curve(threshold=0).damage():
        draft.warn("The tests' stress is taken as an amplitude. Name its measure in their header.")
        yield (
            "The S-N tests do not say whether their stress is an amplitude, a range or a maximum. "
            "It is taken as an amplitude. If it is a range, the life is only "
            f"{about(1 / (total.damage(scale=2) or total.with_curve(threshold=0).damage(2)))} "
            "repeats, and if it is a maximum at R = 0.1, it is shorter still."
        )


def _of_the_mean_stress(draft: Draft, total: Sum) -> Iterator[str]:
    fitted, rule = total.curve.fitted, total.conversion.rule
    if total.parts[0].load.mean is None:
        means = fitted.tested.means
        taken = f"at the tests' own, {means.in_words(draft.unit)}" if means else "0"
        draft.warn(
            "The spectrum has no column of mean stress, so each mean is taken as 0.",
            rule.name != "none",
        )
        yield (
            f"No mean stress was read for the load, so it is taken to be {taken}. If it is higher, "
            "the life is shorter. To allow for it, give the mean or the ratio R in every row."
        )
    elif rule.name == "none":
        yield from _of_no_conversion(draft, total)
    else:
        yield from _of_a_conversion(draft, total)


def _of_no_conversion(draft: Draft, total: Sum) -> Iterator[str]:
    fitted = total.curve.fitted
    converted = total.with_rule(fitted.rule if fitted.rule.is_applicable else Rule("swt"))
    if not converted.conversion.is_possible:
        assert fitted.tested.means
        if _above(total, fitted.tested.means).cycles:
            yield (
                "The load was not converted to the mean stress of the tests, which ran in "
                f"compression at {fitted.tested.means.in_words(draft.unit)}. Its own mean stress "
                "is higher, so the life is probably far too long. Use tests at the load's mean "
                "stress, or set mean_stress to goodman."
            )
    elif converted.does_more_than(total, MATERIAL):
        by = f"{converted.conversion.rule.in_words(draft.unit)}, the life is only {life(converted)}"
        if fitted.tested.means or fitted.rule.name != "none":
            yield f"The load's mean stress, above the tests', is not allowed for. By {by}."
        else:
            yield (
                "The load's tensile mean stress is not allowed for. If the curve is that of fully "
                f"reversed tests, then by {by}."
            )
    if fitted.name and fitted.rule.name == "none" and not fitted.tested.means:
        yield (
            "The mean stress of the S-N tests is not known, so the load was not converted to it. "
            "If theirs was lower than the load's, the life is too long. To allow for it, analyse "
            "them again with a column of the mean or of the ratio R."
        )


def _above(total: Sum, line: MeanLine) -> Sum:
    """The sum of only those cycles whose mean stress lies clearly above this line."""
    parts = []
    for part in total.parts:
        load = part.load
        assert load.mean is not None
        tested = line.mean(load.amplitude)
        parts.append(part[load.mean - tested > 0.1 * (load.amplitude + np.abs(tested))])
    return replace(total, parts=tuple(parts))


def _of_a_conversion(draft: Draft, total: Sum) -> Iterator[str]:
    fitted, rule = total.curve.fitted, total.conversion.rule
    if fitted.name and fitted.rule.name == "none" and not fitted.tested.means:
        draft.warn(
            "The mean-stress rule takes the curve as that of fully reversed tests. If they had a "
            "mean stress, analyse them again with a column of it."
        )
        yield (
            "The mean stress of the S-N tests is not known, and is assumed to be 0. If it was "
            "compressive, the life is too long."
        )
    if fitted.rule.is_applicable and (own := total.with_rule(fitted.rule)).does_more_than(
        total, MATERIAL
    ):
        yield f"By the curve's own mean-stress rule, the life is {life(own)}."
    if (strict := total.with_rule(rule, without_credit=True)).does_more_than(total, MATERIAL):
        pressed = (
            ", and no damage at all to those that never reach tension" if rule.needs_tension else ""
        )
        yield (
            "The rule gives a longer life to cycles whose mean stress is lower than that of the "
            f"curve's tests{pressed}. Without that benefit, the life is {life(strict)}."
        )
    if fitted.tested.means and total.does_more_than(total.with_rule(Rule("none")), MATERIAL):
        sensitive = total.with_rule(Rule("walker", gamma=_LOW_GAMMA))
        text = "The load's mean stress is above the tests', so the life depends on the rule alone."
        if sensitive.conversion.is_possible and sensitive.does_more_than(total, MATERIAL):
            text += (
                " For a material that is more sensitive to it, with Walker's γ = "
                f"{_LOW_GAMMA}, the life is {life(sensitive)}."
            )
        yield text
    multiples = fitted.tested.mean_multiples
    if multiples and _above(total, MeanLine(0, multiples[1])).does_more_than(total, _SHARE):
        yield (
            "Much of the damage comes from cycles at a higher stress ratio than was tested, so it "
            "depends entirely on the mean-stress rule."
        )


def _of_the_second_slope(total: Sum) -> Iterator[str]:
    straight = total.with_curve(second_slope=None)
    if total.curve.second_slope and straight.does_more_than(total, MATERIAL):
        yield f"The second slope lengthens the life. Without it, the life is {life(straight)}."


def _of_the_largest_cycles(draft: Draft, total: Sum) -> Iterator[str]:
    curve, damage = total.curve, total.damage()
    top = curve.limit * (curve.limit_cycles / _SHORT_LIFE) ** (1 / curve.slope)
    which = "with lives under 10⁴"
    if tested := curve.fitted.tested.amplitudes:
        top = _BEYOND * tested[1]
        which = f"above the highest tested {_amplitude(total)}, {about(tested[1], 4)} {draft.unit},"
    if (part := total.weighted(lambda amplitudes: amplitudes > top).damage()) > _SHARE * damage:
        yield (
            f"Cycles {which} do {100 * part / damage:.0f} % of the damage. There the curve is "
            "extrapolated. If the metal yields, real lives are shorter."
        )
    ultimate = total.conversion.rule.ultimate
    peaks = (
        part.load.mean + part.load.amplitude for part in total.parts if part.load.mean is not None
    )
    if ultimate and any((each >= ultimate).any() for each in peaks):
        yield "The largest peak reaches the tensile strength, so the part may break at once."


def _of_the_smallest_cycles(draft: Draft, total: Sum) -> Iterator[str]:
    """Tests near a limit give a slope so flat that the cycles below them seem to do no damage."""
    fitted = total.curve.fitted
    if not fitted.tested.amplitudes:
        return
    low, allowed = fitted.tested.amplitudes[0], (fitted.slope_interval or [fitted.slope])[0]
    slope = min(max(allowed, 1), _STEEP, fitted.slope)
    steeper = total.weighted(lambda a: (low / np.clip(a, low / 1e3, low)) ** (fitted.slope - slope))
    below = total.weighted(lambda amplitudes: amplitudes < low / _BEYOND)
    texts = [
        f"Below {about(low, 4)} {draft.unit}, the lowest {_amplitude(total)} at which a specimen "
        f"failed, the curve is extrapolated with the slope {fitted.slope:.3g}."
    ]
    if steeper.does_more_than(total, MATERIAL):
        texts.append(f"With a slope of {slope:.2g} there, the life is {life(steeper)}.")
    everything, plain = (each.with_curve(threshold=0) for each in (steeper, total))
    if (
        everything.does_more_than(plain, MATERIAL)
        and everything.damage() > MATERIAL * steeper.damage() > 0
    ):
        texts.append(f"With a slope of {slope:.2g} and no threshold, it is {life(everything)}.")
    if texts[1:] or below.does_more_than(total, _SHARE):
        yield " ".join(texts)


def _amplitude(total: Sum) -> str:
    return "amplitude" if total.curve.fitted.rule.name == "none" else "equivalent amplitude"


def _of_the_nearest_tests(total: Sum) -> Iterator[str]:
    """One long life, or a shape that is not quite right, can lift a curve above its neighbours."""
    if not (levels := total.curve.fitted.tested.levels):
        return
    amplitudes, ratios = np.array(levels).T
    by_the_tests = total.weighted(lambda a: np.exp(-np.interp(a, amplitudes, np.log(ratios))))
    if by_the_tests.does_more_than(total, _MISS):
        yield (
            "The specimens that were tested nearest to this load failed sooner than the curve "
            f"predicts. Judged by their lives, the life is only {life(by_the_tests)}."
        )
