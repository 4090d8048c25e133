"""One paper's book in the ledger: what it prints, and what a notebook enters against that."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, replace
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib._numerals import is_number
from fatlib.suite._ledger.claims import Claim, PrintedTable, cell_id, check_keys, read_claims
from fatlib.suite._ledger.conclusions import answers, read_conclusions
from fatlib.suite._ledger.figure_states import STATES
from fatlib.suite._ledger.requests import named_requests
from fatlib.suite._ledger.rounding import PrintedClaim, propagate, refuse_own
from fatlib.suite._ledger.stored import read_csv, read_stored
from fatlib.suite._ledger.verdicts import Verdict, judge, judge_readings, unverifiable
from fatlib.suite._ledger.workspace import Workspace


class Book:
    """The tables and claims in ``data/<key>/``, and our verdict on each claim."""

    def __init__(self, key: str) -> None:
        self._key = key
        self._folder = Workspace.find().data(key)
        self._about = read_stored(self._folder / "paper.toml")
        self._claims = read_claims(self._folder)
        self._requests = named_requests(self._about)
        for claim in self._claims.values():
            if unknown := set(claim.supplied.by) - set(self._requests):
                raise InputError(f"Claim {claim.id}: paper.toml has no request {min(unknown)!r}.")
        self._conclusions = read_conclusions(self._folder, self._claims)
        for name in {
            name
            for each in self._conclusions.values()
            for name in (*each.rests_on, *each.starts_from)
        }:
            self._claims[name] = replace(self._claims[name], conclusion=True)
        self._verdicts: dict[str, Verdict] = {}
        self._settled: dict[str, Claim] = {}  # as they are judged on supplied data
        self._outcomes: dict[str, dict[str, Any]] = {}
        if not self._about.get("title") or not self._about.get("citation"):
            raise InputError(f"{self._folder / 'paper.toml'} needs a title and a citation.")
        for name, entry in self._about.setdefault("figures", {}).items():
            if entry.get("status") not in STATES or not entry.get("reason"):
                known = ", ".join(map(repr, STATES))
                raise InputError(
                    f"paper.toml: {name} needs a reason, and a status that is one of {known}."
                )
        for entry in self._about.get("misprint", []):
            texts = "location", "printed", "meant"
            try:
                check_keys(entry, {*texts, "note"}, texts)
            except InputError as error:
                raise InputError(f"paper.toml, a misprint: {error}") from None

    def printed(self, name: str) -> pd.DataFrame:
        """Return a published table as text, digit for digit.

        Parameters
        ----------
        name : str
            The table's file in the paper's data folder, without ".csv", such as "table03".

        Returns
        -------
        DataFrame
            Indexed by the first column. Wrap its cells in ``rounded`` to use them in a check.
        """
        table = PrintedTable.read(self._folder / f"{name}.csv")
        rows = [
            [self._cell(cell_id(name, row[0], n), c) for n, c in zip(table.names, row, strict=True)]
            for row in table.rows
        ]
        return pd.DataFrame(rows, columns=table.names, dtype=object).set_index(table.names[0])

    def numbers(self, name: str) -> pd.DataFrame:
        """Return a published table with its numbers as floats, in the units of its header.

        Parameters
        ----------
        name : str
            The table's file in the paper's data folder, without ".csv".

        Returns
        -------
        DataFrame
            Indexed by the first column, which stays text. A blank cell is NaN.
        """
        frame = self.printed(name)
        for column, cells in frame.items():
            if all(is_number(cell) for cell in cells if cell):
                frame[column] = [float(cell or "nan") for cell in cells]
        return frame

    def independent(self, name: str, selection: str = "") -> pd.DataFrame:
        """Return measurements from another study.

        Parameters
        ----------
        name : str
            A file in ``data/independent/``, without ".csv".
        selection : str
            One of that file's selections in ``selections.toml`` there. By default, all its rows.

        Returns
        -------
        DataFrame
            One test a row. The folder's README gives the units and the source.
        """
        path = self._folder.parent / "independent" / f"{name}.csv"
        read_csv(path)  # for its clear errors
        table = pd.read_csv(path, encoding="utf-8-sig")
        if not selection:
            return table
        known = read_stored(path.with_name("selections.toml")).get(name, {})
        if selection not in known:
            raise InputError(f"{name} has no selection {selection!r}. Choose from: {list(known)}.")
        return table.query(known[selection]["where"]).rename(columns=known[selection]["columns"])

    def stated(self, claim: str) -> str:
        """Return a claim's published text, for a later step that starts from it.

        Parameters
        ----------
        claim : str
            Its id in ``claims.toml``.

        Returns
        -------
        str
            The ledger refuses this text as an input to the claim's own check.
        """
        return self._cell(claim, self._claim(claim).printed)

    def check(
        self,
        claim: str,
        ours: float | Callable[..., Any] | pd.Series,
        *inputs: Any,
        note: str = "",
        cause: str = "",
        margin: float = 0.0,
    ) -> None:
        """Give the ledger our value for a claim. The ledger computes the verdict.

        Parameters
        ----------
        claim : str
            Its id in ``claims.toml``.
        ours : float, function or Series
            Our value in the claim's unit, or a function of the ``inputs`` that returns it. If the
            text can be interpreted in several ways, give a Series with a value for each, whose
            index names the choices. A verdict then stands only if it is the same for all.
        *inputs
            The function's arguments. Each that is marked with ``rounded`` is varied across its
            rounding.
        note : str
            A remark for the claim's row.
        cause : str
            The likely cause of a difference. It is shown only if the claim differs.
        margin : float
            For a statement that is judged by scattered measurements, half the width of our value's
            95 % confidence interval. A miss within it leaves the claim unverifiable.
        """
        printed = self._claim(claim)
        refuse_own(claim, inputs)
        if inputs and not callable(ours):
            raise InputError(
                f"Claim {claim}: if you give inputs, give our value as a function of them."
            )
        if isinstance(ours, pd.Series):
            choices = [str(name or "reading") for name in ours.index.names]
            options = ours.index.to_frame().astype(str).to_numpy().tolist()
            readings = [dict(zip(choices, row, strict=True)) for row in options]
            values = list(zip(readings, map(float, ours), strict=True))
            self._enter(claim, judge_readings(printed, values, note, cause, margin))
            return
        value, interval = propagate(ours if callable(ours) else lambda: ours, inputs)
        self._enter(claim, judge(printed, value, interval, note, cause, margin=margin))

    def cannot_check(self, claim: str, estimate: float | None = None, note: str = "") -> None:
        """Record that the text lacks the data to check a claim.

        Parameters
        ----------
        claim : str
            Its id, or the name of a table for all its cells that name something ``missing``.
        estimate : float, optional
            A value of ours, which is shown as an estimate.
        note : str
            A remark for the claim's row.
        """
        cells = [c.id for c in self._claims.values() if c.id.startswith(f"{claim}/") and c.missing]
        for name in cells if cells and claim not in self._claims else [claim]:
            self._enter(name, unverifiable(self._claim(name), estimate, note))

    def trial(
        self,
        name: str,
        value: float | Mapping[str, Any],
        count: int,
        span: Iterable[float] = (),
    ) -> None:
        """Enter the result of an independent test. ``Paper.trial`` explains the parameters."""
        trials = {t.id: t for conclusion in self._conclusions.values() for t in conclusion.trials}
        if name not in trials:
            raise InputError(f"conclusions.toml has no trial {name!r}. It has: {list(trials)}.")
        span = tuple(span)
        if isinstance(value, Mapping) and span:
            raise InputError(f"Trial {name}: give each choice its own interval, and no span.")
        given = value if isinstance(value, Mapping) else {"": (value, *span)}
        choices = {str(choice): np.ravel(v).astype(float).tolist() for choice, v in given.items()}
        self._outcomes[name] = trials[name].outcome(choices, int(count))

    def _answers(self, name: str) -> dict[str, Any]:
        if name not in self._conclusions:
            known = list(self._conclusions)
            raise InputError(f"conclusions.toml has no conclusion {name!r}. It has: {known}.")
        conclusion = self._conclusions[name]
        left = [claim for claim in conclusion.rests_on if claim not in self._verdicts]
        if left := left + [t.id for t in conclusion.trials if t.id not in self._outcomes]:
            raise InputError(f"The conclusion {name} needs {', '.join(left)} first. Run all cells.")
        return answers(conclusion, self._claims | self._settled, self._verdicts, self._outcomes)

    def _row(self, name: str) -> dict[str, Any]:
        """A claim with its verdict, as it is stored. What was not judged has no basis."""
        claim, verdict = self._settled.get(name, self._claims[name]), self._verdicts[name]
        basis = "" if verdict.verdict == "unverifiable" else claim.basis
        stored = {"tests": claim.tests.parts, "rule": str(claim.tests), "basis": basis}
        stored["supplied"] = claim.supplied.by
        return asdict(claim) | asdict(verdict) | stored

    def _cell(self, claim: str, text: str) -> str:
        if claim not in self._claims:
            return text
        marked = PrintedClaim(text)
        marked.claim = claim
        return marked

    def _claim(self, claim: str) -> Claim:
        if claim not in self._claims:
            near = get_close_matches(claim, self._claims, n=1)
            hint = f"Did you mean {near[0]!r}?" if near else "Add it there."
            raise InputError(f"{self._folder / 'claims.toml'} has no claim {claim!r}. {hint}")
        return self._claims[claim]

    def _enter(self, claim: str, verdict: Verdict) -> None:
        self._verdicts[claim] = verdict
