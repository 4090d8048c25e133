"""The independent tests of the size factors."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.false_alarms.cases import SCATTERS, Case, Generator, Names, fails

_TESTS = {"formulas": "excess_error", "safe-side": "calculated_over_measured"}


def cases(names: Names) -> Iterator[Case]:
    """Each truth puts the step from 8 to 32 mm² on the threshold, and that step is judged alone.

    The whole test fails only if all its steps do, so it can only raise fewer alarms.
    """
    factor = {name: 1 / names["by_ratio"](name, 8, 32) for name in names["formulas"]}
    worse, rival = max(factor[name] for name in names["two"]), factor["Heywood"]
    ratios = {
        "formulas": ("the two formulas tie with Heywood's", (worse + rival) / 2),
        "safe-side": ("the less safe formula is exact", min(factor[n] for n in names["two"])),
    }
    for build, rows in names["builds"].items():
        slope = names["steel_levels"][build].exponent
        for test, (truth, ratio) in ratios.items():
            strength = np.where(rows.area == 32, 1, ratio)
            median = 1e5 * (300 * strength / rows.stress) ** slope
            for kind, scatter in SCATTERS.items():
                judge = partial(_judge, names, test, build, rows, median, scatter)
                yield Case(f"{test}/{build}", f"{truth}, {kind} scatter", judge)


def _judge(
    names: Names,
    test: str,
    build: str,
    rows: pd.DataFrame,
    median: Any,
    scatter: Any,
    rng: Generator,
) -> bool:
    lives = median * 10 ** (0.15 * scatter(rng, len(rows)))  # the test is the same at any scatter
    fitted = names["measured_levels"](rows.assign(cycles=lives))
    return fails(names, f"{test}/{build}", {"": names[_TESTS[test]](fitted, (8, 32))})
