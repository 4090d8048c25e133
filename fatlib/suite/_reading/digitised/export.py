"""What a digitiser exports, whichever program wrote it."""

import math
import re
from dataclasses import dataclass
from typing import Self

from fatlib.suite._reading.cells.types import Cell
from fatlib.suite._reading.given import Given

Point = tuple[float, float]

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)


@dataclass(frozen=True)
class Calibration:
    """The two values at which the user marked an axis."""

    ends: tuple[float, float]
    is_log: bool


@dataclass(frozen=True)
class DataSet:
    """Only a project file has the ``calibration`` of X and of Y."""

    name: str
    points: list[Point]
    calibration: tuple[Calibration, ...] = ()


@dataclass(frozen=True)
class Export:
    tool: str
    sets: list[DataSet]

    def head(self, given: Given) -> Self:
        """It is short enough for an answer to be tried on all of it."""
        return self


def number(cell: Cell) -> float | None:
    """A digitiser writes no thousands separator, so a comma can only be a decimal mark."""
    if isinstance(cell, str) and not _NUMBER.fullmatch(cell):
        return None
    value = float(cell.replace(",", ".")) if isinstance(cell, str) else cell
    return value if math.isfinite(value) else None


def point(x: Cell, y: Cell) -> Point | None:
    first, second = number(x), number(y)
    return None if first is None or second is None else (first, second)


def trimmed(cells: list[Cell]) -> list[Cell]:
    """Without the blank cells at its end."""
    filled = [i for i, cell in enumerate(cells) if cell != ""]
    return cells[: filled[-1] + 1] if filled else []
