"""A paper's book when the authors' own tests are at hand."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from fatlib import InputError
from fatlib.suite._ledger.book import Book
from fatlib.suite._ledger.rounding import Rounded, refuse_own
from fatlib.suite._ledger.settling import Estimate, Estimator, by_estimators, by_readings
from fatlib.suite._ledger.verdicts import Verdict

_CAUSE = "Check that the file has the very tests that the paper used, in its measure of stress."
_IF_EXACT = "If they are rounded, or were read off a figure, give --digitised."


class SuppliedBook(Book):
    def __init__(self, key: str) -> None:
        super().__init__(key)
        self._errors: dict[str, dict[str, float]] = {}  # of each supplied name's columns
        self._refusals: dict[str, list[str]] = {}  # why each name did not settle a claim
        self._used: set[str] = set()

    def settle(
        self,
        claims: str | Sequence[str],
        ours: Estimator | Mapping[str, Estimator],
        table: pd.DataFrame,
        *inputs: Rounded,
        readings: bool = False,
        note: str = "",
        cause: str = "",
        unless: str = "",
    ) -> None:
        """Judge claims by rows of a supplied ``table``. If none was supplied, nothing happens.

        ``ours`` takes the table and the ``rounded`` inputs, and returns a value for each claim.
        Of several estimators, by name, the first judges, and a miss differs only if they all miss.
        With ``readings`` they are choices of ours instead, and must all agree.

        If the first raises InputError, the claims stay open, and its message says why. Given
        ``unless``, the reason why a miss would show no error, a claim that misses stays open too.
        """
        names = [claims] if isinstance(claims, str) else list(claims)
        source = table.attrs.get("supplied")
        for name in names:
            refuse_own(name, inputs)
            if source not in self._claim(name).supplied.by:
                raise InputError(f"Claim {name}: its supplied.by does not name {source!r}.")
        if source not in self._errors:
            return
        estimators = iter(({"": ours} if callable(ours) else ours).items())
        is_exact = bool(self._requests[source].axes) and not self._errors[source]
        given = table, self._errors[source], inputs
        try:
            if table.empty:
                raise InputError("It has none of the tests that this needs.")
            first, estimator = next(estimators)
            found = {first: Estimate(names, estimator, *given)}
        except InputError as error:
            self._leave_open(names, source, str(error))
            return
        for other, estimator in estimators:
            with suppress(InputError):
                found[other] = Estimate(names, estimator, *given)
        cause = f"{cause} {_CAUSE} {_IF_EXACT * is_exact}".strip()
        for name in names:
            if name not in found[first].values:
                self._leave_open([name], source, "Its tests give no value for this.")
                continue
            claim, decide = (
                self._claims[name].with_data(),
                by_readings if readings else by_estimators,
            )
            self._settled.pop(name, None)
            verdict = decide(claim, found, note, cause)
            if unless and verdict.verdict == "differs":
                verdict = Verdict(verdict.recomputed, "unverifiable", f"{unless} {note}".strip())
            self._enter(name, verdict)
            self._settled[name] = claim
            self._used.add(source)

    def _leave_open(self, names: list[str], source: str, why: str) -> None:
        self._refusals.setdefault(source, []).append(why)
        for name in names:
            if self._claims[name].missing and name not in self._settled:
                note = f"The file of {source} cannot settle it. {why}"
                self._enter(name, Verdict("", "unverifiable", note))
                self._settled[name] = replace(self._claims[name], missing=f"more in {source}")

    def _refuse_idle_files(self) -> None:
        for source in (name for name in self._errors if name not in self._used):
            why = " ".join(list(dict.fromkeys(self._refusals.get(source, [])))[:3])
            raise InputError(f"The file of {source} settles no claim. {why}".strip())

    def _enter(self, claim: str, verdict: Verdict) -> None:
        if claim not in self._settled:  # an earlier cell may be run again
            super()._enter(claim, verdict)
