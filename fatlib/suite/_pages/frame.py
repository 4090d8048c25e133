"""A user's file as a DataFrame, for a script or a notebook of their own."""

import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from fatlib import FatigueWarning, InputError
from fatlib.suite._pages import as_read
from fatlib.suite._reading import FORMS, Options, Reading


def read(kind: str, file: str | Path, **options: Any) -> pd.DataFrame:
    """The table that the commands read: one test a row, in the columns of ``kind``.

    The options are the commands': ``columns``, ``unit``, ``where``, ``header``, ``rows``,
    ``separator``, ``sheet``, ``decimal``, ``encoding`` and ``runout_at``. The first three also take
    a dict, and the next two a row's number or a pair of the first and the last.

    ``attrs`` holds the ``unit`` and ``measure`` of the stress, the ``notes``, the ``warnings``, and
    the ``unread`` columns of numbers. Each warning is also raised as a FatigueWarning.
    """
    if unknown := set(options) - set(vars(Options())):
        raise InputError(
            f"There is no option {min(unknown)!r}. Choose from {list(vars(Options()))}."
        )
    reading = as_read.reopen(kind, Path(file), Options(**options))
    for warning in reading.warnings:
        warnings.warn(warning, FatigueWarning, stacklevel=2)
    return as_frame(reading)


def as_frame(reading: Reading) -> pd.DataFrame:
    table = pd.DataFrame(reading.columns, copy=False)
    names = "unit", "measure", "notes", "is_in_order", "warnings", "unread", "unitless"
    table.attrs = {name: getattr(reading, name) for name in names}
    return table


def empty_frame(kind: str) -> pd.DataFrame:
    types = {"group": object, "runout": bool, "failed": bool}
    return pd.DataFrame({c: pd.Series(dtype=types.get(c, float)) for c in FORMS[kind][0].columns})
