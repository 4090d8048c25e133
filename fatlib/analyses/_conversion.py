"""The one step that brings a load to the mean stress of the S-N curve's tests."""

from dataclasses import dataclass, replace

import numpy as np

from fatlib._checks import Floats, one_of
from fatlib.analyses._fitted_curve import FittedCurve
from fatlib.analyses._load import Load, Rule
from fatlib.analyses._outcome import Draft
from fatlib.mean_stress import RULES


@dataclass(frozen=True)
class Conversion:
    """``rule`` makes a cycle fully reversed, and from there takes it to the tests' own setting.

    The curve of tests at one known setting holds for that setting. Any other is taken as fully
    reversed. ``without_credit`` treats no mean stress as lower than those that were tested.
    """

    curve: FittedCurve
    rule: Rule
    without_credit: bool = False

    @property
    def is_possible(self) -> bool:
        """Walker's and SWT's rules know nothing of tests that never reach tension."""
        means, span = self.curve.tested.means, self.curve.tested.amplitudes
        if not (means and span and self.rule.needs_tension):
            return True
        ends = np.array(span)
        return bool((ends + means.mean(ends) > 1e-6 * ends).all())

    def lowest_mean(self, amplitude: Floats) -> Floats:
        tested = self.curve.tested
        if tested.means:
            return tested.means.mean(amplitude)
        return amplitude * (tested.mean_multiples[0] if tested.mean_multiples else 0.0)

    def __call__(self, load: Load) -> Floats:
        """The amplitudes with which the curve is entered."""
        if self.rule.name == "none" or load.mean is None:
            return load.amplitude
        mean = load.mean
        if self.without_credit:
            most = 0.9 * (self.rule.ultimate or np.inf)  # Goodman's rule ends at the strength
            mean = np.maximum(mean, np.minimum(self.lowest_mean(load.amplitude), most))
        reversed_fully = self.rule.apply(load.amplitude, mean)
        if self.curve.tested.means is None:
            return reversed_fully
        return reversed_fully * self._to_the_tests(reversed_fully)

    def _to_the_tests(self, reversed_fully: Floats) -> Floats:
        """The ratio of the tests' amplitude to the fully reversed one that does the same damage.

        Far outside the tests it is held constant, since a fixed mean stress would there take the
        cycle out of tension, or past the tensile strength.
        """
        means, span = self.curve.tested.means, self.curve.tested.amplitudes
        assert means and span
        amplitude = np.geomspace(span[0] / 4, span[1] * 2, 600)
        peak, tested_peak = amplitude + means.mean(amplitude), span + means.mean(np.array(span))
        if self.rule.needs_tension:
            amplitude = amplitude[peak >= tested_peak.min() / 4]
        elif self.rule.ultimate:
            highest = means.mean(np.array(span)).max()
            amplitude = amplitude[
                means.mean(amplitude) <= max(highest, (highest + self.rule.ultimate) / 2)
            ]
        equivalent = self.rule.apply(amplitude, means.mean(amplitude))
        return np.interp(reversed_fully, equivalent, amplitude / equivalent)


def asked_for(
    draft: Draft, curve: FittedCurve, name: str, ultimate: float | None, gamma: float | None
) -> Rule:
    """The rule that the parameters name. It has no name if they leave that to the analysis."""
    name, theirs = str(name).lower(), curve.rule
    one_of("mean_stress", name, (*RULES, "ignore"))
    rule = {"none": theirs.name, "ignore": "none"}.get(name, name)
    draft.warn(
        f"The curve was fitted with mean_stress {theirs.name}, but the load is summed with {name}.",
        theirs.name not in ("none", rule),
    )
    for key, value, user in (("ultimate", ultimate, "goodman"), ("walker_gamma", gamma, "walker")):
        unused = value is not None and rule != user
        draft.warn(f"{key} is not used. It goes with mean_stress {user}.", unused)
    chosen = Rule("" if name == rule == "none" else rule)
    if rule == "goodman":
        chosen = replace(chosen, ultimate=theirs.ultimate if ultimate is None else ultimate)
    elif rule == "walker":
        chosen = replace(chosen, gamma=theirs.gamma if gamma is None else gamma)
    if chosen.name:
        chosen.apply(np.ones(1), np.zeros(1))  # a rule that lacks its constant says so here
    return chosen
