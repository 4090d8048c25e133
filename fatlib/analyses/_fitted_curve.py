"""The median S-N curve as a damage sum needs it, with all that is known of its tests.

An sn analysis stores it under ``for_damage``. The results of every release can be opened.
"""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from fatlib import InputError
from fatlib._checks import Floats, finite, positive
from fatlib.analyses._load import NO_UNIT, Rule
from fatlib.analyses._mean_line import MeanLine
from fatlib.analyses._outcome import Outcome

Source = str | os.PathLike[str] | Mapping[str, Any] | Outcome
Span = tuple[float, float]

_REMEDY = "Give the results.json that `fatlib analyse sn` wrote, or its folder."
_NO_SINGLE_CURVE = (
    "No single curve describes the tests of that sn analysis. Analyse one group of them, with "
    "--where COLUMN=VALUE, and give those results as curve."
)
_NO_AMPLITUDE = (
    "The curve is in maximum stress, and damage is summed over amplitudes. Analyse the tests "
    "again with their amplitudes, or with a column of their mean stress or ratio R."
)
_OLDER = (
    "The curve comes from an earlier version of fatlib, which did not check it against its tests "
    "or record their mean stress. Analyse the tests again."
)


@dataclass(frozen=True)
class Tested:
    """What the failures span. ``means`` is the tests' one setting, if it is known.

    ``mean_multiples`` is the span of mean / amplitude, for a curve that a rule made equivalent.
    ``levels`` holds the amplitude of each level at which every specimen failed, with the ratio of
    their median life to the curve's.
    """

    amplitudes: Span | None = None
    cycles: Span | None = None
    means: MeanLine | None = None
    mean_multiples: Span | None = None
    failures: int | None = None
    levels: tuple[Span, ...] = ()


@dataclass(frozen=True)
class FittedCurve:
    """log10 N = ``intercept`` − ``slope`` · log10 S, in amplitudes at the tests' mean stress.

    With a ``rule``, those are equivalent fully reversed amplitudes. A bent curve has ``points``
    (amplitude, cycles) from the lowest up, and goes on beyond them with ``slope``. ``limit`` is a
    fatigue limit that the tests showed. ``measure`` is that of the file, or empty if it named none.
    ``caveats`` may make a life too long, and so belong in the answer of a damage sum.
    """

    slope: float
    intercept: float
    unit: str
    measure: str = "amplitude"
    limit: float | None = None
    points: tuple[Span, ...] = ()
    rule: Rule = field(default_factory=lambda: Rule("none"))
    tested: Tested = field(default_factory=Tested)
    slope_interval: Span | None = None
    caveats: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    name: str = ""  # of the tests' file; empty for a line that was given by its constants

    def log_excess(self, amplitudes: Floats) -> Floats | float:
        """How far log10 N lies above the straight line."""
        if not self.points:
            return 0.0
        x, y = np.log10(self.points).T
        at = np.log10(np.maximum(amplitudes, 1e-300))
        return np.interp(at, x, y - self.intercept + self.slope * x)

    def life(self, amplitude: float) -> float:
        line = self.intercept - self.slope * math.log10(amplitude)
        return _ten_to(line + float(self.log_excess(np.array(amplitude))))

    def strength(self, cycles: float) -> float:
        excess = 0.0
        if self.points:
            amplitudes, lives = np.array(self.points[::-1]).T
            excess = np.interp(math.log(cycles), np.log(lives), self.log_excess(amplitudes))
        return _ten_to((self.intercept + excess - math.log10(cycles)) / self.slope)

    def stored(self) -> dict[str, Any]:
        """The line and the limit of a file of ranges stay ranges. All else is in amplitudes."""
        scale = 2 if self.measure == "range" else 1
        return {
            "slope": self.slope,
            "intercept": self.intercept + self.slope * math.log10(scale),
            "limit": self.limit and scale * self.limit,
            "measure": self.measure or None,
            "mean_stress": self.rule.name,
            "walker_gamma": self.rule.gamma,
            "ultimate": self.rule.ultimate,
            "unit": self.unit,
            "points": self.points,
            "tested": asdict(self.tested),
            "slope_interval": self.slope_interval,
            "caveats": self.caveats,
            "warnings": self.warnings,
        }


def _ten_to(power: float) -> float:
    if abs(power) > 100:
        raise InputError("The curve is too flat or too steep to give a life. Check its tests.")
    return float(10**power)


def open_curve(source: Source) -> FittedCurve:
    results = _results(source)
    stored = results.get("for_damage", results)  # version 1.0 had only one line
    if not isinstance(stored, Mapping) or None in (stored.get("slope"), stored.get("intercept")):
        raise InputError(results.get("no_curve_because") or _NO_SINGLE_CURVE)
    try:
        curve = _from_stored(stored, results)
        if "tested" in stored:
            return curve
        tested = Tested(_span_in_version_1_1(results, curve))
    except (TypeError, KeyError, IndexError, AttributeError) as error:
        raise InputError(f"The stored curve is damaged ({error}). {_REMEDY}") from None
    return replace(curve, tested=tested, caveats=(_OLDER,))


def _results(source: Source) -> Mapping[str, Any]:
    found: Any = source.results if isinstance(source, Outcome) else source
    if isinstance(found, str | os.PathLike):
        path = Path(found)
        try:
            path = path / "results.json" if path.is_dir() else path
            found = json.loads(path.read_text(encoding="utf-8-sig"))
        except OSError as error:
            raise InputError(f"Cannot read the curve {path}: {error.strerror}. {_REMEDY}") from None
        except ValueError:
            raise InputError(f"The curve {path} is not a JSON file. {_REMEDY}") from None
    if isinstance(found, Mapping) and found.get("kind", "sn") != "sn":
        raise InputError(f"curve holds the results of {found['kind']!r}, not of sn. {_REMEDY}")
    if not isinstance(found, Mapping) or not (
        "for_damage" in found or {"slope", "intercept"} <= found.keys()
    ):
        raise InputError(f"curve holds no results of an sn analysis. {_REMEDY}")
    return found


def _from_stored(stored: Mapping[str, Any], results: Mapping[str, Any]) -> FittedCurve:
    measure = stored.get("measure") or results.get("measure") or ""
    if "tested" in stored:
        measure = stored["measure"] or ""
    if measure == "maximum":
        raise InputError(_NO_AMPLITUDE)
    scale, limit = 0.5 if measure == "range" else 1.0, stored.get("limit")
    slope = float(positive("The curve's slope", stored["slope"]))
    intercept = float(finite("The curve's intercept", stored["intercept"]))
    tested = dict(stored.get("tested", {}))
    tested["means"] = MeanLine(**tested["means"]) if tested.get("means") else None
    warnings = [*results.get("warnings", ()), *stored.get("warnings", ())]
    return FittedCurve(
        slope,
        intercept + slope * math.log10(scale),
        stored.get("unit") or results.get("unit") or NO_UNIT,
        measure,
        None if limit is None else scale * float(positive("The curve's limit", limit)),
        tuple(map(tuple, positive("The curve's points", stored.get("points", ())).tolist())),
        Rule(stored.get("mean_stress") or "none", *map(stored.get, ("ultimate", "walker_gamma"))),
        Tested(**tested),
        stored.get("slope_interval"),
        tuple(stored.get("caveats", ())),
        tuple(dict.fromkeys(warnings)),
        results.get("file") or "the sn analysis",
    )


def _span_in_version_1_1(results: Mapping[str, Any], curve: FittedCurve) -> Span | None:
    """That version drew a line's design curve from 5 % below its tests to 5 % above them."""
    if results.get("model") != "line" or not results.get("design_curve"):
        return None
    stress, scale = results["design_curve"]["stress"], 0.5 if curve.measure == "range" else 1.0
    return scale * stress[0] / 0.95, scale * stress[-1] / 1.05
