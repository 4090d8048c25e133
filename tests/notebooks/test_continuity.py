"""Inputs that move by 1 part in 10¹² change no displayed result.

Another processor moves results by about that much, so a jump here would fail nbval there.
"""

import json
import re

import numpy as np
import pytest
from support import read
from test_notebooks import NOTEBOOKS

from benchmarks.notebooks import run_notebook
from fatlib import _checks
from fatlib.suite._ledger.book import Book

# These columns name a test's series or its outcome. They are not measured, and must stay equal.
LABELS = re.compile(
    r"diameter(_mm)?|defects|specimens|R|area(_mm2)?|table|runout|failed_in_first_block"
)


def nudged(values):
    """Up or down, by the value itself, so that equal values stay equal."""
    return values * (1 + 1e-12 * np.sign(np.sin(2 + 1e3 * np.arctan(values) + np.cbrt(values))))


@pytest.fixture
def nudging(monkeypatch):
    """Moves the numbers of every table, and again every number as it enters a method."""
    require = _checks.require

    def nudged_argument(name, values, holds, rule):
        array = require(name, values, holds, rule)
        return np.asarray(nudged(array)) if rule.endswith("finite") else array

    def with_nudged_columns(table_of):
        def table(book, *names):
            frame = table_of(book, *names)
            measured = [c for c in frame.select_dtypes("number") if not LABELS.fullmatch(c)]
            return frame.assign(**{column: nudged(frame[column]) for column in measured})

        return table

    monkeypatch.setattr(_checks, "require", nudged_argument)
    for method in ("numbers", "independent"):
        monkeypatch.setattr(Book, method, with_nudged_columns(getattr(Book, method)))


def stored(path):
    outputs = [o for cell in json.loads(read(path))["cells"] for o in cell.get("outputs", [])]
    shown = [o["data"] for o in outputs if o["output_type"] == "display_data"]
    html = ["".join(data["text/html"]) for data in shown if "text/html" in data]
    return [*html, "".join("".join(o.get("text", "")) for o in outputs)]


def differences(then, now):
    pairs = zip("\n".join(then).splitlines(), "\n".join(now).splitlines(), strict=True)
    return [pair for pair in pairs if pair[0] != pair[1]]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_no_displayed_result_moves(nudging, path):
    assert differences(stored(path), run_notebook(path).shown) == []


def test_the_inputs_do_move(nudging):
    moved = _checks.positive("x", np.arange(1.0, 50)) / np.arange(1.0, 50) - 1
    assert set(np.round(moved * 1e12)) == {-1, 1}
