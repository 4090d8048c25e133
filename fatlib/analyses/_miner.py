"""Palmgren and Miner's sum of a counted load, for one pass and for a load that repeats."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fatlib import InputError
from fatlib._checks import Flags, Floats
from fatlib.analyses._conversion import Conversion
from fatlib.analyses._damage_curve import DamageCurve
from fatlib.analyses._load import Load, Rule

_NEGLIGIBLE = 1.01  # a conversion that adds less damage than this is left out


@dataclass(frozen=True, eq=False)
class Counted:
    load: Load
    counts: Floats

    def __getitem__(self, rows: slice | np.ndarray) -> "Counted":
        return Counted(self.load[rows], self.counts[rows])


@dataclass(frozen=True)
class Sum:
    """``parts`` together are the cycles that are summed.

    ``weight`` multiplies the damage of each amplitude, to ask what another curve would give.
    """

    parts: tuple[Counted, ...]
    curve: DamageCurve
    conversion: Conversion
    weight: Callable[[Floats], Floats | Flags] | None = None

    @property
    def cycles(self) -> float:
        return sum(float(part.counts.sum()) for part in self.parts)

    def damage(self, scale: float = 1.0) -> float:
        """With each amplitude enlarged by ``scale``."""
        total = 0.0
        for part in self.parts:
            amplitudes = self.conversion(part.load)
            if scale != 1:
                amplitudes = scale * amplitudes
            harm = self.curve.damage(amplitudes)
            if not np.isfinite(harm).all():
                raise InputError(
                    "The load lies far above the curve. Check the slope, and the two units."
                )
            harm *= self.curve.counts(amplitudes)
            if self.weight:
                harm *= self.weight(amplitudes)
            total += float(harm @ part.counts)
        return total

    def with_curve(self, **changes: float | None) -> "Sum":
        return replace(self, curve=replace(self.curve, **changes))  # type: ignore[arg-type]

    def with_rule(self, rule: Rule, without_credit: bool = False) -> "Sum":
        return replace(self, conversion=Conversion(self.curve.fitted, rule, without_credit))

    def weighted(self, weight: Callable[[Floats], Floats | Flags]) -> "Sum":
        return replace(self, weight=weight)

    def does_more_than(self, other: "Sum", factor: float) -> bool:
        """If the threshold drops every cycle of both, they are compared without it."""
        ours, theirs = self.damage(), other.damage()
        if not (ours or theirs):
            ours, theirs = (each.with_curve(threshold=0).damage() for each in (self, other))
        return ours > factor * theirs


def with_conversion(parts: tuple[Counted, ...], curve: DamageCurve, rule: Rule) -> Sum:
    """The sum under ``rule``, as far as the load and the curve's tests allow it.

    With no rule named, a load is converted to tests at a known mean stress by Smith, Watson and
    Topper's rule, unless that would lengthen the life.
    """
    plain = Sum(parts, curve, Conversion(curve.fitted, Rule("none")))
    converted = plain.with_rule(rule if rule.name else Rule("swt"))
    means = curve.fitted.tested.means
    if not converted.conversion.is_possible or (means and parts[0].load.mean is None):
        return plain
    if rule.name:
        return converted
    # All cycles have a say, so that the threshold and the second slope do not sway the choice.
    ours, theirs = (each.with_curve(threshold=0, second_slope=None) for each in (converted, plain))
    return converted if means and ours.does_more_than(theirs, _NEGLIGIBLE) else plain
