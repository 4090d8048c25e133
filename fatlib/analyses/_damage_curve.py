"""The S-N curve of a damage sum: from parameters, or from the results of an sn analysis."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from fatlib import InputError
from fatlib._checks import Floats, finite, not_negative, one_of, positive
from fatlib._numerals import about
from fatlib.analyses._outcome import Draft, Outcome
from fatlib.damage import per_cycle
from fatlib.mean_stress import RULES

Source = str | os.PathLike[str] | Mapping[str, Any] | Outcome
SecondSlope = str | float | bool | None

LIMIT_CYCLES = 2e6
_NO_UNIT = "file units"
_REMEDY = "Give the results.json that `fatlib analyse sn` wrote, or its folder."
_NO_SINGLE_CURVE = (
    "No single curve describes the tests of that sn analysis. Analyse one group of them, with "
    "--where COLUMN=VALUE, and give those results as curve."
)


@dataclass(frozen=True)
class Curve:
    """In amplitudes. ``limit_is_measured`` if ``limit`` is a fatigue limit that tests showed."""

    slope: float
    limit: float
    limit_cycles: float
    threshold: float
    second_slope: float | None
    source: str
    limit_is_measured: bool

    def damage(self, amplitudes: ArrayLike) -> Floats:
        """Of one cycle of each amplitude, with no threshold."""
        return per_cycle(
            amplitudes,
            slope=self.slope,
            limit=self.limit,
            limit_cycles=self.limit_cycles,
            second_slope=self.second_slope,
        )


@dataclass(frozen=True)
class Correction:
    """A rule of ``fatlib.mean_stress`` with its constants."""

    rule: str
    ultimate: float | None
    gamma: float | None


def choose(
    draft: Draft,
    *,
    curve: Source | None,
    slope: float | None,
    limit: float | None,
    limit_cycles: float,
    threshold: float,
    second_slope: SecondSlope,
    mean_stress: str,
    ultimate: float | None,
    walker_gamma: float | None,
) -> tuple[Curve, Correction]:
    line: dict[str, Any] = {}
    knee = float(positive("limit_cycles", limit_cycles))
    if curve is None or (isinstance(curve, str) and not curve):
        source = "the S-N line"
        slope = or_the_papers(draft, "slope", slope, 8.0)
        limit = or_the_papers(draft, "limit", limit, 154.0)
    elif slope is not None or limit is not None:
        raise InputError("Give either curve, or slope and limit: curve sets both of them.")
    else:
        results = _results(curve)
        source = "the median S-N line of " + (results.get("file") or "the sn analysis")
        line = _line(draft, results)
        slope, (limit, knee) = line["slope"], _knee(draft, line, knee)
    threshold = float(not_negative("threshold", threshold))
    second = _second_slope(second_slope, slope)
    chosen = Curve(slope, limit, knee, threshold, second, source, line.get("limit") is not None)
    return chosen, _correction(draft, line, mean_stress, ultimate, walker_gamma)


def or_the_papers(draft: Draft, name: str, value: float | None, papers: float) -> float:
    if value is not None:
        return float(positive(name, value))
    if name != "slope" and draft.unit not in ("MPa", _NO_UNIT):
        unit = draft.unit
        raise InputError(f"The load is in {unit}, so give {name} in {unit} too, with -p {name}.")
    draft.warn(
        f"{name} is left at {papers:g}, the paper's value for 6082-T6. Set it for your material."
    )
    return papers


def _results(curve: Source) -> Mapping[str, Any]:
    found: Any = curve.results if isinstance(curve, Outcome) else curve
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


def _line(draft: Draft, results: Mapping[str, Any]) -> dict[str, Any]:
    """``for_damage`` of the results, with its intercept and limit in amplitudes."""
    if "for_damage" in results:
        given = results["for_damage"]
    else:
        given = {name: results[name] for name in ("slope", "intercept")}
        draft.warn(
            "The curve is from an older fatlib, which fitted one line to all tests. Analyse them "
            "again to allow for a fatigue limit, groups and mean stress."
        )
    if not isinstance(given, Mapping) or None in (given.get("slope"), given.get("intercept")):
        raise InputError(_NO_SINGLE_CURVE)
    _check_unit(draft, results.get("unit") or _NO_UNIT)
    measure = given.get("measure") or results.get("measure")
    if measure == "maximum":
        raise InputError(
            "The curve is in maximum stress, and damage is summed over amplitudes. Analyse the "
            "tests again with their amplitudes, or with a column of their mean stress or ratio R."
        )
    draft.warn(
        "The S-N tests do not say whether their stress is an amplitude or a range. It is taken as "
        "an amplitude. If it is a range, the life is far too long: say so in the column's name.",
        measure not in ("amplitude", "range"),
    )
    scale = 0.5 if measure == "range" else 1.0
    line = {**given, "slope": float(positive("The curve's slope", given["slope"]))}
    line["intercept"] = float(finite("The curve's intercept", given["intercept"]))
    line["intercept"] += line["slope"] * math.log10(scale)
    if given.get("limit") is not None:
        line["limit"] = scale * float(positive("The curve's limit", given["limit"]))
    return line


def _check_unit(draft: Draft, unit: str) -> None:
    if _NO_UNIT in (unit, draft.unit):
        draft.warn("The curve or the load names no unit. They are taken to have the same one.")
    elif unit != draft.unit:
        raise InputError(
            f"The curve is in {unit} and the load in {draft.unit}. Convert one of the two files."
        )


def _knee(draft: Draft, line: dict[str, Any], cycles: float) -> tuple[float, float]:
    """Where the line meets the fatigue limit; without one, its point at ``cycles``."""
    if (limit := line.get("limit")) is None:
        limit = _ten_to((line["intercept"] - math.log10(cycles)) / line["slope"])
        draft.warn(
            "The curve has no fatigue limit. The threshold and any second slope are reckoned from "
            f"its amplitude at limit_cycles, {about(cycles)}."
        )
        return limit, cycles
    draft.warn(
        "limit_cycles is not used: the knee lies where the curve meets its fatigue limit.",
        cycles != LIMIT_CYCLES,
    )
    return limit, _ten_to(line["intercept"] - line["slope"] * math.log10(limit))


def _ten_to(power: float) -> float:
    if abs(power) > 100:
        raise InputError("The curve is too flat or too steep to give a life. Check its tests.")
    return float(10**power)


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


def _correction(
    draft: Draft, line: dict[str, Any], asked: str, ultimate: float | None, gamma: float | None
) -> Correction:
    asked, theirs = str(asked).lower(), line.get("mean_stress") or "none"
    one_of("mean_stress", asked, (*RULES, "ignore"))
    rule = {"none": theirs, "ignore": "none"}.get(asked, asked)
    draft.warn(
        f"The curve was fitted with mean_stress {theirs}, but the load is summed with {asked}.",
        theirs not in ("none", rule),
    )
    draft.warn(
        "The mean-stress rule takes the curve as that of fully reversed tests, at R = −1. If they "
        "had a mean stress, analyse them again with a column of it.",
        line and theirs == "none" != rule,
    )
    for name, value, user in (("ultimate", ultimate, "goodman"), ("walker_gamma", gamma, "walker")):
        unused = value is not None and rule != user
        draft.warn(f"{name} is not used. It goes with mean_stress {user}.", unused)
    ultimate = line.get("ultimate") if ultimate is None else ultimate
    gamma = line.get("walker_gamma") if gamma is None else gamma
    return Correction(
        rule, ultimate if rule == "goodman" else None, gamma if rule == "walker" else None
    )
