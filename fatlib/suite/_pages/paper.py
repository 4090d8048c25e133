"""A paper as its notebook sees it: its book in the ledger, shown with its figures and tables."""

from collections.abc import Iterable
from html import escape
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from fatlib import InputError
from fatlib.suite._ledger import conclusions
from fatlib.suite._ledger.book import Book
from fatlib.suite._ledger.claims import PrintedTable, cell_id
from fatlib.suite._ledger.stored import write_json
from fatlib.suite._ledger.verdicts import MARKS, Verdict, tally, tally_line
from fatlib.suite._pages import display
from fatlib.suite._pages.exhibits import Exhibits, numbered
from fatlib.suite._pages.tables import Table


class Paper(Book):
    """The tables and claims in ``data/<key>/``, and the figures, tables and verdicts we add."""

    def __init__(self, key: str) -> None:
        super().__init__(key)
        self._cells: dict[str, int] = {}
        self._unshown: list[str] = []
        self._notes: dict[str, dict[str, Any]] = {}
        self._exhibits = Exhibits(key)

    def verdicts(self) -> None:
        """Show the verdicts that have been entered since the last call."""
        self._show(self._unshown)
        self._unshown = []

    def conclude(self, conclusion: str, why: str, note: str = "") -> None:
        """Show the ledger's answers to a conclusion, once its claims and trials are in.

        ``why`` is one short sentence for the report's first screen, and ``note`` says the rest.
        """
        self._notes[conclusion] = {"why": why, "more": note, "cell": display.cell_number()}
        found = self._concluded(conclusion)
        follows, elsewhere = found["follows"], found["elsewhere"]
        agree = found["readings"] and not found["split"]
        readings = f" Our readings agree, {found['readings']}." if agree else ""
        display.show_html(
            f"<p><b>“{escape(found['statement'])}”</b><br>Follows from the paper's numbers: "
            f"<b>{conclusions.MARKS[follows]}&nbsp;{follows}</b>.{readings} On other tests: "
            f"<b>{elsewhere}</b>.<br>{escape(found['note'])}</p>"
        )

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
        rows = [self._row(name) | {"cell": self._cells[name]} for name in self._claims]
        answers = [self._concluded(name) for name in self._conclusions]
        if rows:
            display.say(f"{tally_line(tally(rows))}.")
            self._show([n for n in self._claims if self._verdicts[n].verdict == "differs"])
        if misprints := self._about.get("misprint"):
            cells = [
                [m["location"], m["printed"], m["meant"], m.get("note", "")] for m in misprints
            ]
            _show_table(
                ("Misprint in", "Printed", "Probably meant", "Note"),
                [list(map(escape, row)) for row in cells],
                "wide stack",
            )
        if self._exhibits.out:
            made = self._exhibits.figures
            figures = {n: listed.get(n, {}) | made.get(n, {}) for n in (*listed, *made)}
            found = {"claims": rows, "conclusions": answers}
            exhibits = {"figures": figures, "tables": self._exhibits.tables}
            write_json(
                self._exhibits.out / "papers" / f"{self._key}.json", self._about | found | exhibits
            )

    def trial(self, name: str, value: float, count: int, span: Iterable[float] = ()) -> None:
        super().trial(name, value, count, span)
        self._outcomes[name]["cell"] = display.cell_number()

    def _concluded(self, name: str) -> dict[str, Any]:
        found = self._answers(name)
        said = self._notes.get(name, {"why": "", "more": "", "cell": display.cell_number()})
        split = " and ".join(f"{answer} in {count}" for answer, count in found["split"].items())
        parts = said["why"], said["more"], split and f"Our readings give {split}."
        return found | said | {"note": " ".join(filter(None, parts))}

    def _enter(self, claim: str, verdict: Verdict) -> None:
        super()._enter(claim, verdict)
        self._cells[claim] = display.cell_number()
        if claim not in self._unshown:
            self._unshown.append(claim)

    def _show(self, names: list[str]) -> None:
        lines, last_note = [], ""
        for row in map(self._row, names):
            note = "As above." if row["note"] and row["note"] == last_note else row["note"]
            last_note, verdict = row["note"], row["verdict"]
            mark = f'<b class="{verdict}">{MARKS[verdict]}&nbsp;{verdict}</b>'
            basis = f"<br>({row['basis']})" if row["basis"] else ""
            claim = f"{row['location']}: {row['quantity']}"
            lines.append(
                [
                    *map(escape, (claim, row["printed"], row["recomputed"])),
                    mark + basis,
                    escape(note),
                ]
            )
        _show_table(("Claim", "Printed", "Ours", "Verdict", "Note"), lines, "claims")


def _show_table(titles: tuple[str, ...], rows: list[list[str]], style: str) -> None:
    """The cells are HTML already."""

    def line(tag: str, cells: Iterable[str]) -> str:
        inner = "".join(f'<{tag} style="text-align:left">{cell}</{tag}>' for cell in cells)
        return f"<tr>{inner}</tr>\n"

    if rows:
        body = "".join(line("td", row) for row in rows)
        inner = f"<thead>{line('th', titles)}</thead><tbody>{body}</tbody>"
        display.show_html(f'<table class="{style}">{inner}</table>')
