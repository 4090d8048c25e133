"""Standard diagrams of fatigue analysis, each drawn on axes that the caller provides."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from numpy.typing import ArrayLike

from fatlib._checks import lives, positive
from fatlib.plots._style import line_style, log_axes, points

if TYPE_CHECKING:
    from fatlib.defects import Model
    from fatlib.lives import Distribution
    from fatlib.pit import Field

_ARROW = Path([(0, 0), (1, 0), (0.7, 0.18), (1, 0), (0.7, -0.18)], [1, 2, 1, 2, 2])


def sn_tests(
    ax: Axes,
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    label: str = "Tests",
    index: int = 0,
    measure: str = r"Stress amplitude $\sigma_a$",
    *,
    unit: str = "MPa",
    **style: Any,
) -> None:
    """Draw fatigue tests on logarithmic S-N axes. A run-out is an open marker with an arrow.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    stress : array_like
        The stress of each test, in ``unit``.
    cycles : array_like
        The number of cycles of each test, to failure or to run-out.
    runout : array_like of bool, optional
        True for a run-out: a test that was stopped before failure, whose life is right-censored. By
        default every test is a failure.
    label : str
        The name in the legend.
    index : int
        The number of the series, from 0, which selects its colour and its marker or dashes.
    measure : str
        The name of the stress, for the label of the vertical axis.
    unit : str
        The unit of stress, for the same label. The values are not converted.
    **style
        Keywords for matplotlib's ``plot``, such as ``color`` or ``markersize``.

    Examples
    --------
    >>> from fatlib import plots
    >>> fig, ax = plots.figure()
    >>> plots.sn_tests(ax, [200, 150, 100], [1e5, 8e5, 1e7], runout=[0, 0, 1])
    >>> ax.get_legend_handles_labels()[1]
    ['Tests', 'Run-out']
    """
    stress, (life, runout) = np.asarray(stress), lives(cycles, runout)
    points(ax, life[~runout], stress[~runout], label, index, **style)
    if runout.any():
        x, y = life[runout], stress[runout]
        points(ax, x, y, f"_Run-outs of {label}", index, **style, markerfacecolor="w")
        arrow: dict[str, Any] = {
            "marker": _ARROW,
            "markersize": 24,
            "markerfacecolor": "none",
            "zorder": 2.5,
        }
        points(ax, x, y, "_Arrows", index, **style | arrow)
    # The legend has one entry for the run-outs of all series, after the others. It is an arrow
    # with no points.
    keys = [
        line for line in ax.lines if line.get_marker() is _ARROW and not np.size(line.get_xdata())
    ]
    for key in keys:
        key.remove()
    if keys or runout.any():
        points(ax, [], [], "Run-out", color="k", marker=_ARROW, markersize=20, fillstyle="none")
    log_axes(ax, "Life $N$ [cycles]", f"{measure} [{unit}]")


def life_shares(
    ax: Axes,
    cycles: ArrayLike,
    runout: ArrayLike | None,
    laws: dict[str, Distribution],
    label: str = "Tests",
    **style: Any,
) -> None:
    """Draw failure probability against life: the tests' median ranks, and fitted distributions.

    The probability axis is linear. The scale and the label of the life axis are left to you.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    cycles : array_like
        The number of cycles of each test, to failure or to run-out.
    runout : array_like of bool or None
        True for a run-out. None means that every test is a failure.
    laws : dict of lives.Distribution
        The distributions to draw, by their names in the legend.
    label : str
        The name of the tests in the legend.
    **style
        Keywords for matplotlib's ``plot``, such as ``color`` or ``markersize``.

    Examples
    --------
    >>> from fatlib import lives, plots
    >>> cycles = [1.2e5, 1.9e5, 2.6e5, 3.4e5, 5.1e5]
    >>> fig, ax = plots.figure()
    >>> plots.life_shares(ax, cycles, None, {"Weibull": lives.fit("weibull", cycles).law})
    >>> ax.get_legend_handles_labels()[1]
    ['Weibull', 'Tests']
    """
    from fatlib.lives import median_ranks

    life, share = median_ranks(cycles, runout)
    span = np.geomspace(0.8 * life[0], 1.15 * np.max(np.asarray(cycles)), 60)
    for name, law in laws.items():
        ax.plot(span, law.cdf(span), label=name)
    style = {"color": "k", "markersize": 4, **style}
    points(ax, life, share, label, **style)
    ax.set(ylabel="Failure probability", ylim=(0, 1))


def life_comparison(
    ax: Axes,
    series: dict[str, tuple[ArrayLike, ArrayLike]],
    band: float = 3,
    *,
    spanning: ArrayLike = (),
    **names: str,
) -> None:
    """Draw calculated against tested lives on logarithmic axes, with a scatter band.

    Call ``ax.legend()`` afterwards to show the names of the series.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    series : dict of tuple
        The tested and the calculated lives of each series, in cycles, by its name in the legend.
    band : float
        The factor on life that the band covers on each side of perfect agreement.
    spanning : array_like
        Further lives, in cycles, that the axes must include, so that panels can share a scale.
    **names
        ``xlabel`` and ``ylabel``, to replace the labels of the axes.

    Examples
    --------
    >>> from fatlib import plots
    >>> fig, ax = plots.figure()
    >>> plots.life_comparison(ax, {"C2": ([1e5, 1e6], [2e5, 8e5])}, band=2)
    >>> ax.get_legend_handles_labels()[1]
    ['Factor of 2', 'C2']
    """
    parts = *series.values(), spanning
    every = np.concatenate([np.ravel(np.asarray(part, dtype=float)) for part in parts])
    positive("life", every)
    ends = np.array([every.min() / 2, every.max() * 2])
    edges = ends / band, ends * band
    ax.fill_between(ends, *edges, color="0.9", label=f"Factor of {band:g}", gid="derived")
    ax.plot(ends, ends, color="0.3", linestyle="-", linewidth=1, label="_Agreement", gid="derived")
    for i, (label, (tested, calculated)) in enumerate(series.items()):
        points(ax, tested, calculated, label, i)
    usual = {"xlabel": "Tested life [cycles]", "ylabel": "Calculated life [cycles]"}
    log_axes(ax, **usual | names)
    ax.set(xlim=ends, ylim=ends)


def staircase(
    ax: Axes, stress: ArrayLike, failed: ArrayLike, ylabel: str = "Stress [MPa]", tag: str = ""
) -> None:
    """Draw a staircase test, with crosses for failures and open circles for survivals.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    stress : array_like
        The stress of each test in the order of testing, in the unit that ``ylabel`` names.
    failed : array_like of bool
        True for a failure, and False for a survival.
    ylabel : str
        The label of the vertical axis.
    tag : str
        Text to append to each name in the legend, such as " (simulated)".

    Examples
    --------
    >>> from fatlib import plots
    >>> fig, ax = plots.figure()
    >>> plots.staircase(ax, [120, 110, 100, 110], [1, 1, 0, 0])
    >>> ax.get_legend_handles_labels()[1]
    ['Failed', 'Survived']
    """
    stress, failed = np.asarray(stress), np.asarray(failed, dtype=bool)
    order = np.arange(1, len(stress) + 1)
    ax.plot(order, stress, color="0.7", linestyle="-", linewidth=1, label=f"_Order{tag}")
    points(ax, order[failed], stress[failed], f"Failed{tag}", 1, marker="X", markersize=8)
    points(
        ax, order[~failed], stress[~failed], f"Survived{tag}", 0, markerfacecolor="w", markersize=7
    )
    ax.set(xlabel="Specimen", ylabel=ylabel)
    ax.locator_params(axis="x", integer=True)
    ax.margins(y=0.25)
    ax.legend(loc="upper right", ncols=2)


def pit_limits(
    ax: Axes,
    model: Model,
    x: ArrayLike,
    diameter: ArrayLike,
    count: ArrayLike,
    index: int,
    label: str,
) -> None:
    """Draw a model's median fatigue limit, in a band from 10 to 90 % failure probability.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    model : defects.Model
        The calibrated weakest-link model.
    x : array_like
        The horizontal coordinates, which are usually ``diameter`` or ``count``.
    diameter : array_like
        The pit diameter in µm, at each ``x`` or for all.
    count : array_like
        The number of pits on a specimen, at each ``x`` or for all.
    index : int
        The number of the series, from 0, which selects its colour and its marker or dashes.
    label : str
        The name in the legend.

    Examples
    --------
    >>> from fatlib import defects, pit, plots
    >>> model = defects.calibrate(defects.Pits(pit.solve(0.3)), [0, 400], [0, 1], [174, 137], m=22)
    >>> fig, ax = plots.figure()
    >>> diameter = [100, 200, 400, 800]
    >>> plots.pit_limits(ax, model, diameter, diameter, count=1, index=0, label="One pit")
    >>> ax.get_legend_handles_labels()[1]
    ['One pit']
    """
    low, high = (model.limit(diameter, count, p) for p in (0.1, 0.9))
    shade: dict[str, Any] = {"color": f"C{index}", "alpha": 0.13, "linewidth": 0}
    ax.fill_between(x, low, high, label=f"_{label}, 10 to 90 %", **shade)
    ax.plot(x, model.limit(diameter, count), label=label, **line_style(index))


def pit_section(
    ax: Axes, field: Field, radius: float = 1.0, within: tuple[float, str] | None = None
) -> Any:
    """Draw the largest principal stress around a pit, in the section perpendicular to the load.

    The colours show its ratio to the nominal stress, from 1 to 2.1. The horizontal axis is the
    distance from the pit's centre, and the vertical axis is depth. Label the axes yourself, and
    call ``ax.invert_yaxis()`` to put the surface at the top.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    field : pit.Field
        The result of ``pit.solve``.
    radius : float
        The pit's radius, in the unit of the axes, such as µm.
    within : tuple of (float, str), optional
        The depth of a layer in the same unit, and the surface that it follows: the pit's "wall",
        or the flat "face" of the specimen. Only that layer is coloured. By default
        the colours reach two radii from the wall.

    Returns
    -------
    matplotlib.collections.Collection
        The coloured mesh, to pass to ``colorbar``.

    Examples
    --------
    >>> from fatlib import pit, plots
    >>> fig, ax = plots.figure()
    >>> mesh = plots.pit_section(ax, pit.solve(0.3), radius=200, within=(50, "wall"))
    >>> bar = fig.colorbar(mesh, label="Stress / nominal stress")
    """
    depth, follows = (within[0] / radius, within[1]) if within else (2.0, "wall")
    outer = 1 + depth if follows == "wall" else 2.3
    rho = (outer ** np.linspace(0, 1, 11 if within else 25) ** 1.5)[:, None]
    steepest = np.arcsin(np.minimum(depth / rho if follows == "face" else 1.0, 1.0))
    phi = steepest * np.linspace(0, 1, 7 if follows == "face" else 25)
    rho, phi = np.broadcast_arrays(rho, phi)

    def middles(grid: Any) -> Any:
        return (grid[1:, 1:] + grid[:-1, :-1]) / 2

    stress = field.principal(middles(rho), middles(phi), np.pi / 2)
    x, z = radius * rho * np.cos(phi), radius * rho * np.sin(phi)
    arc = np.linspace(0, np.pi / 2, 30)
    ax.fill(
        [0, *radius * np.cos(arc)], [0, *radius * np.sin(arc)], "w", ec="k", zorder=3, label="_Pit"
    )
    ax.text(0.4 * radius, 0.45 * radius, "pit", ha="center", zorder=4)
    ax.set(aspect="equal", facecolor="0.9")
    ax.grid(False)
    style: dict[str, Any] = {"cmap": "viridis", "vmin": 1, "vmax": 2.1, "rasterized": True}
    return ax.pcolor(x, z, stress, label="_Stress", **style)
