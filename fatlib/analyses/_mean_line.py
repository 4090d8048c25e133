"""The mean stress at which a series of tests ran: one ratio, mean, minimum or maximum."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fatlib._checks import Floats
from fatlib._numerals import about

# Mean stresses that differ by less than this fraction of the cycle's largest magnitude are one
# setting of the machine. That is a little less than the step from R = 0 to R = 0.1.
_SAME = 0.09
_SAME_RATIO = 0.05  # and so are stress ratios that differ by less than this
MOST_SETTINGS = 7  # with more, the tests are taken to have no fixed settings


@dataclass(frozen=True)
class MeanLine:
    """A line in the Haigh diagram: mean = ``constant`` + ``multiple`` · amplitude."""

    constant: float
    multiple: float

    def mean(self, amplitude: Floats) -> Floats:
        return self.constant + self.multiple * amplitude

    def in_words(self, unit: str) -> str:
        if self.constant == 0:
            return f"R = {_ratio(self.multiple):.3g}"
        name = {0: "mean", 1: "minimum", -1: "maximum"}[round(self.multiple)]
        return f"a {name} of {about(self.constant, 4)} {unit}"


def _ratio(multiple: float) -> float:
    return -np.inf if abs(multiple + 1) < 1e-9 else round((multiple - 1) / (multiple + 1), 9) + 0.0


def _tolerance(multiple: Floats | float) -> Floats:
    return np.maximum(_SAME, _SAME_RATIO / 2 * (1 + np.abs(multiple)))


def mean_line(amplitude: Floats, mean: Floats) -> MeanLine | None:
    """The setting that all these tests share, to within rounding and measurement; or None."""
    multiples, size = mean / amplitude, amplitude + np.abs(mean)

    def spread(line: MeanLine) -> float:
        return float(np.ptp((mean - line.mean(amplitude)) / size))

    one_ratio = MeanLine(0.0, _nominal(multiples))
    others = [MeanLine(float(np.mean(mean - m * amplitude)), m) for m in (0.0, 1.0, -1.0)]
    other, most = min(others, key=spread), float(_tolerance(float(multiples.mean())))
    # One ratio is the usual practice, so another line must be clearly closer.
    if spread(one_ratio) <= min(2 * spread(other) + 1e-6, most):
        return one_ratio
    return other if spread(other) <= most else None


def _nominal(multiples: Floats) -> float:
    """Measured ratios scatter about the round value that the machine was set to."""
    average = float(multiples.mean())
    for digits in (1, 2):
        ratio = round(_ratio(average), digits)
        if np.isfinite(ratio) and ratio != 1:
            nominal = (1 + ratio) / (1 - ratio)
            if multiples.min() - 1e-7 <= nominal <= multiples.max() + 1e-7:
                return nominal
    return average


def settings(tests: pd.DataFrame, unit: str) -> pd.Series:
    """Each test's setting, as "R = 0.1" or "mean 120 MPa", whichever takes fewer values."""
    amplitude, mean = tests.amplitude.to_numpy(), tests["mean"].to_numpy()
    multiples = mean / amplitude
    by_ratio = _clusters(np.sign(multiples) * np.log1p(np.abs(multiples)), _tolerance(multiples))
    by_mean = _clusters(mean, _SAME / 2 * (amplitude + np.abs(mean)))
    ratios = pd.Series(multiples).groupby(by_ratio)
    is_one_each = (ratios.max() - ratios.min()) / (1 + ratios.mean().abs()) <= _tolerance(
        ratios.mean()
    )
    if is_one_each.all() and by_ratio.max() <= by_mean.max():
        names = ratios.agg(lambda each: MeanLine(0, _nominal(each.to_numpy())).in_words(unit))
        return pd.Series(names.to_numpy()[by_ratio])
    means = pd.Series(mean).groupby(by_mean)
    if np.all(means.max() - means.min() <= _SAME * np.median(amplitude + np.abs(mean))):
        return means.transform("mean").map(lambda value: f"mean {about(value, 4)} {unit}")
    return pd.Series(multiples).map(lambda multiple: f"R = {_ratio(multiple):.2f}")


def _clusters(values: Floats, gaps: Floats) -> np.ndarray:
    """Number the runs of values in which no two neighbours differ by more than their gap."""
    order = np.argsort(values)
    numbers = np.empty(len(values), dtype=int)
    numbers[order] = np.cumsum(np.append(False, np.diff(values[order]) > gaps[order][1:]))
    return numbers
