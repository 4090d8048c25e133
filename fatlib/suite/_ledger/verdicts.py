"""The verdict on one claim, computed from the printed digits or the stored test."""

import math
from dataclasses import dataclass

from fatlib import InputError
from fatlib.suite._ledger.claims import Claim
from fatlib.suite._ledger.numerals import significant
from fatlib.suite._ledger.rounding import decimals

VERDICTS = ("reproduced", "consistent", "differs", "unverifiable")
MARKS = dict(zip(VERDICTS, "✓≈✗?", strict=True))


@dataclass(frozen=True)
class Verdict:
    recomputed: str
    verdict: str
    note: str
    cause: str = ""
    gap: float = 0.0  # relative to the printed value or the threshold; orders the findings


def judge(
    claim: Claim, value: float, interval: tuple[float, float], note: str = "", cause: str = ""
) -> Verdict:
    """Judge our ``value``, which the rounding of its inputs can move across ``interval``."""
    if claim.missing:
        raise InputError(f"Claim {claim.id} lists missing data, so it takes cannot_check().")
    if not all(map(math.isfinite, (value, *interval))):
        raise InputError(f"Claim {claim.id}: our value is {value}. Check the inputs.")
    low, high = interval
    if claim.tests:
        limits = [limit for _, limit in claim.tests]
        target = min(limits, key=lambda limit: abs(limit - value))
        holds = claim.holds(value)
        middle = min(max(sum(limits) / len(limits), low), high)
        could_hold = any(map(claim.holds, (low, middle, high)))
        parts = [f"Test: {claim.rule}. {claim.reason}"]
        gap = ""
    else:
        target = float(claim.printed)
        # A value exactly half way rounds either way, whatever binary arithmetic made of it.
        half = 10.0 ** -decimals(claim.printed) / 2 * (1 + 1e-9)
        holds = abs(value - target) <= half
        could_hold = low <= target + half and high >= target - half
        parts = []
        gap = f"The printed value is {_shown(claim, abs(target - value))}"
        gap += f" ({significant(100 * abs(target / value - 1), 2)} %)" if value else ""
        gap += f" {'above' if target > value else 'below'} ours."
    verdict = "reproduced" if holds else "consistent" if could_hold else "differs"
    if not holds and low < high:
        parts.append(f"The inputs' rounding allows {_shown(claim, low)} to {_shown(claim, high)}.")
    if verdict == "differs":
        cause = cause or "We know of no likely cause."
        impact = "This changes a conclusion." if claim.conclusion else "No conclusion changes."
        parts += [gap, cause, impact]
    return Verdict(
        _shown(claim, value),
        verdict,
        " ".join(filter(None, [*parts, note])),
        cause if verdict == "differs" else "",
        round(abs(value - target) / (abs(target) or 1), 4),
    )


def unverifiable(claim: Claim, estimate: float | None, note: str = "") -> Verdict:
    if not claim.missing:
        raise InputError(f"Claim {claim.id} must name what is missing, or else take check().")
    shown = "" if estimate is None else significant(float(estimate))
    ours = "Our value is an estimate." if shown else ""
    parts = [f"Missing: {claim.missing}.", ours, note]
    return Verdict(shown, "unverifiable", " ".join(filter(None, parts)))


def _shown(claim: Claim, value: float) -> str:
    """A number with two digits more than printed (one, for a long number); else four digits."""
    rounded = round(value, 9) + 0.0
    if rounded % 1 == 0 and (claim.tests or "." not in claim.printed):
        return f"{rounded:.0f}"  # a count
    if claim.tests:
        return significant(rounded)
    digits = len(claim.printed.lstrip("-+0.").replace(".", ""))
    places = max(decimals(claim.printed) + (2 if digits < 4 else 1), 0)
    return f"{round(value, places) + 0.0:.{places}f}"
