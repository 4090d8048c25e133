"""Seven areas of each alloy, from a fifteenth of its f to ten times f, read from Fig. 6."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize

from benchmarks.notebooks import ROOT
from benchmarks.supplied.figure import Axis, digitised, either_way
from benchmarks.supplied.route import Case, Study

SCATTER = 0.05  # of log C, which each size has from an S-N line through many tests
SLOPE = 10  # of those lines. It turns an error in strength into one in C.
TABLE_1 = pd.read_csv(ROOT / "data/mfsl_hcf/table01.csv", index_col=0)


def _log_c(constants: Any, area: Any) -> Any:
    a, b, c, f = constants
    return 50 * np.log10(a / (f / area + 1) + b / area + c)


def _authors_fit(start: Any, area: Any, logs: Any) -> Any:
    bounds = [-2, -np.inf, 0, 1], np.inf
    return optimize.least_squares(lambda c: _log_c(c, area) - logs, start, bounds=bounds).x


def study(rng: Any, is_off: bool = False, fades: bool = True) -> Study:
    published: dict[str, float] = {}
    files, wrong = {}, rng.choice(TABLE_1.index)
    for letter, (alloy, row) in zip("abcd", TABLE_1.iterrows(), strict=True):
        area = np.geomspace(row.f / 15, 10 * row.f, 7)
        logs = _log_c(row, area)
        if not fades:
            logs = np.linspace(logs[0], logs[-1], len(area))
        logs = logs + rng.normal(0, SCATTER, len(area))
        fitted = _authors_fit(row.to_numpy(), area, logs)
        if is_off and alloy == wrong:
            fitted[:3] *= either_way(1.08, rng) ** (SLOPE / 50)
        published |= {f"table01/{alloy}/{n}": v for n, v in zip("abcf", fitted, strict=True)}
        square = 10 ** (logs / 50)
        x, y = Axis(0, 1.2 / area[0], False), Axis(square.min() - 0.1, square.max() + 0.1, False)
        files[f"fig6{letter}.csv"] = digitised({str(alloy): (1 / area, square)}, x, y, rng)
    claims = ("agreement", *(f"table01/{wrong}/{name}" for name in "abcf"))
    return Study(published, files, claims if is_off else ())


_case = partial(Case, "mfsl_hcf", "points", "Fig. 6", runs=50)
CASES = [
    _case("The paper is right", study, ("describes", "fades"), is_right=True, runs=100),
    _case("Strength 8 % off in one alloy", partial(study, is_off=True)),
    _case("A power law of size", partial(study, fades=False), ("fades",), does_not_fade=True),
]
