"""Columns that are aligned with spaces, so that the place of a cell shows where one is blank."""

import re
from itertools import chain, pairwise

from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.decode.splitting import Aligned, Line
from fatlib.suite._reading.table import Table


def find(lines: list[Line], table: Table) -> Aligned | None:
    """``table`` is cut at its spaces. That serves, unless a blank cell has let others slip."""
    texts = dict(lines)
    rows = [(number, cells) for number, cells in table.data if any(map(is_value, cells))]
    data = [texts[number] for number, _ in rows]
    if len({len(cells) for _, cells in rows}) < 2 or "\t" in "".join(data):
        return None
    names = [texts[number] for number in table.frame.header.rows[:1]]
    separator = Aligned(_cuts([*names, *data]))
    return separator if _is_better(separator, data) else None


def _is_better(separator: Aligned, lines: list[str]) -> bool:
    """Whether it shows a blank between two cells, and leaves no two cells in one."""
    rows = [list(map(str.strip, separator.cells(line))) for line in lines]
    has_inner_blank = any(not a and b for cells in rows for a, b in pairwise(cells))
    return has_inner_blank and not any(map(_is_two_cells, chain(*rows)))


def _cuts(lines: list[str]) -> list[int]:
    """The end of each gap of two spaces or more that runs through all the lines."""
    width = max(map(len, lines))
    columns = zip(*(line.ljust(width) for line in lines), strict=True)
    outline = "".join("x" if "".join(characters).strip() else " " for characters in columns)
    return [gap.end() for gap in re.finditer(r"(?<=x) {2,}(?=x)", outline)]


def _is_two_cells(cell: str) -> bool:
    pieces = cell.split()
    are_numbers = len(pieces) > 1 and all(map(is_value, pieces))
    return "  " in cell or (are_numbers and not is_value(cell))
