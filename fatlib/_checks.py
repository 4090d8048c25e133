"""Guards on the methods' input. Each error quotes the bad value and its position."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatlib import InputError

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


def require(name: str, values: ArrayLike, holds: Callable[[Floats], Any], rule: str) -> Floats:
    """``values`` as floats, if every one ``holds``."""
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers: {error}.") from None
    good = holds(array)
    if not np.all(good):
        position = int(np.argmin(good))
        place = f" at position {position}" if array.ndim else ""
        raise InputError(f"{name} must be {rule}, but is {array.flat[position]:g}{place}.")
    return array


def finite(name: str, values: ArrayLike) -> Floats:
    return require(name, values, np.isfinite, "finite")


def positive(name: str, values: ArrayLike) -> Floats:
    return require(name, values, lambda v: np.isfinite(v) & (v > 0), "positive and finite")


def not_negative(name: str, values: ArrayLike) -> Floats:
    return require(name, values, lambda v: np.isfinite(v) & (v >= 0), "zero or more, and finite")


def probability(name: str, values: ArrayLike) -> Floats:
    return require(name, values, lambda v: (v > 0) & (v < 1), "between 0 and 1, both excluded")


def whole(name: str, values: ArrayLike, least: int) -> Floats:
    def holds(v: Floats) -> Flags:
        return np.isfinite(v) & (v >= least) & (v == np.floor(v))

    return require(name, values, holds, f"a whole number of at least {least}")


def flags(name: str, values: ArrayLike | None, count: int) -> Flags:
    """One truth value for each test. All are False if ``values`` is None."""
    if values is None:
        return np.zeros(count, dtype=bool)
    return require(name, values, lambda v: (v == 0) | (v == 1), "true or false") == 1


def same_length(**columns: NDArray[Any]) -> None:
    shapes = {name: column.shape for name, column in columns.items()}
    if len(set(shapes.values())) > 1 or any(len(shape) != 1 for shape in shapes.values()):
        raise InputError(f"These must be flat and equally long, but their shapes are {shapes}.")


def lives(cycles: ArrayLike, runout: ArrayLike | None) -> tuple[Floats, Flags]:
    """The cycles of each test, and whether it is a run-out."""
    life = positive("cycles", cycles)
    runout = flags("runout", runout, life.size)
    same_length(cycles=life, runout=runout)
    return life, runout


def one_of(name: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
