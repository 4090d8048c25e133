"""The fatigue limit of specimens with hemispherical pits, by the weakest-link model.

Diameters and depths are in µm, the plate's thickness is in mm, and volumes are in mm³.
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from fatlib import FatigueWarning, InputError, pit
from fatlib._checks import Floats, not_negative, one_of, positive, same_length, whole
from fatlib._profile import Profile
from fatlib.weakest_link import WeakestLink, effective_volume

__all__ = ["Model", "ModulusFit", "Pits", "calibrate", "fit_modulus", "modulus_interval"]

_MODULI = 2.0, 200.0  # the range that is searched
_MOST_SIZES = 1000  # each keeps its own layer in memory


@dataclass(frozen=True)
class Pits:
    """Hemispherical pits in a plate, and the layer around them in which cracks start.

    The pits are assumed to lie so far apart that their stress fields do not interact.

    Parameters
    ----------
    stress_field : pit.Field
        The result of ``pit.solve``.
    depth : float
        The thickness of the layer, in µm.
    follows : {"wall", "face"}
        Whether the depth is measured from the pit's wall, or from the flat surface around it.
    thickness : float, optional
        The thickness of a plate in bending, in mm. By default the load is uniform tension.

    References
    ----------
    Abroug, Pessard, Germain and Morel, "Fatigue size effect due to defects in an AA7050 alloy",
    12th International Fatigue Congress, 2018.

    Examples
    --------
    >>> from fatlib import defects, pit
    >>> pits = defects.Pits(pit.solve(0.3), depth=50)
    >>> print(f"{pits.layer(400).volume.sum():.4f} mm³")
    0.0160 mm³
    """

    stress_field: pit.Field
    depth: float = 50.0
    follows: str = "wall"
    thickness: float | None = None
    _layers: dict[float, pit.Layer] = field(default_factory=dict, init=False, repr=False)
    _latest: dict[float, tuple[float, float]] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        positive("The layer's depth", self.depth)
        one_of("The surface that the layer follows", self.follows, ("wall", "face"))
        if self.thickness is not None:
            positive("thickness", self.thickness)

    def layer(self, diameter: float) -> pit.Layer:
        """Divide the layer around one pit into small volumes, each with its stress.

        Parameters
        ----------
        diameter : float
            The pit's diameter, in µm.

        Returns
        -------
        pit.Layer
            The volumes in mm³, and their stresses under a nominal stress of 1.
        """
        if diameter not in self._layers:
            across = float(positive("diameter", diameter)) / 1000
            if self.thickness is not None and across >= self.thickness / 2:
                raise InputError(
                    f"A pit of {diameter:g} µm is too deep for a plate of {self.thickness:g} mm to "
                    "count as a half-space. Check both units."
                )
            gradient = across / self.thickness if self.thickness else 0.0
            found = self.stress_field.layer(across, self.depth / 1000, self.follows, gradient)
            self._layers[diameter] = found
        return self._layers[diameter]

    def volume(self, diameter: ArrayLike, m: float) -> Floats:
        """Calculate the effective volume that one pit adds, ∫ (σ₁/σ)^m dV.

        σ₁ is the largest principal stress. The reference σ is the nominal stress, whereas
        ``weakest_link.effective_volume`` refers to the peak stress.

        Parameters
        ----------
        diameter : array_like
            The pit's diameter in µm, or 0 for no pit.
        m : float
            The Weibull modulus.

        Returns
        -------
        ndarray
            The effective volume at the nominal stress, in mm³.
        """
        sizes, place = np.unique(not_negative("diameter", diameter), return_inverse=True)
        if len(sizes) > _MOST_SIZES:
            raise InputError(f"The limit is {_MOST_SIZES} different diameters. Round them.")
        volumes = np.zeros(len(sizes))
        for i in np.flatnonzero(sizes):
            volumes[i] = self._one_volume(float(sizes[i]), m)
        return volumes[place].reshape(np.shape(diameter))

    def _one_volume(self, diameter: float, m: float) -> float:
        """A model asks for the same integral many times, so each diameter keeps its latest."""
        latest = self._latest.get(diameter)
        if latest is None or latest[0] != m:
            layer = self.layer(diameter)
            own = effective_volume(layer.stress, layer.volume, m) * layer.stress.max() ** m
            latest = m, max(own - layer.footprint * self._smooth_depth(m), 0.0)
            self._latest[diameter] = latest
        return latest[1]

    def _smooth_depth(self, m: float) -> float:
        """∫(σ/σ_face)^m dz through the layer, where there is no pit."""
        if self.thickness is None:
            return self.depth / 1000
        half = self.thickness / 2
        return half / (m + 1) * (1 - max(1 - self.depth / 1000 / half, 0) ** (m + 1))


@dataclass(frozen=True)
class Model:
    """A weakest-link model of specimens with pits, as ``calibrate`` returns it.

    Attributes
    ----------
    pits : Pits
        The stress field of a pit, and the layer in which cracks start.
    link : WeakestLink
        The material's Weibull modulus and scale, for a reference volume of 1 mm³.
    smooth_volume : float
        The effective volume of a polished specimen, in mm³. It is 0 if the calibration had no
        polished series.

    Examples
    --------
    >>> from fatlib import defects, pit
    >>> pits = defects.Pits(pit.solve(0.3))
    >>> diameter, count = [0, 100, 200, 400, 400, 800], [0, 1, 22, 1, 22, 22]
    >>> limit = [174, 158, 125, 137, 123, 112]
    >>> model = defects.calibrate(pits, diameter, count, limit, m=22)
    >>> round(model.mixed_limit([200, 400], [30, 1]))
    127
    >>> model.origin([200, 400], [30, 1]).round(1).tolist()
    [0.8, 0.2]
    """

    pits: Pits
    link: WeakestLink
    smooth_volume: float

    def volume(self, diameter: ArrayLike, count: ArrayLike) -> Floats:
        """Calculate the effective volume of a whole specimen with equal pits.

        Parameters
        ----------
        diameter : array_like
            The diameter of the pits, in µm.
        count : array_like
            The number of equal pits on the specimen.

        Returns
        -------
        ndarray
            The effective volume at the nominal stress, in mm³.
        """
        return self.smooth_volume + whole("count", count, 0) * self.pits.volume(
            diameter, self.link.m
        )

    def limit(self, diameter: ArrayLike, count: ArrayLike, p: float = 0.5) -> Floats:
        """Calculate the fatigue limit of specimens with equal pits.

        Parameters
        ----------
        diameter : array_like
            The diameter of the pits, in µm.
        count : array_like
            The number of equal pits on the specimen.
        p : float
            The failure probability, between 0 and 1. The median is at 0.5.

        Returns
        -------
        ndarray
            The nominal stress amplitude, in the unit of the limits that calibrated the model.
        """
        return self._limit(self.volume(diameter, count), p)

    def mixed_limit(self, diameters: ArrayLike, counts: ArrayLike, p: float = 0.5) -> float:
        """Calculate the fatigue limit of a specimen with pits of several diameters.

        Parameters
        ----------
        diameters : array_like
            The different pit diameters on the specimen, in µm.
        counts : array_like
            The number of pits of each diameter.
        p : float
            The failure probability, between 0 and 1. The median is at 0.5.

        Returns
        -------
        float
            The nominal stress amplitude, in the unit of the limits that calibrated the model.
        """
        return float(self._limit(self.smooth_volume + self._groups(diameters, counts).sum(), p))

    def origin(self, diameters: ArrayLike, counts: ArrayLike) -> Floats:
        """Calculate the probability that the crack starts at a pit of each diameter.

        Parameters
        ----------
        diameters : array_like
            The different pit diameters on the specimen, in µm.
        counts : array_like
            The number of pits of each diameter.

        Returns
        -------
        ndarray
            One probability for each diameter. The remainder belongs to the polished surface.
        """
        volumes = self._groups(diameters, counts)
        return volumes / (self.smooth_volume + volumes.sum())

    def _groups(self, diameters: ArrayLike, counts: ArrayLike) -> Floats:
        volumes, counts = self.pits.volume(diameters, self.link.m), whole("count", counts, 0)
        same_length(diameters=volumes, counts=counts)
        return counts * volumes

    def _limit(self, volume: Floats | float, p: float) -> Floats:
        if not np.all(volume > 0):
            raise InputError(
                "This model has no limit for polished specimens. Calibrate it with a polished row."
            )
        return self.link.fatigue_limit(1, 1, p) * volume ** (-1 / self.link.m)


def calibrate(
    pits: Pits,
    diameter: ArrayLike,
    count: ArrayLike,
    limit: ArrayLike,
    m: float,
    anchor: int | None = None,
) -> Model:
    """Calibrate the weakest-link model on measured fatigue limits, for a given Weibull modulus.

    The model is limit ∝ (V₀ + count · V(diameter))^(−1/m), where V is the effective volume of one
    pit. Polished series determine V₀, the effective volume of the smooth surface. Pitted series
    determine the Weibull scale.

    Parameters
    ----------
    pits : Pits
        The stress field of a pit, and the layer in which cracks start.
    diameter : array_like
        The pit diameter of each series of specimens, in µm. It is 0 for a polished series.
    count : array_like
        The number of pits on one specimen of each series. It is 0 for a polished series.
    limit : array_like
        The median fatigue limit of each series, as a nominal stress amplitude, such as in MPa.
    m : float
        The Weibull modulus, from 2 to 200. To estimate it too, use ``fit_modulus``.
    anchor : int, optional
        The position, counted from 0, of the pitted series that the model must match exactly. By
        default all pitted series are fitted, by least squares on the relative error.

    Returns
    -------
    Model
        The model, whose method ``limit`` predicts fatigue limits.

    References
    ----------
    Abroug, Pessard, Germain and Morel, "Fatigue size effect due to defects in an AA7050 alloy",
    12th International Fatigue Congress, 2018.

    Examples
    --------
    >>> from fatlib import defects, pit
    >>> pits = defects.Pits(pit.solve(0.3))
    >>> diameter, count = [0, 100, 200, 400, 400, 800], [0, 1, 22, 1, 22, 22]
    >>> limit = [174, 158, 125, 137, 123, 112]
    >>> model = defects.calibrate(pits, diameter, count, limit, m=22)
    >>> round(float(model.limit(diameter=600, count=1)))
    129
    """
    diameter, count, limit = _series(diameter, count, limit)
    if not _MODULI[0] * 0.999 <= m <= _MODULI[1] * 1.001:
        raise InputError(f"m must be from {_MODULI[0]:g} to {_MODULI[1]:g}, not {m:g}.")
    pitted, unit = count > 0, limit.max()
    # Hazards add: limit^−m = smooth + rate · volume, here in logarithms.
    hazard = -m * np.log(limit / unit)
    smooth = hazard[~pitted].mean() if not pitted.all() else -np.inf
    volume = np.log(np.maximum(count * pits.volume(diameter, m), 1e-300))
    if anchor is None:

        def misfit(rate: float) -> float:
            ratio = np.exp((hazard - np.logaddexp(smooth, rate + volume))[pitted] / m)
            return float(np.sum((ratio - 1) ** 2))

        rates = (hazard - volume)[pitted]
        bounds = rates.min() - 20, rates.max() + 1
        rate = optimize.minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-10}).x
    elif not (0 <= anchor < len(limit) and pitted[anchor] and hazard[anchor] > smooth):
        raise InputError("The anchor must be a pitted series that is weaker than the polished one.")
    else:
        rate = hazard[anchor] + np.log(-np.expm1(smooth - hazard[anchor])) - volume[anchor]
    scale = unit * np.exp(-(rate + np.log(np.log(2))) / m)
    return Model(pits, WeakestLink(float(m), float(scale)), float(np.exp(smooth - rate)))


@dataclass(frozen=True)
class ModulusFit:
    """A weakest-link model with a fitted Weibull modulus, as ``fit_modulus`` returns it.

    Attributes
    ----------
    model : Model
        The best model. Its modulus is ``model.link.m``.
    rms_error : float
        The root mean square of the relative errors of the pitted series' limits, as a fraction.

    Examples
    --------
    >>> from fatlib import defects, pit
    >>> pits = defects.Pits(pit.solve(0.3))
    >>> diameter, count = [0, 100, 200, 400, 400, 800], [0, 1, 22, 1, 22, 22]
    >>> limit = [174, 158, 125, 137, 123, 112]
    >>> fit = defects.fit_modulus(pits, diameter, count, limit)
    >>> fit.is_on_a_bound, [round(end) for end in fit.m_interval()]
    (False, [19, 42])
    """

    model: Model
    rms_error: float
    _profile: Profile = field(repr=False, compare=False)
    _spare: int = field(repr=False)

    @property
    def is_on_a_bound(self) -> bool:
        """True if the modulus lies at an end of the search, 2 or 200, and so is no estimate."""
        return self._profile.is_on_a_bound

    def m_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Calculate the confidence interval of the modulus, from an F test on its profile.

        It treats the polished limit as exact. ``modulus_interval`` allows for its scatter too, so
        the two intervals can differ.

        Parameters
        ----------
        confidence : float
            The confidence level, between 0 and 1.

        Returns
        -------
        low, high : float
            The ends. An unbounded end is 0 or infinite.
        """
        return self._profile.f_interval(self._spare, confidence)


def fit_modulus(
    pits: Pits, diameter: ArrayLike, count: ArrayLike, limit: ArrayLike, anchor: int | None = None
) -> ModulusFit:
    """Fit the Weibull modulus m to the fatigue limits of specimens with pits.

    The model of ``calibrate`` is evaluated for m from 2 to 200, and the one with the least squared
    relative error is chosen. Each series has the same weight. The fit needs at least 3 pitted
    series, with two different diameters or counts.

    Parameters
    ----------
    pits : Pits
        The stress field of a pit, and the layer in which cracks start.
    diameter : array_like
        The pit diameter of each series of specimens, in µm. It is 0 for a polished series.
    count : array_like
        The number of pits on one specimen of each series. It is 0 for a polished series.
    limit : array_like
        The median fatigue limit of each series, as a nominal stress amplitude, such as in MPa.
    anchor : int, optional
        The position, counted from 0, of the pitted series that the model must match exactly. By
        default all pitted series are fitted, by least squares on the relative error.

    Returns
    -------
    ModulusFit
        The best ``model`` and its ``rms_error``.

    Warns
    -----
    FatigueWarning
        If the best modulus lies at an end of the search.

    References
    ----------
    Abroug, Pessard, Germain and Morel, "Fatigue size effect due to defects in an AA7050 alloy",
    12th International Fatigue Congress, 2018.

    Examples
    --------
    >>> from fatlib import defects, pit
    >>> pits = defects.Pits(pit.solve(0.3))
    >>> diameter, count = [0, 100, 200, 400, 400, 800], [0, 1, 22, 1, 22, 22]
    >>> limit = [174, 158, 125, 137, 123, 112]
    >>> fit = defects.fit_modulus(pits, diameter, count, limit)
    >>> round(fit.model.link.m), round(fit.rms_error, 2)
    (27, 0.02)
    """
    diameter, count, limit = _series(diameter, count, limit)
    pitted = count > 0
    _require_enough(diameter[pitted], count[pitted])

    def misfit(m: float) -> float:
        model = calibrate(pits, diameter, count, limit, m, anchor)
        if not model.smooth_volume and not model.volume(diameter, count).all():
            return 1e6  # at a low m a pit may shield more than it adds, and nothing would fail
        return float(
            np.mean((model.limit(diameter[pitted], count[pitted]) / limit[pitted] - 1) ** 2)
        )

    profile = Profile.scan(misfit, *_MODULI)
    if profile.is_on_a_bound:
        warnings.warn(
            f"The best m lies at {profile.best:.0f}, the end of the range searched, so it is no "
            "estimate. The limits do not fall with size and count as a weakest-link model "
            "predicts.",
            FatigueWarning,
            stacklevel=2,
        )
    model = calibrate(pits, diameter, count, limit, profile.best, anchor)
    return ModulusFit(model, profile.least_misfit**0.5, profile, int(pitted.sum()) - 2)


def modulus_interval(
    pits: Pits, diameter: ArrayLike, count: ArrayLike, limit: ArrayLike, confidence: float = 0.95
) -> tuple[float, float]:
    """Calculate the confidence interval of the Weibull modulus m from measured fatigue limits.

    For each m, the weakest-link model is fitted to the logarithms of the limits by least squares,
    with the same weight for every series. The fit adjusts the model's scale stress and, if there
    is a polished series, the stressed volume of the smooth surface. The interval holds the moduli
    that an F test does not reject. At least three series must have pits, and they must not all
    have the same diameter and count.

    `fit_modulus` gives the best m. Its own interval, ``m_interval``, treats the polished limit as
    exact, whereas this function allows that limit the same error as the others.

    Parameters
    ----------
    pits : Pits
        The stress field of a pit, and the layer in which cracks start.
    diameter : array_like
        The pit diameter of each series of specimens, in µm. It is 0 for a polished series.
    count : array_like
        The number of pits on one specimen of each series. It is 0 for a polished series.
    limit : array_like
        The median fatigue limit of each series, as a nominal stress amplitude, such as in MPa.
    confidence : float
        The confidence level, between 0 and 1.

    Returns
    -------
    low, high : float
        The ends. An unbounded end is 0 or infinite.

    Examples
    --------
    >>> from fatlib import defects, pit
    >>> pits = defects.Pits(pit.solve(0.3))
    >>> diameter, count = [0, 100, 200, 400, 400, 800], [0, 1, 22, 1, 22, 22]
    >>> limit = [174, 158, 125, 137, 123, 112]
    >>> [round(end) for end in defects.modulus_interval(pits, diameter, count, limit)]
    [19, 42]
    """
    diameter, count, limit = _series(diameter, count, limit)
    pitted, logs = count > 0, np.log(limit)
    _require_enough(diameter[pitted], count[pitted])

    def misfit(m: float) -> float:
        volume = np.log(np.maximum(count * pits.volume(diameter, m), 1e-300))

        def squares(smooth: ArrayLike) -> Floats:  # of the smooth face's log volume
            scales = logs + np.logaddexp(np.asarray(smooth)[..., None], volume) / m
            return np.asarray(scales.var(axis=-1))

        if pitted.all():
            return float(squares(-np.inf))
        least = max(volume[pitted].min(), volume.max() - 40) - m * np.ptp(logs) - 5
        grid, step = np.linspace(least, volume.max() + 10, 40, retstep=True)
        near = grid[squares(grid).argmin()]
        return float(optimize.minimize_scalar(squares, bounds=(near - step, near + step)).fun)

    spare = len(limit) - (2 if pitted.all() else 3)
    return Profile.scan(misfit, *_MODULI).f_interval(spare, confidence)


def _require_enough(diameter: Floats, count: Floats) -> None:
    kinds = len(set(zip(diameter, count, strict=True)))
    if len(count) < 3 or kinds < 2:
        raise InputError(
            "A modulus needs at least 3 pitted series, of two sizes or counts or more; "
            f"here are {len(count)} series, with {kinds} different. Test more series."
        )


def _series(diameter: ArrayLike, count: ArrayLike, limit: ArrayLike) -> tuple[Floats, ...]:
    """A row with no diameter or no count is a polished series."""
    diameter, count = not_negative("diameter", diameter), whole("count", count, 0)
    limit = positive("limit", limit)
    same_length(diameter=diameter, count=count, limit=limit)
    pitted = (diameter > 0) & (count > 0)
    if not pitted.any():
        raise InputError("No series has a pit. Give each pitted series a diameter and a count.")
    return np.where(pitted, diameter, 0.0), np.where(pitted, count, 0.0), limit
