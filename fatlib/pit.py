"""The elastic stress around a hemispherical pit in a half-space, by finite elements.

Lengths are in pit radii, and stresses in units of the nominal stress, which acts along x. A point
is given by its distance ρ from the pit's centre, its angle φ below the surface (the dip), and its
angle θ from x.

Tension along x is the sum of an equibiaxial part and a part that varies as cos 2θ. This remains
true when the tension falls with depth. Each part is a 2-D problem on a grid of (ln ρ, φ), so two
small models give the whole 3-D field, for every diameter and every bending gradient.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import RectBivariateSpline
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementQuad2, ElementVector, LinearForm, MeshQuad

from fatlib import InputError
from fatlib._checks import Floats, finite, one_of, positive, require, whole

__all__ = ["Field", "Layer", "solve"]

_FAR = 60.0  # the disturbance dies as 1/ρ³, and is held at zero this many radii away
_REACH = 4.0  # of a layer under the flat face, in radii
_MOST_CELLS = 128
# Stress components run rr, θθ, zz, rz, rθ, θz. These are the two parts of a unit tension along x.
_NOMINAL = {0: np.array([1, 1, 0, 0, 0, 0]) / 2, 2: np.array([1, -1, 0, 0, -1, 0]) / 2}


@dataclass(frozen=True)
class Layer:
    """The small volumes that fill a layer around a pit, as ``Field.layer`` returns them.

    Pass ``stress`` and ``volume`` to the functions of ``weakest_link``.

    Attributes
    ----------
    stress : ndarray
        The ratio of the largest principal stress in each volume to the nominal stress.
    volume : ndarray
        The size of each volume, in the cube of the unit of length.
    footprint : float
        The area of flat surface whose own layer this one replaces, in the square of the unit of
        length. It is 0 for a layer that follows the pit's wall.

    Examples
    --------
    >>> from fatlib import pit
    >>> layer = pit.solve(0.3).layer(diameter=0.4, depth=0.05)
    >>> print(f"{layer.volume.sum():.4f} mm³, peak {layer.stress.max():.1f}")
    0.0160 mm³, peak 2.1
    """

    stress: Floats
    volume: Floats
    footprint: float

    def __repr__(self) -> str:
        return (
            f"<Layer: {len(self.volume):,} points, total volume {np.sum(self.volume):.4g}, "
            f"peak stress {np.max(self.stress, initial=0):.3g}>"
        )


@dataclass(frozen=True)
class Field:
    """The elastic stress field around a hemispherical pit, as ``solve`` returns it.

    Lengths are in pit radii, and stresses in units of the nominal stress, so one field serves every
    diameter.

    Attributes
    ----------
    radii : ndarray
        The distances of the mesh lines from the pit's centre, in pit radii.
    dips : ndarray
        The angles of the mesh lines below the flat surface, in radians.

    Examples
    --------
    >>> import numpy as np
    >>> from fatlib import pit
    >>> field = pit.solve(0.3)
    >>> round(float(field.principal(radius=1.5, dip=np.pi / 2, angle=0)), 1)
    1.2
    """

    radii: Floats
    dips: Floats
    _splines: dict[tuple[int, int], list[Any]] = field(repr=False)  # by harmonic and power of z

    def __repr__(self) -> str:
        return f"<Field: {len(self.radii) - 1} × {len(self.dips) - 1} elements>"

    def principal(
        self, radius: ArrayLike, dip: ArrayLike, angle: ArrayLike, gradient: float = 0.0
    ) -> Floats:
        """Calculate the largest principal stress at points around the pit.

        Parameters
        ----------
        radius : array_like
            The distance ρ from the pit's centre, in pit radii: from 1, the wall, to 60.
        dip : array_like
            The angle φ below the flat surface, in radians from 0 to π/2.
        angle : array_like
            The angle θ around the pit's axis, in radians from the direction of the load.
        gradient : float
            The fraction of the nominal stress that is lost over a depth of one pit radius. It is 0
            in tension. In bending it is the pit's radius divided by half the plate's thickness.

        Returns
        -------
        ndarray
            The ratio of that stress to the nominal stress at the surface.
        """
        inside = f"from 1, the pit's wall, to {_FAR:g}"
        radius = require("radius", radius, lambda r: (r >= 1) & (r <= _FAR), inside)
        dip = require("dip", dip, lambda d: (d >= 0) & (d <= np.pi / 2), "from 0 to π/2")
        require("gradient", gradient, lambda g: (g >= 0) & (g < 1), "at least 0 and below 1")
        angle = finite("angle", angle)
        radius, dip = np.broadcast_arrays(radius, dip)
        stress: list[Any] = [0.0] * 6
        for (n, power), splines in self._splines.items():
            if weight := (-gradient) ** power:
                for i, spline in enumerate(splines):
                    part = _NOMINAL[n][i] * (radius * np.sin(dip)) ** power
                    part = weight * (part + spline.ev(np.log(radius), dip))
                    stress[i] = stress[i] + part * (np.cos if i < 4 else np.sin)(n * angle)
        return _largest_eigenvalue(*stress)

    def kt(self, gradient: float = 0.0) -> float:
        """Calculate the elastic stress concentration factor Kt.

        Parameters
        ----------
        gradient : float
            The fraction of the nominal stress that is lost over a depth of one pit radius. It is 0
            in tension. In bending it is the pit's radius divided by half the plate's thickness.

        Returns
        -------
        float
            The ratio of the peak principal stress to the nominal stress at the surface.
        """
        quarter = np.linspace(0, np.pi / 2, 91)
        return float(self.principal(1.0, quarter[:, None], quarter, gradient).max())

    def layer(
        self, diameter: float, depth: float, follows: str = "wall", gradient: float = 0.0
    ) -> Layer:
        """Divide the layer in which cracks start into small volumes, each with its stress.

        The volumes are quadrature points laid out for this layer, so its edge cuts none of them.

        Parameters
        ----------
        diameter : float
            The pit's diameter, in any unit of length such as mm.
        depth : float
            The layer's thickness, in the same unit.
        follows : {"wall", "face"}
            Whether the depth is measured from the pit's wall, or from the flat surface around it.
        gradient : float
            The fraction of the nominal stress that is lost over a depth of one pit radius. It is 0
            in tension. In bending it is the pit's radius divided by half the plate's thickness.

        Returns
        -------
        Layer
            The ``stress`` and the ``volume`` of each point.
        """
        one_of("follows", follows, ("wall", "face"))
        scale = float(positive("diameter", diameter)) / 2
        deep = float(positive("depth", depth)) / scale
        outer = min(1 + deep, _FAR) if follows == "wall" else min(_REACH + deep, _FAR)
        (s, ds), (t, dt), (u, du) = _gauss(24), _gauss(24), _gauss(20)
        radius = (outer**s**2)[:, None, None]  # crowded at the wall, where the stress peaks
        thickness = radius * (2 * np.log(outer) * s * ds)[:, None, None]
        steepest = np.arcsin(np.minimum(deep / radius if follows == "face" else 1.0, 1.0))
        dip = steepest * t[:, None]
        volume = radius**2 * np.cos(dip) * thickness * steepest * dt[:, None] * 2 * np.pi * du
        stress = np.maximum(self.principal(radius, dip, u * np.pi / 2, gradient), 0)
        footprint = (volume.sum() + _hollow(deep)) / deep if follows == "face" else 0.0
        return Layer(stress.ravel(), scale**3 * volume.ravel(), float(scale**2 * footprint))


def solve(poisson: float, *, cells: int = 16, shape: str = "pit") -> Field:
    """Calculate the elastic stress around a hemispherical surface pit, by finite elements.

    The pit lies in a half-space under uniaxial tension, which may fall linearly with depth.

    Parameters
    ----------
    poisson : float
        Poisson's ratio ν, from 0 to 0.48.
    cells : int
        The number of quadratic elements along each side of the mesh, from 2 to 128.
    shape : {"pit", "cavity"}
        "cavity" is a spherical cavity in an infinite body. Its exact stress concentration factor,
        (27 − 15ν) / (14 − 10ν), serves to check the solver.

    Returns
    -------
    Field
        The stress field. Its method ``kt`` gives the stress concentration factor.

    Examples
    --------
    >>> from fatlib import pit
    >>> round(pit.solve(0.3).kt(), 1)
    2.1
    >>> round(pit.solve(0.3, cells=12, shape="cavity").kt(), 2), round(22.5 / 11, 2)
    (2.05, 2.05)
    """
    rule = "from 0 to 0.48 (metals have about 0.3)"
    require("Poisson's ratio", poisson, lambda v: (v >= 0) & (v <= 0.48), rule)
    one_of("shape", shape, ("pit", "cavity"))
    if whole("cells", cells, 2) > _MOST_CELLS:
        raise InputError(f"cells must be at most {_MOST_CELLS}, not {cells}. 16 are ample.")
    steps = np.linspace(0, 1, int(cells) + 1)
    logs, dips = np.log(_FAR) * np.expm1(4.5 * steps) / np.expm1(4.5), np.pi / 2 * steps
    mesh = MeshQuad.init_tensor(logs, dips)
    basis = Basis(mesh, ElementVector(ElementQuad2(), 3), intorder=5)
    elasticity = np.diag([1, 1, 1, 0.5, 0.5, 0.5])  # over twice the shear modulus
    elasticity[:3, :3] += poisson / (1 - 2 * poisson)
    splines: dict[tuple[int, int], list[Any]] = {}
    for n in _NOMINAL:
        stresses = _disturbances(basis, elasticity, n, shape)
        splines |= {(n, power): parts for power, parts in enumerate(_smooth(basis, stresses))}
    return Field(np.exp(logs), dips, splines)


def _strain(u: Any, x: Floats, n: int) -> Floats:
    """Engineering strains of the displacement (U cos nθ, V sin nθ, W cos nθ) along (r, θ, z)."""
    radius, cos, sin = np.exp(x[0]), np.cos(x[1]), np.sin(x[1])
    d_r = (cos * u.grad[:, 0] - sin * u.grad[:, 1]) / radius
    d_z = (sin * u.grad[:, 0] + cos * u.grad[:, 1]) / radius
    u_r, v_r, w_r = np.asarray(u) / (radius * cos)
    shears = d_z[0] + d_r[2], d_r[1] - v_r - n * u_r, d_z[1] - n * w_r
    return np.array([d_r[0], u_r + n * v_r, d_z[2], *shears])


def _disturbances(basis: Any, elasticity: Floats, n: int, shape: str) -> list[Floats]:
    """The stress that frees the wall of its traction, for a uniform load and for one ∝ depth."""
    x = np.asarray(basis.global_coordinates())
    ring = np.exp(3 * x[0]) * np.cos(x[1])  # volume per unit of ln ρ, φ and θ
    # The form is called for every pair of shape functions, so find their strains only once.
    strains = {id(u): _strain(u, x, n) for (u,) in basis.basis}
    stresses = {key: np.tensordot(elasticity, e, 1) * ring for key, e in strains.items()}
    work = BilinearForm(lambda u, v, _: np.einsum("i...,i...", stresses[id(u)], strains[id(v)]))

    def traction(v: Any, w: Any) -> Floats:
        cos, sin = np.cos(w.x[1]), np.sin(w.x[1])
        return (_NOMINAL[n][0] * v[0] + _NOMINAL[n][4] * v[1]) * cos**2 * sin**w.power

    held: list[Any] = [
        basis.get_dofs(lambda x: np.isclose(x[0], np.log(_FAR))).all(),
        basis.get_dofs(lambda x: np.isclose(x[1], np.pi / 2)).all(None if n else "u^1"),
        basis.get_dofs(lambda x: x[1] == 0).all("u^3") if shape == "cavity" else [],
        basis.split_indices()[1] if n == 0 else [],
    ]
    free = np.setdiff1d(np.arange(basis.N), np.concatenate(held))
    stiffness = splu(work.assemble(basis)[free][:, free].tocsc(), permc_spec="MMD_AT_PLUS_A")
    wall = basis.boundary(lambda x: x[0] == 0, intorder=7)
    found = []
    for power in (0, 1):
        u = basis.zeros()
        u[free] = stiffness.solve(LinearForm(traction).assemble(wall, power=power)[free])
        found.append(np.tensordot(elasticity, _strain(basis.interpolate(u), x, n), 1))
    return found


def _smooth(basis: Any, stresses: list[Floats]) -> list[list[Any]]:
    """Project each component onto the nodes, which form a grid, and pass a spline through them."""
    scalar = basis.with_element(ElementQuad2())
    mass = splu(BilinearForm(lambda u, v, _: u * v).assemble(scalar).tocsc())
    load = LinearForm(lambda v, w: w.stress * v)
    nodes = scalar.doflocs.round(12)
    order = np.lexsort(nodes[::-1])
    logs, dips = np.unique(nodes[0]), np.unique(nodes[1])

    def spline(component: Floats) -> Any:
        values = mass.solve(load.assemble(scalar, stress=component))
        return RectBivariateSpline(logs, dips, values[order].reshape(len(logs), len(dips)))

    return [[spline(component) for component in stress] for stress in stresses]


def _largest_eigenvalue(a: Floats, b: Floats, c: Floats, ac: Floats, ab: Floats, bc: Floats) -> Any:
    """From the invariants: many times as fast as a general eigenvalue routine on each point."""
    mean = (a + b + c) / 3
    a, b, c = a - mean, b - mean, c - mean
    size = np.sqrt((a**2 + b**2 + c**2) / 6 + (ab**2 + ac**2 + bc**2) / 3)
    determinant = a * b * c + 2 * ab * ac * bc - a * bc**2 - b * ac**2 - c * ab**2
    cosine = np.clip(determinant / np.maximum(2 * size * size**2, 1e-300), -1, 1)
    return mean + 2 * size * np.cos(np.arccos(cosine) / 3)


def _hollow(depth: float) -> float:
    """The part of the pit's own volume that lies within ``depth`` of the face."""
    depth = min(depth, 1.0)
    return np.pi * (depth - depth**3 / 3)


def _gauss(count: int) -> tuple[Floats, Floats]:
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2
