"""S-N curves with a fatigue limit, by maximum likelihood with run-outs.

"knee" is a lognormal Basquin line and an independent lognormal limit, below which a specimen never
fails. "random_limit" is Pascual and Meeker's: ln N = β0 + β1 ln(S − γ) + σ z, with ln γ normal.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fatlib import InputError, _limit_likelihood
from fatlib._checks import Floats, finite, lives, one_of, positive, same_length
from fatlib._limit_likelihood import MODELS, Likelihood, LimitCurve

__all__ = ["LimitFit", "fit_limit"]

FEWEST = 7  # failures, for five constants


@dataclass(frozen=True)
class LimitFit:
    """ln N = ``intercept`` − ``slope`` · ln S, or ln(S − limit), with the deviation ``sd``.

    ``limit`` is the median, and ``limit_sd`` the deviation of its logarithm. ``log_likelihood`` is
    that of ln N. A limit may be fitted to any tests: ``analyses.sn`` tells whether they show one.
    If a knee adds nothing to the line, ``limit`` is the lowest value that was sought.
    """

    model: str
    intercept: float
    slope: float
    sd: float
    limit: float
    limit_sd: float
    walker_gamma: float | None
    log_likelihood: float
    _likelihood: Likelihood = field(repr=False, compare=False)
    _peaks: list[Floats] = field(repr=False, compare=False)

    @property
    def _curve(self) -> LimitCurve:
        found = self.log_likelihood, self.limit, self.limit_sd
        return LimitCurve(self._likelihood, self._peaks, *found)

    def strength(self, cycles: ArrayLike, p: float = 0.5) -> Floats:
        """The stress at which the share ``p`` of specimens has failed by this life."""
        return self._curve.strength(positive("cycles", cycles), p)

    def limit_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """By the likelihood ratio. The lower end is 0 if the tests show no limit."""
        return self._curve.limit_interval(self._curve.floor(confidence))

    @property
    def shows_a_limit(self) -> bool:
        """False if the limit lies at the lower end of the search, where it has no effect."""
        return self._curve.shows_a_limit


def fit_limit(
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    model: str = "knee",
    *,
    mean: ArrayLike | None = None,
) -> LimitFit:
    """With each test's ``mean``, the stress is an amplitude, and Walker's γ is fitted as well."""
    one_of("model", model, MODELS)
    stress, (life, runout) = positive("stress", stress), lives(cycles, runout)
    means = np.zeros_like(stress) if mean is None else finite("mean", mean)
    same_length(stress=stress, cycles=life, mean=means)
    if (~runout).sum() < FEWEST or len(np.unique(stress[~runout])) < 2:
        raise InputError(
            f"A curve with a fatigue limit needs at least {FEWEST} failures, at two stress levels "
            "or more. Test more."
        )
    lift = np.log(positive("The maximum stress", stress + means) / stress)
    curve = _limit_likelihood.fit(model, stress, life, runout, lift)
    constants = curve.intercept, curve.slope, curve.sd, curve.limit, curve.limit_sd, curve.gamma
    return LimitFit(model, *constants, curve.log_likelihood, curve.likelihood, curve.peaks)
