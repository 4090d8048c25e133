"""Published numbers as intervals, and how far their rounding can move a result."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fatlib import InputError
from fatlib._numerals import is_number

_MOST_FOR_CORNERS = 6


class PrintedClaim(str):
    """A claim's published text that knows its claim, so that it cannot enter its own check."""

    claim: str


@dataclass(frozen=True)
class Rounded:
    """Numbers that are each known to within ``half``, half a unit of the last published digit."""

    value: NDArray[np.float64]
    half: NDArray[np.float64]
    claims: frozenset[str]


def rounded(printed: Any) -> Rounded:
    """Mark published numbers as inputs that are known only to their last digit.

    ``Paper.check`` varies each by half a unit of that digit, to see if rounding explains a gap.

    Parameters
    ----------
    printed : str, or array of str
        The numbers as the paper writes them, with their trailing zeros.

    Returns
    -------
    Rounded
        Its ``value`` holds the numbers, and its ``half`` the most that each may be off.

    Examples
    --------
    >>> float(rounded("0.120").half)
    0.0005
    """
    cells = [printed] if isinstance(printed, str) else np.asarray(printed, dtype=object).ravel()
    for cell in cells:
        if not (isinstance(cell, str) and is_number(cell)):
            raise InputError(f"rounded() takes numbers as text, like '0.120', not {cell!r}.")
    shape = np.shape(printed)
    return Rounded(
        np.reshape([float(cell) for cell in cells], shape),
        np.reshape([10.0 ** -decimals(cell) / 2 for cell in cells], shape),
        frozenset(cell.claim for cell in cells if isinstance(cell, PrintedClaim)),
    )


def refuse_own(claim: str, inputs: Sequence[Any]) -> None:
    if any(isinstance(item, Rounded) and claim in item.claims for item in inputs):
        raise InputError(f"The published value of {claim} cannot be an input to its own check.")


def decimals(printed: str) -> int:
    return -int(Decimal(printed).as_tuple().exponent)


def propagate(
    function: Callable[..., Any], inputs: Sequence[Any]
) -> tuple[float, tuple[float, float]]:
    """The function's value, and the least and most that it takes as the inputs' rounding varies.

    The search tries every corner of a small box, then one input at a time until nothing improves.
    Both ends are values that the function really took, so the interval is never too wide.
    """
    sizes = [item.value.size if isinstance(item, Rounded) else 0 for item in inputs]
    starts = np.cumsum([0, *sizes])
    count = int(starts[-1])
    seen: dict[tuple[float, ...], float] = {}

    def evaluate(shift: tuple[float, ...]) -> float:
        if shift not in seen:
            arguments = list(inputs)
            for i, item in enumerate(inputs):
                if isinstance(item, Rounded):
                    part = np.reshape(shift[starts[i] : starts[i + 1]], item.value.shape)
                    arguments[i] = item.value + part * item.half
            seen[shift] = float(function(*arguments))
        return seen[shift]

    centre = (0.0,) * count
    evaluate(centre)
    if count <= _MOST_FOR_CORNERS:
        for corner in itertools.product((-1.0, 1.0), repeat=count):
            evaluate(corner)
    for choose in (min, max):
        best, previous = choose(seen, key=evaluate), None
        while best != previous:
            previous = best
            for i in range(count):
                moves = [(*best[:i], s, *best[i + 1 :]) for s in (-1.0, -0.5, 0.0, 0.5, 1.0)]
                best = choose([best, *moves], key=evaluate)
    return seen[centre], (min(seen.values()), max(seen.values()))
