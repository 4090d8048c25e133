"""A paper as its notebook sees it: what it prints, and the ledger of what we make of that."""

from collections import Counter
from collections.abc import Callable
from dataclasses import asdict
from difflib import get_close_matches
from html import escape
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from fatlib import InputError
from fatlib.suite._ledger.claims import Claim, PrintedTable, cell_id, read_claims
from fatlib.suite._ledger.rounding import PrintedClaim, Rounded, propagate
from fatlib.suite._ledger.stored import is_number, read_csv, read_stored, write_json
from fatlib.suite._ledger.verdicts import MARKS, VERDICTS, Verdict, judge, unverifiable
from fatlib.suite._ledger.workspace import Workspace
from fatlib.suite._pages import display
from fatlib.suite._pages.exhibits import Exhibits, numbered
from fatlib.suite._pages.tables import Table

_STATUSES = ("rebuilt", "rebuilt without its test points", "redrawn sketch", "not rebuildable")


class Paper:
    """The tables and claims in ``data/<key>/``, and the figures, tables and verdicts we add."""

    def __init__(self, key: str) -> None:
        self._key = key
        self._folder = Workspace.find().data(key)
        self._about = read_stored(self._folder / "paper.toml")
        self._claims = read_claims(self._folder)
        self._verdicts: dict[str, tuple[Verdict, int]] = {}
        self._unshown: list[str] = []
        self._exhibits = Exhibits(key)
        if not self._about.get("title") or not self._about.get("citation"):
            raise InputError(f"{self._folder / 'paper.toml'} needs a title and a citation.")
        for name, entry in self._about.setdefault("figures", {}).items():
            if entry.get("status") not in _STATUSES or not entry.get("reason"):
                raise InputError(f"paper.toml: {name} needs a reason and a status of {_STATUSES}.")

    def printed(self, name: str) -> pd.DataFrame:
        """The table ``name``.csv as text, digit for digit, indexed by its first column."""
        table = PrintedTable.read(self._folder / f"{name}.csv")
        rows = [
            [self._cell(cell_id(name, row[0], n), c) for n, c in zip(table.names, row, strict=True)]
            for row in table.rows
        ]
        return pd.DataFrame(rows, columns=table.names, dtype=object).set_index(table.names[0])

    def numbers(self, name: str) -> pd.DataFrame:
        """The same table with its columns of numbers as floats. The index stays text."""
        frame = self.printed(name)
        for column, cells in frame.items():
            if all(is_number(cell) for cell in cells if cell):
                frame[column] = [float(cell or "nan") for cell in cells]
        return frame

    def independent(self, name: str) -> pd.DataFrame:
        """Other people's measurements, from ``data/independent/<name>.csv``."""
        path = self._folder.parent / "independent" / f"{name}.csv"
        read_csv(path)  # for its clear errors
        return pd.read_csv(path, encoding="utf-8-sig")

    def stated(self, claim: str) -> str:
        """A claim's printed text, for a later step that starts from it as the authors did."""
        return self._cell(claim, self._claim(claim).printed)

    def check(
        self,
        claim: str,
        ours: float | Callable[..., Any],
        *inputs: Any,
        note: str = "",
        cause: str = "",
    ) -> None:
        """Hand the ledger our value for a claim: a number, or a function with its inputs.

        The ledger varies each input marked with ``rounded`` across its rounding. ``cause`` is the
        likely cause of a gap, and is reported only if the claim differs.
        """
        printed = self._claim(claim)
        if any(isinstance(item, Rounded) and claim in item.claims for item in inputs):
            raise InputError(f"The printed value of {claim} cannot be an input to its own check.")
        if inputs and not callable(ours):
            raise InputError(f"Claim {claim}: inputs need a function to be passed to.")
        value, interval = propagate(ours if callable(ours) else lambda: ours, inputs)
        self._enter(claim, judge(printed, value, interval, note, cause))

    def cannot_check(self, claim: str, estimate: float | None = None, note: str = "") -> None:
        """Record a claim, or all such cells of a table, as lacking the data for a check."""
        cells = [c.id for c in self._claims.values() if c.id.startswith(f"{claim}/") and c.missing]
        for name in cells or [claim]:
            self._enter(name, unverifiable(self._claim(name), estimate, note))

    def verdicts(self) -> None:
        """Show the verdicts that have been entered since the last call."""
        self._show(self._unshown)
        self._unshown = []

    def figure(self, figure: Figure, name: str, caption: str, origin: str = "derived") -> None:
        """Show and save a figure. A label that ends in "(printed)" or so overrides ``origin``."""
        self._exhibits.figure(figure, name, caption, origin)

    def table(
        self,
        name: str,
        caption: str,
        frame: pd.DataFrame | None = None,
        origin: str = "derived",
        digits: int = 4,
    ) -> None:
        """Show and save ``frame``; without one, the printed table with our values in its cells."""
        caption = numbered(name, caption)
        if frame is not None:
            self._exhibits.table(Table.of(frame, caption, origin, digits), name)
            return
        printed = PrintedTable.read(self._folder / f"{name}.csv")
        derived = set()
        for i, row in enumerate(printed.rows):
            for j, column in enumerate(printed.names):
                entry = self._verdicts.get(cell_id(name, row[0], column))
                if entry and entry[0].verdict != "unverifiable":
                    row[j] = entry[0].recomputed
                    derived.add((i, j))
        self._exhibits.table(Table(caption, printed.header, printed.rows, "printed", derived), name)

    def ledger(self) -> None:
        """Close the notebook: nothing may be left out. Shows the counts and what differs."""
        listed = self._about["figures"]
        due = [name for name, entry in listed.items() if entry["status"] != "not rebuildable"]
        tables = sorted(path.stem for path in self._folder.glob("table[0-9][0-9].csv"))
        for what, wanted, done in [
            ("visits the claims", list(self._claims), set(self._verdicts)),
            ("draws the figures", due, set(self._exhibits.figures)),
            ("shows the tables", tables, set(self._exhibits.tables)),
        ]:
            if left := [name for name in wanted if name not in done]:
                raise InputError(f"No cell {what} {', '.join(left)}. Add one, and run all cells.")
        rows: list[dict[str, Any]] = [
            asdict(claim)
            | asdict(self._verdicts[name][0])
            | {"rule": claim.rule, "cell": self._verdicts[name][1]}
            for name, claim in self._claims.items()
        ]
        if rows:
            counts = Counter(row["verdict"] for row in rows)
            display.say(f"{len(rows)} claims: {', '.join(f'{counts[v]} {v}' for v in VERDICTS)}.")
            self._show([row["id"] for row in rows if row["verdict"] == "differs"])
        if self._exhibits.out:
            made = self._exhibits.figures
            figures = {n: listed.get(n, {}) | made.get(n, {}) for n in (*listed, *made)}
            found = {"claims": rows, "figures": figures, "tables": self._exhibits.tables}
            write_json(self._exhibits.out / "papers" / f"{self._key}.json", self._about | found)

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
        self._verdicts[claim] = verdict, display.cell_number()
        if claim not in self._unshown:
            self._unshown.append(claim)

    def _show(self, names: list[str]) -> None:
        lines, last_note = [], ""
        for name in names:
            claim, (verdict, _) = self._claims[name], self._verdicts[name]
            note = "As above." if verdict.note and verdict.note == last_note else verdict.note
            last_note = verdict.note
            cells = [
                escape(f"{claim.location}: {claim.quantity}"),
                escape(claim.printed),
                verdict.recomputed,
                f'<b class="{verdict.verdict}">{MARKS[verdict.verdict]}&nbsp;{verdict.verdict}</b>',
                escape(note),
            ]
            lines.append("".join(f'<td style="text-align:left">{cell}</td>' for cell in cells))
        titles = ("Claim", "Printed", "Ours", "Verdict", "Note")
        head = "".join(f'<th style="text-align:left">{title}</th>' for title in titles)
        body = "".join(f"<tr>{line}</tr>\n" for line in lines)
        if lines:
            inner = f"<thead><tr>{head}</tr></thead><tbody>\n{body}</tbody>"
            display.show_html(f'<table class="claims">{inner}</table>')
