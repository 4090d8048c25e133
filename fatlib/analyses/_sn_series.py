"""A series of S-N tests, brought to the one stress against which a curve is fitted."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib._censored import NORMAL, estimate
from fatlib._checks import Flags, Floats, positive
from fatlib._ratio import fieller, reach
from fatlib.analyses._load import Rule
from fatlib.analyses._mean_line import MeanLine, mean_line

EQUIVALENT = "equivalent amplitude"
_LEAST_CONTRAST = 0.05  # in ln(maximum / amplitude), beyond what follows from the amplitude
_WIDEST_GAMMA = 0.6  # a 95 % interval wider than this says less than the usual value of 0.5


@dataclass(frozen=True, eq=False)
class Series:
    """``tests`` has the file's columns, and ``amplitude`` and ``mean`` if the file tells both.

    A curve is fitted to ``stress``, which is ``factor`` times the amplitude, or times the
    equivalent amplitude. Adding ``offset`` gives the stress that is reported, in ``measure``.
    ``factor`` is None for maxima that give no amplitude. ``lift`` is ln(maximum / amplitude) if
    Walker's γ is to be fitted, and otherwise zero.
    """

    tests: pd.DataFrame
    stress: Floats
    lift: Floats
    rule: Rule
    measure: str
    factor: float | None = 1.0
    offset: float = 0.0
    means: MeanLine | None = None
    is_rule_assumed: bool = False

    @property
    def cycles(self) -> Floats:
        return self.tests.cycles.to_numpy(float)

    @property
    def runout(self) -> Flags:
        return self.tests.runout.to_numpy()

    @property
    def failures(self) -> int:
        return int((~self.runout).sum())

    @property
    def fits_gamma(self) -> bool:
        return bool(self.lift.any())

    def with_gamma(self, gamma: float | None) -> "Series":
        """With the equivalent amplitudes that follow from a fitted γ."""
        if gamma is None:
            return self
        stress = self.stress * np.exp((1 - gamma) * self.lift)
        return replace(
            self, stress=stress, lift=0 * self.lift, rule=replace(self.rule, gamma=gamma)
        )


def shared_means(tests: pd.DataFrame) -> MeanLine | None:
    if "amplitude" not in tests or tests.empty:
        return None
    return mean_line(tests.amplitude.to_numpy(), tests["mean"].to_numpy())


def means_vary(tests: pd.DataFrame) -> bool:
    return "amplitude" in tests and not tests.empty and shared_means(tests) is None


def in_tension(tests: pd.DataFrame) -> pd.Series:
    return tests["mean"] + tests.amplitude > 1e-6 * tests.amplitude


def series_of(tests: pd.DataFrame, measure: str, rule: Rule) -> Series:
    """Tests at one setting need no rule. Otherwise the default is Walker's, with γ fitted.

    If the tests cannot tell γ from the slope, the default is Smith, Watson and Topper's rule.
    """
    if rule.name == "none" or not (rule.name or means_vary(tests)):
        return _as_tested(tests, measure)
    if "amplitude" not in tests:
        raise InputError("A mean-stress rule needs each test's mean or ratio. Add such a column.")
    if rule.name != "goodman" and (tests := tests[in_tension(tests)]).empty:
        raise InputError("No test reaches tension, which this rule needs. Set mean_stress to none.")
    amplitude, mean = tests.amplitude.to_numpy(), tests["mean"].to_numpy()
    if rule.name in ("", "walker") and rule.gamma is None:
        width = _width_of_gamma(tests[~tests.runout])
        if width <= _WIDEST_GAMMA or (rule.name and not np.isnan(width)):
            walker = replace(rule, name="walker")
            return Series(tests, amplitude, np.log1p(mean / amplitude), walker, EQUIVALENT)
        if rule.name:
            raise InputError(
                "Walker's γ needs failures at two mean stresses or more, which do not simply "
                "follow the amplitude. Test more, or give walker_gamma, or set mean_stress to swt."
            )
        if not means_vary(tests):
            return _as_tested(tests, measure)
        return replace(series_of(tests, measure, replace(rule, name="swt")), is_rule_assumed=True)
    return Series(tests, rule.apply(amplitude, mean), np.zeros(len(tests)), rule, EQUIVALENT)


def _as_tested(tests: pd.DataFrame, measure: str) -> Series:
    """The fit is always on a multiple of the amplitude, so that no spelling changes the curve."""
    none, means = np.zeros(len(tests)), shared_means(tests)
    if measure != "maximum":
        stress, factor = positive("stress", tests.stress), 2.0 if measure == "range" else 1.0
        return Series(tests, stress, none, Rule("none"), measure, factor, means=means)
    if means is None:
        return Series(tests, positive("stress", tests.stress), none, Rule("none"), measure, None)
    factor, offset = 1 + means.multiple, means.constant
    if factor <= 0:  # the maximum does not rise with the amplitude
        measure, factor, offset = "amplitude", 1, 0.0
    stress = factor * tests.amplitude.to_numpy()
    return Series(tests, stress, none, Rule("none"), measure, factor, offset, means)


def _width_of_gamma(failures: pd.DataFrame) -> float:
    """Of its 95 % interval by least squares; NaN if the means only follow the amplitudes."""
    if not means_vary(failures):
        return np.nan
    x, lift = np.log(failures.amplitude), np.log1p(failures["mean"] / failures.amplitude)
    design = np.column_stack([np.ones(len(x)), x, lift])
    explained = design[:, :2] @ np.linalg.lstsq(design[:, :2], lift)[0]
    if np.ptp(lift - explained) < _LEAST_CONTRAST or np.ptp(x) < 1e-6:
        return np.nan
    if len(x) < 4:
        return np.inf
    found = estimate(
        NORMAL, design, np.log(failures.cycles.to_numpy(float)), np.zeros(len(x), bool)
    )
    low, high = fieller(found, np.eye(3)[2], np.eye(3)[1], reach(found, 0.95))
    return high - low
