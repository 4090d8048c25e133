"""A paper as its notebook sees it: its book in the ledger, shown with its figures and tables."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from fatlib import InputError
from fatlib.suite._ledger import conclusions
from fatlib.suite._ledger.claims import PrintedTable, cell_id
from fatlib.suite._ledger.figure_states import DRAWN
from fatlib.suite._ledger.requests import check_supply, files_of
from fatlib.suite._ledger.settling import reading_errors
from fatlib.suite._ledger.stored import write_json
from fatlib.suite._ledger.supplied_book import SuppliedBook
from fatlib.suite._ledger.verdicts import MARKS, VERDICTS, Verdict, tally, tally_line
from fatlib.suite._pages import display
from fatlib.suite._pages.exhibits import Exhibits, numbered
from fatlib.suite._pages.frame import as_frame, empty_frame
from fatlib.suite._pages.supplied import account, from_parameter
from fatlib.suite._pages.tables import Table

_OVERVIEW = "overview"  # the name of the picture on a paper's card


class Paper(SuppliedBook):
    """The tables and claims in ``data/<key>/``, and the figures, tables and verdicts we add.

    ``supply`` gives the authors' own tests, as "NAME=FILE;NAME=FILE" or a dict. In a dict, a file
    may be a dict of the ``file`` and its reading options. ``digitised`` is the error of points that
    were read off a figure, as a share of each axis.
    """

    def __init__(self, key: str, supply: Any = "", digitised: float = 0.0) -> None:
        super().__init__(key)
        self._cells: dict[str, int] = {}
        self._unshown: list[str] = []
        self._notes: dict[str, dict[str, Any]] = {}
        self._summary = ""
        self._exhibits = Exhibits(key)
        files = files_of(supply)
        check_supply(list(files), self._requests, digitised)
        self._readings = {n: from_parameter(self._requests[n], f) for n, f in files.items()}
        for name, reading in self._readings.items():
            axes = self._requests[name].axes
            self._errors[name] = reading_errors(as_frame(reading), axes, float(digitised))
            display.show_html(account(name, reading))
        self._digitised = float(digitised)

    def supplied(self, name: str) -> pd.DataFrame:
        """The tests that were supplied under this name, for ``settle``. Without any it is empty."""
        check_supply([name], self._requests, 0)
        if name in self._readings:
            table = as_frame(self._readings[name])
        else:
            table = empty_frame(self._requests[name].kind)
        table.attrs["supplied"] = name
        return table

    def verdicts(self) -> None:
        """Show the verdicts that have been entered since the last call."""
        self._show(self._unshown)
        self._unshown = []

    def conclude(self, conclusion: str, why: str, note: str = "") -> None:
        """Show the ledger's answers to a conclusion, once its claims and trials are in.

        ``why`` is a sentence or two for the table of conclusions, and ``note`` says the rest.
        """
        self._notes[conclusion] = {"why": why, "more": note, "cell": display.cell_number()}
        found = self._concluded(conclusion)
        follows = found["follows"]
        lines = [
            f"<b>{escape(found['statement'])}</b>",
            f"Does it follow from the paper's numbers? <b>{conclusions.MARKS[follows]}&nbsp;"
            f"{follows.capitalize()}.</b> {escape(found['note'])}",
        ]
        if found["trials"]:
            part = f", of {escape(found['tested_part'])} only" if found["tested_part"] else ""
            lines.append(
                f"Independent tests{part}. Within the paper's scope: <b>{found['in_scope']}</b>. "
                f"Outside it, where they cannot refute the paper: {found['out_of_scope']}."
            )
        display.show_html(f"<p>{'<br>'.join(lines)}</p>")

    def summarise(self, text: str, figure: Figure, caption: str, origin: str = "derived") -> None:
        """Give the paper's card on the report's first screen a sentence or two, and a picture.

        Draw the picture on ``plots.thumbnail()``, so that it can be read at that size.
        """
        self._exhibits.figure(figure, _OVERVIEW, caption, origin)
        self._summary = text
        display.say(text)

    def figure(self, figure: Figure, name: str, caption: str, origin: str = "derived") -> None:
        """Show and save a figure. A series drawn with ``gid="printed"`` or so has that origin."""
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
        self._refuse_idle_files()
        listed = self._about["figures"]
        due = [name for name, entry in listed.items() if entry["status"] in DRAWN]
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
                ("Misprint in", "Published", "Probably meant", "Note"),
                [list(map(escape, row)) for row in cells],
                "wide stack",
            )
        if self._exhibits.out:
            made = self._exhibits.figures
            figures = {n: _described(listed.get(n, {}), made.get(n, {})) for n in (*listed, *made)}
            found: dict[str, Any] = {"claims": rows, "conclusions": answers}
            found["supplied"] = {
                name: {"file": r.name, "sha256": r.sha256, "rows": len(r), "warnings": r.warnings}
                for name, r in self._readings.items()
            }
            found["digitised"] = self._digitised
            if self._summary:
                found["summary"] = {"text": self._summary, "figure": _OVERVIEW}
            exhibits = {"figures": figures, "tables": self._exhibits.tables}
            write_json(
                self._exhibits.out / "papers" / f"{self._key}.json", self._about | found | exhibits
            )

    def trial(
        self,
        name: str,
        value: float | Mapping[str, Any],
        count: int,
        span: Iterable[float] = (),
    ) -> None:
        super().trial(name, value, count, span)
        self._outcomes[name]["cell"] = display.cell_number()

    def _concluded(self, name: str) -> dict[str, Any]:
        found = self._answers(name)
        said = self._notes.get(name, {"why": "", "more": "", "cell": display.cell_number()})
        if why := self._why_now(found):
            said = said | {
                "why": why,
                "more": f"From the text alone: {said['why']} {said['more']}".strip(),
            }
        parts = said["why"], said["more"], conclusions.on_interpretations(found)
        return found | said | {"note": " ".join(filter(None, parts))}

    def _why_now(self, conclusion: dict[str, Any]) -> str:
        """The notebook's reasons are for the text alone, so supplied tests need another."""
        if shaken := conclusion["shaken"]:
            where = self._claims[shaken[0]].location
            return (
                f"It starts from {where}, where the tests contradict {len(shaken)} of the values."
            )
        if not set(conclusion["rests_on"]) & set(self._settled):
            return ""
        counts = tally(map(self._row, conclusion["rests_on"]))
        told = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])
        return f"Its claims, with the supplied tests: {told}."

    def _enter(self, claim: str, verdict: Verdict) -> None:
        super()._enter(claim, verdict)
        self._cells[claim] = display.cell_number()
        is_awaited = set(self._claims[claim].supplied.by) & set(self._readings)
        if claim not in self._unshown and not (is_awaited and verdict.note.startswith("Missing")):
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
        _show_table(("Claim", "Published", "Ours", "Verdict", "Note"), lines, "claims")


def _described(listed: dict[str, Any], made: dict[str, Any]) -> dict[str, Any]:
    """One of the paper's figures is rebuilt once its points are supplied."""
    if listed and "supplied" in made.get("points", ()):
        return made | {"status": "rebuilt", "reason": "With the supplied tests."}
    return listed | made


def _show_table(titles: tuple[str, ...], rows: list[list[str]], style: str) -> None:
    """The cells are HTML already."""

    def line(tag: str, cells: Iterable[str]) -> str:
        inner = "".join(f'<{tag} style="text-align:left">{cell}</{tag}>' for cell in cells)
        return f"<tr>{inner}</tr>\n"

    if rows:
        body = "".join(line("td", row) for row in rows)
        inner = f"<thead>{line('th', titles)}</thead><tbody>{body}</tbody>"
        display.show_html(f'<table class="{style}">{inner}</table>')
