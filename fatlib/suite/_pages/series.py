"""The numbers that a figure plots, read back from the figure itself.

Nothing is copied by hand, so the CSV beside a figure cannot drift from the picture.
"""

import re
from collections import Counter
from collections.abc import Iterator
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fatlib.suite._pages.origins import ORIGINS, origin_in_words

HEADER = ("panel", "series", "origin", "x_axis", "x", "y_axis", "y", "z")
_TAG = re.compile(r"\s*\((printed|derived|independent|simulated|supplied|yours)\)$")


def series_rows(figure: Figure, origin: str) -> list[tuple[str, ...]]:
    """One row a point. ``origin`` holds for each series that has none of its own."""
    rows: list[tuple[str, ...]] = []
    for panel, ax in zip(ascii_lowercase, _panels(figure), strict=False):
        x_axis, y_axis = _plain(ax.get_xlabel()), _plain(ax.get_ylabel())
        for artist, label in _series(ax):
            name = label if artist.get_gid() in ORIGINS else _TAG.sub("", label)
            head = (panel, _plain(name), _origin(artist, label, origin))
            for point in _points(artist, ax):
                x, y, z = (f"{v + 0.0:.7g}" if np.isfinite(v) else "" for v in point)
                rows.append((*head, x_axis, x, y_axis, y, z))
    return rows


def series_origins(figure: Figure, origin: str) -> list[str]:
    """The origins of its series. No point is read, so this is quick and suits any kind of plot."""
    series = (each for ax in _panels(figure) for each in _series(ax))
    return sorted({_origin(artist, label, origin) for artist, label in series})


def marked_origins(figure: Figure, origin: str) -> list[str]:
    """The origins of the series that are drawn as single marks, three or more of them."""
    counts: Counter[str] = Counter()
    for line in (line for ax in figure.axes for line in ax.lines):
        if line.get_linestyle() == "None":
            counts[_origin(line, str(line.get_label()), origin)] += len(np.ravel(line.get_xdata()))
    return sorted(name for name, count in counts.items() if count >= 3)


def mark_legends(figure: Figure, origin: str) -> None:
    """Add its origin to the legend's entry for each series whose ``gid`` names another one."""
    marked = {
        artist.get_label(): f"{artist.get_label()} ({origin_in_words(gid)})"
        for ax in figure.axes
        for artist in ax.get_children()
        if (gid := str(artist.get_gid())) in ORIGINS and gid != origin
    }
    for legend in filter(None, [*figure.legends, *(ax.get_legend() for ax in figure.axes)]):
        for text in legend.get_texts():
            text.set_text(marked.get(text.get_text(), text.get_text()))


def _panels(figure: Figure) -> list[Axes]:
    return [ax for ax in figure.axes if ax.get_label() != "<colorbar>"]


def _series(ax: Axes) -> Iterator[tuple[Any, str]]:
    """Each artist that draws something, with the label of the series that it belongs to."""
    owners = {id(part): c.get_label() for c in ax.containers for part in c.get_children()}
    for bars in (c for c in ax.containers if str(c.get_label()).startswith("_container")):
        named = [str(part.get_label()) for part in bars.get_children()[:1]]  # a histogram's
        owners |= {id(part): name for name in named for part in bars.get_children()}
    lines = [line for line in ax.lines if np.size(line.get_xdata())]  # not a mere legend entry
    for artist in (*lines, *ax.collections, *ax.patches):
        label = str(owners.get(id(artist), artist.get_label())).lstrip("_")
        yield artist, "guide" if re.fullmatch(r"(child|container)\d+|nolegend_|", label) else label


def _origin(artist: Any, label: str, default: str) -> str:
    """From the artist's ``gid``, or else from a label that ends in "(printed)" or the like."""
    if artist.get_gid() in ORIGINS:
        return str(artist.get_gid())
    tag = _TAG.search(label)
    return tag[1] if tag else default


def _points(artist: Any, ax: Axes) -> Iterator[tuple[float, float, float]]:
    if isinstance(artist, PathCollection):
        xy = np.asarray(artist.get_offsets(), dtype=float)
    elif isinstance(artist, Collection):
        shapes = [np.asarray(path.vertices) for path in artist.get_paths()]
        if (colours := artist.get_array()) is not None:  # a field: one value a cell
            for shape, value in zip(shapes, np.ravel(colours), strict=True):
                x, y = np.unique(shape, axis=0).mean(axis=0)
                yield x, y, value
            return
        xy = np.concatenate([np.empty((0, 2)), *shapes])
    elif isinstance(artist, Line2D):
        xy = np.array(artist.get_xydata(), dtype=float)
    else:
        xy = artist.get_patch_transform().transform(artist.get_path().vertices)
    if not isinstance(artist, Collection):  # a rule across the axes has one coordinate only
        in_data = artist.get_transform().contains_branch_separately(ax.transData)
        xy = np.where(in_data, xy, np.nan)
    for x, y in xy:
        if np.isfinite(x) or np.isfinite(y):
            yield x, y, np.nan


_SYMBOLS = {"sigma": "σ", "tau": "τ", "Delta": "Δ", "infty": "∞", "lambda": "λ", "beta": "β"}


def _plain(label: str) -> str:
    """A label without its TeX, for a spreadsheet. An escaped dollar is the user's own."""

    def strip(maths: re.Match[str]) -> str:
        named = re.sub(r"\\([a-zA-Z]+) ?", lambda m: _SYMBOLS.get(m[1], m[1]), maths[1])
        return re.sub(r"mathrm|[{}\\]", "", named)

    text = re.sub(r"(?<!\\)\$(.+?)\$", strip, label)
    return text.replace("\\$", "$").replace("\n", " ").replace("\u200b", "")
