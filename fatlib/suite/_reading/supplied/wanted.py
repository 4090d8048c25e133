"""What a paper asks for: a kind of file, its series, and what its figures show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fatlib import InputError
from fatlib._checks import Floats
from fatlib.suite._reading.terms.kinds import FORMS, Kind


@dataclass(frozen=True)
class Axis:
    """It shows ``column`` to the ``power``, or with ``ln`` the natural logarithm of that.

    The median of what it shows lies ``between`` two values. They are wide, and serve only to tell
    one axis or unit from another.
    """

    column: str
    title: str = ""
    between: Sequence[float] = field(default=(-np.inf, np.inf), hash=False)
    scale: str = "log"
    power: float = 1
    ln: bool = False

    def shown(self, quantity: Floats) -> Floats:
        return self.power * np.log(quantity) if self.ln else quantity**self.power

    def quantity(self, shown: Floats) -> Floats:
        return np.exp(shown / self.power) if self.ln else shown ** (1 / self.power)

    def place(self, quantity: Floats) -> Floats:
        """A number that is proportional to the distance along the drawn axis."""
        return np.log10(self.shown(quantity)) if self.scale == "log" else self.shown(quantity)

    def at(self, place: Floats) -> Floats:
        """The inverse of ``place``. A place just beyond an axis's zero is reflected."""
        if self.scale == "log":
            return self.quantity(10**place)
        return self.quantity(place if self.ln else np.abs(place))

    def admits(self, shown: Floats) -> bool:
        return bool(self.between[0] <= np.median(shown) <= self.between[1])


@dataclass(frozen=True)
class Figure:
    """One series in a figure. Markers of the series ``apart`` may stand among its own.

    Figures with the same ``tests`` show the same specimens, with the same values of ``x``.
    """

    name: str
    series: str
    x: Axis
    y: Axis
    apart: str = ""
    tests: str = ""


@dataclass(frozen=True)
class Wanted:
    """``series`` has each name with its other spellings, and ``ratio`` is the paper's R.

    ``axes`` are the columns that would lie on the logarithmic axes of any other figure.
    """

    kind: str
    series: Mapping[str, Sequence[str]] = field(default_factory=dict)
    measure: str = ""
    ratio: float | None = None
    axes: Sequence[str] = ()
    figures: Sequence[Figure] = ()

    @property
    def form(self) -> Kind:
        return FORMS[self.kind][0]

    def axes_of(self, figure: str) -> list[Axis]:
        own = [axis for each in self.figures if each.name == figure for axis in (each.x, each.y)]
        return list({a.column: a for a in own}.values()) or [Axis(name) for name in self.axes]


def figures_from(
    entries: Sequence[Mapping[str, Any]], axes: Mapping[str, Mapping[str, Any]]
) -> list[Figure]:
    """From the ``figures`` and the ``axis`` tables of a request in paper.toml."""
    try:
        known = {name: Axis(**entry) for name, entry in axes.items()}
        return [Figure(**{**e, "x": known[e["x"]], "y": known[e["y"]]}) for e in entries]
    except (KeyError, TypeError) as error:
        raise InputError(
            "paper.toml: each of a request's figures needs a name, a series, and for x and y the "
            f"name of an axis, which needs a column. The fault is: {error}."
        ) from None
