"""A paper as its notebook sees it: its book in the ledger, shown with its figures and tables."""

from collections import Counter
from dataclasses import asdict
from html import escape
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from fatlib import InputError
from fatlib.suite._ledger.book import Book
from fatlib.suite._ledger.claims import PrintedTable, cell_id
from fatlib.suite._ledger.stored import write_json
from fatlib.suite._ledger.verdicts import MARKS, VERDICTS, Verdict
from fatlib.suite._pages import display
from fatlib.suite._pages.exhibits import Exhibits, numbered
from fatlib.suite._pages.tables import Table


class Paper(Book):
    """The tables and claims in ``data/<key>/``, and the figures, tables and verdicts we add."""

    def __init__(self, key: str) -> None:
        super().__init__(key)
        self._cells: dict[str, int] = {}
        self._unshown: list[str] = []
        self._exhibits = Exhibits(key)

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
                if entry and entry.verdict != "unverifiable":
                    row[j] = entry.recomputed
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
            | asdict(self._verdicts[name])
            | {"rule": claim.rule, "cell": self._cells[name]}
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

    def _enter(self, claim: str, verdict: Verdict) -> None:
        super()._enter(claim, verdict)
        self._cells[claim] = display.cell_number()
        if claim not in self._unshown:
            self._unshown.append(claim)

    def _show(self, names: list[str]) -> None:
        lines, last_note = [], ""
        for name in names:
            claim, verdict = self._claims[name], self._verdicts[name]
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
