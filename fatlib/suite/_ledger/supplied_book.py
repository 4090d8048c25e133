"""A paper's book when the authors' own tests are at hand."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import pandas as pd

from fatlib import InputError
from fatlib._numerals import is_number
from fatlib.suite._ledger.book import Book
from fatlib.suite._ledger.claims import Claim
from fatlib.suite._ledger.estimates import Curve, Estimate, Estimator, Fit, Misreading
from fatlib.suite._ledger.findings import Test, examined
from fatlib.suite._ledger.rounding import Rounded, refuse_own
from fatlib.suite._ledger.settling import Wording, by_one_estimator, by_readings
from fatlib.suite._ledger.verdicts import Verdict

_CAUSE = (
    "Check that the file has exactly the tests that the paper used, and that each series is "
    "named correctly. Check also that its stress is the paper's measure (amplitude, range or "
    "maximum)."
)
_IF_EXACT = "If the values are rounded, or were read off a figure, give --digitised."
_DISPUTED = "Two of the files contradict each other on the tests that this claim needs."
_HOLDS = ("reproduced", "consistent")


@dataclass
class Source:
    """What is supplied under one name. ``disputed`` is the column that marks contradicted rows."""

    misreading: Misreading | None
    disputed: str
    contradictions: list[str]
    is_used: bool = False
    refusals: list[str] = field(default_factory=list)  # why it did not settle a claim


class SuppliedBook(Book):
    def __init__(self, key: str) -> None:
        super().__init__(key)
        self._sources: dict[str, Source] = {}
        self._by_source: dict[str, dict[str, Verdict]] = {}  # each claim's verdict by each name
        self._findings: dict[str, str] = {}  # what the supplied tests show about each claim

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
        curve: Curve | None = None,
    ) -> None:
        """Recompute the published numbers of one fit from rows of a supplied ``table``.

        If no table was supplied, nothing happens. If the first estimator raises InputError, the
        claims stay open, and its message says why.

        Parameters
        ----------
        claims : str or list of str
            The claims that come from this fit.
        ours : function, or dict of functions by name
            Each takes the table and the ``inputs``, and returns a value for each claim. One
            estimator must meet all the claims. If none does, the first judges.
        table : DataFrame
            Rows of ``paper.supplied(name)``.
        *inputs
            Published numbers that the fit starts from, marked with ``rounded``.
        readings : bool
            The estimators are interpretations of ours instead, and must all agree.
        note, cause : str
            A remark, and the likely cause of a difference.
        unless : str
            A reason why a miss would show no error. A claim that misses then stays open.
        curve : function, optional
            Takes the table and a value for each claim, and returns the decimal logarithm of what
            they predict for each row. The claims are then judged together, by that curve.
        """
        names = [claims] if isinstance(claims, str) else list(claims)
        if not (name := self._source_of(names, table, inputs)):
            return
        source = self._sources[name]
        judged = [self._claims[claim].with_data() for claim in names]
        fit = Fit(judged, table, inputs, source.misreading, curve)
        (first, estimator), *others = ({"": ours} if callable(ours) else ours).items()
        try:
            found = {first: Estimate(fit, estimator)}
        except InputError as error:
            self._leave_open(names, name, str(error))
            return
        for other, estimator in others:
            with suppress(InputError):
                found[other] = Estimate(fit, estimator)
        could_be_read = source.misreading and source.misreading.is_exact(table)
        cause = " ".join(filter(None, [cause, _CAUSE, _IF_EXACT if could_be_read else ""]))
        decide = by_readings if readings else by_one_estimator
        verdicts = decide(fit, found, Wording(note, cause, unless))
        for claim in judged:
            if verdict := verdicts.get(claim.id):
                self._settle(claim, name, verdict, _in_a_sentence(claim, verdict))
            else:
                self._leave_open(
                    [claim.id], name, "The quantity cannot be calculated from these tests."
                )

    def examine(self, claim: str, test: Test, table: pd.DataFrame, *inputs: Rounded) -> None:
        """Judge a statement by a statistical test on rows of a supplied ``table``.

        The statement holds if the whole interval meets its ``supplied`` threshold, and differs if
        none of it does. Otherwise it stays open. The errors of reading a figure, and the rounding
        of the ``inputs``, widen the interval. If no table was supplied, nothing happens.

        Parameters
        ----------
        claim : str
            A claim in words.
        test : function
            Takes the table and the ``inputs``, and returns a ``Finding``, or a list of findings
            that must all hold. If it raises InputError, the claim stays open with that message.
        table : DataFrame
            Rows of ``paper.supplied(name)``.
        *inputs
            Published numbers that the statement is about, marked with ``rounded``.
        """
        judged = self._claim(claim).with_data()
        if not judged.tests:
            raise InputError(f"Claim {claim} is a number, so use settle() for it.")
        if not (name := self._source_of([claim], table, inputs)):
            return
        try:
            verdict, text = examined(judged, test, table, inputs, self._sources[name].misreading)
        except InputError as error:
            self._leave_open([claim], name, str(error))
        else:
            self._settle(judged, name, verdict, text)

    def _source_of(self, claims: list[str], table: pd.DataFrame, inputs: Sequence[Rounded]) -> str:
        """The name under which the table was supplied; empty if it cannot judge these claims."""
        name = str(table.attrs.get("supplied"))
        for claim in claims:
            refuse_own(claim, inputs)
            if name not in self._claim(claim).supplied.by:
                raise InputError(f"Claim {claim}: its supplied.by does not name {name!r}.")
        if not (source := self._sources.get(name)):
            return ""
        if table.empty:
            self._leave_open(claims, name, "None of the tests that this claim needs was supplied.")
        elif source.disputed in table and table[source.disputed].any():
            self._leave_open(claims, name, _DISPUTED)
            source.is_used = True
        else:
            return name
        return ""

    def _settle(self, claim: Claim, name: str, verdict: Verdict, text: str) -> None:
        """If the files of two names judge one claim, a clear verdict stands unless they clash."""
        self._sources[name].is_used = True
        verdicts = self._by_source.setdefault(claim.id, {})
        verdicts[name] = verdict
        holding = [n for n, each in verdicts.items() if each.verdict in _HOLDS]
        differing = [n for n, each in verdicts.items() if each.verdict == "differs"]
        if holding and differing:
            values = " and ".join(f"{n} gives {v.recomputed}" for n, v in verdicts.items())
            text = (
                f"The supplied files contradict each other on {claim.location}, {claim.quantity}: "
                f"{values}, where the paper has {claim.printed}."
            )
            if text not in self._sources[name].contradictions:
                self._sources[name].contradictions.append(text)
            verdict = Verdict(verdict.recomputed, "unverifiable", text)
        elif verdict.verdict == "unverifiable" and (holding or differing):
            return
        self._settled.pop(claim.id, None)
        self._enter(claim.id, verdict)
        self._settled[claim.id], self._findings[claim.id] = claim, text

    def _leave_open(self, claims: list[str], name: str, why: str) -> None:
        self._sources[name].refusals.append(why)
        for claim in (claim for claim in claims if claim not in self._settled):
            published = self._claims[claim]
            what = (
                published.quantity
                if is_number(published.printed)
                else f"whether {published.printed}"
            )
            self._findings[claim] = f"The supplied tests cannot settle {what}. {why}"
            if published.missing:
                note = f"The supplied data ({name}) cannot settle this claim. {why}"
                self._enter(claim, Verdict("", "unverifiable", note))
                self._settled[claim] = replace(
                    published, missing=f"more or better data under the name {name}"
                )

    def _refuse_idle_files(self) -> None:
        for name, source in self._sources.items():
            if not source.is_used:
                why = " ".join(list(dict.fromkeys(source.refusals))[:3])
                raise InputError(
                    f"The data supplied under the name {name} settles no claim. {why}".strip()
                )

    def _enter(self, claim: str, verdict: Verdict) -> None:
        if claim not in self._settled:  # an earlier cell may be run again
            super()._enter(claim, verdict)


def _in_a_sentence(claim: Claim, verdict: Verdict) -> str:
    needed = (
        f"the acceptance threshold is “{claim.tests}”"
        if claim.tests
        else f"the paper has {claim.printed}"
    )
    return f"For “{claim.quantity}”, the supplied tests give {verdict.recomputed}, and {needed}."
