"""Fieller's interval for a ratio of coefficients, such as a strength from a line of lives."""

import numpy as np

from fatlib._censored import Estimate
from fatlib._checks import Floats


def reach(found: Estimate, confidence: float) -> float:
    """How many standard errors an interval of this fit reaches to each side."""
    low, high = found.interval(0, confidence)
    return float((high - low) / 2 / np.sqrt(found.covariance[0, 0]))


def fieller(found: Estimate, top: Floats, bottom: Floats, errors: float) -> tuple[float, float]:
    """Each r for which (top − r · bottom) · b lies within so many standard ``errors`` of zero.

    Both ends are infinite if the divisor itself may be zero.
    """
    covariance = errors**2 * found.covariance[:-1, :-1]
    divisor = bottom @ found.coefficients
    best = top @ found.coefficients / divisor
    rest = top - best * bottom  # solving about the best value keeps the digits of a narrow interval
    square = divisor**2 - bottom @ covariance @ bottom
    if square <= 0:
        return -np.inf, np.inf
    tilt = rest @ covariance @ bottom
    half = np.sqrt(max(float(tilt**2 + square * (rest @ covariance @ rest)), 0.0))
    return float(best - (tilt + half) / square), float(best - (tilt - half) / square)
