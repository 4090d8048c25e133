"""The verdict on one claim, computed from the printed digits or the stored test."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from fatlib import InputError
from fatlib._numerals import settled, significant
from fatlib.suite._ledger.claims import Claim
from fatlib.suite._ledger.rounding import decimals

VERDICTS = ("reproduced", "consistent", "differs", "unverifiable")
MARKS = dict(zip(VERDICTS, "✓≈✗?", strict=True))

Reading = dict[str, str]  # one option for each choice that the text leaves open


@dataclass(frozen=True)
class Verdict:
    recomputed: str
    verdict: str
    note: str
    cause: str = ""
    gap: float = 0.0  # relative to the printed value or the threshold; orders the findings
    readings: tuple[tuple[Reading, str], ...] = ()  # the verdict in each, if we had to choose


def judge(
    claim: Claim,
    value: float,
    interval: tuple[float, float],
    note: str = "",
    cause: str = "",
    source: str = "The rounding of the inputs",
    margin: float = 0.0,
) -> Verdict:
    """Judge our ``value``, which the ``source`` of its error can move across ``interval``.

    Words are neither confirmed nor refuted if that interval lies on both sides of their threshold,
    or if they miss it by no more than ``margin``, the reach of the tests' own scatter.
    """
    if margin and not (claim.tests and margin > 0):
        raise InputError(
            f"Claim {claim.id}: a margin must be positive, and applies only to a claim in words."
        )
    if claim.missing and not claim.tests:
        raise InputError(f"Claim {claim.id} lists missing data, so use cannot_check() for it.")
    if not all(map(math.isfinite, (value, *interval))):
        raise InputError(f"Claim {claim.id}: our value is {value}. Check the inputs.")
    low, high = interval
    if claim.tests:
        limits = [limit for _, limit in claim.tests.parts]
        target = min(limits, key=lambda limit: abs(limit - value))
        holds = claim.tests.holds(value)
        could_hold = claim.tests.could_hold(low, high)
        parts = [threshold_note(claim)]
        gap = ""
    else:
        target = float(claim.printed)
        # A value exactly half way rounds either way, whatever binary arithmetic made of it.
        half = 10.0 ** -decimals(claim.printed) / 2 * (1 + 1e-9)
        holds = abs(value - target) <= half
        could_hold = low <= target + half and high >= target - half
        parts = []
        gap = f"The published value is {shown(claim, abs(target - value))}"
        gap += f" ({significant(100 * abs(target / value - 1), 2)} %)" if value else ""
        gap += f" {'above' if target > value else 'below'} ours."
    verdict = "reproduced" if holds else "consistent" if could_hold else "differs"
    is_on_both_sides = claim.tests and could_hold and not all(map(claim.tests.holds, interval))
    if claim.missing and could_hold:
        parts = [
            f"Missing: {claim.missing}.",
            *parts,
            "Meeting this threshold does not confirm the claim.",
        ]
        verdict = "unverifiable"
    elif is_on_both_sides:
        parts = [
            "Missing: a value that is precise enough to lie on one side of the threshold.",
            *parts,
        ]
        verdict, holds = "unverifiable", False
    elif verdict == "differs" and margin and claim.tests.could_hold(low - margin, high + margin):
        scatter = (
            f"The scatter of the tests allows ± {significant(margin, 2)}, so our value may miss "
            "the threshold by chance."
        )
        parts = ["Missing: enough tests to decide.", *parts, scatter]
        verdict = "unverifiable"
    if not holds and low < high:
        parts.append(f"{source} allows values from {shown(claim, low)} to {shown(claim, high)}.")
    if verdict == "differs":
        cause = cause or "We know of no likely cause."
        impact = "This affects a conclusion." if claim.conclusion else "No conclusion is affected."
        parts += [gap, cause, impact]
    return Verdict(
        shown(claim, value),
        verdict,
        " ".join(filter(None, [*parts, note])),
        cause if verdict == "differs" else "",
        round(abs(value - target) / (abs(target) or 1), 4),
    )


def judge_readings(
    claim: Claim,
    values: list[tuple[Reading, float]],
    note: str = "",
    cause: str = "",
    margin: float = 0.0,
) -> Verdict:
    """A verdict stands only if every reading gives it. The least kind value is shown."""
    if not values:
        raise InputError(f"Claim {claim.id}: there is no interpretation to judge.")

    def kindness(value: float) -> float:
        return claim.tests.margin(value) if claim.tests else -abs(value - float(claim.printed))

    each = tuple((reading, judge(claim, v, (v, v), margin=margin).verdict) for reading, v in values)
    numbers = [value for _, value in values]
    low, high = shown(claim, min(numbers)), shown(claim, max(numbers))
    span = low if low == high else f"{low} to {high}"
    worst, failed = min(numbers, key=kindness), sum(v == "differs" for _, v in each)
    given = f"Our {len(each)} interpretations of the text give {span}"
    which = "" if low == high else " We show the value that is least favourable to the claim."
    if failed in (0, len(each)):
        note = f"{given}.{which} {note}".strip()
        verdict = judge(claim, worst, (worst, worst), note, cause, margin=margin)
        return replace(verdict, readings=each)
    parts = [
        note,
        f"{given}, and the claim fails in {failed} of them.{which}",
        threshold_note(claim),
        f"Missing: {claim.missing or 'a statement of which interpretation the authors used'}.",
    ]
    return Verdict(shown(claim, worst), "unverifiable", " ".join(filter(None, parts)), "", 0, each)


def tally(claims: Iterable[Mapping[str, Any]]) -> Counter[str]:
    """Stored claims by verdict. An identity that holds could not have failed, and counts apart."""
    return Counter("identity" if is_identity(claim) else claim["verdict"] for claim in claims)


def is_identity(claim: Mapping[str, Any]) -> bool:
    return claim.get("basis") == "identity" and claim["verdict"] != "differs"


def tally_line(counts: Counter[str]) -> str:
    words = {verdict: verdict for verdict in VERDICTS}
    if counts["differs"] != 1:
        words["differs"] = "differ"
    verdicts = ", ".join(f"{counts[verdict]} {words[verdict]}" for verdict in VERDICTS)
    apart = f"{counts['identity']} {'identity' if counts['identity'] == 1 else 'identities'}"
    return f"{counts.total() - counts['identity']} claims: {verdicts}; {apart} counted separately"


def unverifiable(claim: Claim, estimate: float | None, note: str = "") -> Verdict:
    if not claim.missing:
        raise InputError(
            f"Claim {claim.id} must name what is missing. If nothing is, use check() for it."
        )
    value = "" if estimate is None else significant(float(estimate))
    ours = "Our value is an estimate." if value else ""
    parts = [f"Missing: {claim.missing}.", ours, note]
    return Verdict(value, "unverifiable", " ".join(filter(None, parts)))


def threshold_note(claim: Claim) -> str:
    """Empty for a claim that is judged by its digits."""
    return f"Acceptance threshold: {claim.tests}. {claim.reason}" if claim.tests else ""


def shown(claim: Claim, value: float) -> str:
    """A number with two digits more than printed (one, for a long number); else four digits."""
    value = settled(value)
    rounded = round(value, 9) + 0.0
    if rounded % 1 == 0 and (claim.tests or "." not in claim.printed):
        return f"{rounded:.0f}"  # a count
    if claim.tests:
        return significant(rounded)
    digits = len(claim.printed.lstrip("-+0.").replace(".", ""))
    places = max(decimals(claim.printed) + (2 if digits < 4 else 1), 0)
    return f"{round(value, places) + 0.0:.{places}f}"
