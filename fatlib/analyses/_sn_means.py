"""The mean stresses of S-N tests, and the rule that brings them to one fully reversed amplitude."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib._checks import Floats, finite, positive, require
from fatlib.mean_stress import equivalent_amplitude

NAMES = {
    "none": "No correction",
    "goodman": "Goodman",
    "swt": "Smith-Watson-Topper",
    "walker": "Walker",
}
_SAME = 0.05  # of the amplitude: means that differ by less are a rig's scatter about one setting


@dataclass(frozen=True)
class Rule:
    """With no ``name``, it is Walker's if the failures' means vary, and ``gamma`` is fitted."""

    name: str = ""
    ultimate: float | None = None
    gamma: float | None = None

    def apply(self, tests: pd.DataFrame) -> Floats:
        return equivalent_amplitude(
            tests.amplitude, tests["mean"], self.name, ultimate=self.ultimate, gamma=self.gamma
        )


def with_means(tests: pd.DataFrame, measure: str) -> pd.DataFrame:
    """With the columns ``amplitude`` and ``mean``, if the table has ``mean`` or ``ratio``."""
    stress = positive("stress", tests.stress)
    amplitude = stress / 2 if measure == "range" else stress
    if "mean" in tests:
        mean = finite("mean", tests["mean"])
        amplitude = stress - mean if measure == "maximum" else amplitude
    elif "ratio" in tests:
        ratio = require("ratio", tests.ratio, lambda r: np.isfinite(r) & (r != 1), "other than 1")
        amplitude = stress * (1 - ratio) / 2 if measure == "maximum" else amplitude
        mean = amplitude * (1 + ratio) / (1 - ratio)
    else:
        return tests
    if (amplitude <= 0).any():
        raise InputError(
            f"Test {np.argmax(amplitude <= 0) + 1} has a maximum stress that is no higher than its "
            "mean. Check which column is which."
        )
    return tests.assign(amplitude=amplitude, mean=mean)


def vary(tests: pd.DataFrame) -> bool:
    """Tests at one mean, or at one ratio, lie on one curve as they are."""
    if "amplitude" not in tests or tests.empty:
        return False
    mean, amplitude = tests["mean"].to_numpy(), tests.amplitude.to_numpy()
    return bool(np.ptp(mean) > _SAME * amplitude.min() and np.ptp(mean / amplitude) > _SAME)


def settings(tests: pd.DataFrame, unit: str) -> pd.Series:
    """Each test's setting, as "R = 0.1" or "mean 120 MPa", whichever takes fewer values."""
    mean, peak = tests["mean"], tests["mean"] + tests.amplitude
    ratios = ((mean - tests.amplitude) / peak.where(peak != 0)).round(2).fillna(-np.inf) + 0.0
    if "ratio" in tests or ratios.nunique() < mean.nunique():
        return ratios.map("R = {:g}".format)
    return mean.map(lambda value: f"mean {value:g} {unit}")
