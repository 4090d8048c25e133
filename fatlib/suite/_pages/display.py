"""Showing prose and pictures in a notebook."""

from __future__ import annotations

import base64
from html import escape
from typing import Any

from IPython import get_ipython
from IPython.display import display


def show_html(html: str, role: str = "", **metadata: Any) -> None:
    """Display HTML that Jupyter will not search for maths. ``role`` places it in a page."""
    wrapped = f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'
    display({"text/html": wrapped}, metadata=metadata | ({"role": role} if role else {}), raw=True)


def say(text: str) -> None:
    """Show a paragraph of plain text in a notebook.

    Parameters
    ----------
    text : str
        It is not taken as Markdown or HTML. With an f-string, a quoted result cannot go stale.

    Examples
    --------
    >>> say(f"The slope is {7.348:.2f}.")  # doctest: +ELLIPSIS
    {'text/html': ...The slope is 7.35...}
    """
    show_html(f"<p>{escape(text)}</p>")


def show_png(png: bytes, alt: str) -> None:
    width = int.from_bytes(png[16:20]) * 2 // 3  # sharp on a dense screen
    display(
        {"image/png": base64.b64encode(png).decode(), "text/plain": alt},
        metadata={"image/png": {"alt": alt, "width": width}},
        raw=True,
    )


def cell_number() -> int:
    """The execution count of the running cell, by which a page can be linked to it."""
    shell = get_ipython()
    return max(len(shell.history_manager.input_hist_raw) - 1, 0) if shell else 0
