"""A paper as its notebook sees it: its book in the ledger, shown with its figures and tables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from fatlib import InputError
from fatlib.suite._ledger import conclusions, trials
from fatlib.suite._ledger.claims import PrintedTable, cell_id
from fatlib.suite._ledger.figure_states import DRAWN
from fatlib.suite._ledger.requests import check_supply, files_of
from fatlib.suite._ledger.stored import write_json
from fatlib.suite._ledger.supplied_book import Source, SuppliedBook
from fatlib.suite._ledger.verdicts import MARKS, Verdict, tally, tally_line
from fatlib.suite._pages import display
from fatlib.suite._pages.exhibits import Exhibits, numbered
from fatlib.suite._pages.frame import as_frame, empty_frame
from fatlib.suite._pages.supplied import account, as_stored, from_parameter, wanted_by
from fatlib.suite._pages.tables import Table
from fatlib.suite._reading import Reading
from fatlib.suite._reading.supplied.joining import DISPUTED, Joined, joined
from fatlib.suite._reading.supplied.misreading import FIGURE

_OVERVIEW = "overview"  # the name of the picture on a paper's card
_BASIS_IN_WORDS = {
    "data": "from the measurements",
    "results": "from other results",
    "identity": "an identity",
    "supplied": "from supplied tests",
}
_MOST_TOLD = 4  # claims whose findings explain a conclusion


class Paper(SuppliedBook):
    """A paper's published tables and claims, with the figures, tables and verdicts that we add.

    Parameters
    ----------
    key : str
        The name of its folder in ``data/``, such as "profiles".
    supply : str or dict
        The authors' own tests, as "NAME=FILE;NAME=FILE" or a dict. A name may have several files:
        repeat it, or give a list. In a dict, a file may be a dict of the ``file`` and its reading
        options.
    digitised : float
        The error of points that were read off a figure, as a fraction of each axis. If it is 0, a
        digitiser's own file is taken to have an error of 0.002.

    Examples
    --------
    >>> paper = Paper("profiles")
    >>> float(paper.stated("slope"))
    7.35
    >>> paper.numbers("table04").b.tolist()
    [2.319, 2.374]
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
        self._readings: dict[str, list[Reading]] = {}
        self._joined: dict[str, Joined] = {}
        for name, given in files.items():
            self._take(name, given, float(digitised))

    def _take(self, name: str, files: list[Any], digitised: float) -> None:
        request = self._requests[name]
        readings = [from_parameter(request, file) for file in files]
        found = joined(readings, wanted_by(request), digitised)
        self._readings[name], self._joined[name] = readings, found
        misreading = found.misreading if request.axes else None
        self._sources[name] = Source(misreading, DISPUTED, found.contradictions)
        display.show_html(account(name, readings, found))

    def supplied(self, name: str) -> pd.DataFrame:
        """Return the tests that were supplied under a name.

        Parameters
        ----------
        name : str
            The name of a request in ``paper.toml``.

        Returns
        -------
        DataFrame
            One test a row, with stresses in MPa and in the paper's measure. It is empty if nothing
            was supplied. The column ``figure`` names the figure that a row was read from.
        """
        check_supply([name], self._requests, 0)
        if name in self._joined:
            table = self._joined[name].table.copy()
            table.attrs = as_frame(self._readings[name][0]).attrs
        else:
            table = empty_frame(self._requests[name].kind).assign(**{FIGURE: "", DISPUTED: False})
        table.attrs["supplied"] = name
        return table

    def verdicts(self) -> None:
        """Show the verdicts that have been entered since the last call."""
        self._show(self._unshown)
        self._unshown = []

    def conclude(self, conclusion: str, why: str, note: str = "") -> None:
        """Show the ledger's answer to a conclusion, once its claims and tests are entered.

        Parameters
        ----------
        conclusion : str
            Its id in ``conclusions.toml``.
        why : str
            A sentence or two for the table of conclusions.
        note : str
            The rest of the explanation.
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
            lines.append(escape(trials.in_sentences(found), quote=False))
        display.show_html(f"<p>{'<br>'.join(lines)}</p>")

    def summarise(self, text: str, figure: Figure, caption: str, origin: str = "derived") -> None:
        """Give the paper's card on the report's first screen its text and its picture.

        Parameters
        ----------
        text : str
            A sentence or two.
        figure : Figure
            Draw it on ``plots.thumbnail()``, so that it can be read at that size.
        caption, origin : str
            As for ``figure``.
        """
        self._exhibits.figure(figure, _OVERVIEW, caption, origin)
        self._summary = text
        display.say(text)

    def figure(self, figure: Figure, name: str, caption: str, origin: str = "derived") -> None:
        """Show a figure, and save it if a command runs the notebook.

        Parameters
        ----------
        figure : Figure
            A matplotlib figure.
        name : str
            The name of its files. Use "fig08" only for the paper's own Fig. 8.
        caption : str
            It is also the picture's alternative text.
        origin : str
            Where the numbers come from: "printed" (published in the paper), "derived", "assumed",
            "independent", "simulated", "supplied" or "yours". A series may give its own as ``gid``.
        """
        self._exhibits.figure(figure, name, caption, origin)

    def table(
        self,
        name: str,
        caption: str,
        frame: pd.DataFrame | None = None,
        origin: str = "derived",
        digits: int = 4,
    ) -> None:
        """Show a table, and save it if a command runs the notebook.

        Parameters
        ----------
        name : str
            The name of its files. Use "table03" only for the paper's own Table 3.
        caption : str
            A sentence that says what it holds.
        frame : DataFrame, optional
            Our own table. Without one, the published table is shown with our values in its cells.
        origin : str
            As for ``figure``.
        digits : int
            The significant digits to show.
        """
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
        """Close the notebook: require that nothing is left out, and show the counts of verdicts."""
        self._refuse_idle_files()
        listed = self._about["figures"]
        due = [name for name, entry in listed.items() if entry["status"] in DRAWN]
        tables = sorted(path.stem for path in self._folder.glob("table[0-9][0-9].csv"))
        for what, wanted, done in [
            ("checks the claims", list(self._claims), set(self._verdicts)),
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
                n: as_stored(self._readings[n], j) for n, j in self._joined.items()
            }
            shares = (share for each in self._joined.values() for share in each.shares)
            found["digitised"] = max(shares, default=0.0)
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
        """Give the ledger the result of an independent test of a conclusion.

        Parameters
        ----------
        name : str
            The test's id in ``conclusions.toml``.
        value : float or dict
            The estimate, or a p-value. If we choose a subset or a step within the data set, give
            each choice by name, as (estimate, lower end, upper end) or as its p-value. The test is
            then inconclusive unless all the choices agree.
        count : int
            The number of specimens.
        span : pair of float
            The ends of the 95 % confidence interval of ``value``. A p-value needs none.
        """
        super().trial(name, value, count, span)
        self._outcomes[name]["cell"] = display.cell_number()

    def _concluded(self, name: str) -> dict[str, Any]:
        found = self._answers(name)
        said = self._notes.get(name, {"why": "", "more": "", "cell": display.cell_number()})
        if why := self._why_now(found):
            said = said | {
                "why": why,
                "is_by_supplied": True,
                "more": f"Without the supplied tests, our reasoning was as follows. {said['why']} "
                f"{said['more']}".strip(),
            }
        parts = said["why"], said["more"], conclusions.on_interpretations(found)
        return found | said | {"note": " ".join(filter(None, parts))}

    def _why_now(self, conclusion: dict[str, Any]) -> str:
        """The notebook's reasons are for the text alone, so supplied tests need another."""
        if shaken := conclusion["shaken"]:
            where = self._claims[shaken[0]].location
            values = " ".join(self._findings[n] for n in shaken[:_MOST_TOLD] if n in self._findings)
            count = f"{len(shaken)} of the values"
            return (
                f"This conclusion relies on {where}, but the supplied tests contradict {count} "
                f"there. {values}".strip()
            )
        told = [name for name in conclusion["rests_on"] if name in self._findings]
        if differing := [name for name in told if self._verdicts[name].verdict == "differs"]:
            told = differing
        return " ".join(dict.fromkeys(self._findings[name] for name in told[:_MOST_TOLD]))

    def _enter(self, claim: str, verdict: Verdict) -> None:
        super()._enter(claim, verdict)
        self._cells[claim] = display.cell_number()
        # An open claim is not shown while a later cell is still to judge it by a supplied file.
        has_a_file = bool(set(self._claims[claim].supplied.by) & set(self._readings))
        was_tried = claim in self._by_source or claim in self._findings
        is_awaited = verdict.verdict == "unverifiable" and has_a_file and not was_tried
        if claim not in self._unshown and not is_awaited:
            self._unshown.append(claim)

    def _show(self, names: list[str]) -> None:
        lines = []
        above = {"note": "", "cause": ""}
        for row in map(self._row, names):
            note, verdict = _without_repeats(row, above), row["verdict"]
            above = row
            mark = f'<b class="{verdict}">{MARKS[verdict]}&nbsp;{verdict}</b>'
            basis = f"<br>({_BASIS_IN_WORDS[row['basis']]})" if row["basis"] else ""
            claim = f"{row['location']}: {row['quantity']}"
            lines.append(
                [
                    *map(escape, (claim, row["printed"], row["recomputed"])),
                    mark + basis,
                    escape(note),
                ]
            )
        _show_table(("Claim", "Published", "Ours", "Verdict", "Note"), lines, "claims")


def _without_repeats(row: Mapping[str, Any], above: Mapping[str, Any]) -> str:
    """The note on a claim, shortened where it repeats the row above."""
    note: str = row["note"]
    if note and note == above["note"]:
        return "As above."
    if row["cause"] and row["cause"] == above["cause"]:
        return note.replace(row["cause"], "The cause is the same as above.")
    return note


def _described(listed: dict[str, Any], made: dict[str, Any]) -> dict[str, Any]:
    """One of the paper's figures is rebuilt once its points are supplied."""
    if listed and "supplied" in made.get("points", ()):
        return made | {"status": "rebuilt", "reason": "It is drawn with the supplied tests."}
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
