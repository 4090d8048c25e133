"""Failure probability against life, with each fitted distribution."""

from fatlib import plots
from fatlib.analyses._drawing.canvas import Canvas
from fatlib.analyses._outcome import Outcome, Subject


def distributions(canvas: Canvas, found: Outcome, subject: Subject) -> None:
    [ax] = canvas.panels(1, 3.9)
    tests = found.tables["tests"]
    laws = {title: fit.law for title, fit in found.fits.items()}
    plots.life_shares(ax, tests.cycles, tests.runout, laws, "Failures", gid=subject.origin)
    label = f"{100 * subject.asked['confidence']:g} % confidence intervals"
    for p, key in [(0.5, "median"), (found.results["probability"], "quantile")]:
        if None not in (ends := found.results[f"{key}_interval"]):
            ax.plot(ends, [p, p], "|-", color="0.3", linewidth=1, markersize=9, label=label)
            label = f"_{key} interval"
    plots.log_axes(ax, "Life $N$ [cycles]", "Failure probability", "x")
    ax.legend(loc="upper left", fontsize="small")
