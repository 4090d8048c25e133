"""What each analysis takes and gives: a checked table in, and an Outcome out."""

from __future__ import annotations

import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fatlib import FatigueWarning, InputError
from fatlib._checks import flags
from fatlib._numerals import plain, significant
from fatlib.analyses import _display

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Subject:
    """What an outcome is of, as far as its display and its figures need to know.

    ``stress`` names the measure, as "stress amplitude". ``origin`` is the tests' tag in a report's
    figures. ``asked`` holds those of the call's parameters that a figure shows.
    """

    kind: str
    stress: str
    unit: str
    origin: str | None
    asked: dict[str, float]


@dataclass(repr=False)
class Outcome:
    """The result of an analysis: its answer in words, its numbers, its tables and its figures.

    Each function of ``fatlib.analyses`` returns one. As the last line of a Jupyter cell, it
    displays the answer, the warnings and the main table. ``print`` gives the answer and the
    warnings as text, and ``plot`` draws the figure.

    Attributes
    ----------
    results : dict
        The numbers, as the command writes them to ``results.json``. Each analysis lists its keys.
        A confidence interval is a list of its two ends, and an unbounded end is None. The keys
        ``unit`` and ``measure`` ("amplitude", "range", "maximum" or None) describe the stress.
    answer : list of str
        The answer, one paragraph an item.
    warnings : list of str
        The reasons to doubt the answer. They are collected here and are not raised.
    tables : dict of pandas.DataFrame
        The tables, by name.
    fits : dict
        The fitted objects from which the figures are drawn, by name.

    Examples
    --------
    >>> import pandas as pd
    >>> from fatlib import analyses
    >>> block = pd.DataFrame({"amplitude": [100], "mean": [0], "count": [1000]})
    >>> found = analyses.spectrum(block, slope=5, limit=100, limit_cycles=1e6)
    >>> round(found.results["life_repeats"]), found.warnings, list(found.tables)
    (1000, [], ['spectrum', 'curve'])
    """

    results: dict[str, Any] = field(default_factory=dict)
    answer: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    fits: dict[str, Any] = field(default_factory=dict)
    _subject: Subject | None = field(default=None, init=False, compare=False)

    def plot(
        self, ax: Axes | Sequence[Axes] | Figure | None = None, *, name: str = ""
    ) -> Axes | list[Axes]:
        """Draw the tests or the load, together with what was fitted to them.

        The figure takes your current matplotlib style, and no setting is changed.

        Parameters
        ----------
        ax : Axes, sequence of Axes or Figure, optional
            Where to draw. By default a new pyplot figure is made, which ``plt.show()`` shows. The
            figures of ``staircase``, ``history`` and ``spectrum`` have two panels, and that of
            ``multiaxial`` has three. Give one Axes for each panel, or a single Axes for the main
            panel alone. An empty Figure is resized and laid out as a new one would be.
        name : str, optional
            Which figure, for an analysis that has two. ``size`` has "curves" (the default) and
            "strength", and ``history`` has "damage" (the default) and "history".

        Returns
        -------
        Axes or list of Axes
            The axes that were drawn on, as a list if there are several. ``ax.figure`` is their
            figure.

        Examples
        --------
        >>> import pandas as pd
        >>> from matplotlib.figure import Figure
        >>> from fatlib import analyses
        >>> tests = pd.DataFrame({"stress": [200, 200, 150, 150], "cycles": [1e5, 2e5, 8e5, 1.6e6]})
        >>> ax = Figure().subplots()  # or, with pyplot: fig, ax = plt.subplots()
        >>> analyses.sn(tests).plot(ax).get_ylabel()
        'Stress [MPa]'
        """
        if self._subject is None:
            raise InputError("Only an Outcome that an analysis has returned can be plotted.")
        from fatlib.analyses._drawing import draw

        return draw(self, self._subject, ax, name)

    def __repr__(self) -> str:
        kind = f" of {self._subject.kind}" if self._subject else ""
        count = len(self.warnings)
        opening = textwrap.shorten(" ".join(self.answer[:1]), 150, placeholder=" ...")
        return f"<Outcome{kind}, with {count} {'warning' if count == 1 else 'warnings'}: {opening}>"

    def __str__(self) -> str:
        return "\n\n".join([*self.answer, *(f"Warning. {text}" for text in self.warnings)])

    def _repr_html_(self) -> str:
        subject = self._subject
        table = _display.main_table(subject.kind, self.tables, subject.unit) if subject else ""
        return _display.page(self.answer, self.warnings, table)


@dataclass
class Draft(Outcome):
    """An outcome while it is written. ``stress`` names the measure, as "stress amplitude"."""

    unit: str = "MPa"
    measure: str = ""
    origin: str | None = None

    @property
    def stress(self) -> str:
        return stress_name(self.measure, self.unit)

    def say(self, text: str) -> None:
        self.answer.append(text)

    def warn(self, text: str, when: object = True) -> None:
        if when and text not in self.warnings:
            self.warnings.append(text)

    def done(self, kind: str, **asked: float | None) -> Outcome:
        results = plain(self.results | {"measure": self.measure or None, "unit": self.unit})
        outcome = Outcome(results, self.answer, self.warnings, self.tables, self.fits)
        given = {name: float(value) for name, value in asked.items() if value is not None}
        outcome._subject = Subject(kind, self.stress, self.unit, self.origin, given)
        return outcome


def stress_name(measure: str, unit: str) -> str:
    name = "maximum stress" if measure == "maximum" else f"stress {measure}".strip()
    return name if unit == "MPa" else name.replace("stress", "load")


@contextmanager
def drafting(table: pd.DataFrame) -> Iterator[Draft]:
    """Within it, a method's FatigueWarning joins the draft's warnings."""
    if not isinstance(table, pd.DataFrame):
        raise InputError("An analysis takes a pandas DataFrame, such as fatlib.suite.read gives.")
    draft = Draft(unit=table.attrs.get("unit") or "MPa", measure=table.attrs.get("measure") or "")
    draft.origin = table.attrs.get("origin")
    show = warnings.showwarning

    def take(message: Any, category: type[Warning], *rest: Any, **more: Any) -> None:
        if issubclass(category, FatigueWarning):
            draft.warn(str(message))
        else:
            show(message, category, *rest, **more)

    with warnings.catch_warnings():
        warnings.simplefilter("always", FatigueWarning)
        warnings.showwarning = take
        yield draft


def checked(table: pd.DataFrame, *needed: str) -> pd.DataFrame:
    """A copy with a fresh index, and with ``runout`` as flags if it has ``cycles``."""
    if missing := [name for name in needed if name not in table]:
        raise InputError(
            f"The table has no column {missing[0]!r}. It has {list(table)}, and needs "
            f"{list(needed)}. Rename its columns, or read the file with fatlib.suite.read."
        )
    if table.empty:
        raise InputError("The table has no rows. Add the tests.")
    tests = table.reset_index(drop=True)
    if "cycles" in tests:
        tests["runout"] = flags("runout", tests.get("runout"), len(tests))
    return tests


def with_runouts(tests: str, runouts: int) -> str:
    """As "12 tests (2 run-outs)", or just "12 tests" if there is no run-out."""
    if not runouts:
        return tests
    return f"{tests} ({runouts} {'run-out' if runouts == 1 else 'run-outs'})"


def interval(
    confidence: float, low: float, high: float, show: Callable[[float], str] = significant
) -> str:
    """As "95 % confidence interval: 3 to 5". An infinite end is called unbounded."""
    if np.isfinite(low) and np.isfinite(high):
        span = f"{show(low)} to {show(high)}"
    elif np.isfinite(low):
        span = f"{show(low)} or more, with no upper bound"
    elif np.isfinite(high):
        span = f"up to {show(high)}, with no lower bound"
    else:
        span = "unbounded at both ends"
    return f"{100 * confidence:g} % confidence interval: {span}"
