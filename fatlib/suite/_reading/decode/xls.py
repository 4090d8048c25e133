"""The sheets of an xls file, through xlrd."""

import io
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from fatlib.suite._reading.cells.types import Cell
from fatlib.suite._reading.decode.number_format import EPOCH_1900, EPOCH_1904, shown
from fatlib.suite._reading.decode.sheet import Sheet
from fatlib.suite._reading.terms.spelling import superscript


def sheets(content: bytes, most_rows: int) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    for source in book.sheets():
        sheet = Sheet(source.name, most_rows)
        sheet.hidden = {row + 1 for row, about in source.rowinfo_map.items() if about.hidden}
        for row in range(source.nrows):
            columns = range(source.row_len(row))
            sheet.add(row + 1, {column: _cell(source, row, column) for column in columns})
        for first, last, column, _ in source.merged_cells:
            sheet.merge(first + 1, last, column)
        yield sheet


def _cell(source: Any, row: int, column: int) -> Cell:
    import xlrd

    book, cell = source.book, source.cell(row, column)
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        known = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        code = getattr(known, "format_str", None) or ""
        return shown(float(cell.value), code, EPOCH_1904 if book.datemode else EPOCH_1900)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return "#VALUE!"
    runs = source.rich_text_runlist_map.get((row, column), [])
    return " ".join(_with_superscripts(cell.value, runs, book.font_list).split())


def _with_superscripts(text: str, runs: list[tuple[int, int]], fonts: Any) -> str:
    """Each run is the place where it starts, and the number of its font."""
    for (start, font), (end, _) in pairwise([*runs, (len(text), 0)]):
        if fonts[font].escapement == 1:
            text = text[:start] + superscript(text[start:end]) + text[end:]
    return text
