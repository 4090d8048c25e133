"""Critical-plane criteria for bending with torsion, after Karolczuk, Kurek and Łagoda (2015).

On the plane whose normal lies at α to the bar's axis, in its surface,

    normal = σ cos²α + τ sin 2α        shear = −½ σ sin 2α + τ cos 2α

and the equivalent stress is B · shear + K · normal. The critical plane is the one where the
criterion's leading stress (normal or shear) has the largest variance. That needs only the
covariance of σ and τ.

Among tied planes, the one with the largest variance of equivalent stress wins, and then the
smallest angle. Mean stresses play no part.

The sign of a shear stress depends on a convention. On a plane that is
turned away from the leading one, we count shear as positive toward that plane; elsewhere, so that
it rises with the normal stress. Mirroring the load then changes no amplitude.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatlib import InputError
from fatlib._checks import Floats, finite, not_negative, one_of, positive, same_length

__all__ = ["Criterion", "Plane", "criterion", "kind_of_load"]

_TIE = 1e-9


@dataclass(frozen=True)
class Plane:
    """A critical plane, as ``Criterion.plane`` returns it.

    Attributes
    ----------
    angle : float
        The angle α between the plane's normal and the bar's axis, in degrees from 0 to 180.
    weights : tuple of float
        The equivalent stress on this plane is weights[0] · σ + weights[1] · τ, for the bending
        stress σ and the torsional stress τ.

    Examples
    --------
    In pure torsion, the largest normal stress acts at 45°:

    >>> from fatlib import multiaxial
    >>> multiaxial.criterion("C1", 154, 91).plane(sigma=[0, 0], tau=[-50, 50]).angle
    45.0
    """

    angle: float
    weights: tuple[float, float]


@dataclass(frozen=True)
class Criterion:
    """A critical-plane criterion, with the equivalent stress B · shear + K · normal.

    For the bending stress σ and the torsional stress τ, the plane at the angle α carries

        normal = σ cos²α + τ sin 2α        shear = −½ σ sin 2α + τ cos 2α

    Mean stresses are ignored. ``criterion`` calculates the constants from two fatigue limits.

    Parameters
    ----------
    leading : {"normal", "shear"}
        The stress whose largest variance locates the plane.
    B, K : float
        The dimensionless weights of the shear stress and of the normal stress.
    turn : float
        The angle from the plane of largest variance to the critical plane, in degrees.

    References
    ----------
    Karolczuk, Kurek and Łagoda, "Fatigue life of aluminium alloy 6082 T6 under constant and
    variable amplitude bending with torsion", Journal of Theoretical and Applied Mechanics 53, 2015,
    421-430.

    Examples
    --------
    >>> from fatlib import multiaxial
    >>> tresca = multiaxial.Criterion("shear", B=2, K=0)
    >>> round(float(tresca.amplitude(sigma_a=100, tau_a=50)), 1)
    141.4
    """

    leading: str
    B: float
    K: float
    turn: float = 0.0

    def __post_init__(self) -> None:
        one_of("leading", self.leading, ("normal", "shear"))
        finite("B, K and turn", [self.B, self.K, self.turn])

    def plane(self, sigma: ArrayLike, tau: ArrayLike) -> Plane:
        """Find the critical plane of a history of bending and torsion.

        Parameters
        ----------
        sigma, tau : array_like
            The bending and the torsional stress at the same instants, in one unit such as MPa.

        Returns
        -------
        Plane
            The plane's ``angle``, and the ``weights`` of the two stresses on it.
        """
        sigma, tau = finite("sigma", sigma), finite("tau", tau)
        same_length(sigma=sigma, tau=tau)
        if len(sigma) < 2:
            raise InputError(f"A plane needs a history of 2 samples or more, not {len(sigma)}.")
        return self._plane(np.cov(sigma, tau))

    def history(self, sigma: ArrayLike, tau: ArrayLike) -> Floats:
        """Calculate the history of the equivalent stress on the critical plane.

        Parameters
        ----------
        sigma, tau : array_like
            The bending and the torsional stress at the same instants, in one unit such as MPa.

        Returns
        -------
        ndarray
            The equivalent stress at each instant, in the same unit, ready for ``rainflow.count``.
        """
        of_sigma, of_tau = self.plane(sigma, tau).weights
        return of_sigma * np.asarray(sigma, dtype=float) + of_tau * np.asarray(tau, dtype=float)

    def amplitude(self, sigma_a: ArrayLike, tau_a: ArrayLike, phase: ArrayLike = 0.0) -> Floats:
        """Calculate the equivalent stress amplitude of sinusoidal bending and torsion.

        Parameters
        ----------
        sigma_a, tau_a : array_like
            The amplitudes of the bending and the torsional stress, in one unit such as MPa.
        phase : array_like
            The phase shift between them, in degrees.

        Returns
        -------
        ndarray
            The equivalent amplitude, in the same unit. Use it with the S-N line for bending.
        """

        @cache
        def one(sigma: float, tau: float, cosine: float) -> float:
            squares = np.array([[sigma**2, sigma * tau * cosine], [sigma * tau * cosine, tau**2]])
            return np.sqrt(max(_variance(np.array(self._plane(squares).weights), squares), 0))

        loads = not_negative("sigma_a", sigma_a), not_negative("tau_a", tau_a)
        return np.vectorize(one, [float])(*loads, np.cos(np.radians(finite("phase", phase))))[()]

    def _plane(self, covariance: Floats) -> Plane:
        covariance = covariance / (np.trace(covariance) or 1)

        def weights(angle: float, sign: float) -> Floats:
            return sign * self.B * _shear(angle) + self.K * _normal(angle)

        def peaks(stress: Callable[[float], Floats]) -> list[float]:
            return _peaks(lambda angle: _variance(stress(angle), covariance))

        angles = peaks(_normal if self.leading == "normal" else _shear)
        if not angles:  # every plane ties
            angles = [0.0, *peaks(lambda a: weights(a, 1)), *peaks(lambda a: weights(a, -1))]
        if turn := np.radians(self.turn):
            choices = [(angle - sign * turn, sign) for angle in angles for sign in (1, -1)]
        else:
            choices = [
                (a, 1 if _shear(a) @ covariance @ _normal(a) > -_TIE else -1) for a in angles
            ]
        variances = np.array([_variance(weights(*choice), covariance) for choice in choices])
        best = [c for c, v in zip(choices, variances, strict=True) if v > variances.max() - _TIE]
        angle, sign = min(best, key=lambda choice: _degrees(choice[0]))
        of_sigma, of_tau = weights(angle, sign).tolist()
        return Plane(_degrees(angle), (of_sigma, of_tau))


def criterion(name: str, bending_limit: float, torsion_limit: float) -> Criterion:
    """Make a critical-plane criterion for bending with torsion, from two fatigue limits.

    The equivalent stress is B · shear + K · normal on the critical plane. Let r be the ratio of the
    bending limit to the torsion limit.

    - "C1" uses the plane of maximum normal stress, with K = 1. The paper gives no B; we take 0.
    - "C2" uses the plane of maximum shear stress, with B = r and K = 2 − r.
    - "C3" uses a plane at 67.5° · (1 − 1/r²) from that of C1, after Carpinteri and Spagnoli (2001).
      Its B and K map both fatigue limits onto the bending limit.
    - "C3 as printed" has the constants of the paper's Eq. 3.2 as published, which do not map both
      limits so. It is here for comparison with the paper, and not for design.

    Parameters
    ----------
    name : {"C1", "C2", "C3", "C3 as printed"}
        The criterion.
    bending_limit, torsion_limit : float
        The fully reversed fatigue limits, as amplitudes in one unit such as MPa. Except for C1, the
        bending limit must be the higher.

    Returns
    -------
    Criterion
        The criterion. Its methods ``amplitude`` and ``history`` give the equivalent stress.
        We count the shear on C3's plane as positive, so its ``B`` has the opposite sign to the
        paper's.

    References
    ----------
    Karolczuk, Kurek and Łagoda, "Fatigue life of aluminium alloy 6082 T6 under constant and
    variable amplitude bending with torsion", Journal of Theoretical and Applied Mechanics 53, 2015,
    421-430.

    Examples
    --------
    >>> from fatlib import multiaxial
    >>> c2 = multiaxial.criterion("C2", bending_limit=154, torsion_limit=91)
    >>> round(float(c2.amplitude(sigma_a=100, tau_a=50)), 2)
    135.05
    """
    one_of("criterion", name, ("C1", "C2", "C3", "C3 as printed"))
    ratio = float(
        positive("bending_limit", bending_limit) / positive("torsion_limit", torsion_limit)
    )
    if name == "C1":
        return Criterion("normal", B=0.0, K=1.0)
    if ratio <= 1:
        raise InputError(
            f"{name} needs a bending limit above the torsion limit, not {bending_limit:g} and "
            f"{torsion_limit:g}. Check that they are not swapped."
        )
    if name == "C2":
        return Criterion("shear", B=ratio, K=2 - ratio)
    turn = 1.5 * (1 - ratio**-2) * 45
    sin, cos = float(np.sin(np.radians(2 * turn))), float(np.cos(np.radians(2 * turn)))
    b = (ratio * (1 + cos) - 2 * cos) / sin
    if name == "C3":
        return Criterion("normal", b, 2 - ratio, turn)
    # The published K meets the bending limit only if B acts against our direction of shear.
    return Criterion("normal", -b, (2 + b * sin) / (1 + cos), turn)


def _normal(angle: float) -> Floats:
    return np.array([np.cos(angle) ** 2, np.sin(2 * angle)])


def _shear(angle: float) -> Floats:
    return np.array([-np.sin(2 * angle) / 2, np.cos(2 * angle)])


def _variance(weights: Floats, covariance: Floats) -> float:
    return float(weights @ covariance @ weights)


def _peaks(variance: Callable[[float], float]) -> list[float]:
    """The angles of the highest maxima; none if the variance is the same on every plane.

    A variance is a Fourier series in 2α that ends at 4α, so its peaks are roots of a quartic.
    """
    _, *terms = np.fft.rfft([variance(i * np.pi / 5) for i in range(5)])
    first, second = (term if abs(term) > _TIE else 0 for term in terms)
    quartic = [2 * second, first, 0, -np.conj(first), -2 * np.conj(second)]
    angles = [float(np.angle(root)) / 2 for root in np.roots(quartic) if root != 0]
    values = [variance(angle) for angle in angles]
    return [a for a, value in zip(angles, values, strict=True) if value > max(values) - _TIE]


def _degrees(angle: float) -> float:
    return round(float(np.degrees(angle)), 6) % 180


def kind_of_load(
    sigma_a: ArrayLike,
    tau_a: ArrayLike,
    phase: ArrayLike = 0.0,
    uniaxial_within: float = 0.012,
    in_phase_below: float = 20.0,
) -> NDArray[np.str_]:
    """Classify the load of each test as "Bending", "Torsion", "In phase" or "Out of phase".

    A machine that measures its loads records a little torsion in a bending test, and a few degrees
    of phase shift in a proportional test. Both are allowed for.

    Parameters
    ----------
    sigma_a, tau_a : array_like
        The amplitudes of the bending and the torsional stress, in one unit such as MPa.
    phase : array_like
        The phase shift between them, in degrees.
    uniaxial_within : float
        A test is uniaxial if the other stress adds at most this fraction to the von Mises stress.
    in_phase_below : float
        A combined test is in phase if it is fewer degrees than this from 0° or 180°.

    Returns
    -------
    ndarray of str
        The class of each test.

    Examples
    --------
    >>> from fatlib import multiaxial
    >>> multiaxial.kind_of_load([200, 150, 150], [6, 70, 70], [0, 2, 90]).tolist()
    ['Bending', 'In phase', 'Out of phase']
    """
    sigma, tau = not_negative("sigma_a", sigma_a), not_negative("tau_a", tau_a)
    most = 1 + not_negative("uniaxial_within", uniaxial_within)
    mises = np.hypot(sigma, 3**0.5 * tau)
    if not mises.all():
        raise InputError(f"Test {mises.argmin() + 1} has no load at all. Remove it.")
    off_phase = np.abs((finite("phase", phase) + 90) % 180 - 90)
    kinds = {
        "Bending": mises <= most * sigma,
        "Torsion": mises <= most * 3**0.5 * tau,
        "In phase": off_phase < not_negative("in_phase_below", in_phase_below),
    }
    return np.select(list(kinds.values()), list(kinds), "Out of phase")
