"""Verdicts from supplied data: by each usual estimator, within the error of reading a figure."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from fatlib import FatigueWarning, InputError
from fatlib.suite._ledger.claims import Claim
from fatlib.suite._ledger.rounding import Rounded
from fatlib.suite._ledger.verdicts import Verdict, judge, threshold_note

Estimator = Callable[..., Any]  # from a table to a value for each claim; NaN where it gives none

_STEP = 0.01  # of an input's error: enough to tell which way it moves a result


def reading_errors(table: pd.DataFrame, axes: Sequence[str], share: float) -> dict[str, float]:
    """In decades. An axis runs as far as its points; one of a decade or more, to whole decades."""
    errors = {}
    for column in axes if share else ():
        if len(logs := np.log10(table[column][table[column] > 0])):
            low, high = logs.min(), logs.max()
            errors[column] = share * (high - low if high - low < 1 else np.ceil(high) - low // 1)
    return errors


class Estimate:
    """What one estimator makes of a table, and how far its inputs' errors can move that."""

    def __init__(
        self,
        claims: Sequence[str],
        estimator: Estimator,
        table: pd.DataFrame,
        errors: Mapping[str, float],
        inputs: Sequence[Rounded],
    ) -> None:
        self._estimator, self._table, self._errors, self._inputs = estimator, table, errors, inputs
        self._claims = claims
        self._sizes = [len(table)] * len(errors) + [item.value.size for item in inputs]
        self.values = self._at(np.zeros(sum(self._sizes)))

    def verdict(self, claim: Claim, note: str = "", cause: str = "") -> Verdict:
        value = self.values[claim.id]
        if (exact := judge(claim, value, (value, value), note, cause)).verdict == "reproduced":
            return exact
        signs = np.sign([each.get(claim.id, value) - value for each in self._steps])
        ends = [self._tried(side * signs).get(claim.id, value) for side in (-1, -0.3, 0.3, 1)]
        source = "The error of reading the figure" if self._errors else "The inputs' rounding"
        return judge(claim, value, (min(value, *ends), max(value, *ends)), note, cause, source)

    @cached_property
    def _steps(self) -> list[dict[str, float]]:
        """A table has too many inputs to search. Each is moved once, then all of them together.

        Both ends are still values that the estimator took, so the interval is never too wide.
        """
        count = sum(self._sizes)
        return [self._tried(_STEP * np.eye(1, count, i)[0]) for i in range(count)]

    def _tried(self, shift: np.ndarray) -> dict[str, float]:
        try:
            return self._at(shift) if shift.any() else self.values
        except InputError:
            return {}

    def _at(self, shift: np.ndarray) -> dict[str, float]:
        parts = iter(np.split(shift, np.cumsum(self._sizes, dtype=int)))
        moved = {c: self._table[c] * 10 ** (e * next(parts)) for c, e in self._errors.items()}
        inputs = [i.value + i.half * next(parts).reshape(i.value.shape) for i in self._inputs]
        with warnings.catch_warnings(action="ignore", category=FatigueWarning):
            found = self._estimator(self._table.assign(**moved), *inputs)
        pairs = zip(self._claims, np.ravel(found).tolist(), strict=True)
        return {name: float(value) for name, value in pairs if math.isfinite(value)}


def by_estimators(claim: Claim, found: Mapping[str, Estimate], note: str, cause: str) -> Verdict:
    """The first judges. If it misses, the claim differs only if all the others miss too."""
    (first, own), *rest = found.items()
    others = {name: each.verdict(claim) for name, each in rest if claim.id in each.values}
    told = "; ".join(f"{name}, {verdict.recomputed}" for name, verdict in others.items())
    note = f"{f'Judged by {first}. ' * bool(first)}{f'Others give: {told}. ' * bool(told)}{note}"
    verdict = own.verdict(claim, note.strip(), cause)
    hits = [name for name, other in others.items() if other.verdict != "differs"]
    if verdict.verdict != "differs" or not hits:
        return verdict
    hit = others[hits[0]]
    reason = (
        f"The paper names no estimator. We judge by {first}, which gives {verdict.recomputed} and "
        f"misses; ours is by {hits[0]}, which does not."
    )
    parts = hit.note, reason, note.partition(". ")[2]
    return replace(hit, verdict="consistent", note=" ".join(filter(None, parts)))


def by_readings(claim: Claim, found: Mapping[str, Estimate], note: str, cause: str) -> Verdict:
    """A verdict stands only if the claim holds in all of them, or fails in all."""
    each = {name: e.verdict(claim) for name, e in found.items() if claim.id in e.values}
    note = f"We get: {'; '.join(f'{n}, {v.recomputed}' for n, v in each.items())}. {note}".strip()
    if len({verdict.verdict == "differs" for verdict in each.values()}) == 1:
        weakest = max(each, key=lambda name: each[name].verdict == "consistent")
        return found[weakest].verdict(claim, note, cause)
    reason = "On the supplied tests it holds in only some of our interpretations, so it stays open."
    told = " ".join(filter(None, [reason, threshold_note(claim), note]))
    return Verdict(next(iter(each.values())).recomputed, "unverifiable", told)
