"""Calculated against tested lives, for each critical-plane criterion."""

from fatlib import plots
from fatlib.analyses._drawing.canvas import Canvas
from fatlib.analyses._outcome import Outcome, Subject


def comparison(canvas: Canvas, found: Outcome, subject: Subject) -> None:
    axes = canvas.panels(len(found.fits), 3.5)
    criteria = list(found.fits) if len(axes) > 1 else [found.results["best"]]
    failed = found.tables["lives"].query("not runout")
    for panel, (ax, name) in enumerate(zip(axes, criteria, strict=True)):
        series = {kind: (part.cycles, part[name]) for kind, part in failed.groupby("kind")}
        plots.life_comparison(ax, series)
        for line in ax.lines[-len(series) :]:
            line.set(gid=subject.origin)
        canvas.title(panel, f"{name}: T = {found.fits[name].T:.2f}")
    canvas.legend()
