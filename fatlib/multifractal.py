"""Carpinteri's multifractal scaling laws, in which strength falls with size to an asymptote."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fatlib import FatigueWarning, InputError
from fatlib._checks import Floats, finite, not_negative, positive, require, same_length
from fatlib._profile import Profile

__all__ = ["AreaLaw", "AreaLawFit", "fit_area_law", "strength_ratio"]


def strength_ratio(size: ArrayLike, l_ch: float) -> Floats:
    """Calculate the ratio of the strength at a size to that of an infinitely large body.

    By Carpinteri's multifractal scaling law, the ratio is √(1 + l_ch / size).

    Parameters
    ----------
    size : array_like
        The size of the part, such as its diameter in mm. It may be infinite.
    l_ch : float
        The material's characteristic length, in the unit of ``size``. Parts that are much larger
        show almost no size effect.

    Returns
    -------
    ndarray
        The ratio, which is 1 or more.

    References
    ----------
    Montagnoli, Invernizzi and Carpinteri, "Multi-Fractal Scaling Law applied to VHCF with an
    emphasis on statistical fluctuations", 23rd European Conference on Fracture, 2022.

    Examples
    --------
    >>> from fatlib import multifractal
    >>> float(multifractal.strength_ratio(1.0, l_ch=3.0))
    2.0
    """
    size = require("size", size, lambda s: s > 0, "positive")
    return np.sqrt(1 + not_negative("l_ch", l_ch) / size)


@dataclass(frozen=True)
class AreaLaw:
    """The multifractal law of Basquin's constant against the cross-sectional area A.

    The S-N line is N · S^k = C. The law describes the reduced constant C_r = C^(1/100):

        C_r² = a / (f/A + 1) + b/A + c

    Use one unit of area throughout. The text of the paper below does not state the unit of its
    constants, so check that in its figures before you apply them to a real part.

    Parameters
    ----------
    a : float
        The change in C_r² between areas well below and well above ``f``.
    b : float
        The coefficient of the term that dominates in small sections, in the unit of area.
    c : float
        The constant term. C_r² tends to a + c in large sections.
    f : float
        The area at which half of the change ``a`` has taken place. It is not the same as the
        ``transition_area``, b / (a + c), below which the term b/A dominates.

    References
    ----------
    Tomaszewski and Sempruch, "Multifractal scaling law for high-cycle fatigue strength applied to
    aluminum alloy".

    Examples
    --------
    These are the published constants of EN AW-7075:

    >>> from fatlib import multifractal
    >>> law = multifractal.AreaLaw(a=-0.175, b=0.045, c=3.945, f=29.7)
    >>> round(law.floor, 2), round(float(law.life_ratio(100, reference=10)), 2)
    (1.94, 0.29)
    """

    a: float
    b: float
    c: float
    f: float

    def __post_init__(self) -> None:
        finite("a, b and c", [self.a, self.b, self.c])
        positive("f", self.f)

    def reduced(self, area: ArrayLike) -> Floats:
        """Calculate the reduced Basquin constant C_r at a cross-sectional area.

        Parameters
        ----------
        area : array_like
            The area, in the unit of ``f``. It may be infinite.

        Returns
        -------
        ndarray
            C_r, the 100th root of Basquin's constant C.
        """
        area = require("area", area, lambda a: a > 0, "positive")
        square = self.a / (self.f / area + 1) + self.b / area + self.c
        return np.sqrt(positive("C_r², as these constants give it,", square))

    @property
    def floor(self) -> float:
        """The asymptote of C_r for an infinite section, √(a + c)."""
        return float(self.reduced(np.inf))

    @property
    def transition_area(self) -> float:
        """The area at which the asymptotes for small and for large sections meet, b / (a + c)."""
        return self.b / self.floor**2

    def life_ratio(self, area: ArrayLike, reference: ArrayLike) -> Floats:
        """Calculate the ratio of the lives of two sections, at equal stress and equal S-N slope.

        Parameters
        ----------
        area, reference : array_like
            The two cross-sectional areas, in the unit of ``f``.

        Returns
        -------
        ndarray
            The life at ``area`` divided by the life at ``reference``.
        """
        return (self.reduced(area) / self.reduced(reference)) ** 100


@dataclass(frozen=True)
class AreaLawFit:
    """A fitted ``AreaLaw``, as ``fit_area_law`` returns it.

    Attributes
    ----------
    law : AreaLaw
        The law with the fitted constants.
    errors : tuple of float
        The linearised standard errors of a, b, c and f, each in the unit of its constant.

    Examples
    --------
    >>> from fatlib import multifractal
    >>> area = [1, 2, 5, 10, 30, 100, 300, 1000]
    >>> reduced = [2.234, 2.116, 2.034, 2.000, 1.962, 1.930, 1.913, 1.905]
    >>> fit = multifractal.fit_area_law(area, reduced)
    >>> [round(end) for end in fit.f_interval()]
    [30, 44]
    """

    law: AreaLaw
    errors: tuple[float, ...]
    _profile: Profile = field(repr=False, compare=False)
    _spare: int = field(repr=False)

    def f_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Calculate the confidence interval of the constant f, from an F test on its profile.

        Parameters
        ----------
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        low, high : float
            The ends, in the unit of area. An unbounded end is 0 or infinite.
        """
        return self._profile.f_interval(self._spare, confidence)


def fit_area_law(area: ArrayLike, reduced: ArrayLike) -> AreaLawFit:
    """Fit C_r² = a / (f/A + 1) + b/A + c, by least squares on C_r².

    For a given f the law is linear in a, b and c. Only f is searched, so no starting values are
    needed.

    Parameters
    ----------
    area : array_like
        The cross-sectional area A of each point, in any one unit such as mm². The fit needs at
        least 5 points at 4 different areas.
    reduced : array_like
        C_r at each point: the 100th root of the constant C of the S-N line N · S^k = C.

    Returns
    -------
    AreaLawFit
        The fitted ``law``, and the standard ``errors`` of its constants.

    Warns
    -----
    FatigueWarning
        If the 95 % confidence interval of f is unbounded.

    References
    ----------
    Tomaszewski and Sempruch, "Multifractal scaling law for high-cycle fatigue strength applied to
    aluminum alloy".

    Examples
    --------
    >>> from fatlib import multifractal
    >>> area = [1, 2, 5, 10, 30, 100, 300, 1000]
    >>> reduced = [2.234, 2.116, 2.034, 2.000, 1.962, 1.930, 1.913, 1.905]
    >>> fit = multifractal.fit_area_law(area, reduced)
    >>> round(fit.law.f), round(fit.law.floor, 2)
    (36, 1.9)
    """
    area, square = positive("area", area), positive("reduced", reduced) ** 2
    same_length(area=area, reduced=square)
    if (sizes := len(np.unique(area))) < 4 or len(area) < 5:
        raise InputError(
            "Four constants and their errors need at least 5 points at 4 different areas; "
            f"here are {len(area)} at {sizes}. Test more sizes."
        )

    def solve(f: float) -> tuple[Floats, Floats]:
        design = np.column_stack([1 / (f / area + 1), 1 / area, np.ones_like(area)])
        norms = np.linalg.norm(design, axis=0)
        return design, np.linalg.lstsq(design / norms, square)[0] / norms

    def misfit(f: float) -> float:
        return float(np.sum((np.dot(*solve(f)) - square) ** 2))

    profile = Profile.scan(misfit, area.min() / 100, area.max() * 100)
    f, spare = profile.best, len(area) - 4
    design, (a, b, c) = solve(f)
    jacobian = np.column_stack([design, -a / area / (f / area + 1) ** 2])
    norms = np.maximum(np.linalg.norm(jacobian, axis=0), np.finfo(float).tiny)
    spread = np.linalg.norm(np.linalg.pinv(jacobian / norms), axis=1) / norms
    errors = spread * np.sqrt(profile.least_misfit / spare)
    fit = AreaLawFit(
        AreaLaw(float(a), float(b), float(c), f), tuple(errors.tolist()), profile, spare
    )
    low, high = fit.f_interval()
    if low == 0 or high == np.inf:
        warnings.warn(
            f"These points cannot determine f: its 95 % confidence interval is {low:.3g} to "
            f"{high:.3g}, and a, b and c depend on it. Test areas well below and well above f.",
            FatigueWarning,
            stacklevel=2,
        )
    return fit
