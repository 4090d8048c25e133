"""Basquin's law: the straight S-N line of a log-log plot."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatlib import InputError
from fatlib._checks import Floats, finite, positive

__all__ = ["Basquin"]


@dataclass(frozen=True)
class Basquin:
    """Basquin's S-N line, log10 N = intercept − slope · log10 S.

    This is N · S^k = C, with k = ``slope`` and C = 10^``intercept``. N is the life in cycles. S is
    the stress in any one measure and unit, such as the amplitude in MPa. To fit a line to tests,
    use ``sn.fit_line``.

    Parameters
    ----------
    slope : float
        The exponent k, which is positive. In the form S ∝ N^b, the exponent b is −1/k.
    intercept : float
        log10 of the life at a stress of 1. It depends on the unit of stress.

    Examples
    --------
    >>> from fatlib.basquin import Basquin
    >>> line = Basquin.through(stress=100, cycles=1e6, slope=5)
    >>> print(f"{line.life(200):.0f} cycles, {line.strength(1e5):.1f} MPa")
    31250 cycles, 158.5 MPa
    """

    slope: float
    intercept: float

    def __post_init__(self) -> None:
        if not finite("The S-N slope", self.slope) > 0:
            raise InputError(
                f"The S-N slope is {self.slope:.3g}, but life must fall as stress rises. Check "
                "that stress and life are not swapped, and that the levels lie far enough apart."
            )
        finite("The S-N intercept", self.intercept)

    @staticmethod
    def through(stress: float, cycles: float, slope: float) -> Basquin:
        """Make the line that passes through one point with a given slope.

        Parameters
        ----------
        stress : float
            The stress at the point, such as an amplitude in MPa.
        cycles : float
            The life at the point, in cycles.
        slope : float
            The exponent k of N · S^k = C.

        Returns
        -------
        Basquin
            The line.
        """
        level = np.log10(positive("cycles", cycles)) + slope * np.log10(positive("stress", stress))
        return Basquin(slope, float(level))

    def life(self, stress: ArrayLike) -> Floats:
        """Calculate the life at a stress.

        Parameters
        ----------
        stress : array_like
            The stress, in the line's measure and unit.

        Returns
        -------
        ndarray
            The life in cycles.
        """
        return 10 ** (self.intercept - self.slope * np.log10(positive("stress", stress)))

    def strength(self, cycles: ArrayLike) -> Floats:
        """Calculate the fatigue strength at a life.

        Parameters
        ----------
        cycles : array_like
            The life in cycles.

        Returns
        -------
        ndarray
            The stress that gives this life, in the line's measure and unit.
        """
        return 10 ** ((self.intercept - np.log10(positive("cycles", cycles))) / self.slope)

    def scaled(self, factor: float) -> Basquin:
        """Make the parallel line on which every strength is multiplied by a factor.

        Parameters
        ----------
        factor : float
            The factor on strength, such as a size factor. Lives change by factor^slope.

        Returns
        -------
        Basquin
            The new line.
        """
        shift = self.slope * float(np.log10(positive("factor", factor)))
        return Basquin(self.slope, self.intercept + shift)
