"""Weibull's weakest-link model: a part fails when any small volume exceeds its random threshold.

A part is given as two arrays from any finite-element solver: each element's equivalent stress
amplitude, and its volume. No modulus and no unit of stress causes an overflow. Equation numbers are
those of Abroug, Pessard, Germain and Morel (2018).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatlib import InputError
from fatlib._checks import Floats, not_negative, positive, probability, same_length

__all__ = ["WeakestLink", "effective_volume", "heterogeneity"]


def effective_volume(stress: ArrayLike, volume: ArrayLike, m: float) -> float:
    """Calculate the effective volume of a part, Σ V · (σ / σ_max)^m.

    This volume, loaded uniformly at the peak stress, has the same failure probability as the part.

    Parameters
    ----------
    stress : array_like
        The equivalent stress amplitude σ of each element, in any unit such as MPa. Set compressive
        values to 0.
    volume : array_like
        The volume V of each element, in any unit such as mm³.
    m : float
        The Weibull modulus. A larger value means less scatter and a weaker size effect.

    Returns
    -------
    float
        The effective volume, in the unit of ``volume``.

    References
    ----------
    Abroug, Pessard, Germain and Morel, "Fatigue size effect due to defects in an AA7050 alloy",
    12th International Fatigue Congress, 2018.

    Examples
    --------
    >>> from fatlib import weakest_link
    >>> weakest_link.effective_volume([200, 100], [1, 8], m=3)
    2.0
    """
    stress, volume = np.atleast_1d(
        not_negative("stress (an amplitude; clip compression to 0)", stress),
        positive("volume", volume),
    )
    same_length(stress=stress, volume=volume)
    if not stress.any():
        raise InputError("No element carries any stress. Pass the results of a loaded model.")
    with np.errstate(under="ignore"):
        return float(volume @ (stress / stress.max()) ** positive("m", m))


def heterogeneity(stress: ArrayLike, volume: ArrayLike, m: float) -> float:
    """Calculate the stress heterogeneity factor, H_m = Σ V · (σ / σ_max)^m / Σ V (Eq. 7).

    Parameters
    ----------
    stress : array_like
        The equivalent stress amplitude σ of each element, in any unit such as MPa. Set compressive
        values to 0.
    volume : array_like
        The volume V of each element, in any unit such as mm³.
    m : float
        The Weibull modulus. A larger value means less scatter and a weaker size effect.

    Returns
    -------
    float
        The ratio of the effective volume to the whole volume. It is 1 under uniform stress.

    References
    ----------
    Abroug, Pessard, Germain and Morel, "Fatigue size effect due to defects in an AA7050 alloy",
    12th International Fatigue Congress, 2018.

    Examples
    --------
    >>> from fatlib import weakest_link
    >>> round(weakest_link.heterogeneity([200, 100], [1, 8], m=3), 3)
    0.222
    """
    return effective_volume(stress, volume, m) / float(np.sum(positive("volume", volume)))


@dataclass(frozen=True)
class WeakestLink:
    """A material whose fatigue threshold has a Weibull distribution.

    A part with the element stresses σ and volumes V fails with the probability

        P = 1 − exp(−Σ (V / reference_volume) · (σ / scale)^m)

    Parameters
    ----------
    m : float
        The Weibull modulus. A larger value means less scatter and a weaker size effect.
    scale : float
        The stress amplitude at which 63.2 % of reference volumes fail, in any unit such as MPa.
    reference_volume : float
        The volume to which ``scale`` refers, in any unit such as mm³.

    References
    ----------
    Abroug, Pessard, Germain and Morel, "Fatigue size effect due to defects in an AA7050 alloy",
    12th International Fatigue Congress, 2018.

    Examples
    --------
    These are the stresses in three elements under a nominal stress of 1:

    >>> from fatlib.weakest_link import WeakestLink
    >>> stress, volume = [2.1, 1.8, 1.0], [0.001, 0.01, 50.0]
    >>> material = WeakestLink(m=22, scale=226, reference_volume=1.0)
    >>> material.fatigue_limit(stress, volume, p=[0.1, 0.5]).round().tolist()
    [131.0, 143.0]
    """

    m: float
    scale: float
    reference_volume: float = 1.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            positive(name, value)

    def density(self, threshold: ArrayLike) -> Floats:
        """Calculate the probability density of the threshold stress of a reference volume (Eq. 2).

        Parameters
        ----------
        threshold : array_like
            The threshold stress, in the unit of ``scale``.

        Returns
        -------
        ndarray
            The density, per unit of stress.
        """
        threshold = positive("threshold", threshold)
        log_hazard = self.m * np.log(threshold / self.scale)
        return self.m / threshold * np.exp(log_hazard - np.exp(np.minimum(log_hazard, 700)))

    def failure_probability(self, stress: ArrayLike, volume: ArrayLike) -> float:
        """Calculate the probability that a crack starts anywhere in a part (Eqs 4 to 8).

        Parameters
        ----------
        stress : array_like
            The equivalent stress amplitude of each element, in the unit of ``scale``.
        volume : array_like
            The volume of each element, in the unit of ``reference_volume``.

        Returns
        -------
        float
            The failure probability.
        """
        if not not_negative("stress", stress).any():
            return 0.0
        log_hazard = self.m * np.log(self._utilisation(stress, volume))
        return float(-np.expm1(-np.exp(min(log_hazard, 700))))

    def fatigue_limit(self, stress: ArrayLike, volume: ArrayLike, p: ArrayLike = 0.5) -> Floats:
        """Calculate the load factor at which a part has a given failure probability (Eq. 9).

        Parameters
        ----------
        stress : array_like
            The equivalent stress amplitude of each element, under some reference load.
        volume : array_like
            The volume of each element, in the unit of ``reference_volume``.
        p : array_like
            The failure probability, between 0 and 1.

        Returns
        -------
        ndarray
            The factor on ``stress``. If the stresses are those under a nominal stress of 1, it is
            the nominal fatigue limit, in the unit of ``scale``.
        """
        hazard = -np.log1p(-probability("p", p))
        return hazard ** (1 / self.m) / self._utilisation(stress, volume)

    def _utilisation(self, stress: ArrayLike, volume: ArrayLike) -> float:
        """The uniform stress that is as harmful to one reference volume, divided by the scale."""
        share = effective_volume(stress, volume, self.m) / self.reference_volume
        return float(np.max(np.asarray(stress, dtype=float)) / self.scale * share ** (1 / self.m))
