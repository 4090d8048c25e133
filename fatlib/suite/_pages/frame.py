"""A user's file as a DataFrame, for a script or a notebook of their own."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from fatlib import FatigueWarning, InputError
from fatlib.suite._pages import as_read
from fatlib.suite._reading import FORMS, Options, Reading


def read(kind: str, file: str | Path, **options: Any) -> pd.DataFrame:
    """Read a file of tests or loads as the commands do, into a table with one record a row.

    Parameters
    ----------
    kind : str
        "sn", "lives", "size", "staircase", "kitagawa", "defects", "multiaxial", "history" or
        "spectrum". It is the name of the analysis that takes the table.
    file : str or Path
        A text file, a workbook (xlsx, xls or ods), or a plot digitiser's export.
    **options
        The commands' reading options, which overrule the reader's guesses: ``columns``, ``unit``,
        ``where``, ``header``, ``rows``, ``separator``, ``sheet``, ``decimal``, ``encoding`` and
        ``runout_at``. The first three also take a dict. The next two also take a row's number, or a
        pair of the first and the last.

    Returns
    -------
    DataFrame
        The columns of ``kind``, with stresses in MPa. Its ``attrs`` hold the ``unit`` and the
        ``measure`` of the stress (amplitude, range or maximum), the ``notes``, the ``warnings``,
        and the ``unread`` columns of numbers. Each warning is also raised as a FatigueWarning.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     file = Path(folder, "tests.csv")
    ...     _ = file.write_text("Amplitude [MPa],Cycles\\n200,5e4\\n150,4e5\\n100,>1e7")
    ...     tests = read("sn", file)
    >>> tests.runout.tolist(), tests.attrs["measure"]
    ([False, False, True], 'amplitude')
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
