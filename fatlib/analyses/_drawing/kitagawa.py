"""The Kitagawa diagram: strength against defect size, with the line and El Haddad's curve."""

import numpy as np
from matplotlib.axes import Axes

from fatlib import plots
from fatlib._checks import Floats
from fatlib.analyses._drawing.canvas import Canvas
from fatlib.analyses._outcome import Outcome, Subject


def diagram(canvas: Canvas, found: Outcome, subject: Subject) -> None:
    [ax] = canvas.panels(1, 4.6)
    flawed = found.tables["points"].query("size > 0")
    sizes = np.geomspace(flawed["size"].min() / 1.5, flawed["size"].max() * 1.5, 60)
    if found.results["slope"] is not None:
        _line(ax, found, sizes, subject.asked["confidence"])
    if curve := found.fits["el_haddad"]:
        ax.plot(sizes, curve.strength(sizes), label="El Haddad's curve", **plots.line_style(1))
    for runout, part in flawed.groupby("runout"):
        label, marker, fill = ("Run-outs", "^", "w") if runout else ("Tests", "o", "k")
        style = {"color": "k", "markerfacecolor": fill, "markersize": 4, "marker": marker}
        plots.points(ax, part["size"], part.strength, label, 0, None, gid=subject.origin, **style)
    strength = f"{found.fits['strength'].capitalize()} [{plots.literal(subject.unit)}]"
    plots.log_axes(ax, f"Defect {found.fits['size']} [µm]", strength)
    canvas.legend()


def _line(ax: Axes, found: Outcome, sizes: Floats, confidence: float) -> None:
    """With its confidence band, and the two usual slopes through it at the median size."""
    fit, middle = found.fits["fit"], found.results["strength"]
    low, high = np.transpose([fit.strength_interval(size, confidence) for size in sizes])
    ax.fill_between(sizes, low, high, alpha=0.15, label=f"{100 * confidence:g} % confidence band")
    ax.plot(sizes, fit.strength(sizes), label="Line", **plots.line_style(0))
    near = np.array([0.5, 2])
    for name, slope, dashes in [("−1/6", -1 / 6, "-."), ("−1/2", -1 / 2, ":")]:
        rule = middle["size"] * near, middle["median"] * near**slope
        ax.plot(*rule, color="0.35", linestyle=dashes, label=f"Slope {name}")
