"""Whether a curve fits the levels at which its own tests ran.

Each test's life becomes a normal score under the curve. If the curve is right, the scores have
the same mean at every level. An F test compares that with a free mean at each level, so that only
the scatter within the levels is the yardstick. For a line with no run-outs it is the lack-of-fit
test of ASTM E739.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib._censored import NORMAL, estimate_sparse, f_ratio
from fatlib._checks import Flags, Floats
from fatlib.analyses._mean_line import MOST_SETTINGS, settings
from fatlib.analyses._sn_series import Series, means_vary
from fatlib.analyses._sn_shapes import Shape

LEVEL = 0.01
_SAME_LEVEL = 0.015  # in ln S: stresses this close are one level, measured or rounded
_MOST_LEVELS = 30


@dataclass(frozen=True)
class LevelCheck:
    """``p_value`` is None if the tests are too few, or lie at too few levels, to tell.

    ``stress`` is the level whose lives fall furthest short of the curve's.
    """

    p_value: float | None = None
    stress: float = np.nan

    @property
    def fails(self) -> bool:
        return self.p_value is not None and self.p_value < LEVEL


def level_numbers(stress: Floats) -> np.ndarray:
    """The level of each test, counted from the lowest. A level spans at most 1.5 % in stress."""
    values, places = np.unique(np.log(stress), return_inverse=True)
    numbers, first = np.zeros(len(values), dtype=int), values[0]
    for i in range(1, len(values)):
        is_new = values[i] - first > _SAME_LEVEL
        numbers[i], first = numbers[i - 1] + is_new, values[i] if is_new else first
    return numbers[places]


def _classes(series: Series) -> np.ndarray:
    """The levels of each setting. With few replicates, neighbouring levels are joined."""
    tests, setting = series.tests, np.zeros(len(series.stress), dtype=int)
    if means_vary(tests):
        named = settings(tests, "")
        if named.nunique() <= MOST_SETTINGS:
            setting = pd.factorize(named)[0]
    classes = np.zeros(len(setting), dtype=int)
    for own in (setting == each for each in np.unique(setting)):
        levels, count = level_numbers(series.stress[own]), int(own.sum())
        if levels.max() + 1 > min(2 * count / 3, _MOST_LEVELS):
            below = np.sort(levels).searchsorted(levels)
            levels = below * np.clip(count // 3, 1, _MOST_LEVELS) // count
        classes[own] = classes.max() + 1 + levels
    return classes


def _likelihood(scores: Floats, runout: Flags, classes: np.ndarray) -> tuple[float, float]:
    """The scatter and the log-likelihood, with a free mean in each class."""
    columns = pd.factorize(classes)[0][:, None]
    return estimate_sparse(NORMAL, columns, np.ones(columns.shape), scores, runout)[1:]


def check(series: Series, shape: Shape) -> LevelCheck:
    fixed = series.with_gamma(shape.gamma)
    scores = np.clip(shape.scores(fixed.stress, fixed.cycles), -8, 40)
    classes, runout = _classes(fixed), series.runout
    # A level with only run-outs fits perfectly once its mean is free. It is a degree of freedom
    # only if the curve expects a failure there.
    has_failures = np.isin(classes, classes[~runout])
    surprise = np.bincount(classes[~has_failures], -NORMAL.runout(scores[~has_failures])[0])
    count = len(np.unique(classes[~runout]))
    degrees = count + int((surprise > 0.1).sum()) - shape.constants - series.fits_gamma
    try:
        _, one_mean = _likelihood(scores, runout, 0 * classes)
        scatter, free = _likelihood(
            scores[has_failures], runout[has_failures], classes[has_failures]
        )
        _, _, p_value = f_ratio(free - one_mean, series.failures, count - degrees, count)
    except InputError:
        return LevelCheck()
    if scatter < 1e-6:  # the same life was entered for every specimen of a level
        return LevelCheck()
    levels = pd.DataFrame({"score": scores, "stress": fixed.stress})[~runout]
    levels = levels.groupby(classes[~runout]).mean()
    return LevelCheck(p_value, float(levels.stress[levels.score.idxmin()]))
