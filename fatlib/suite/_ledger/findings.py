"""Verdicts on statements, from a statistical test of supplied tests."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib.suite._ledger.claims import Claim
from fatlib.suite._ledger.estimates import Misreading, quietly
from fatlib.suite._ledger.rounding import Rounded
from fatlib.suite._ledger.verdicts import Verdict, judge, shown, threshold_note

_DRAWS = 16
_REACH = 2  # standard deviations, as for a 95 % interval
_CHECK = "Check the axes and the names of the series in the supplied files."
_UNDECIDED = "The tests are too few, or scatter too much, to decide the claim."
_MISREAD = (
    "With the errors of reading and rounding, the value could lie on either side of the "
    "acceptance threshold."
)


@dataclass(frozen=True)
class Finding:
    """What supplied tests show about a statement, for ``Paper.examine``.

    Parameters
    ----------
    text : str
        The finding in a sentence or two, with its numbers.
    value : float
        The estimate of the claim's ``supplied.quantity``.
    low, high : float, optional
        The ends of its confidence interval. An end that is not given is ``value``.
    cannot_confirm, cannot_refute : str, optional
        A reason why these tests cannot give that verdict, whatever the value is.

    Examples
    --------
    >>> Finding("The slope is 7.2 (6.5 to 7.9).", 7.2, 6.5, 7.9).ends
    (6.5, 7.9)
    """

    text: str
    value: float
    low: float | None = None
    high: float | None = None
    cannot_confirm: str = ""
    cannot_refute: str = ""

    @property
    def ends(self) -> tuple[float, float]:
        """The lower and the upper end of the interval."""
        return (
            self.value if self.low is None else self.low,
            self.value if self.high is None else self.high,
        )


Test = Callable[..., Finding | Iterable[Finding]]


def examined(
    claim: Claim,
    test: Test,
    table: pd.DataFrame,
    inputs: Sequence[Rounded],
    misreading: Misreading | None,
) -> tuple[Verdict, str]:
    """The verdict, and the sentences that explain it. Every part must hold, and one can refute."""
    parts = _parts(test, table, [each.value for each in inputs])
    errors = _errors(test, table, inputs, misreading, parts)
    outcomes = [_outcome(claim, part, error) for part, error in zip(parts, errors, strict=True)]
    verdicts = [verdict for verdict, _ in outcomes]
    verdict = next((v for v in ("differs", "unverifiable") if v in verdicts), "reproduced")
    deciding = [i for i, own in enumerate(verdicts) if own == verdict]
    value = min((parts[i].value for i in deciding), key=claim.tests.margin)
    # A reason follows the parts that it is about.
    reasons = dict.fromkeys(outcomes[i][1] for i in deciding)
    shown_parts = [
        text
        for reason in reasons
        for text in (*(parts[i].text for i in deciding if outcomes[i][1] == reason), reason)
    ]
    others = list(dict.fromkeys(part.text for part in parts if part.text not in shown_parts))
    text = " ".join(dict.fromkeys(filter(None, [*others, *shown_parts])))
    if verdict == "differs":
        cause = " ".join(dict.fromkeys(filter(None, [*shown_parts, _CHECK])))
        return judge(claim, value, (value, value), " ".join(others), cause), text
    return Verdict(shown(claim, value), verdict, f"{text} {threshold_note(claim)}"), text


def _parts(test: Test, table: pd.DataFrame, inputs: Sequence[Any]) -> list[Finding]:
    def gathered() -> list[Finding]:
        found = test(table, *inputs)
        return [found] if isinstance(found, Finding) else list(found)

    parts: list[Finding] = quietly(gathered)
    if not parts or not all(math.isfinite(part.value) for part in parts):
        raise InputError("The quantity cannot be calculated from these tests.")
    return parts


def _errors(
    test: Test,
    table: pd.DataFrame,
    inputs: Sequence[Rounded],
    misreading: Misreading | None,
    parts: Sequence[Finding],
) -> list[float]:
    """How far reading and rounding move each part's value, as a standard deviation.

    Hidden markers are left out: a confidence interval already allows for having fewer tests.
    """
    if misreading and not misreading.is_exact(table):
        tables = list(misreading.draws(table, _DRAWS, False))
    else:
        tables = [table] * _DRAWS if inputs else []
    rng, drawn = np.random.default_rng(0), []
    for own in tables:
        moved = [each.value + each.half * rng.uniform(-1, 1, each.value.shape) for each in inputs]
        with suppress(InputError):
            if len(found := _parts(test, own, moved)) == len(parts):
                drawn.append([part.value for part in found])
    return np.std(drawn, axis=0, ddof=1).tolist() if len(drawn) > 1 else [0.0] * len(parts)


def _outcome(claim: Claim, part: Finding, error: float) -> tuple[str, str]:
    """The verdict on one part, and the reason if that is open."""
    low, high = part.ends
    below, above = (math.hypot(end - part.value, _REACH * error) for end in part.ends)
    wider = replace(part, low=part.value - below, high=part.value + above)
    doubt = part.cannot_confirm if claim.tests.holds(part.value) else part.cannot_refute
    if doubt:
        return "unverifiable", doubt
    if verdict := _side(claim, *wider.ends):
        return verdict, ""
    if _side(claim, low, high):
        return "unverifiable", _MISREAD
    return "unverifiable", part.cannot_confirm or _UNDECIDED


def _side(claim: Claim, low: float, high: float) -> str:
    """The verdict if the whole interval lies on one side of the threshold."""
    if claim.tests.holds(low) and claim.tests.holds(high):
        return "reproduced"
    return "" if claim.tests.could_hold(max(low, -1e300), min(high, 1e300)) else "differs"
