"""The figures of the analyses. ``Outcome.plot`` imports this package, and with it matplotlib.

Nothing here sets a style: a figure takes whichever one the caller has chosen.
"""

from collections.abc import Callable

from matplotlib.axes import Axes

from fatlib import InputError
from fatlib.analyses._drawing import (
    damage,
    defects,
    kitagawa,
    lives,
    multiaxial,
    size,
    sn,
    staircase,
)
from fatlib.analyses._drawing.canvas import Canvas, Place
from fatlib.analyses._outcome import Outcome, Subject

# Each kind's figures by name, the main one first.
_FIGURES: dict[str, dict[str, Callable[[Canvas, Outcome, Subject], None]]] = {
    "defects": {"kitagawa": defects.limits},
    "history": {"damage": damage.spectrum, "history": damage.record},
    "kitagawa": {"kitagawa": kitagawa.diagram},
    "lives": {"lives": lives.distributions},
    "multiaxial": {"lives": multiaxial.comparison},
    "size": {"curves": size.curves, "strength": size.strength},
    "sn": {"sn": sn.curves},
    "spectrum": {"damage": damage.spectrum},
    "staircase": {"staircase": staircase.sequence},
}


def draw(found: Outcome, subject: Subject, place: Place, name: str) -> Axes | list[Axes]:
    figures = _FIGURES[subject.kind]
    if name and name not in figures:
        raise InputError(
            f"The analysis {subject.kind} has no figure {name!r}. Choose from {list(figures)}."
        )
    canvas = Canvas(place)
    figures[name or next(iter(figures))](canvas, found, subject)
    return canvas.axes if len(canvas.axes) > 1 else canvas.axes[0]
