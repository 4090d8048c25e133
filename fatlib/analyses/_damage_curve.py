"""The S-N curve of a damage sum, and how it goes on below its tests."""

import math
from dataclasses import dataclass

import numpy as np

from fatlib import InputError
from fatlib._checks import Floats, not_negative, positive
from fatlib.analyses._fitted_curve import FittedCurve, Source, open_curve
from fatlib.analyses._load import NO_UNIT
from fatlib.analyses._outcome import Draft
from fatlib.basquin import Basquin
from fatlib.damage import per_cycle

SecondSlope = str | float | bool | None

LIMIT_CYCLES = 2e6
_ROUNDING = 1e-10  # a cycle on the threshold counts, whatever arithmetic or a CSV file made of it


@dataclass(frozen=True)
class DamageCurve:
    """Below the amplitude ``limit`` it has the ``second_slope``, if any, down to the threshold.

    ``limit`` is the tests' fatigue limit. Without one it is the amplitude at the parameter
    ``limit_cycles``, or the lowest at which a specimen failed if that is lower.
    """

    fitted: FittedCurve
    limit: float
    limit_cycles: float
    threshold: float
    second_slope: float | None

    @property
    def slope(self) -> float:
        return self.fitted.slope

    def damage(self, amplitudes: Floats) -> Floats:
        """Of one cycle of each amplitude, with no threshold."""
        point = {"limit": self.limit, "limit_cycles": self.limit_cycles}
        with np.errstate(over="ignore"):
            each = per_cycle(amplitudes, slope=self.slope, second_slope=self.second_slope, **point)
        if self.fitted.points:
            at_the_limit = self.fitted.log_excess(np.array(self.limit))
            each *= 10 ** (at_the_limit - self.fitted.log_excess(amplitudes))
        return each

    def counts(self, amplitudes: Floats) -> np.ndarray:
        """Which cycles the threshold keeps."""
        return amplitudes >= self.threshold * self.limit * (1 - _ROUNDING)


def choose(
    draft: Draft,
    *,
    curve: Source | None,
    slope: float | None,
    limit: float | None,
    limit_cycles: float,
    threshold: float,
    second_slope: SecondSlope,
) -> tuple[DamageCurve, list[str]]:
    """The curve, and what was assumed to get it."""
    cycles = float(positive("limit_cycles", limit_cycles))
    assumed: list[str] = []
    if curve is None or (isinstance(curve, str) and not curve):
        slope = or_the_papers(draft, assumed, "slope", slope, 8.0)
        limit = or_the_papers(draft, assumed, "limit", limit, 154.0)
        fitted = FittedCurve(slope, Basquin.through(limit, cycles, slope).intercept, draft.unit)
    elif slope is not None or limit is not None:
        raise InputError("Give either curve, or slope and limit: curve sets both of them.")
    else:
        fitted = open_curve(curve)
        assumed += _of_the_units(draft, fitted.unit)
        limit, cycles = _knee(draft, fitted, cycles)
    threshold = float(not_negative("threshold", threshold))
    second = _second_slope(second_slope, fitted.slope)
    return DamageCurve(fitted, limit, cycles, threshold, second), assumed


def or_the_papers(
    draft: Draft, assumed: list[str], name: str, value: float | None, papers: float
) -> float:
    if value is not None:
        return float(positive(name, value))
    if name != "slope" and draft.unit not in ("MPa", NO_UNIT):
        unit = draft.unit
        raise InputError(f"The load is in {unit}, so give {name} in {unit} too, with -p {name}.")
    assumed.append(f"No {name} was given, so that of the alloy 6082-T6 is assumed.")
    draft.warn(
        f"{name} is left at {papers:g}, the paper's value for 6082-T6. Set it for your material."
    )
    return papers


def _of_the_units(draft: Draft, unit: str) -> list[str]:
    if NO_UNIT in (unit, draft.unit):
        draft.warn("The curve or the load names no unit. Put it in the header of the column.")
        return ["The curve and the load are assumed to be in the same unit."]
    if unit != draft.unit:
        raise InputError(
            f"The curve is in {unit} and the load in {draft.unit}. Convert one of the two files."
        )
    return []


def _knee(draft: Draft, fitted: FittedCurve, cycles: float) -> tuple[float, float]:
    if fitted.limit is not None:
        draft.warn(
            "limit_cycles is not used: the knee lies where the curve meets its fatigue limit.",
            cycles != LIMIT_CYCLES,
        )
        return fitted.limit, fitted.life(fitted.limit)
    limit, tested = fitted.strength(cycles), fitted.tested.amplitudes
    draft.warn(
        "The curve has no fatigue limit, and does not record its lowest test. The threshold and "
        "any second slope are measured from limit_cycles, and may lie among the tests.",
        tested is None,
    )
    if tested and tested[0] < limit:
        return tested[0], fitted.life(tested[0])
    return limit, cycles


def _second_slope(given: SecondSlope, slope: float) -> float | None:
    text = str(given).strip().lower()
    if text in ("", "none", "false", "no", "off", "0"):
        return None
    try:
        second = 2 * slope - 1 if text in ("haibach", "true", "yes") else float(text)
    except ValueError:
        second = math.nan
    if not slope <= second < math.inf:
        raise InputError(
            f"second_slope must be haibach, or a number no less than the first slope, {slope:.4g}; "
            f"not {given!r}."
        )
    return second
