"""Where a figure is drawn: on the caller's axes, on their empty figure, or on a new figure."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fatlib import InputError

Place = Axes | Sequence[Axes] | np.ndarray | Figure | None


class Canvas:
    """``figure`` is None for the caller's axes, whose figure is not ours to lay out."""

    def __init__(self, place: Place) -> None:
        self._place = place
        self.figure: Figure | None = None
        self.axes: list[Axes] = []

    def panels(self, count: int, height: float, share_y: bool = False) -> list[Axes]:
        """``count`` axes, or just one if the caller gave just one. ``height`` is in inches."""
        if self._place is None or isinstance(self._place, Figure):
            self.figure = _empty_figure(self._place)
            self.figure.set_size_inches(6.4 if count == 1 else 9.0, height)
            self.figure.set_layout_engine("constrained")
            self.axes = list(self.figure.subplots(1, count, squeeze=False, sharey=share_y).flat)
            return self.axes
        self.axes = list(np.asarray(self._place, dtype=object).flat)
        if not all(isinstance(ax, Axes) for ax in self.axes):
            raise InputError(
                "ax must be matplotlib axes or an empty figure. To choose among an analysis's "
                "figures, give name=."
            )
        if len(self.axes) not in (1, count):
            wanted = "one" if count == 1 else f"{count}, or one for its main panel"
            raise InputError(f"{len(self.axes)} axes were given, but this figure takes {wanted}.")
        return self.axes

    def title(self, panel: int, text: str) -> None:
        """With the panel's letter, if there are several."""
        self.axes[panel].set_title(f"({'abc'[panel]}) {text}" if len(self.axes) > 1 else text)

    def legend(self, *entries: Any, columns: int = 3) -> None:
        """Above the panels, or inside the caller's first. ``entries`` are handles and labels."""
        entries = entries or self.axes[0].get_legend_handles_labels()
        if self.figure:
            self.figure.legend(
                *entries, loc="outside upper center", ncols=columns, fontsize="small"
            )
        else:
            self.axes[0].legend(*entries, fontsize="small")


def _empty_figure(given: Figure | None) -> Figure:
    if given is None:
        from matplotlib import pyplot  # so that pyplot.show() and a notebook know of the figure

        return pyplot.figure()
    if any(ax.has_data() for ax in given.axes):
        raise InputError("The figure is not empty. Give the axes on which to draw instead.")
    given.clear()
    return given
