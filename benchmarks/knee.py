"""The S-N analysis: its knee against pyLife's, many groups, and the command against its floor."""

import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
import numpy as np
import pandas as pd
from pylife.materialdata import woehler
from pylife.materiallaws import WoehlerCurve
from scipy import special

from benchmarks.measure import Figure, process, seconds
from benchmarks.sn_truths import ACROSS_THE_KNEE, Campaign
from benchmarks.suite import FIGURE, IMPORTS, RUNNER
from fatlib import analyses
from fatlib.fatigue_limit import fit_limit


def _groups(count: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    stress, group = rng.choice([200.0, 170, 140, 120, 100], count), np.arange(count) % 100
    life = 10 ** rng.normal(19 - 6 * np.log10(stress) + group / 500, 0.2)
    columns = {"stress": stress, "cycles": np.minimum(life, 1e7).round(), "runout": life > 1e7}
    return pd.DataFrame(columns | {"group": group})


def _worst_miss_of_pylife(campaign: Campaign, model: str, longest: float) -> float:
    """In %, between our median and 10 % curves and those that pyLife draws from ``woehler``."""
    found = analyses.sn(campaign.tests(1))
    if found.results["model"] != model:
        raise RuntimeError(f"These tests were meant to give the curve {model}.")
    theirs, lives = WoehlerCurve(pd.Series(found.results["woehler"])), np.geomspace(5e4, longest, 9)
    curve = found.fits["curves"][""]
    misses = [theirs.load(lives) / curve.strength(lives) - 1]
    if model != "knee":
        weaker = theirs.load(lives, 0.1)
        misses.append(special.ndtr(curve.shape.scores(weaker, lives)) - 0.1)
    return 100 * float(np.abs(misses).max())


def run() -> Iterator[Figure]:
    tests = Campaign("knee", 0.03, 30).tests(1)  # two levels have both outcomes, as pyLife needs
    theirs = pd.DataFrame({"load": tests.stress, "cycles": tests.cycles, "fracture": ~tests.runout})

    def pylife() -> Any:
        with warnings.catch_warnings(action="ignore"):
            return woehler.MaxLikeFull(theirs.fatigue_data).analyze()

    def ours() -> Any:
        fit = fit_limit(tests.stress, tests.cycles, tests.runout)
        return fit.limit, fit.limit_interval()

    if not np.isclose(pylife().SD, ours()[0], rtol=0.01):
        raise RuntimeError("pyLife finds another limit.")
    name = "S-N curve with a knee, 30 tests: speed-up over pyLife, including our interval"
    yield Figure(name, seconds(pylife, 3) / seconds(ours), 10)

    cases = [
        (Campaign("plain", 0.4, 20, stop=1e12), "line", 1e7),
        (Campaign("two_slopes", 0.04, 60, ACROSS_THE_KNEE), "two_slopes", 1e7),
        (Campaign("knee", 0.03, 60), "knee", 2e5),
    ]
    worst = max(_worst_miss_of_pylife(*case) for case in cases)
    yield Figure("pyLife's curves from `woehler`: the largest difference, %", worst, at_most=0.1)

    few, many = _groups(10**4), _groups(10**5)
    growth = seconds(lambda: analyses.sn(many), 2) / seconds(lambda: analyses.sn(few), 2)
    yield Figure("100 groups: ratio of the times for 10^5 and 10^4 tests", growth, at_most=20)
    with tempfile.TemporaryDirectory() as scratch:
        folder, command = Path(scratch), (sys.executable, "-m", "fatlib", "analyse", "sn")
        many.to_csv(folder / "many.csv", index=False)
        _, peak = process(*command, "many.csv", cwd=folder)
        yield Figure("100 groups, 10^5 tests: peak memory of the command [MB]", peak, at_most=1000)
        many.drop(columns="group").to_csv(folder / "many.csv", index=False)
        _, peak = process(*command, "many.csv", cwd=folder)
        yield Figure("One curve, 10^5 tests: peak memory of the command [MB]", peak, at_most=1000)
        tests.to_csv(folder / "few.csv", index=False)
        cells = [nbformat.v4.new_code_cell(source) for source in (IMPORTS, FIGURE.format("sn"))]
        about = {"language_info": {"name": "python"}}
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=about), folder / "a.ipynb")
        pairs = [
            (
                process(*command, "few.csv", cwd=folder)[0],
                process(sys.executable, "-c", RUNNER, "1", cwd=folder)[0],
            )
            for _ in range(3)
        ]
    own, floor = np.min(pairs, axis=0)
    yield Figure(
        "`analyse sn`, 30 tests with a fatigue limit: ratio of time to baseline",
        own / floor,
        at_most=1.5,
    )
