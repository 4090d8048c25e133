"""A staircase test in its order, and the fraction that failed at each level."""

import numpy as np
from matplotlib.axes import Axes

from fatlib import plots
from fatlib.analyses._drawing.canvas import Canvas
from fatlib.analyses._outcome import Outcome, Subject


def sequence(canvas: Canvas, found: Outcome, subject: Subject) -> None:
    left, *others = canvas.panels(2, 3.7)
    tests, earlier = found.tables["tests"], len(left.lines)
    label = f"{subject.stress.capitalize()} [{plots.literal(subject.unit)}]"
    plots.staircase(left, tests.stress, tests.failed, label)
    for line in left.lines[earlier:]:
        line.set(gid=subject.origin)
    left.axhline(found.results["mean"], color="0.4", linestyle=":", label="_Limit")
    order = "in order" if tests.attrs["is_in_order"] else "by level"
    canvas.title(0, f"The tests {order}, and the fatigue limit")
    for right in others:
        _probabilities(right, found, subject)
        right.set(xlabel=label, ylabel="Failure probability")
        canvas.title(1, "The fraction that failed at each level")


def _probabilities(ax: Axes, found: Outcome, subject: Subject) -> None:
    failed = found.tables["tests"].groupby("stress").failed.mean()
    plots.points(ax, failed.index, failed, "Each level", color="k", gid=subject.origin)
    if probit := found.fits.get("probit"):
        stress = np.linspace(0.97 * failed.index.min(), 1.03 * failed.index.max(), 200)
        ax.plot(stress, probit.probability(stress), label="Probit fit")
    if None not in (ends := found.results["mean_interval"]):
        label = "Confidence interval of the limit"
        ax.plot(ends, [0.5, 0.5], "|-", color="0.3", linewidth=1, label=label)
    ax.set(ylim=(-0.05, 1.45), yticks=np.linspace(0, 1, 5))
    ax.legend(loc="upper left", fontsize="small")
