"""A figure with sliders in a live notebook, and a still picture of it in a headless one."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

from IPython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure

from fatlib.suite._pages.display import show_png
from fatlib.suite._pages.exhibits import write_origins
from fatlib.suite._pages.figure_files import render


def explore(function: Callable[..., Figure], /, **sliders: Any) -> None:
    """Show sliders, and redraw a figure as they move.

    If the notebook runs without a user, the figure is drawn once with the function's defaults.
    A line below the figure says that its data are derived. To mark a series otherwise, give it the
    ``gid`` "printed" (which means published), "independent" or "simulated".

    Parameters
    ----------
    function : function
        Takes each slider's value by name, and returns a matplotlib figure. Its defaults are the
        starting values, and its docstring is the picture's alternative text.
    **sliders : (least, most, step)
        The range of each slider.

    Examples
    --------
    >>> from fatlib import plots
    >>> def sn_line(slope=5.0):
    ...     figure, ax = plots.figure()
    ...     ax.loglog([1e4, 1e7], [200, 200 * 1e3 ** (-1 / slope)])
    ...     return figure
    >>> explore(sn_line, slope=(3.0, 12.0, 0.5))  # doctest: +ELLIPSIS
    {'image/png': ...}
    """
    alt = inspect.getdoc(function) or function.__name__

    def draw(**values: Any) -> None:
        figure = function(**values)
        if not figure.get_supxlabel():  # the origin would replace the user's own label
            write_origins(figure, "derived")
        show_png(render(figure, "png"), alt)

    if not _is_live():
        draw()
        return

    import ipywidgets

    defaults = {name: p.default for name, p in inspect.signature(function).parameters.items()}
    controls = {}
    for name, (least, most, step) in sliders.items():
        slider = ipywidgets.IntSlider if isinstance(step, int) else ipywidgets.FloatSlider
        controls[name] = slider(
            defaults[name],
            min=min(least, defaults[name]),
            max=max(most, defaults[name]),
            step=step,
            description=name,
            continuous_update=False,
            style={"description_width": "9em"},
            layout={"width": "32em"},
        )
    display(ipywidgets.VBox([*controls.values(), ipywidgets.interactive_output(draw, controls)]))


def _is_live() -> bool:
    """A front end with a person behind it allows input; papermill and nbval do not."""
    kernel = getattr(get_ipython(), "kernel", None)
    return bool(kernel and kernel.get_parent().get("content", {}).get("allow_stdin"))
