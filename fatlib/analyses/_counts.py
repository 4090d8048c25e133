"""Tables in which a row stands for several specimens."""

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib._checks import whole

_MOST = 10**5  # as for a file


def specimens(tests: pd.DataFrame) -> pd.DataFrame:
    """One row a specimen, if the table has a ``count`` of them."""
    if "count" not in tests:
        return tests
    counts = whole("count", tests["count"], 0)
    if not 0 < counts.sum() <= _MOST:
        raise InputError(
            f"The counts add up to {counts.sum():g} specimens, and must be from 1 to {_MOST}. "
            "Check that they count specimens."
        )
    rows = np.repeat(np.arange(len(tests)), counts.astype(int))
    return tests.drop(columns="count").iloc[rows].reset_index(drop=True)
