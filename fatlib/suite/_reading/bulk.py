"""The bulk of a long file, once its first rows have shown how it is written."""

import io
import warnings
from collections.abc import Callable
from typing import TextIO

import numpy as np

from fatlib._checks import Floats
from fatlib.suite._reading.grid import Row
from fatlib.suite._reading.table import split

_BLOCK = 2**21  # characters


def read_rest(
    file: TextIO,
    first: int,
    separator: str,
    decimal: str,
    width: int,
    places: list[int],
    carefully: Callable[[list[Row]], Floats],
) -> tuple[list[Floats], int]:
    """Blocks of the columns at ``places``, and the number of blank lines.

    NumPy reads a block if all of it is plain. Any other goes cell by cell through ``carefully``,
    so the speed of the common case costs no check.
    """
    blocks, blank = [], 0
    while text := file.read(_BLOCK) + file.readline():
        lines = text.count("\n") + (not text.endswith("\n"))
        block = _plain(text, lines, separator, decimal, width, places)
        if block is None:
            rows = split(text.split("\n"), separator, first)
            block, blank = carefully(rows), blank + lines - len(rows)
        blocks.append(block)
        first += lines
    return blocks, blank


def _plain(
    text: str, lines: int, separator: str, decimal: str, width: int, places: list[int]
) -> Floats | None:
    marks = {mark for mark in ".," if mark != separator and mark in text}
    if marks - {{"point": ".", "comma": ","}.get(decimal)}:
        return None
    delimiter = separator.strip(" ") or None
    cells = text.count(delimiter) + lines if delimiter else len(text.split())
    if cells != lines * width:
        return None
    text = text.replace("−", "-").replace(",", ".") if "," in marks else text.replace("−", "-")
    try:
        with warnings.catch_warnings(action="ignore"):
            source = io.StringIO(text)
            block = np.loadtxt(source, delimiter=delimiter, usecols=places, comments=None, ndmin=2)
    except ValueError:
        return None
    return block.T if len(block) == lines and np.isfinite(block).all() else None
