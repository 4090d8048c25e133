"""From lines of text to rows of cells."""

import csv
import re
import sys
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fatlib.suite._reading import limits
from fatlib.suite._reading.cells.types import Cell, Row
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Refusal

Line = tuple[int, str]  # with its number in the file, from 1

SPACE, SPACES = " ", "  "  # any white space; and only runs of it, so that a cell may hold a space

# Between spaces, these stay one cell: a quoted text, a time stamp, "> 1e7", "2 x 10^6", "420 ± 8".
_TOKEN = re.compile(
    r'(?i)"[^"]*"|run out|\d{1,4}[-./]\d\d?[-./]\d{1,4} \d\d?:\d\d\S*(?: [ap]m\b)?'
    r"|(?:[>≥]=? )?[^ \t]+(?: [·x×*] 10[^ \t]+| (?:±|\+/-) [\d.,]+)?"
)
_NOISE = re.compile("[\0\x1a\ufeff]")  # a stray NUL, the end of a DOS file, a byte-order mark
_TALLEST_CELL = 20  # lines


class Aligned(str):
    """A separator for columns that are aligned with spaces. Each starts at one of the ``cuts``."""

    cuts: tuple[int, ...]

    def __new__(cls, cuts: Sequence[int]) -> "Aligned":
        separator = super().__new__(cls, f"aligned at {list(cuts)}")
        separator.cuts = tuple(cuts)
        return separator

    def cells(self, text: str) -> list[str]:
        """A line that runs across a cut, such as a title, stays whole."""
        if any(len(text[cut - 1 : cut + 1].strip()) == 2 for cut in self.cuts):
            return [text]
        return [text[start:end] for start, end in pairwise([0, *self.cuts, None])]


def split(lines: Sequence[Line], separator: str) -> list[Row]:
    """The rows that are not blank."""
    clean = [(number, _NOISE.sub("", text)) for number, text in lines]
    found: Iterator[tuple[int, list[str]]]
    if isinstance(separator, Aligned):
        found = ((number, separator.cells(text)) for number, text in clean)
    elif separator.strip(" "):
        found = _delimited(clean, separator)
    else:
        found = ((number, _spaced(text.strip(), separator)) for number, text in clean)
    rows: list[Row] = []
    for number, cells in found:
        if len(cells) > limits.MOST_COLUMNS:
            raise Refusal(say("too_many_columns", row=number, limit=limits.MOST_COLUMNS))
        stripped: list[Cell] = [sys.intern(cell.strip()) for cell in cells]  # many recur
        if any(stripped):
            rows.append((number, stripped))
    return rows


def _spaced(text: str, separator: str) -> list[str]:
    if separator == SPACE:
        cells = _TOKEN.findall(text)
    else:
        cells = re.split(r"[ \t]{2,}|\t", text) if separator else [text]
    return [cell if cell == '"' else cell.strip('"') for cell in cells]  # a lone one is a ditto


def _delimited(lines: list[Line], separator: str) -> Iterator[tuple[int, list[str]]]:
    start = 0
    while start < len(lines):
        number, text = lines[start]
        cells, used = _quoted(lines, start, separator) if '"' in text else (None, 1)
        yield number, text.split(separator) if cells is None else cells
        start += used


def _quoted(lines: list[Line], start: int, separator: str) -> tuple[list[str] | None, int]:
    """The cells of a row with quotes, and how many lines it takes.

    A quote that is never closed, or that would swallow rows of numbers, is only a character.
    """
    texts = [f"{text}\n" for _, text in lines[start : start + _TALLEST_CELL]]
    try:
        cells = next(csv.reader(texts[:1], delimiter=separator, skipinitialspace=True))
        if "\n" not in cells[-1]:
            return cells, 1
        reader = csv.reader(texts, delimiter=separator, skipinitialspace=True, strict=True)
        cells = next(reader)
    except csv.Error:
        return None, 1
    sign = re.escape(separator)
    has_rows = re.compile(rf"^{sign}|\n.*(\d{sign}(?! [^\d])|{sign} ?-?\d)|\n[\d.]+\n")
    swallows = any("\n" in cell and has_rows.search(cell) for cell in cells)
    return (None, 1) if swallows else (cells, reader.line_num)
