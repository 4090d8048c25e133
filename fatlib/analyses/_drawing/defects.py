"""The fatigue limits of pitted series against pit diameter, with the weakest-link model."""

import numpy as np

from fatlib import plots
from fatlib.analyses._drawing.canvas import Canvas
from fatlib.analyses._outcome import Outcome, Subject

_MOST_COUNTS = 6  # of pits, that each get a curve


def limits(canvas: Canvas, found: Outcome, subject: Subject) -> None:
    [ax] = canvas.panels(1, 4.2)
    model, pitted, origin = found.fits["model"], found.tables["pitted"], subject.origin
    diameters = np.geomspace(pitted.diameter.min() / 1.3, pitted.diameter.max() * 1.1, 14)
    if thickness := subject.asked.get("thickness"):  # in mm, of which a pit may reach a quarter
        diameters = diameters[diameters < 500 * thickness]
    series = list(pitted.groupby("count"))
    for i, (count, part) in enumerate(series[:_MOST_COUNTS]):
        if model:
            plots.pit_limits(ax, model, diameters, diameters, count, i, f"Model, {count:g}")
        plots.points(ax, part.diameter, part.limit, f"Count {count:g}", i, gid=origin)
    if len(series) > _MOST_COUNTS:
        rest = pitted[pitted["count"] >= series[_MOST_COUNTS][0]]
        plots.points(ax, rest.diameter, rest.limit, "More pits", _MOST_COUNTS, gid=origin)
    if model and model.smooth_volume:
        ax.axhline(model.limit(0, 0), color="0.4", linestyle="-", label="Polished", gid=origin)
    plots.log_axes(ax, "Pit diameter [µm]", f"Fatigue limit [{plots.literal(subject.unit)}]")
    canvas.legend()
