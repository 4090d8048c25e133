"""A lesson as its notebook sees it: its data, its pictures, and the checks of its exercises."""

from __future__ import annotations

import base64
import json
import math
import zlib
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from IPython import get_ipython
from matplotlib.figure import Figure

from fatlib import InputError
from fatlib._numerals import about, significant
from fatlib.suite._ledger.workspace import Workspace
from fatlib.suite._pages import display
from fatlib.suite._pages.exhibits import show_figure
from fatlib.suite._pages.guard import Guard, guard_of
from fatlib.suite._pages.tables import Table

_RIGHT = "✓ right."
_DEFAULT_TOLERANCE = 0.01
# Between a result by hand and the library's. The lessons search on grids, which are no finer.
_COMPARISON_TOLERANCE = 2e-3


class Lesson:
    """The data, figures and exercises of one lesson notebook.

    Create one at the top of the notebook. Set the answer to each exercise with `expect`, and mark
    a student's answer with `check`. A wrong or missing answer never raises an error, so a lesson
    always runs to its end. The command ``fatlib teach`` makes a student's and a teacher's edition
    of the notebook, as docs/teaching.md describes.

    Examples
    --------
    >>> from fatlib.suite import Lesson
    >>> lesson = Lesson()
    >>> lesson.data("profiles/table03")["amplitude [MPa]"].tolist()
    [97.9, 89.0, 80.1, 75.7, 66.8, 62.3]

    A stress varies from 20 to 220 MPa, and exercise 1 asks for its amplitude. A notebook shows
    the key and the mark as formatted text; a plain Python prompt prints their HTML.

    >>> mistakes = {"That is the range.": 200}
    >>> lesson.expect(1, 100, mistakes, "Find the range first.")  # doctest: +ELLIPSIS
    {...Answer:</b> 100...}
    >>> lesson.check(1, 200)  # doctest: +ELLIPSIS
    {...not yet.</b> That is the range...}
    """

    def __init__(self) -> None:
        self._keys: dict[int, dict[str, Any]] = {}
        self._guard: Guard | None = None

    def data(self, name: str) -> pd.DataFrame:
        """Read the table ``data/<name>.csv``.

        The file is sought beside the notebook, then in the workspace, and then in fatlib itself.

        Parameters
        ----------
        name : str
            The path below ``data/`` without ``.csv``, such as ``"profiles/table03"``. Write it as
            a literal string, so that ``fatlib teach`` finds the table and hands it out.

        Returns
        -------
        pandas.DataFrame
            The table, with the column names and units of the file.

        Raises
        ------
        InputError
            If there is no such table.
        """
        for root in (Path(), Workspace.find().root, Workspace.shipped().root):
            if (path := root / "data" / f"{name}.csv").is_file():
                return pd.read_csv(path, encoding="utf-8-sig")
        raise InputError(f"There is no table data/{name}.csv. Check the name, or restore the file.")

    def show(self, figure: Figure, caption: str) -> None:
        """Display a figure with its caption, and write the origin of its data below it.

        Parameters
        ----------
        figure : matplotlib.figure.Figure
            The figure, such as one from `fatlib.plots.figure`. A series counts as derived unless
            its ``gid`` names another origin: "printed" (which means published), "independent" or
            "simulated".
        caption : str
            Plain text, which is also the alternative text of the picture.
        """
        show_figure(figure, caption, caption, "derived")

    def compare(self, pairs: Mapping[str, tuple[float, float]]) -> None:
        """Display a table of values calculated by hand beside those of the library.

        Parameters
        ----------
        pairs : mapping of str to (float, float)
            For the name of each quantity, its value by hand and its value from fatlib, in the
            same unit. The table calls them the same if they agree within 0.2 %.
        """
        rows = []
        for name, pair in pairs.items():
            same = "✓ yes" if math.isclose(*pair, rel_tol=_COMPARISON_TOLERANCE) else "✗ no"
            rows.append([name, *(significant(float(value)) for value in pair), same])
        header = ["Quantity", "By hand", "fatlib", "The same?"]
        display.show_html(Table("Your numbers and the library's.", header, rows, "derived").html())

    def expect(
        self,
        number: int,
        answer: Any,
        mistakes: Mapping[str, Any],
        hint: str,
        then: str = "",
        within: float = _DEFAULT_TOLERANCE,
        *,
        also: Mapping[str, Any] | None = None,
    ) -> None:
        """Set the key of an exercise, and display it for the teacher.

        Tag the cell ``key``, so that ``fatlib teach`` leaves it out of the student's edition.

        Parameters
        ----------
        number : int
            The number of the exercise.
        answer : float or list of float
            The right answer, in the unit that the exercise asks for.
        mistakes : mapping of str to float or list of float
            Common mistakes. Each key is a hint, and its value is the wrong answer that gets it.
        hint : str
            The hint for any other wrong answer.
        then : str, optional
            A remark that follows the right answer.
        within : float, default 0.01
            The relative tolerance. If it is 0.01 or more, an answer that is rounded to two
            significant digits is also accepted.
        also : mapping of str to float or list of float, optional
            Other answers that are right, such as those from another accepted method. Each key is
            the remark that follows its answer, in place of ``then``.

        Raises
        ------
        InputError
            If a value is not a finite number, or a mistake lies within twice the tolerance of a
            right answer.
        """
        right, wrong = _numbers(answer), {text: _numbers(v) for text, v in mistakes.items()}
        others = {text: _numbers(value) for text, value in (also or {}).items()}
        if right is None or None in wrong.values() or None in others.values():
            raise InputError(f"Exercise {number}: its answer and mistakes must be finite numbers.")
        for text, value in wrong.items():
            if any(_is_near(value, each, 2 * within) for each in [right, *others.values()]):
                raise InputError(
                    f"Exercise {number}: this mistake is too close to the right answer: {text}"
                )
        key = {"answer": right, "mistakes": wrong, "hint": hint, "then": then, "within": within}
        key["also"] = others
        self._keys[number] = key
        accepted = "".join(
            f"<p><b>Also right:</b> {_listed(value)}. {escape(text)}</p>"
            for text, value in others.items()
        )
        items = "".join(f"<li>{_listed(v)}: {escape(text)}</li>" for text, v in wrong.items())
        display.show_html(
            f"<p><b>Answer:</b> {_listed(right)}.</p>{accepted}"
            "<p>These are the common mistakes, each with its hint:</p>"
            f"<ul>{items}</ul>",
            key=key | {"number": number},
        )

    def unseal(self, sealed: str) -> None:
        """Load the keys of the exercises in a student's notebook.

        ``fatlib teach`` writes this call, so the author of a lesson does not need to. From then
        on, the lesson restores any of its variables that the student's own cells overwrite.

        Parameters
        ----------
        sealed : str
            The keys, as ``fatlib teach`` encoded them.

        Raises
        ------
        InputError
            If the text has been changed and cannot be decoded.
        """
        try:
            content = json.loads(zlib.decompress(base64.b64decode(sealed)))
        except (ValueError, zlib.error):
            raise InputError("This cell was changed. Undo that, or take a fresh copy.") from None
        self._keys = {key["number"]: key for key in content["keys"]}
        if shell := get_ipython():
            self._guard = guard_of(shell)
            self._guard.cells = content["cells"]

    def check(self, number: int, answer: Any) -> None:
        """Display whether an answer is right. A wrong one gets a hint, but never the solution.

        Parameters
        ----------
        number : int
            The number of the exercise, as given to `expect`.
        answer : float or list of float
            The student's answer. ``...`` or None means that there is no answer yet.
        """
        mark, text = self._mark(number, answer)
        display.show_html(f"<p><b>Exercise {number}: {mark}</b> {escape(text)}</p>")
        if self._guard and mark == _RIGHT:
            self._guard.restore()

    def _mark(self, number: int, answer: Any) -> tuple[str, str]:
        if answer is ... or answer is None:
            return "not answered yet.", "Put your answer in place of the three dots."
        if not (key := self._keys.get(number)):
            return "cannot be checked.", "Run the folded cells above first."
        if isinstance(answer, float) and not math.isfinite(answer):
            question = "Did you take the root or the logarithm of a negative value?"
            return "✗ that is not a number.", question
        if (given := _numbers(answer)) is None:
            return "✗ that is not a number.", "Give a number, without quotes or a unit."
        # The keys in a notebook from an earlier release have no "also".
        for remark, right in [(key["then"], key["answer"]), *key.get("also", {}).items()]:
            if _is_accepted(given, right, key["within"]):
                return _RIGHT, remark
        for text, value in key["mistakes"].items():
            if _is_near(given, value, key["within"]):
                return "✗ not yet.", text
        if len(key["answer"]) == 1 and len(given) != 1:
            comma = " Write 1500, not 1,500." if isinstance(answer, tuple) else ""
            return "✗ not yet.", f"You gave {len(given)} numbers, but only one is needed.{comma}"
        if _is_near(given, key["answer"], 4 * key["within"]):
            return "✗ not yet.", f"You are close. Perhaps you rounded too early. {key['hint']}"
        return "✗ not yet.", key["hint"]


def seal(keys: list[dict[str, Any]], cells: list[str]) -> str:
    """Encode the keys, so that a student does not see them by accident. This is not encryption."""
    return base64.b64encode(
        zlib.compress(json.dumps({"keys": keys, "cells": cells}).encode())
    ).decode()


def _numbers(answer: Any) -> list[float] | None:
    try:
        values = np.ravel(answer)
    except ValueError:  # a ragged list
        return None
    if values.dtype.kind not in "iuf" or not np.isfinite(values).all():
        return None
    return [float(f"{value:.6g}") for value in values]


def _is_near(given: Any, wanted: Any, within: float) -> bool:
    return len(given) == len(wanted) and np.allclose(given, wanted, rtol=within, atol=0)


def _is_accepted(given: list[float], right: list[float], within: float) -> bool:
    """Whether it is within the tolerance, or rounded to two digits where the tolerance allows."""
    two_digits = [float(f"{value:.2g}") for value in right]
    return _is_near(given, right, within) or (within >= _DEFAULT_TOLERANCE and given == two_digits)


def _listed(values: Any) -> str:
    return ", ".join(about(value, 4) for value in values)
