"""The S-N analysis on known materials: its choice of curve, its intervals and its strengths."""

from collections.abc import Iterator
from functools import partial
from multiprocessing import Pool
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import Figure
from benchmarks.sn_truths import (
    ABOVE_THE_KNEE,
    ACROSS_THE_KNEE,
    GAMMA,
    LIMIT,
    WITH_A_GAP,
    Campaign,
)
from fatlib import InputError
from fatlib.analyses._load import Rule
from fatlib.analyses._sn_cautious import cautious_strength
from fatlib.analyses._sn_curve import fit_curve
from fatlib.analyses._sn_series import series_of

RUNS, RUNS_IF_AWKWARD = 200, 300
LN10 = float(np.log(10))
LINES = [Campaign("line", *case) for case in ((0.45, 7), (0.3, 12), (0.6, 18), (0.45, 36))]
WEIBULL = Campaign("weibull", 0.45, 24)
LIMITS = [
    Campaign("knee", 0.03, 18),
    Campaign("knee", 0.07, 36),
    Campaign("knee", 0.12, 12),
    Campaign("random_limit", 0.1, 12),
    Campaign("random_limit", 0.03, 18),
    Campaign("random_limit", 0.06, 36),
]
MEANS = [Campaign("line", 0.45, 24, means=True), Campaign("knee", 0.04, 36, means=True)]
TWO_SLOPES = [Campaign("two_slopes", 0.04, count, ACROSS_THE_KNEE) for count in (15, 24, 30)]
_ALL_FAIL = partial(Campaign, levels=ABOVE_THE_KNEE, stop=1e12)
PLAIN = _ALL_FAIL("plain", 0.2 * LN10, 20)
# Truths that break the assumptions of the design strength. The growing scatter is judged at the
# 10 % life of the lowest level.
AWKWARD = [
    *TWO_SLOPES,
    *(_ALL_FAIL("growing", 0.1 * LN10, count, cycles=825_000) for count in (15, 30)),
    *(Campaign("knee", 0.03, count, WITH_A_GAP) for count in (15, 30)),
    *(_ALL_FAIL("plain weibull", 0.64, count) for count in (15, 30)),
]


def _covers(ends: tuple[float, float], truth: float) -> bool:
    return ends[0] <= truth <= ends[1]


def _one_run(campaign: Campaign, seed: int) -> dict[str, Any]:
    """By the analysis's own choice of curve. A refused campaign gives nothing."""
    try:
        curve = fit_curve(series_of(campaign.tests(seed), "amplitude", Rule()), "lognormal")
    except InputError:
        return {}
    wanted = campaign.cycles, 0.1, 0.95
    design = curve.design_strength(*wanted)
    found = {"has_limit": curve.limit is not None, "misfit": curve.check.fails, "design": design}
    found["cautious"] = min(design, cautious_strength(curve, *wanted))
    if campaign.truth in ("line", "weibull") and curve.model == "line":
        found["slope"] = _covers(curve.shape.slope_interval(0.95), 10)
    if campaign in [*LIMITS, MEANS[1]] and curve.limit:
        found["limit"] = _covers(curve.limit_interval(0.95), LIMIT)
    if curve.series.fits_gamma:
        found["gamma"] = _covers(curve.gamma_interval(0.95), GAMMA)
    return found


def _name(campaign: Campaign) -> str:
    means = ", two ratios" if campaign.means else ""
    gap = ", gap" if campaign.levels == WITH_A_GAP else ""
    return f"{campaign.truth} {campaign.spread:.2g}, {campaign.count} tests{means}{gap}"


def _strengths(campaign: Campaign, runs: pd.DataFrame) -> Iterator[Figure]:
    """A bound that is not given covers, and counts as 0 in the median."""
    true, name = campaign.true_strength(), _name(campaign)
    is_as_assumed = campaign not in (*AWKWARD, WEIBULL)
    for bound, least in (("design", 92 if is_as_assumed else None), ("cautious", 90)):
        covered = 100 * (runs[bound] <= true).mean()
        yield Figure(f"{name}: {bound} strength, % covered", covered, at_least=least)
        yield Figure(f"{name}: its median, % of the truth", 100 * runs[bound].median() / true)
    if campaign == PLAIN:
        cost = 100 * (1 - runs.cautious.median() / runs.design.median())
        yield Figure(f"{name}: median cautious below median design strength, %", cost, at_most=6)


def run() -> Iterator[Figure]:
    with Pool(2) as pool:
        for campaign in [*AWKWARD, PLAIN, *MEANS, *LIMITS, *LINES, WEIBULL]:
            count = RUNS_IF_AWKWARD if campaign in AWKWARD else RUNS
            found = pool.map(partial(_one_run, campaign), range(count), chunksize=4)
            runs, name = (
                pd.DataFrame([each for each in found if each]).astype(float),
                _name(campaign),
            )
            most = {"line": 8, "weibull": 8, "two_slopes": 25}.get(campaign.truth)
            yield Figure(f"{name}: % given a limit", 100 * runs.has_limit.mean(), at_most=most)
            yield Figure(f"{name}: % told that no curve fits", 100 * runs.misfit.mean())
            yield from _strengths(campaign, runs)
            for interval in runs.columns.intersection(["slope", "limit", "gamma"]):
                covered = 100 * runs[interval].mean()
                yield Figure(f"{name}: {interval}, % covered", covered, at_least=92)
