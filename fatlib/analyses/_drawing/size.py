"""The size effect: each size's S-N line, and strength against size."""

import numpy as np

from fatlib import plots
from fatlib._numerals import about
from fatlib.analyses._drawing.canvas import Canvas
from fatlib.analyses._outcome import Outcome, Subject

_MOST_SIZES = 7  # that each get a colour; of more, only the extremes get a line


def curves(canvas: Canvas, found: Outcome, subject: Subject) -> None:
    [ax] = canvas.panels(1, 4.4)
    tests, law, measure = found.tables["tests"], found.fits["fit"].law, found.fits["measure"]
    sizes = np.unique(tests["size"])
    if len(sizes) <= _MOST_SIZES:
        lines = [(size, f"_Fit, {measure.show(size)}") for size in sizes]
        series = [(measure.show(size), part) for size, part in tests.groupby("size")]
    else:
        lines = [(size, f"Fit, {measure.show(size)}") for size in sizes[[0, -1]]]
        series = [("Tests", tests)]
    ends = [tests.cycles.min() / 2, tests.cycles.max() * 2]
    for i, (size, label) in enumerate(lines):
        median = law.strength(ends, measure.length(size))
        ax.plot(ends, median, linewidth=1, label=label, **plots.line_style(i))
    stress, unit = subject.stress.capitalize(), plots.literal(subject.unit)
    for i, (label, part) in enumerate(series):
        points = part.stress, part.cycles, part.runout
        plots.sn_tests(ax, *points, label, i, stress, unit=unit, gid=subject.origin)
    canvas.legend()


def strength(canvas: Canvas, found: Outcome, subject: Subject) -> None:
    [ax] = canvas.panels(1, 4.2)
    tests, fit, measure = found.tables["tests"], found.fits["fit"], found.fits["measure"]
    life, target = found.results["reference_cycles"], subject.asked.get("target")
    smallest, largest = tests["size"].min(), tests["size"].max()
    reach = [smallest / 2**measure.dimensions, largest * 3**measure.dimensions, target or smallest]
    sizes = np.geomspace(min(reach), max(reach), 60)
    lengths = measure.length(sizes)
    ax.plot(sizes, fit.law.strength(life, lengths), label="Multifractal law", **plots.line_style(0))
    ax.plot(sizes, fit.power_strength(life, lengths), label="Power law", **plots.line_style(1))
    if found.results["intervals"]["l_ch"][1] is not None:
        asymptote = fit.law.strength(life, np.inf)
        ax.axhline(asymptote, label="Multifractal asymptote", **plots.line_style(2))
    if target:
        ax.axvline(target, color="0.4", linestyle=":", label="Target")
    failures = tests[~tests.runout]
    points = failures["size"], failures.strength
    plots.points(ax, *points, "Failures", color="k", markersize=4, gid=subject.origin)
    plots.log_axes(
        ax,
        f"{measure.name.capitalize()} [{measure.unit}]",
        f"{subject.stress.capitalize()} [{plots.literal(subject.unit)}]",
    )
    canvas.title(0, f"At {about(life)} cycles")
    canvas.legend()
