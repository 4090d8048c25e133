"""How often the interval of ``analyses.defects`` holds the true modulus."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.coverage import covered
from benchmarks.measure import Figure
from fatlib import pit
from fatlib.analyses._defects import _answer
from fatlib.analyses._outcome import drafting
from fatlib.defects import Model, Pits
from fatlib.weakest_link import WeakestLink

POLISHED = [(0, 0)]
PAPER = [(60, 22), (400, 44), *((d, n) for d in (100, 200, 400, 600, 800) for n in (1, 22))]
FEW = [(100, 1), (100, 20), (400, 1), (400, 20)]
SMALL_PITS = [(d, n) for d in (60, 150) for n in (1, 5, 20)]
# Each has m, the series, the scatter of a series' limit, and the pit that equals the smooth face.
CASES = [
    (22, POLISHED + PAPER, 0.03, 60),
    (10, POLISHED + FEW, 0.02, 60),
    (35, FEW + FEW, 0.03, 0),
    (22, POLISHED + SMALL_PITS, 0.02, 200),
    (12, POLISHED + SMALL_PITS + SMALL_PITS, 0.04, 200),
]


def trial(pits: Pits, case: tuple[Any, ...], rng: np.random.Generator) -> tuple[float, Any]:
    """The polished limit is measured no better than the others. All runs share one stress field."""
    m, plan, scatter, equal = case
    truth = Model(pits, WeakestLink(m, 200), float(pits.volume(equal, m)))
    series = pd.DataFrame(plan, columns=["diameter", "count"])
    limit = truth.limit(series.diameter, series["count"])
    series["limit"] = limit * np.exp(rng.normal(0, scatter, len(series)))
    with drafting(series) as draft:
        _answer(draft, series, pits, 0.95)
        return m, draft.done("defects").results["m_interval"]


def run(runs: int = 400) -> Iterator[Figure]:
    pits = Pits(pit.solve(0.33))
    yield from covered("defects, m", [partial(trial, pits, case) for case in CASES], runs)
