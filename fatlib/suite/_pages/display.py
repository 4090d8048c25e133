"""Showing prose, figures and sliders in a notebook, live or headless."""

import base64
import inspect
from collections.abc import Callable
from html import escape
from typing import Any

from IPython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure

from fatlib.suite._pages.figure_files import render


def show_html(html: str, role: str = "", **metadata: Any) -> None:
    """Display HTML that Jupyter will not search for maths. ``role`` places it in a page."""
    wrapped = f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'
    display({"text/html": wrapped}, metadata=metadata | ({"role": role} if role else {}), raw=True)


def say(text: str) -> None:
    """Show a paragraph of plain prose. With an f-string, a quoted result cannot go stale."""
    show_html(f"<p>{escape(text)}</p>")


def show_png(png: bytes, alt: str) -> None:
    width = int.from_bytes(png[16:20]) * 2 // 3  # sharp on a dense screen
    display(
        {"image/png": base64.b64encode(png).decode(), "text/plain": alt},
        metadata={"image/png": {"alt": alt, "width": width}},
        raw=True,
    )


def explore(function: Callable[..., Figure], /, **sliders: Any) -> None:
    """Redraw ``function``'s figure as sliders move: ``name=(least, most, step)`` for each.

    With nobody at the keyboard, it is drawn once with its defaults, so that an error is an error
    and the page gets a picture. The function's docstring is the picture's alternative text.
    """
    alt = inspect.getdoc(function) or function.__name__

    def draw(**values: Any) -> None:
        show_png(render(function(**values), "png"), alt)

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


def cell_number() -> int:
    """The execution count of the running cell, by which a page can be linked to it."""
    shell = get_ipython()
    return max(len(shell.history_manager.input_hist_raw) - 1, 0) if shell else 0
