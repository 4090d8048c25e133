"""Columns that are aligned with spaces, so that the place of a cell shows where one is blank."""

import re
from itertools import pairwise

from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.decode.splitting import Aligned, Line
from fatlib.suite._reading.table import Table


def find(lines: list[Line], table: Table) -> Aligned | None:
    """``table`` is cut at its spaces. That serves, unless a blank cell has let others slip."""
    widths = {n: len(cells) for n, cells in table.data if any(map(is_value, cells))}
    data = [text for number, text in lines if number in widths]
    if len(set(widths.values())) < 2 or any("\t" in text for text in data):
        return None
    names = [text for number, text in lines if number in table.frame.header.rows[:1]]
    separator = Aligned(_cuts([*names, *data]))
    rows = [[cell.strip() for cell in separator.cells(text)] for text in data]
    has_inner_blank = any(not a and b for cells in rows for a, b in pairwise(cells))
    has_two_in_one = any("  " in cell or _has_two_numbers(cell) for row in rows for cell in row)
    return separator if separator.cuts and has_inner_blank and not has_two_in_one else None


def _cuts(lines: list[str]) -> list[int]:
    """The end of each gap of two spaces or more that runs through all the lines."""
    width = max(map(len, lines))
    columns = zip(*(line.ljust(width) for line in lines), strict=True)
    outline = "".join("x" if "".join(characters).strip() else " " for characters in columns)
    return [gap.end() for gap in re.finditer(r"(?<=x) {2,}(?=x)", outline)]


def _has_two_numbers(cell: str) -> bool:
    return not is_value(cell) and sum(map(is_value, cell.split())) == len(cell.split()) > 1
