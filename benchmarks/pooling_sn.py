"""How often the S-N analysis pools groups that differ, and separates groups that are equal."""

from collections.abc import Iterator
from functools import partial
from multiprocessing import Pool

import numpy as np
import pandas as pd

from benchmarks.measure import Figure
from benchmarks.sn_truths import Campaign
from fatlib.analyses import _sn_pooling
from fatlib.analyses._load import Rule
from fatlib.analyses._sn_series import series_of

RUNS = 400
LEVELS = (320.0, 280, 245, 215, 190)
SD = 0.1 * float(np.log(10))  # of ln N above the knee
CAMPAIGNS = [
    Campaign("tight knee", 0.03, 15, LEVELS),
    Campaign("tight knee", 0.08, 15, LEVELS),
    Campaign("two_slopes", SD / 5, 15, LEVELS),
    Campaign("plain", SD, 15, LEVELS),
]


def _are_apart(campaign: Campaign, factor: float, seed: int) -> bool:
    groups = [
        campaign.tests(2 * seed).assign(group="a"),
        campaign.tests(2 * seed + 1, 1 / factor).assign(group="b"),
    ]
    series = series_of(pd.concat(groups, ignore_index=True), "amplitude", Rule())
    return _sn_pooling.compare(series, "lognormal").differ


def run() -> Iterator[Figure]:
    with Pool(2) as pool:
        for campaign in CAMPAIGNS:
            name = f"Two groups of 15, {campaign.truth} {campaign.spread:.2g}"
            equal, unequal = (
                100 * float(np.mean(pool.map(partial(_are_apart, campaign, factor), range(RUNS))))
                for factor in (1, 2.5)
            )
            yield Figure(f"{name}: % of equal groups separated", equal, at_most=7)
            yield Figure(f"{name}: % pooled if lives differ 2.5-fold", 100 - unequal, at_most=5)
