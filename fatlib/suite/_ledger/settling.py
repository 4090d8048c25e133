"""Verdicts on published digits, from supplied tests. One estimator judges all of a fit."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from fatlib._numerals import significant
from fatlib.suite._ledger.claims import Claim
from fatlib.suite._ledger.estimates import Estimate, Fit
from fatlib.suite._ledger.verdicts import Verdict, judge, shown, threshold_note

_MISREAD = "The error of reading the figure, including a few markers hidden under others,"
_ONE_MISSING = "One test that is missing from the file"
_ROUNDING = "The rounding of the inputs"
_FAR = 3  # times the allowed gap. Estimators have errors too alike for one so far off to meet it.


@dataclass(frozen=True)
class Wording:
    """``unless`` is a reason why a miss would show no error."""

    note: str = ""
    cause: str = ""
    unless: str = ""


def by_one_estimator(
    fit: Fit, found: Mapping[str, Estimate], wording: Wording
) -> dict[str, Verdict]:
    """The first that reproduces all the claims judges; else the nearest that meets them all.

    If none does, the one that reproduces the most of them judges.
    """
    own = next(iter(found.values()))
    claims = [claim for claim in fit.claims if claim.id in own.values]
    able = {name: e for name, e in found.items() if all(c.id in e.values for c in claims)}
    hits = {name: sum(_is_reproduced(c, e) for c in claims) for name, e in able.items()}
    best = max(hits, key=hits.__getitem__)
    # Two estimators may be the same for these tests. Rounding lets the earlier one win that tie.
    by_gap = sorted(able, key=lambda name: round(able[name].gap, 5) if own.on_the_curve else 0)
    near = (n for n in by_gap if _is_near(able[n], own) and not _missed(claims, able[n]))
    chosen = best if hits[best] == len(claims) else next(near, best)
    missed = _missed(claims, able[chosen])
    verdicts = {}
    for claim in claims:
        note = f"{_on_estimators(claim, found, chosen)} {wording.note}".strip()
        own_wording = replace(wording, note=note)
        verdict = _verdict(claim, fit, able[chosen], claim in missed, own_wording)
        if verdict.verdict == "reproduced" and not _is_reproduced(claim, own):
            verdict = replace(verdict, verdict="consistent")
        verdicts[claim.id] = verdict
    return verdicts


def _is_reproduced(claim: Claim, estimate: Estimate) -> bool:
    value = estimate.values[claim.id]
    return not claim.tests and judge(claim, value, (value, value)).verdict == "reproduced"


def _is_near(estimate: Estimate, first: Estimate) -> bool:
    return not first.on_the_curve or estimate.gap <= _FAR * first.allowed_gap


def _missed(claims: list[Claim], estimate: Estimate) -> list[Claim]:
    """The claims that the errors cannot explain. Those on a curve stand or fall with the curve."""
    inexact = [claim for claim in claims if not _is_reproduced(claim, estimate)]
    alone = [
        claim
        for claim in inexact
        if judge(claim, estimate.values[claim.id], estimate.interval(claim)).verdict == "differs"
    ]
    together = [claim for claim in inexact if claim in estimate.on_the_curve]
    others = [claim for claim in alone if claim not in together]
    if not together or estimate.gap <= estimate.allowed_gap:
        return others
    return others + (
        [claim for claim in alone if claim in together] or _furthest(together, estimate)
    )


def _furthest(claims: list[Claim], estimate: Estimate) -> list[Claim]:
    """Those that miss by the largest share of their own error, or by at least half as much."""
    shares = {}
    for claim in claims:
        low, high = estimate.interval(claim)
        miss = abs(estimate.values[claim.id] - float(claim.printed))
        shares[claim.id] = miss / (high - low) if high > low else 1.0
    return [claim for claim in claims if shares[claim.id] >= max(shares.values()) / 2]


def _verdict(claim: Claim, fit: Fit, estimate: Estimate, is_missed: bool, say: Wording) -> Verdict:
    value = estimate.values[claim.id]
    if _is_reproduced(claim, estimate):
        return judge(claim, value, (value, value), say.note)
    is_exact = not fit.misreading or fit.misreading.is_exact(fit.table)
    if is_exact:
        rounded = judge(claim, value, estimate.rounding(claim), say.note, say.cause, _ROUNDING)
        if not fit.misreading or (rounded.verdict != "differs" and not is_missed):
            return _excused(rounded, say)
    source = _ONE_MISSING if is_exact else _MISREAD
    verdict = judge(claim, value, estimate.interval(claim), say.note, say.cause, source)
    if is_missed != (verdict.verdict == "differs"):
        verdict = _as_part_of_the_curve(claim, estimate, is_missed, source, say)
    if verdict.verdict == "consistent" and _is_not_fixed(claim, estimate):
        cause = f"{source} could change it by more than its own size."
        note = f"Missing: tests that determine this constant. {cause}"
        return Verdict(verdict.recomputed, "unverifiable", f"{note} {say.note}".strip())
    if is_exact and verdict.verdict == "consistent":
        note = f"Missing: the number of tests, to show that the file has them all. {verdict.note}"
        return Verdict(verdict.recomputed, "unverifiable", note)
    return _excused(verdict, say)


def _is_not_fixed(claim: Claim, estimate: Estimate) -> bool:
    low, high = estimate.interval(claim)
    return not claim.tests and (high - low) / 2 > abs(float(claim.printed))


def _as_part_of_the_curve(
    claim: Claim, estimate: Estimate, is_missed: bool, source: str, say: Wording
) -> Verdict:
    value = estimate.values[claim.id]
    gaps = (significant(100 * (10**each - 1), 2) for each in (estimate.gap, estimate.allowed_gap))
    together = (
        "The constants of this fit are judged together, by the curve that they give. At the test "
        "points, the published curve typically differs from ours by {} %. {source} allows a "
        "difference of {} %."
    ).format(*gaps, source=source)
    if is_missed:
        return judge(claim, value, (value, value), f"{together} {say.note}".strip(), say.cause)
    return Verdict(shown(claim, value), "consistent", f"{together} {say.note}".strip())


def _excused(verdict: Verdict, say: Wording) -> Verdict:
    if say.unless and verdict.verdict == "differs":
        return Verdict(verdict.recomputed, "unverifiable", f"{say.unless} {say.note}".strip())
    return verdict


def _on_estimators(claim: Claim, found: Mapping[str, Estimate], chosen: str) -> str:
    others = [
        f"{shown(claim, each.values[claim.id])} by {name}"
        for name, each in found.items()
        if name != chosen and claim.id in each.values
    ]
    if chosen != next(iter(found)):
        start = (
            f"The paper names no estimator. We use {chosen}, which comes nearest to the published "
            "result."
        )
    else:
        start = f"We use {chosen}." if chosen else ""
    return f"{start} Other estimators give {'; '.join(others)}." if others else start


def by_readings(fit: Fit, found: Mapping[str, Estimate], wording: Wording) -> dict[str, Verdict]:
    """The estimators are choices of ours, so a verdict stands only if all give it."""
    verdicts = {}
    for claim in (claim for claim in fit.claims if claim.id in next(iter(found.values())).values):
        own = {name: e for name, e in found.items() if claim.id in e.values}
        values = "; ".join(f"{shown(claim, e.values[claim.id])} by {n}" for n, e in own.items())
        say = replace(wording, note=f"We get {values}. {wording.note}".strip())
        each = [_verdict(claim, fit, e, bool(_missed([claim], e)), say) for e in own.values()]
        kinds = {verdict.verdict for verdict in each}
        if len(kinds) == 1 or kinds == {"reproduced", "consistent"}:
            verdicts[claim.id] = max(each, key=lambda verdict: verdict.verdict == "consistent")
        else:
            reason = "The claim holds in only some of our interpretations, so it stays open."
            note = " ".join(filter(None, [reason, threshold_note(claim), say.note]))
            verdicts[claim.id] = Verdict(each[0].recomputed, "unverifiable", note)
    return verdicts
