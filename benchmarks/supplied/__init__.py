"""From a figure to its verdicts: how often a right paper is faulted, and a wrong one caught.

Each run simulates tests, publishes their rounded fit, draws and digitises the figures, and sends
the exports through the reader, the notebook's own cells and the ledger. Each paper has a module.
"""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.measure import Figure
from benchmarks.supplied import bending_torsion, defects, mfsl_hcf, mfsl_vhcf, profiles
from benchmarks.supplied.route import Case, judged

PAPERS = (mfsl_hcf, mfsl_vhcf, defects, profiles, bending_torsion)
CASES = [case for paper in PAPERS for case in paper.CASES]


class Run(NamedTuple):
    differing: list[str]
    follows: dict[str, str]
    is_caught: bool


def once(case: Case, number: int) -> Run:
    seed = [number, *f"{case.name} {case.source} {case.truth}".encode()]
    study = case.study(np.random.default_rng(seed))
    result = judged(case, study)
    differing = [claim for claim, verdict in result.verdicts.items() if verdict == "differs"]
    return Run(differing, result.follows, bool(set(differing) & set(study.wrong)))


def figures(case: Case, runs: list[Run]) -> Iterator[Figure]:
    """In per cent of the runs."""

    def rate(what: str, happened: list[bool], **target: float) -> Figure:
        source = f"`{case.key}`, `{case.name}` from {case.source}"
        name = f"{source}. {case.truth} ({len(runs)} runs): {what}"
        return Figure(name, 100 * float(np.mean(happened)), **target)

    if case.is_right:
        yield rate("any claim differs", [bool(run.differing) for run in runs], at_most=5)
        if case.conclusions:
            refuted = ["no" in run.follows.values() for run in runs]
            yield rate("any conclusion is `no`", refuted, at_most=5)
        for name in case.conclusions:
            yield rate(f"`{name}` is `yes`", [run.follows[name] == "yes" for run in runs])
    elif case.does_not_fade:
        yield rate("`fades` is `yes`", [run.follows["fades"] == "yes" for run in runs], at_most=5)
    else:
        target = {"at_least": 90.0} if case.can_reach_target else {}
        yield rate("caught", [run.is_caught for run in runs], **target)


def run() -> Iterator[Figure]:
    with ProcessPoolExecutor() as pool:
        for case in CASES:
            yield from figures(case, list(pool.map(partial(once, case), range(case.runs))))
