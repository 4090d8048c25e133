"""The figures and tables of a notebook: shown in it, and saved when a command runs it."""

import os
import re
from html import escape
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from fatlib import InputError
from fatlib.suite._ledger.claims import title
from fatlib.suite._ledger.stored import csv_text, write_text
from fatlib.suite._ledger.workspace import OUT_VARIABLE
from fatlib.suite._pages import display
from fatlib.suite._pages.figure_files import render
from fatlib.suite._pages.origins import ORIGINS, origin_in_words
from fatlib.suite._pages.series import (
    HEADER,
    mark_legends,
    marked_origins,
    series_origins,
    series_rows,
)
from fatlib.suite._pages.tables import Table


class Exhibits:
    """Collects what a notebook shows. In JupyterLab or a bare papermill it writes no file."""

    def __init__(self, subfolder: str = "") -> None:
        out = os.environ.get(OUT_VARIABLE)
        self.out = Path(out) if out else None
        self.subfolder = subfolder
        self.figures: dict[str, dict[str, object]] = {}
        self.tables: dict[str, dict[str, object]] = {}

    def figure(self, figure: Figure, name: str, caption: str, origin: str) -> None:
        _check(name, origin)
        rows, png = show_figure(figure, caption, numbered(name, caption), origin)
        self.figures[name] = {"caption": caption, "cell": display.cell_number()}
        self.figures[name]["points"] = marked_origins(figure, origin)
        if self.out:
            stem = self.out / "figures" / self.subfolder / name
            write_text(stem.with_suffix(".csv"), csv_text([HEADER, *rows]))
            stem.with_suffix(".png").write_bytes(png)
            stem.with_suffix(".pdf").write_bytes(render(figure, "pdf"))

    def table(self, table: Table, name: str) -> None:
        _check(name, *table.origin.split(", "))
        display.show_html(table.html(), "table")
        self.tables[name] = {
            "caption": table.caption,
            "cell": display.cell_number(),
            "status": "rebuilt" if table.derived else table.origin,
        }
        if self.out:
            stem = self.out / "tables" / self.subfolder / name
            write_text(stem.with_suffix(".csv"), table.csv())
            write_text(stem.with_suffix(".tex"), table.latex())


def show_figure(
    figure: Figure, alt: str, caption: str, origin: str
) -> tuple[list[tuple[str, ...]], bytes]:
    """Returns its plotted numbers, and its picture."""
    rows = series_rows(figure, origin)
    write_origins(figure, origin)
    png = render(figure, "png")
    display.show_png(png, alt)
    display.show_html(f"<p><i>{escape(caption)}</i></p>")
    return rows, png


def write_origins(figure: Figure, origin: str) -> None:
    """Write the origin of its data below a figure and in its legends."""
    _stamp(figure, origin, series_origins(figure, origin) or [origin])
    mark_legends(figure, origin)


def numbered(name: str, caption: str) -> str:
    return f"{title(name)}. {caption}" if title(name) else caption


def _check(name: str, *origins: str) -> None:
    if not re.fullmatch(r"[a-z0-9_]+", name):
        raise InputError(f"The name {name!r} becomes a file name, so use only a-z, 0-9 and _.")
    for origin in origins:
        if origin not in ORIGINS:
            raise InputError(
                f"The origin {origin!r} is unknown. Choose from: {', '.join(ORIGINS)}."
            )


def _stamp(figure: Figure, default: str, origins: list[str]) -> None:
    """Write the origin of the series into the figure, so that it travels with the picture."""
    if len(origins) == 1:
        text = f"Origin: {origin_in_words(origins[0])}"
    elif default in origins:
        text = f"Origin: {origin_in_words(default)}, unless marked"
    else:
        text = "Origin: as marked"
    style = {"color": "0.35", "weight": "normal"}
    if "simulated" in origins:
        text = f"SIMULATED DATA, not test results. {text}"
        style = {"color": "#a33000", "weight": "bold"}
    size = 0.8 * matplotlib.rcParams["font.size"]
    figure.supxlabel(text, x=0.99, ha="right", size=size, **style)
