"""The bulk of a long history, once its first rows have shown how it is written."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from typing import Any, TextIO

import numpy as np

from fatlib._checks import Floats
from fatlib.suite._reading import unit_column
from fatlib.suite._reading.finding import skeleton
from fatlib.suite._reading.grid import Row, split
from fatlib.suite._reading.numbers import is_value
from fatlib.suite._reading.values import Values

_BLOCK = 2**21  # characters
_LETTER = re.compile(r"[^\W\deE_]")


def read_rest(
    file: TextIO, first: int, read: Values, carefully: Callable[[list[Row]], Floats], is_plain: bool
) -> Iterator[tuple[Floats, int]]:
    """Blocks of the columns that are read, each with its number of blank lines.

    NumPy reads a block if all of it is plain, but for a header that comes again. Any other goes
    cell by cell through ``carefully``, so the speed of the common case costs no check.
    """
    table, separator = read.table, read.table.separator
    above: list[list[Any]] = [*(cells for _, cells in table.titles), *table.heads]
    repeats = {skeleton(cells) for cells in above if not all(map(is_value, cells))}
    while text := file.read(_BLOCK) + file.readline():
        count, blank = text.count("\n") + (not text.endswith("\n")), 0
        block = _plain(text, count, read) if is_plain else None
        if block is None:
            lines = text.split("\n")[:count]
            blank = sum(not line.strip() for line in lines)
            for i in (i for i, line in enumerate(lines) if _LETTER.search(line)):
                if any(skeleton(cells) in repeats for _, cells in split([lines[i]], separator)):
                    lines[i] = ""
            kept = [line for line in lines if line.strip()]
            block = _plain("\n".join(kept), len(kept), read) if is_plain and kept else None
            block = carefully(split(lines, separator, first)) if block is None else block
        yield block, blank
        first += count


def _plain(text: str, lines: int, read: Values) -> Floats | None:
    decimal = read.decimal or (min(read.marks) if len(read.marks) == 1 else "")
    marks = {mark for mark in ".," if mark != read.table.separator and mark in text}
    if marks - {{"point": ".", "comma": ","}.get(decimal)}:
        return None
    delimiter = read.table.separator.strip(" ") or None
    cells = text.count(delimiter) + lines if delimiter else len(text.split())
    if cells != lines * len(read.table.data[-1][1]):
        return None
    unit = unit_column.named(read.table, read.roles)
    if unit and text.count(f"{delimiter or ' '}{unit}") != lines:
        return None
    text = text.replace("−", "-").replace(",", ".") if "," in marks else text.replace("−", "-")
    try:
        with warnings.catch_warnings(action="ignore"):
            source, places = io.StringIO(text), list(read.places.values())
            block = np.loadtxt(source, delimiter=delimiter, usecols=places, comments=None, ndmin=2)
    except ValueError:
        return None
    if len(block) != lines or not np.isfinite(block).all():
        return None
    block *= list(read.factors.values())
    return block.T
