"""Whether groups of S-N tests may be pooled, judged under the curve that they support.

On a straight line, the groups' log lives are compared. On a bent curve, each life first becomes
its normal score under the pooled curve. A run-out that the curve expects then weighs next to
nothing, where on a straight line it would inflate the scatter and hide any difference.
"""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import special

from fatlib import InputError
from fatlib._censored import NORMAL, SCATTERS, Standard, f_ratio, group_lines
from fatlib._checks import Flags, Floats
from fatlib.analyses._sn_curve import BENT
from fatlib.analyses._sn_levels import level_numbers
from fatlib.analyses._sn_series import Series
from fatlib.analyses._sn_shapes import Limited, Shape, fit_bent

LEVEL = 0.05  # for all the tests together
MOST_GROUPS = 100


@dataclass(frozen=True)
class Comparison:
    """``p_values`` may hold "slopes", "levels", "all levels" and "run-outs".

    The first two are of the groups that failed at two stress levels or more.
    """

    p_values: dict[str, float] = field(default_factory=dict)
    is_bent: bool = False

    @property
    def level(self) -> float:
        """For each single test, by Bonferroni's rule."""
        return LEVEL / len(self.p_values)

    @property
    def differ(self) -> bool:
        return min(self.p_values.values()) < self.level


@dataclass(frozen=True)
class _Scale:
    """The tests as ``y`` against ``x``. ``spent`` constants were fitted to make y."""

    law: Standard
    x: Floats
    y: Floats
    runout: Flags
    group: np.ndarray
    spent: int = 0

    def likelihood(self, rows: Flags, own_levels: bool, own_slopes: Flags | bool = False) -> float:
        levels = pd.factorize(np.where(own_levels, self.group, 0)[rows])[0]
        slopes = pd.factorize(np.where(own_slopes, self.group, -1)[rows])[0]
        tests = self.x[rows], self.y[rows], self.runout[rows]
        return group_lines(self.law, *tests, levels, slopes)[2]

    def p_value(self, gain: float, rows: Flags, fewer: int, more: int) -> float:
        failures = int((rows & ~self.runout).sum())
        return f_ratio(gain, failures, fewer + self.spent, more + self.spent)[2]


def compare(series: Series, scatter: str) -> Comparison:
    """``series`` holds all groups, with no γ left to fit."""
    group = pd.factorize(series.tests.group)[0]
    if (count := group.max() + 1) > MOST_GROUPS:
        raise InputError(f"A comparison takes up to {MOST_GROUPS} groups; here are {count}.")
    x, failed = np.log(series.stress), ~series.runout
    scale = _Scale(SCATTERS[scatter], x - x.mean(), np.log(series.cycles), series.runout, group)
    levels = pd.Series(level_numbers(series.stress)).where(failed).groupby(group)
    failing, sloped = (levels.transform("nunique").to_numpy() > least for least in (0, 1))
    scale, shape = _supported(series, scale, failing, sloped)

    p_values = {}
    if (n := len(set(group[sloped]))) > 1:
        one, parallel = (scale.likelihood(sloped, own) for own in (False, True))
        free = scale.likelihood(sloped, True, True)
        p_values["slopes"] = scale.p_value(free - parallel, sloped, n + 1, 2 * n)
        p_values["levels"] = scale.p_value(parallel - one, sloped, 2, n + 1)
    if not sloped.all():
        # A group of run-outs alone is certain at a high enough level, so it adds nothing apart.
        every = np.ones(len(group), bool)
        gain = scale.likelihood(failing, True) - scale.likelihood(every, False)
        p_values["all levels"] = scale.p_value(gain, every, 2, count + 1)
    if isinstance(shape, Limited) and series.runout.any():
        p_values["run-outs"] = _p_of_the_runouts(series, shape, group)
    return Comparison(p_values, shape is not None)


def _supported(
    series: Series, straight: _Scale, failing: Flags, sloped: Flags
) -> tuple[_Scale, Shape | None]:
    """The scale on which the tests are likeliest once each group is free to differ."""
    own_slopes = sloped if sloped[failing].all() else False
    line = straight.likelihood(failing, True, own_slopes)
    constants = 2 * len(set(straight.group[failing]))
    best: tuple[float, _Scale, Shape | None] = line, straight, None
    for shape in fit_bent(series, BENT if series.runout.any() else BENT[1:]).values():
        scores = np.clip(shape.scores(series.stress, series.cycles), -8, 40)
        scale = _Scale(
            NORMAL, straight.x, scores, series.runout, straight.group, shape.constants - 2
        )
        pooled = np.where(series.runout, NORMAL.runout(scores)[0], NORMAL.failure(scores)[0]).sum()
        with suppress(InputError):
            value = shape.log_likelihood - pooled + scale.likelihood(failing, True, own_slopes)
            p = f_ratio(value - line, series.failures, constants, constants + 2)[2]
            if p < LEVEL and value > best[0]:
                best = value, scale, shape
    return best[1:]


def _p_of_the_runouts(series: Series, shape: Limited, group: np.ndarray) -> float:
    """Pearson's test of each group's number of failures, which shows limits that differ."""
    stop = np.median(series.cycles[series.runout])
    chance = special.ndtr(shape.scores(series.stress, np.where(series.runout, series.cycles, stop)))
    failed = ~series.runout & (series.cycles <= stop)
    excess, variance = (np.bincount(group, v) for v in (failed - chance, chance * (1 - chance)))
    statistic = (np.maximum(np.abs(excess) - 0.5, 0) ** 2 / np.maximum(variance, 0.25)).sum()
    return float(special.chdtrc(group.max(), statistic))
