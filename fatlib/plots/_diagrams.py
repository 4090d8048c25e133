"""Diagrams of the trade, each drawn on an axes that the caller owns."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from numpy.typing import ArrayLike

from fatlib._checks import lives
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
    """Tests on S-N axes. A run-out is an open mark with an arrow."""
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
    """Failure probability against life: the median ranks, and the curve of each distribution."""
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
    """Calculated against tested lives, as (tested, calculated) by label, with a scatter band.

    The axes also reach the lives in ``spanning``, so that panels can share a scale. ``xlabel``
    and ``ylabel`` rename the axes.
    """
    parts = *series.values(), spanning
    every = np.concatenate([np.ravel(np.asarray(part, dtype=float)) for part in parts])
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
    """A staircase in test order: crosses for failures, rings for survivals. ``tag`` ends labels."""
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
    """The model's median limit against ``x``, in the band that holds 80 % of specimens."""
    low, high = (model.limit(diameter, count, p) for p in (0.1, 0.9))
    shade: dict[str, Any] = {"color": f"C{index}", "alpha": 0.13, "linewidth": 0}
    ax.fill_between(x, low, high, label=f"_{label}, 10 to 90 %", **shade)
    ax.plot(x, model.limit(diameter, count), label=label, **line_style(index))


def pit_section(
    ax: Axes, field: Field, radius: float = 1.0, within: tuple[float, str] | None = None
) -> Any:
    """The stress across the load, out to two radii. Returns the colours, for a colour bar.

    ``within`` is a layer's depth and the surface that it follows; only that layer is coloured.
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
