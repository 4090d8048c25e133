"""What each analysis takes and gives: a checked table in, and an Outcome out."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from fatlib import FatigueWarning, InputError
from fatlib._checks import flags
from fatlib._numerals import plain, significant


@dataclass
class Outcome:
    """``results`` is what the command puts in ``results.json``; an open end is None.

    ``answer`` and ``warnings`` are lists of paragraphs. ``tables`` and ``fits`` hold, by name, what
    the kind's notebook shows and draws.
    """

    results: dict[str, Any] = field(default_factory=dict)
    answer: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict, repr=False)
    fits: dict[str, Any] = field(default_factory=dict, repr=False)


@dataclass
class Draft(Outcome):
    """An outcome while it is written. ``stress`` names the measure, as "stress amplitude"."""

    unit: str = "MPa"
    measure: str = ""

    @property
    def stress(self) -> str:
        return stress_name(self.measure, self.unit)

    def say(self, text: str) -> None:
        self.answer.append(text)

    def warn(self, text: str, when: object = True) -> None:
        if when and text not in self.warnings:
            self.warnings.append(text)

    def done(self) -> Outcome:
        results = plain(self.results | {"measure": self.measure or None, "unit": self.unit})
        return Outcome(results, self.answer, self.warnings, self.tables, self.fits)


def stress_name(measure: str, unit: str) -> str:
    name = "maximum stress" if measure == "maximum" else f"stress {measure}".strip()
    return name if unit == "MPa" else name.replace("stress", "load")


@contextmanager
def drafting(table: pd.DataFrame) -> Iterator[Draft]:
    """Within it, a method's FatigueWarning joins the draft's warnings."""
    if not isinstance(table, pd.DataFrame):
        raise InputError("An analysis takes a pandas DataFrame, such as fatlib.suite.read gives.")
    draft = Draft(unit=table.attrs.get("unit") or "MPa", measure=table.attrs.get("measure") or "")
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
    """As "95 % interval: 3 to 5". An end that is infinite is named as open."""
    if np.isfinite(low) and np.isfinite(high):
        span = f"{show(low)} to {show(high)}"
    elif np.isfinite(low):
        span = f"{show(low)} or more; the tests set no upper end"
    elif np.isfinite(high):
        span = f"up to {show(high)}; the tests set no lower end"
    else:
        span = "open at both ends"
    return f"{100 * confidence:g} % interval: {span}"
