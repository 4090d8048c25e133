"""The fully reversed amplitude that does the harm of a cycle with a mean stress."""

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
    """By "goodman", σa / (1 − σm/``ultimate``), which credits compression; by "walker",
    σmax^(1−``gamma``) · σa^``gamma``; by "swt" (Smith, Watson and Topper), the same with γ = ½.

    Under the last two, a cycle that never reaches tension gives 0. "none" ignores the mean.

    >>> round(float(equivalent_amplitude(100, 300, "swt")))
    200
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
