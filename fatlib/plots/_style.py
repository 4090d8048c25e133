"""A style for publication: series that differ by more than colour, and readable log axes."""

from __future__ import annotations

import io
from typing import Any

import matplotlib.style
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter, Locator, MaxNLocator, NullLocator
from numpy.typing import ArrayLike

from fatlib import InputError

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
_DASHES = ["-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 3)), (0, (1, 3))]
_MARKERS = "os^DvPX<"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_STYLE: Any = {
    "axes.prop_cycle": cycler(color=_COLOURS) + cycler(linestyle=_DASHES),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "grid.color": "0.9",
    "font.size": 10,
    "legend.fontsize": 8.5,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
    "legend.handlelength": 2.6,
    "lines.markersize": 5.5,
    "savefig.dpi": 150,
    "svg.hashsalt": "fatlib",
}
_SMALL: Any = {
    "font.size": 8,
    "legend.fontsize": 7,
    "legend.handlelength": 1.9,
    "legend.handletextpad": 0.4,
    "legend.labelspacing": 0.25,
    "legend.borderaxespad": 0.1,
    "legend.borderpad": 0.2,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.8,
    "savefig.dpi": 220,
}


class _Figure(Figure):
    """A figure that is displayed only if it is the last line of a notebook cell."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=100)
        return buffer.getvalue()


def figure(
    columns: int = 1, rows: int = 1, *, height: float = 3.9, **subplots: Any
) -> tuple[Figure, Any]:
    """Make a figure and its axes in fatlib's style.

    This resets matplotlib's settings (``rcParams``) for the whole process, so that no local
    configuration changes a result. To keep your settings, make the axes with ``plt.subplots`` and
    pass them to the other functions here.

    The figure does not belong to pyplot, so ``plt.show()`` does not show it. Put it on the last
    line of a notebook cell, or call its ``savefig``.

    Parameters
    ----------
    columns, rows : int
        The number of panels across and down.
    height : float
        The height of one row, in inches.
    **subplots
        Keywords for matplotlib's ``subplots``, such as ``sharey=True``.

    Returns
    -------
    fig : matplotlib.figure.Figure
        The figure.
    axes : Axes or list of Axes
        The axes of a single panel, or a flat list of them, row by row.

    Examples
    --------
    >>> from fatlib import plots
    >>> fig, (left, right) = plots.figure(columns=2, sharey=True)
    >>> fig.get_size_inches().tolist()
    [9.0, 3.9]
    """
    matplotlib.style.use(["default", _STYLE])
    fig = _Figure(figsize=(6.4 if columns == 1 else 9.0, height * rows), layout="constrained")
    axes = fig.subplots(rows, columns, squeeze=False, **subplots).ravel().tolist()
    return fig, axes if len(axes) > 1 else axes[0]


def thumbnail() -> tuple[Figure, Axes]:
    """Make a small figure whose lettering can be read on a card of the report.

    Like ``figure``, it resets matplotlib's settings for the whole process.

    Returns
    -------
    fig : matplotlib.figure.Figure
        The figure.
    ax : matplotlib.axes.Axes
        Its axes.

    Examples
    --------
    >>> from fatlib import plots
    >>> fig, ax = plots.thumbnail()
    >>> fig.get_size_inches().tolist()
    [2.6, 2.35]
    """
    matplotlib.style.use(["default", _STYLE, _SMALL])
    fig = _Figure(figsize=(2.6, 2.35), layout="constrained")
    return fig, fig.subplots()


def log_axes(ax: Axes, xlabel: str, ylabel: str, which: str = "xy") -> None:
    """Label both axes, and make them logarithmic with ticks that suit their range.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    xlabel, ylabel : str
        The labels of the axes, with their units.
    which : {"xy", "x", "y"}
        The axes that become logarithmic.

    Examples
    --------
    >>> from fatlib import plots
    >>> fig, ax = plots.figure()
    >>> plots.log_axes(ax, "Life [cycles]", "Stress amplitude [MPa]", which="x")
    >>> ax.get_xscale(), ax.get_yscale()
    ('log', 'linear')
    """
    if not set(which) <= {"x", "y"}:
        raise InputError(f'which must be "xy", "x" or "y", not {which!r}.')
    ax.set(xlabel=xlabel, ylabel=ylabel, **{f"{name}scale": "log" for name in which})
    for axis in (getattr(ax, f"{name}axis") for name in which):
        axis.set_major_locator(_LogTicks())
        axis.set_major_formatter(_LogLabels())
        axis.set_minor_locator(NullLocator())


def sketch(ax: Axes, xlabel: str, ylabel: str) -> None:
    """Label both axes and remove their ticks and grid, for a schematic diagram.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    xlabel, ylabel : str
        The labels of the axes.

    Examples
    --------
    >>> from fatlib import plots
    >>> fig, ax = plots.figure()
    >>> plots.sketch(ax, "log size", "log strength")
    >>> len(ax.get_xticks())
    0
    """
    ax.set(xlabel=xlabel, ylabel=ylabel, xticks=[], yticks=[])
    ax.grid(False)


def points(
    ax: Axes,
    x: ArrayLike,
    y: ArrayLike,
    label: str,
    index: int = 0,
    error: ArrayLike | None = None,
    **style: Any,
) -> None:
    """Draw test points as markers, with optional error bars.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    x, y : array_like
        The coordinates, in the units of the axes.
    label : str
        The name in the legend.
    index : int
        The number of the series, from 0, which selects its colour and its marker or dashes.
    error : array_like, optional
        Half the length of each point's vertical bar, in the unit of ``y``. NaN gives no bar.
    **style
        Keywords for matplotlib's ``plot``, such as ``color`` or ``markersize``.

    Examples
    --------
    >>> from fatlib import plots
    >>> fig, ax = plots.figure()
    >>> plots.points(ax, [100, 400], [158, 137], "One pit", error=[5, 9.5])
    >>> ax.get_legend_handles_labels()[1]
    ['One pit']
    """
    style = {"marker": _MARKERS[index % len(_MARKERS)], "color": f"C{index}", "zorder": 3, **style}
    ax.plot(x, y, linestyle="none", label=label, **style)
    if error is not None:
        x, y, error = (np.asarray(values, dtype=float) for values in (x, y, error))
        known = np.isfinite(error)
        ends = (y - error)[known], (y + error)[known]
        bars: dict[str, Any] = {
            "linewidth": 1,
            "label": f"_Bars of {label}",
            "gid": style.get("gid"),
        }
        ax.vlines(x[known], *ends, style["color"], **bars)


def line_style(index: int) -> dict[str, Any]:
    """Choose the colour and the dashes of a series.

    When a colour is used a second time, it has different dashes.

    Parameters
    ----------
    index : int
        The number of the series, from 0.

    Returns
    -------
    dict
        The keywords ``color`` and ``linestyle`` for matplotlib's ``plot``.

    Examples
    --------
    >>> from fatlib import plots
    >>> plots.line_style(1)
    {'color': 'C1', 'linestyle': '--'}
    """
    dashes = index + index // len(_COLOURS)
    return {"color": f"C{index}", "linestyle": _DASHES[dashes % len(_DASHES)]}


def literal(text: object, most: int = 40) -> str:
    """Turn any text into a label that matplotlib draws as it is written.

    Dollar signs do not start a formula, and a leading underscore does not hide a legend entry.

    Parameters
    ----------
    text : object
        The text, such as the name of a group in a user's file.
    most : int
        The largest number of characters. Longer text is cut, and ends with an ellipsis.

    Returns
    -------
    str
        The label.

    Examples
    --------
    >>> from fatlib import plots
    >>> plots.literal("Batch 7, shot peened", most=13)
    'Batch 7, sho…'
    """
    label = " ".join(str(text).split())
    label = label if len(label) <= most else f"{label[: most - 1]}…"
    label = label.replace("$", r"\$")
    return f"\u200b{label}" if label.startswith("_") else label  # a legend hides "_name"


class _LogTicks(Locator):
    def __call__(self) -> list[float]:
        assert self.axis is not None
        low, high = sorted(self.axis.get_view_interval())
        low = max(low, 1e-300)
        span = np.log10(high / low)
        if span < 0.75:
            return [t for t in MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(low, high) if t > 0]
        decades = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
        steps = (1, 2, 3, 5) if span < 1.3 else (1, 2, 5) if span < 2.2 else (1,)
        every = int(span // 9) + 1
        ticks = [step * 10.0**decade for decade in decades if decade % every == 0 for step in steps]
        return [tick for tick in ticks if low * 0.999 <= tick <= high * 1.001]

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        if not (np.isfinite([v0, v1]).all() and min(v0, v1) > 0):
            return 1.0, 10.0
        return (v0 / 1.2, v1 * 1.2) if v0 == v1 else (v0, v1)


class _LogLabels(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        if min(self._ticks) >= 1e-3 and max(self._ticks) <= 2e4:
            return f"{x:g}"
        mantissa, exponent = f"{x:.3e}".split("e")
        power = f"10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
        return power if float(mantissa) == 1 else f"{float(mantissa):g}×{power}"

    _ticks: tuple[float, ...] = (1.0,)

    def format_ticks(self, values: list[float]) -> list[str]:
        self._ticks = tuple(values) or (1.0,)
        return [self(value) for value in values]
