"""A user's file as an analysis notebook sees it, and what the notebook makes of it."""

from __future__ import annotations

import warnings
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from fatlib import FatigueWarning
from fatlib._numerals import plain
from fatlib.suite._ledger.stored import csv_blocks, write_json
from fatlib.suite._pages import as_read, display
from fatlib.suite._pages.exhibits import Exhibits
from fatlib.suite._pages.frame import as_frame
from fatlib.suite._pages.origins import ORIGINS
from fatlib.suite._pages.tables import Table
from fatlib.suite._reading import Options

_SHOWN = 8  # rows of the table as it was understood
_SHOW_OTHER_WARNINGS = warnings.showwarning


class Analysis:
    """The page of an analysis notebook: it reads the file, and shows and saves the results.

    The notebooks in ``notebooks/analyses`` show its use. In a notebook of your own, ``suite.read``
    and ``fatlib.analyses`` are enough. Creating it displays how the file was read. From then on,
    each FatigueWarning is displayed on the page.

    Parameters
    ----------
    kind : str
        The analysis, as named in ``fatlib.analyses``: "sn", "lives" and so on.
    file : str or path
        The file of tests or loads. It is never changed.
    columns, sheet, decimal, runout_at, where, encoding, separator, header, rows, unit : optional
        The command's reading options, as for ``suite.read``. ``runout_at`` is in cycles.

    Attributes
    ----------
    data : pandas.DataFrame
        The table, in the columns that the analysis needs.
    stress, unit : str
        The name of the stress measure, such as "stress amplitude", and its unit.
    origin : str
        The tag of the data in figures: "yours", unless the file states its origin.

    Examples
    --------
    A notebook shows the output as formatted text; a plain Python prompt prints its HTML.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from fatlib.suite import Analysis
    >>> with TemporaryDirectory() as folder:
    ...     file = Path(folder, "tests.csv")
    ...     _ = file.write_text("Amplitude [MPa],Cycles\\n200,5e4\\n150,4e5\\n100,>1e7")
    ...     analysis = Analysis("sn", file)  # doctest: +ELLIPSIS
    {...3 rows...}
    >>> analysis.stress, analysis.unit
    ('stress amplitude', 'MPa')
    >>> analysis.answer("One of the three tests is a run-out.")  # doctest: +ELLIPSIS
    {...Answer.</b> One of the three tests is a run-out...}
    """

    def __init__(
        self,
        kind: str,
        file: str | Path,
        columns: str = "",
        sheet: str = "",
        decimal: str = "",
        runout_at: float | None = None,
        where: str | list[str] = "",
        encoding: str = "",
        separator: str = "",
        header: int | str = "",
        rows: str = "",
        unit: str = "",
    ) -> None:
        options = Options(
            columns, sheet, decimal, runout_at, where, encoding, separator, header, rows, unit
        )
        reading = as_read.reopen(kind, Path(file), options)
        self.data = as_frame(reading)
        self.unit = reading.unit
        self.stress = {"maximum": "maximum stress"}.get(
            reading.measure, f"stress {reading.measure}".strip()
        )
        if reading.unit != "MPa":
            self.stress = self.stress.replace("stress", "load")
        stated = (o for o in ORIGINS for title in reading.titles if f"Origin: {o}" in title)
        self.origin = self.data.attrs["origin"] = next(stated, "yours")
        self._exhibits = Exhibits()
        self._about: dict[str, Any] = {"kind": kind, "file": reading.name, "answer": []}
        self._about |= {
            "measure": reading.measure or None,
            "unit": reading.unit,
            "reading": reading.notes,
            "warnings": [],
        }
        items = "".join(f"<li>{escape(note)}</li>" for note in reading.notes)
        caption = f"The start of the table as it was read. It has {len(self.data)} rows in all."
        if kind != "lives":
            caption += f" Stress is in {self.unit}."
        head = Table.of(self.data.head(_SHOWN).map(_tidy), caption, self.origin, 15)
        display.show_html(f"<ul>{items}</ul>{head.html()}", "reading")
        for warning in reading.warnings:
            self.warn(warning)
        warnings.simplefilter("always", FatigueWarning)
        warnings.showwarning = self._show_warning

    def answer(self, text: str) -> None:
        """Display a paragraph of the answer. The saved page opens with these paragraphs.

        Parameters
        ----------
        text : str
            The paragraph, as plain text.
        """
        self._about["answer"].append(text)
        display.show_html(f"<p><b>Answer.</b> {escape(text)}</p>")

    def warn(self, text: str, when: object = True) -> None:
        """Display a warning, unless the same one has been displayed already.

        Parameters
        ----------
        text : str
            The warning, as plain text.
        when : bool, default True
            The condition for the warning. If it is false, nothing is displayed.
        """
        if when and text not in self._about["warnings"]:
            self._about["warnings"].append(text)
            display.show_html(f"<p><b>Warning.</b> {escape(text)}</p>")

    def report(self, outcome: Any) -> None:
        """Display the answer and the warnings of an analysis.

        Parameters
        ----------
        outcome : fatlib.analyses.Outcome
            The result of a function in ``fatlib.analyses``.
        """
        for text in outcome.answer:
            self.answer(text)
        for text in outcome.warnings:
            self.warn(text)

    def figure(self, figure: Figure, name: str, caption: str) -> None:
        """Display a figure. If ``fatlib analyse`` runs the notebook, save it as PNG, PDF and CSV.

        Parameters
        ----------
        figure : matplotlib.figure.Figure
            The figure. The CSV file holds the numbers that it plots.
        name : str
            The name of its files, made of a-z, 0-9 and _.
        caption : str
            Plain text, which is also the alternative text of the picture.
        """
        self._exhibits.figure(figure, name, caption, "derived")

    def table(self, name: str, caption: str, frame: pd.DataFrame, digits: int = 4) -> None:
        """Display a table. If ``fatlib analyse`` runs the notebook, save it as CSV and LaTeX.

        Parameters
        ----------
        name : str
            The name of its files, made of a-z, 0-9 and _.
        caption : str
            Plain text that says what the table holds.
        frame : pandas.DataFrame
            The table. Give the units in its headings.
        digits : int, default 4
            The number of significant digits to show and to save.
        """
        self._exhibits.table(Table.of(frame, caption, "derived", digits), name)

    def save(self, results: dict[str, Any], **tables: pd.DataFrame) -> None:
        """Write the results, if ``fatlib analyse`` runs the notebook. Call this in the last cell.

        Parameters
        ----------
        results : dict
            The numbers for ``results.json``, such as the ``results`` of an ``analyses.Outcome``.
            The answer, the warnings and the lists of figures and tables are added to them.
        **tables : pandas.DataFrame
            Further tables, which are not displayed. Each is written as ``<keyword>.csv``.
        """
        if out := self._exhibits.out:
            exhibits = {"figures": self._exhibits.figures, "tables": self._exhibits.tables}
            about = self._about | {"measure": results.get("measure") or self._about["measure"]}
            write_json(out / "results.json", plain(results) | about | exhibits)
            for name, frame in tables.items():
                with (out / f"{name}.csv").open("w", encoding="utf-8", newline="\n") as file:
                    file.writelines(csv_blocks({c: v.to_numpy() for c, v in frame.items()}))

    def _show_warning(self, message: Any, category: type[Warning], *rest: Any, **more: Any) -> None:
        if issubclass(category, FatigueWarning):
            self.warn(str(message))
        else:
            _SHOW_OTHER_WARNINGS(message, category, *rest, **more)


def _tidy(cell: Any) -> Any:
    """Without the last bits that a change of unit leaves."""
    return float(f"{cell:.10g}") if isinstance(cell, float) else cell
