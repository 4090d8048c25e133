"""Load cycles with one meaning. Every way of writing a cycle becomes this type, once, on entry."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib._checks import Floats, finite, not_negative, require
from fatlib.mean_stress import equivalent_amplitude

NO_UNIT = "file units"
RULE_NAMES = {
    "none": "No correction",
    "goodman": "Goodman",
    "swt": "Smith-Watson-Topper",
    "walker": "Walker",
}


@dataclass(frozen=True, eq=False)
class Load:
    """One entry for each cycle, test or level. ``mean`` is None if it is not known."""

    amplitude: Floats
    mean: Floats | None
    unit: str

    def __getitem__(self, rows: slice | np.ndarray) -> "Load":
        return Load(self.amplitude[rows], None if self.mean is None else self.mean[rows], self.unit)


def tells_the_mean(table: pd.DataFrame) -> bool:
    return any(name in table for name in ("mean", "ratio", "minimum"))


def read_load(table: pd.DataFrame, column: str, measure: str, unit: str) -> Load:
    """From a ``column`` in this ``measure``, with ``mean``, ``minimum`` or ``ratio`` if given.

    A maximum needs one of the three. A stress of no stated measure is taken as an amplitude.
    """
    if measure == "maximum":
        maximum = finite(column, table[column])
        amplitude = _amplitude_below(maximum, table)
        return Load(amplitude, maximum - amplitude, unit)
    amplitude = not_negative(column, table[column]) / (2 if measure == "range" else 1)
    if "mean" in table:
        return Load(amplitude, finite("mean", table["mean"]), unit)
    if "minimum" in table:
        return Load(amplitude, finite("minimum", table.minimum) + amplitude, unit)
    if "ratio" in table:
        return Load(amplitude, amplitude * (2 / (1 - _ratio(table)) - 1), unit)
    return Load(amplitude, None, unit)


def _ratio(table: pd.DataFrame) -> Floats:
    """It is infinite for a cycle between zero and compression."""
    return require("ratio", table.ratio, lambda r: ~np.isnan(r) & (r != 1), "other than 1")


def _amplitude_below(maximum: Floats, table: pd.DataFrame) -> Floats:
    if "mean" in table:
        amplitude = maximum - finite("mean", table["mean"])
    elif "minimum" in table:
        amplitude = (maximum - finite("minimum", table.minimum)) / 2
    else:
        amplitude = maximum * (1 - finite("ratio", _ratio(table))) / 2
    if (amplitude < 0).any():
        raise InputError(_why_below(int(np.argmax(amplitude < 0)), table))
    return amplitude


def _why_below(row: int, table: pd.DataFrame) -> str:
    if "mean" in table or "minimum" in table:
        return (
            f"Row {row + 1} of the table has a maximum stress below its mean or minimum. If the "
            "cycle is in compression, with R above 1, write both with their minus signs. Otherwise "
            "check which column is which."
        )
    ratio = table.ratio.iloc[row]
    if ratio < 1:
        return (
            f"Row {row + 1} of the table has a negative maximum stress with R = {ratio:g}. A cycle "
            "that is wholly in compression has R above 1, since R is the ratio of the minimum to "
            "the maximum."
        )
    return (
        f"Row {row + 1} of the table has a positive maximum stress with R = {ratio:g}. With R "
        "above 1, the cycle is wholly in compression, so its maximum is negative. If the column "
        "gives the magnitude of the compressive peak, that peak is the minimum stress: the "
        f"amplitude is {(1 - 1 / ratio) / 2:.3g} times it. Give those amplitudes, with R."
    )


@dataclass(frozen=True)
class Rule:
    """A rule of ``fatlib.mean_stress`` with its constants. With no name, the tests decide."""

    name: str = ""
    ultimate: float | None = None
    gamma: float | None = None

    @property
    def needs_tension(self) -> bool:
        return self.name in ("swt", "walker")

    @property
    def is_applicable(self) -> bool:
        """Whether it corrects anything, and has the constant that it needs."""
        needs = {"swt": 0.5, "goodman": self.ultimate, "walker": self.gamma}
        return needs.get(self.name) is not None

    def apply(self, amplitude: Floats, mean: Floats) -> Floats:
        """The fully reversed amplitude that does the same damage."""
        return equivalent_amplitude(
            amplitude, mean, self.name, ultimate=self.ultimate, gamma=self.gamma
        )

    def in_words(self, unit: str) -> str:
        if self.name == "goodman":
            return f"Goodman's rule, with a tensile strength of {self.ultimate:g} {unit}"
        if self.name == "walker":
            return f"Walker's rule, with γ = {self.gamma:.3g}"
        return "the rule of Smith, Watson and Topper"
