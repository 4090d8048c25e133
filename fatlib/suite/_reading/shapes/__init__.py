"""The ways in which a table may be laid out, other than with one record a row.

To add a layout, add a module to this folder. ``levels.py`` is a short one to start from. It has:

- a function ``find(table, given)``, which guesses whether the table is laid out in its way;
- a ``Shape``, whose ``arrange(table)`` then returns a new table, with no guess of its own.

A ``Table`` has a ``header`` of names, and ``data`` as pairs of a row's number and its cells.
``given.kind`` has the roles as ``terms/kinds.toml`` spells them, in which a spectrum's count is
``repeats``. ``given.roles`` are those that the user has named.
"""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.table import Table

# Each is given the table as those before it have arranged it. A module that is not listed runs
# between the two lists, when the table is tidy and has the user's roles.
_FIRST = (
    *("matrix", "transposed", "beside", "blocks", "subheadings", "remarks", "given_roles"),
    *("many_a_line", "slips", "levels", "by_outcome", "side_by_side", "as_above"),
)
_LAST = ("label", "selection", "counts")


@cache
def finders() -> list[Callable[[Table, Given], Shape | None]]:
    others = sorted({module.name for module in iter_modules(__path__)} - {*_FIRST, *_LAST})
    modules = (import_module(f"{__name__}.{name}") for name in (*_FIRST, *others, *_LAST))
    return [module.find for module in modules if hasattr(module, "find")]
