"""The fatigue limit of specimens with hemispherical pits: the pit's field in the weakest link.

Diameters and depths are in µm, the thickness in mm, and volumes in mm³.
"""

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
    """Where cracks start: within ``depth`` of a pit's "wall", or of the flat "face" around it.

    With a ``thickness`` the plate is in bending; without, in uniform tension. The pits lie far
    enough apart not to feel each other.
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
        """∫(σ₁/σ)^m dV: the volume at the nominal stress that one pit adds; 0 for no pit."""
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
    """``link`` is the material, for 1 mm³. The polished specimen acts as ``smooth_volume``."""

    pits: Pits
    link: WeakestLink
    smooth_volume: float

    def volume(self, diameter: ArrayLike, count: ArrayLike) -> Floats:
        """The whole specimen's volume at the nominal stress, with ``count`` equal pits."""
        return self.smooth_volume + whole("count", count, 0) * self.pits.volume(
            diameter, self.link.m
        )

    def limit(self, diameter: ArrayLike, count: ArrayLike, p: float = 0.5) -> Floats:
        """The nominal stress that fails the share ``p`` of specimens with ``count`` equal pits."""
        return self._limit(self.volume(diameter, count), p)

    def mixed_limit(self, diameters: ArrayLike, counts: ArrayLike, p: float = 0.5) -> float:
        """The same for one specimen that has pits of several sizes."""
        return float(self._limit(self.smooth_volume + self._groups(diameters, counts).sum(), p))

    def origin(self, diameters: ArrayLike, counts: ArrayLike) -> Floats:
        """The chance that such a specimen's crack starts at a pit of each size."""
        volumes = self._groups(diameters, counts)
        return volumes / (self.smooth_volume + volumes.sum())

    def _groups(self, diameters: ArrayLike, counts: ArrayLike) -> Floats:
        volumes, counts = self.pits.volume(diameters, self.link.m), whole("count", counts, 0)
        same_length(diameters=volumes, counts=counts)
        return counts * volumes

    def _limit(self, volume: Floats | float, p: float) -> Floats:
        if not np.all(volume > 0):
            raise InputError(
                "This model knows no polished limit. Calibrate it with a polished row."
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
    """Fix the scale, for a given ``m``, on series of specimens and their median limits.

    Series with no pit fix the smooth face's share. The pitted series at position ``anchor`` fixes
    the scale; with no anchor, all of them do, by least squares on the relative error.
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
    """The best model, and the root mean square of its relative errors on the pitted series."""

    model: Model
    rms_error: float
    _profile: Profile = field(repr=False, compare=False)
    _spare: int = field(repr=False)

    @property
    def is_on_a_bound(self) -> bool:
        """If so, the model's m is an end of the range searched, and no estimate."""
        return self._profile.is_on_a_bound

    def m_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """The moduli that an F test cannot reject; 0 or ∞ where the data set no limit.

        It takes a polished limit as exact, which ``modulus_interval`` does not.
        """
        return self._profile.f_interval(self._spare, confidence)


def fit_modulus(
    pits: Pits, diameter: ArrayLike, count: ArrayLike, limit: ArrayLike, anchor: int | None = None
) -> ModulusFit:
    """The ``m`` whose calibrated model has the least error. Each series counts once."""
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
            "estimate. The limits do not fall with size and count as a weakest link has it.",
            FatigueWarning,
            stacklevel=2,
        )
    model = calibrate(pits, diameter, count, limit, profile.best, anchor)
    return ModulusFit(model, profile.least_misfit**0.5, profile, int(pitted.sum()) - 2)


def modulus_interval(
    pits: Pits, diameter: ArrayLike, count: ArrayLike, limit: ArrayLike, confidence: float = 0.95
) -> tuple[float, float]:
    """The moduli that an F test on log limits cannot reject, if polished series scatter too.

    An end is 0 or ∞ where the data set no limit.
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
            f"here are {len(count)} series, with {kinds} different. Test more."
        )


def _series(diameter: ArrayLike, count: ArrayLike, limit: ArrayLike) -> tuple[Floats, ...]:
    """A row with no diameter or no count is a polished series."""
    diameter, count = not_negative("diameter", diameter), whole("count", count, 0)
    limit = positive("limit", limit)
    same_length(diameter=diameter, count=count, limit=limit)
    pitted = (diameter > 0) & (count > 0)
    if not pitted.any():
        raise InputError("No series has a pit. Give each pitted series a diameter and a count.")
    return diameter * pitted, count * pitted, limit
