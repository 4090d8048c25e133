"""A block of a long file, read by NumPy if all of it is plain."""

import io
import warnings

import numpy as np

from fatlib._checks import Floats
from fatlib.suite._reading.apply import numbers
from fatlib.suite._reading.cells import clock
from fatlib.suite._reading.cells.types import text as cell_text
from fatlib.suite._reading.decode.splitting import Aligned
from fatlib.suite._reading.layout import Column, Layout
from fatlib.suite._reading.table import Table

_SIGNS = {"point": ".", "comma": ","}


def read(text: str, lines: int, layout: Layout, first: Table) -> dict[str, Floats] | None:
    """The columns by role; None if some line needs to be read cell by cell.

    ``first`` is the first part of the table, as it was cut. The block must be built like it.
    """
    separator = layout.frame.separator
    delimiter = separator.strip(" ") or None
    if isinstance(separator, Aligned) or not _is_built_alike(text, lines, delimiter, layout, first):
        return None
    plain = _with_points(text, layout)
    if plain is None:
        return None
    found = _loaded(plain, delimiter, layout)
    if found is None or any(len(values) != lines for values in found.values()):
        return None
    for role, values in found.items():
        if not np.isfinite(values).all() or numbers.broken_rules(values, layout, role):
            return None
    return {role: values * layout.columns[role].unit.factor for role, values in found.items()}


def _is_built_alike(
    text: str, lines: int, delimiter: str | None, layout: Layout, first: Table
) -> bool:
    cells = text.count(delimiter) + lines if delimiter else len(text.split())
    if cells != lines * len(first.data[-1][1]) or any(c.unit.log for c in layout.columns.values()):
        return False
    index = layout.index("unit")
    unit = "" if index is None else f"{delimiter or ' '}{cell_text(first.column(index)[0])}"
    return not unit or text.count(unit) == lines


def _with_points(text: str, layout: Layout) -> str | None:
    """None unless every mark in the text is known to be the decimal one."""
    columns = layout.columns.values()
    marks = {sign for sign in ".," if sign != layout.frame.separator and sign in text}
    if any(column.unit.clock for column in columns) and "," in marks:
        marks.discard(".")  # it may belong to a date
    if marks and not all(marks == {_SIGNS.get(c.decimal)} for c in columns if not c.unit.clock):
        return None
    return text.replace("−", "-").replace(",", ".") if "," in marks else text.replace("−", "-")


def _loaded(text: str, delimiter: str | None, layout: Layout) -> dict[str, Floats] | None:
    columns = list(layout.columns.values())
    types = np.dtype([(column.role, "S40" if column.unit.clock else float) for column in columns])
    try:
        with warnings.catch_warnings(action="ignore"):
            block = np.loadtxt(
                io.StringIO(text),
                types,
                delimiter=delimiter,
                usecols=[column.index for column in columns],
                comments=None,
                quotechar='"',
                ndmin=1,
            )
    except ValueError:
        return None
    return {column.role: _values(block[column.role], column) for column in columns}


def _values(cells: np.ndarray, column: Column) -> Floats:
    return clock.all_seconds(cells, column.unit.clock) if column.unit.clock else cells
