"""Mean-stress corrections: Goodman, Walker, and Smith-Watson-Topper."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from fatlib import InputError
from fatlib._checks import Floats, finite, not_negative, one_of, positive, require

__all__ = ["equivalent_amplitude"]

RULES = ("none", "goodman", "swt", "walker")


def equivalent_amplitude(
    amplitude: ArrayLike,
    mean: ArrayLike,
    rule: str,
    *,
    ultimate: float | None = None,
    gamma: float | None = None,
) -> Floats:
    """Convert a cycle with a mean stress to the fully reversed amplitude of equal damage.

    With the amplitude σa, the mean σm and the maximum σmax = σa + σm, the rules are:

        "goodman"   σa / (1 − σm / ultimate)
        "walker"    σmax^(1 − γ) · σa^γ
        "swt"       √(σmax · σa), after Smith, Watson and Topper
        "none"      σa

    Goodman's rule lowers the amplitude for a compressive mean. Under "swt", and under "walker" with
    γ below 1, a cycle that never reaches tension gives 0.

    Parameters
    ----------
    amplitude : array_like
        The stress amplitude σa, in any unit such as MPa.
    mean : array_like
        The mean stress σm, in the same unit. Tension is positive.
    rule : {"goodman", "walker", "swt", "none"}
        The correction to apply.
    ultimate : float, optional
        The ultimate tensile strength, in the same unit. Goodman's rule needs it.
    gamma : float, optional
        Walker's exponent γ, from 0 to 1. Walker's rule needs it. At 1 the mean has no effect.

    Returns
    -------
    ndarray
        The equivalent amplitude at the stress ratio R = −1, in the unit of ``amplitude``.

    Examples
    --------
    >>> from fatlib.mean_stress import equivalent_amplitude
    >>> round(float(equivalent_amplitude(100, 300, "swt")))
    200
    >>> round(float(equivalent_amplitude(100, 100, "goodman", ultimate=500)))
    125
    """
    one_of("mean_stress", rule, RULES)
    amplitude, mean = not_negative("amplitude", amplitude), finite("mean", mean)
    if rule == "none":
        return amplitude
    if rule == "goodman":
        if ultimate is None:
            raise InputError("Goodman's rule needs the tensile strength. Give it as ultimate.")
        strength = positive("ultimate", ultimate)
        require("mean", mean, lambda m: m < strength, f"below the tensile strength, {ultimate:g}")
        return amplitude / (1 - mean / strength)
    if rule == "walker" and gamma is None:
        raise InputError("Walker's rule needs its exponent. Give walker_gamma, or use swt.")
    power = 0.5 if rule == "swt" or gamma is None else gamma
    require("walker_gamma", power, lambda g: (g >= 0) & (g <= 1), "from 0 to 1")
    return np.maximum(amplitude + mean, 0) ** (1 - power) * amplitude**power
