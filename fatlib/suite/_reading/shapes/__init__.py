"""The ways in which a table may be laid out, other than with one record a row.

Each module has a function ``find``, which guesses whether a table is laid out in its way, and a
``Shape``, whose ``arrange`` then rewrites the table with no guess of its own. To add a layout,
write such a module and list its ``find`` below. ``levels.py`` is a short one to start from.
"""

from collections.abc import Callable

from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.shapes import (
    as_above,
    beside,
    blocks,
    by_outcome,
    counts,
    given_roles,
    levels,
    matrix,
    remarks,
    selection,
    side_by_side,
    slips,
    subheadings,
)
from fatlib.suite._reading.table import Table

# Each is given the table as those before it have arranged it.
FINDERS: tuple[Callable[[Table, Given], Shape | None], ...] = (
    matrix.find,
    beside.find,
    blocks.find,
    subheadings.find,
    remarks.find,
    given_roles.find,
    slips.find,
    levels.find,
    by_outcome.find,
    side_by_side.find,
    as_above.find,
    selection.find,
    counts.find,
)
