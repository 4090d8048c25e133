"""Empirical size factors K: the ratio of a section's fatigue strength to a standard specimen's.

The formulas and ranges are those of Table 6 in Tomaszewski and Sempruch, "Fatigue life prediction
of aluminium profiles for mechanical engineering", who take them from the Standard Handbook of
Machine Design. Diameters are in mm.
"""

from __future__ import annotations

import warnings

import numpy as np
from numpy.typing import ArrayLike

from fatlib import FatigueWarning
from fatlib._checks import Floats, positive, require

__all__ = ["equivalent_diameter", "heywood", "moore", "roark", "shigley_mischke"]


def equivalent_diameter(area: ArrayLike) -> Floats:
    """Calculate the diameter of the round bar with the same cross-sectional area, √(4 A / π).

    Parameters
    ----------
    area : array_like
        The cross-sectional area A in mm².

    Returns
    -------
    ndarray
        The diameter in mm.

    Examples
    --------
    >>> from fatlib import size_factor
    >>> round(float(size_factor.equivalent_diameter(100)), 2)
    11.28
    """
    return np.sqrt(4 * positive("area", area) / np.pi)


def moore(diameter: ArrayLike, *, extrapolate: bool = False) -> Floats:
    """Calculate Moore's size factor, K = 0.947 / (1 − 0.406 / d), stated for 3.2 to 48 mm.

    Parameters
    ----------
    diameter : array_like
        The diameter d in mm. For a section that is not round, see ``equivalent_diameter``.
    extrapolate : bool
        If True, use the formula outside its stated range without a ``FatigueWarning``.

    Returns
    -------
    ndarray
        The size factor K: the ratio of the fatigue strength to that of a standard specimen.

    References
    ----------
    Tomaszewski and Sempruch, "Fatigue life prediction of aluminium profiles for mechanical
    engineering", Table 6.

    Examples
    --------
    >>> from fatlib import size_factor
    >>> size_factor.moore([7.62, 30]).round(3).tolist()
    [1.0, 0.96]
    """
    require("diameter", diameter, lambda d: d > 0.406, "above Moore's pole at 0.406 mm")
    d = _within("Moore's", diameter, 3.2, 48, extrapolate)
    return 0.947 / (1 - 0.406 / d)


def heywood(diameter: ArrayLike, *, extrapolate: bool = False) -> Floats:
    """Calculate Heywood's size factor, stated for diameters up to 50 mm.

    K = 0.931 · (1 + 0.014 / (0.1 + (d / 25.4)²)).

    Parameters
    ----------
    diameter : array_like
        The diameter d in mm. For a section that is not round, see ``equivalent_diameter``.
    extrapolate : bool
        If True, use the formula outside its stated range without a ``FatigueWarning``.

    Returns
    -------
    ndarray
        The size factor K: the ratio of the fatigue strength to that of a standard specimen.

    References
    ----------
    Tomaszewski and Sempruch, "Fatigue life prediction of aluminium profiles for mechanical
    engineering", Table 6.

    Examples
    --------
    >>> from fatlib import size_factor
    >>> size_factor.heywood([7.62, 30]).round(3).tolist()
    [1.0, 0.94]
    """
    d = _within("Heywood's", diameter, 0, 50, extrapolate)
    return 0.931 * (1 + 0.014 / (0.1 + (d / 25.4) ** 2))


def shigley_mischke(diameter: ArrayLike, *, extrapolate: bool = False) -> Floats:
    """Calculate Shigley and Mischke's size factor, K = 1.189 · d^−0.097, stated for 8 to 250 mm.

    The handbook gives K = 1 below that range and K = 0.6 above it. So does this function, with a
    ``FatigueWarning``.

    Parameters
    ----------
    diameter : array_like
        The diameter d in mm. For a section that is not round, see ``equivalent_diameter``.
    extrapolate : bool
        If True, continue the power law outside its stated range instead, without a warning.

    Returns
    -------
    ndarray
        The size factor K: the ratio of the fatigue strength to that of a standard specimen.

    References
    ----------
    Tomaszewski and Sempruch, "Fatigue life prediction of aluminium profiles for mechanical
    engineering", Table 6.

    Examples
    --------
    >>> from fatlib import size_factor
    >>> size_factor.shigley_mischke([10, 100]).round(3).tolist()
    [0.951, 0.761]
    """
    instead = "it is replaced by 1 below that range and by 0.6 above it"
    d = _within("Shigley and Mischke's", diameter, 8, 250, extrapolate, instead)
    power_law = 1.189 * d**-0.097
    return power_law if extrapolate else np.select([d < 8, d > 250], [1.0, 0.6], power_law)[()]


def roark(diameter: ArrayLike, *, extrapolate: bool = False) -> Floats:
    """Calculate Roark's size factor, K = 1 − (d − 7.62) / 381, stated for 50 to 230 mm.

    Parameters
    ----------
    diameter : array_like
        The diameter d in mm. For a section that is not round, see ``equivalent_diameter``.
    extrapolate : bool
        If True, use the formula outside its stated range without a ``FatigueWarning``.

    Returns
    -------
    ndarray
        The size factor K: the ratio of the fatigue strength to that of a standard specimen.

    References
    ----------
    Tomaszewski and Sempruch, "Fatigue life prediction of aluminium profiles for mechanical
    engineering", Table 6.

    Examples
    --------
    >>> from fatlib import size_factor
    >>> size_factor.roark([50, 100]).round(3).tolist()
    [0.889, 0.758]
    """
    require("diameter", diameter, lambda d: d < 388.62, "below 388.62 mm, where Roark's K is 0")
    d = _within("Roark's", diameter, 50, 230, extrapolate)
    return 1 - (d - 7.62) / 381


def _within(
    whose: str,
    diameter: ArrayLike,
    least: float,
    most: float,
    extrapolate: bool,
    instead: str = "it may not hold",
) -> Floats:
    d = positive("diameter", diameter)
    outside = d[(d < least) | (d > most)]
    if outside.size and not extrapolate:
        warnings.warn(
            f"{whose} formula is stated for {least:g} to {most:g} mm; at {outside[0]:.3g} mm "
            f"{instead}. Pass extrapolate=True to use the formula there without this warning.",
            FatigueWarning,
            stacklevel=3,
        )
    return d
