"""How often each test speaks against a paper that is right.

Each case simulates measurements with the paper taken as true, at the sizes, loads and numbers of
the real ones. It then calls the notebook's own function, and lets the notebook's own ledger judge.
There is one module a paper. The paper mfsl_hcf has no test that rests on scattered measurements.
"""

import warnings
from collections.abc import Iterator
from importlib import import_module

import numpy as np

from benchmarks.false_alarms.cases import Case
from benchmarks.measure import Figure
from benchmarks.notebooks import paper_notebook, run_notebook
from fatlib import FatigueWarning, InputError

PAPERS = ("mfsl_vhcf", "defects", "profiles", "bending_torsion")
RUNS = 2000


def cases(key: str) -> list[Case]:
    names = run_notebook(paper_notebook(key)).names
    return list(import_module(f"{__name__}.{key}").cases(names))


def rate(case: Case, runs: int) -> float:
    """In per cent of the runs that give an answer. Too few failures may leave a run without one."""
    rng, alarms = np.random.default_rng(list(f"{case.test} {case.truth}".encode())), []
    for _ in range(runs):
        try:
            with warnings.catch_warnings(action="ignore", category=FatigueWarning):
                alarms.append(case.speaks_against(rng))
        except InputError:
            continue
    if len(alarms) < 0.9 * runs:
        raise RuntimeError(f"{case.test}: only {len(alarms)} of {runs} runs gave an answer.")
    return 100 * float(np.mean(alarms))


def allowed(runs: int) -> float:
    """5 %, and two standard errors of the simulation."""
    return round(5 + 200 * (0.05 * 0.95 / runs) ** 0.5, 1)


def run() -> Iterator[Figure]:
    for key in PAPERS:
        for case in cases(key):
            name = f"`{key}`, `{case.test}`: {case.truth}"
            yield Figure(name, rate(case, RUNS), at_most=allowed(RUNS))
