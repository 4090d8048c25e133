"""Independent tests of a conclusion. The stored files and the API call such a test a trial."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fatlib import InputError
from fatlib._numerals import significant, to_digits
from fatlib.suite._ledger.claims import TESTS, Limits, check_keys


@dataclass(frozen=True)
class Trial:
    """A stored test of a conclusion on one set of measurements from another study."""

    id: str
    tests: str  # whose, and of what metal
    in_scope: bool
    quantity: str
    limits: Limits
    reason: str
    is_p_value: bool = False  # a p-value allows for chance already, and needs no interval
    caveat: str = ""

    @classmethod
    def read(cls, entry: dict[str, Any]) -> "Trial":
        texts = "id", "tests", "quantity", "reason"
        check_keys(entry, {*texts, "in_scope", "is_p_value", "caveat", *TESTS}, texts)
        rest = dict(entry)
        limits = Limits.take(rest)
        if not (limits and isinstance(rest.get("in_scope"), bool)):
            raise InputError(f"a trial needs in_scope = true or false, and one of {list(TESTS)}")
        return cls(**rest, limits=limits)

    def outcome(self, choices: Mapping[str, Sequence[float]], count: int) -> dict[str, Any]:
        """Judge each choice of ours: its value, followed by the values that the tests allow.

        The test is inconclusive, which is stored as "open", unless all the choices agree.
        """
        if not choices:
            raise InputError(f"Trial {self.id}: there is no value to judge.")
        judged = [{"name": name} | self._judged(*values) for name, values in choices.items()]
        outcomes = {choice["outcome"] for choice in judged}
        return vars(self) | {
            "limits": str(self.limits),
            "count": count,
            "value": "; ".join(choice["value"] for choice in judged),
            "choices": judged,
            "outcome": outcomes.pop() if len(outcomes) == 1 else "open",
        }

    def _judged(self, value: float, *span: float) -> dict[str, Any]:
        if not math.isfinite(value) or any(map(math.isnan, span)):
            given = ", ".join(f"{number:g}" for number in (value, *span))
            raise InputError(f"Trial {self.id}: our value is {given}. Check the inputs.")
        low, high = min((value, *span)), max((value, *span))
        if self.limits.holds(low) and self.limits.holds(high):
            outcome = "holds"
        else:
            outcome = "open" if self.limits.could_hold(low, high) else "fails"
        shown = _number(value, 2 if self.is_p_value else 3)
        if span:
            shown += f" ({_number(min(span), 3)} to {_number(max(span), 3)})"
        return {"value": shown, "has_interval": bool(span), "outcome": outcome}


def by_scope(trials: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    """What the judged tests say together: those within the paper's scope, and those outside it."""
    return {
        "in_scope": _together(trial["outcome"] for trial in trials if trial["in_scope"]),
        "out_of_scope": _together(trial["outcome"] for trial in trials if not trial["in_scope"]),
    }


def regardless_of_scope(trials: Sequence[Mapping[str, Any]]) -> str:
    """The column ``elsewhere``. No page shows it, but stored records hold it."""
    found = {trial["outcome"].replace("open", "mixed") for trial in trials}
    return "mixed" if len(found) > 1 else next(iter(found), "untried")


def in_words(outcome: str) -> str:
    return "inconclusive" if outcome == "open" else outcome


def in_sentences(conclusion: Mapping[str, Any]) -> str:
    """What the independent tests say of a conclusion, as it is written below that conclusion."""
    in_scope, out_of_scope = conclusion["in_scope"], conclusion["out_of_scope"]
    part = conclusion["tested_part"]
    subject = "that part of the conclusion" if part else "this conclusion"
    says = {
        "holds": f"support {subject}",
        "fails": f"contradict {subject}",
        "mixed": "disagree with each other",
        "inconclusive": "are inconclusive",
    }
    sentences = [f"The independent tests cover only {part}."] if part else []
    if in_scope == "untried":
        sentences.append("We have no independent test within the paper's scope.")
    else:
        sentences.append(f"The independent tests within the paper's scope {says[in_scope]}.")
    if out_of_scope != "untried":
        sentences.append(f"The tests outside its scope {says[out_of_scope]}.")
        sentences.append("Such tests cannot refute the paper.")
    return " ".join(sentences)


def description(trial: Mapping[str, Any]) -> str:
    scope = "within" if trial["in_scope"] else "outside"
    outcome = in_words(trial["outcome"])
    return f"{trial['tests']}: {trial['count']} tests, {scope} the paper's scope, {outcome}"


def _together(outcomes: Iterable[str]) -> str:
    found = set(outcomes)
    if decisive := found - {"open"}:
        return decisive.pop() if len(decisive) == 1 else "mixed"
    return "inconclusive" if found else "untried"


def _number(value: float, digits: int) -> str:
    return significant(to_digits(value, digits), digits).replace("inf", "∞").replace("-", "−")
