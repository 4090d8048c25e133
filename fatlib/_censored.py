"""Maximum likelihood for y = X·b + σ·z when some y are only lower bounds: run-outs.

In the parameters (b/σ, 1/σ) the log-likelihood is concave for each distribution of z here. Newton's
method with step halving therefore finds the maximum, if one exists. It fits many samples at once.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatlib import InputError
from fatlib._checks import Flags, Floats, probability

Terms = tuple[Floats, Floats, Floats]  # a logarithm, and its first two derivatives in z

_MOST_STEPS = 100
_TOO_FEW_LEVELS = (
    "The failures lie at too few levels to determine a slope, so the fit has no finite optimum. "
    "It needs failures at two stress levels or more."
)
_NO_OPTIMUM = "The fit found no finite optimum. It needs more failures."
_ROOT_TWO_PI = np.log(2 * np.pi) / 2


@dataclass(frozen=True)
class Standard:
    """A standard distribution of z, with the log-likelihood terms of a failure and a run-out."""

    failure: Callable[[Floats], Terms]
    runout: Callable[[Floats], Terms]
    cdf: Callable[[Floats], Floats]
    quantile: Callable[[Floats], Floats]
    mean: float
    sd: float


def _exp(z: Floats) -> Floats:
    return np.exp(np.minimum(z, 300))


def _normal_runout(z: Floats) -> Terms:
    hazard = np.sqrt(2 / np.pi) / special.erfcx(z / np.sqrt(2))
    return special.log_ndtr(-z), -hazard, hazard * (z - hazard)


def _smallest_failure(z: Floats) -> Terms:
    t = _exp(z)
    return z - t, 1 - t, -t


def _largest_failure(z: Floats) -> Terms:
    t = _exp(-z)
    return -z - t, t - 1, -t


def _largest_runout(z: Floats) -> Terms:
    t = _exp(-z)
    hazard = 1 / special.exprel(t)
    return np.log(special.exprel(-t) * t + 1e-300), -hazard, -hazard * (hazard - 1 + t)


NORMAL = Standard(
    lambda z: (-(z**2) / 2 - _ROOT_TWO_PI, -z, np.full_like(z, -1.0)),
    _normal_runout,
    special.ndtr,
    special.ndtri,
    mean=0.0,
    sd=1.0,
)
SMALLEST = Standard(  # the logarithm of a Weibull variable
    _smallest_failure,
    lambda z: (-_exp(z), -_exp(z), -_exp(z)),
    lambda z: -np.expm1(-_exp(z)),
    lambda p: np.log(-np.log1p(-p)),
    mean=-np.euler_gamma,
    sd=np.pi / np.sqrt(6),
)
LARGEST = Standard(  # the Gumbel distribution of maxima
    _largest_failure,
    _largest_runout,
    lambda z: np.exp(-_exp(-z)),
    lambda p: -np.log(-np.log(p)),
    mean=np.euler_gamma,
    sd=np.pi / np.sqrt(6),
)
SCATTERS = {"lognormal": NORMAL, "weibull": SMALLEST}


def maximise(
    law: Standard, design: Any, y: Floats, runout: Flags, start: Floats, products: Any = None
) -> tuple[Floats, Floats, Floats, Flags]:
    """For each row of ``y``: (b/σ, 1/σ), the log-likelihood, its Hessian, and whether found.

    A sparse ``design`` comes with its ``products``: each row times itself, flattened.
    """
    width = design.shape[1]
    if products is None:
        products = (design[:, :, None] * design[:, None, :]).reshape(len(design), -1)
    failures, censored = (~runout).sum(axis=1), runout.any()

    def evaluate(point: Floats) -> tuple[Floats, Floats, Floats]:
        sharpness = point[:, -1]
        z = sharpness[:, None] * y - point[:, :-1] @ design.T
        log, first, second = law.failure(z)
        if censored:
            log[runout], first[runout], second[runout] = law.runout(z[runout])
        gradient, hessian = np.empty_like(point), np.empty((*point.shape, width + 1))
        gradient[:, :-1] = -(first @ design)
        gradient[:, -1] = np.vecdot(first, y) + failures / sharpness
        hessian[:, :-1, :-1] = (second @ products).reshape(-1, width, width)
        second *= y
        hessian[:, -1, :-1] = hessian[:, :-1, -1] = -(second @ design)
        hessian[:, -1, -1] = np.vecdot(second, y) - failures / sharpness**2
        return log.sum(axis=1) + failures * np.log(sharpness), gradient, hessian

    point, ridge = start, 1e-13 * np.eye(width + 1)
    value, gradient, hessian = evaluate(point)
    for _ in range(_MOST_STEPS):
        step = np.linalg.solve(ridge - hessian, gradient[..., None])[..., 0]
        found = np.vecdot(step, gradient) < 1e-12 * failures
        if found.all():
            return point + step, value, hessian, found
        step /= np.maximum(-2 * step[:, -1:] / point[:, -1:], 1)  # σ stays positive
        for _ in range(40):
            trial, gradient, hessian = evaluate(point + step)
            if not (worse := ~(trial >= value - 1e-9 * failures)).any():
                break
            step[worse] /= 2
        point, value = point + step, trial
    return point, value, hessian, found


@dataclass(frozen=True)
class Estimate:
    """``covariance`` is that of (b, σ), from the curvature of the log-likelihood."""

    law: Standard
    coefficients: Floats
    scale: float
    log_likelihood: float
    covariance: Floats
    failures: int

    def quantile(self, rows: Floats, p: ArrayLike) -> Floats:
        return rows @ self.coefficients + self.scale * self.law.quantile(probability("p", p))

    def bound(self, rows: Floats, p: ArrayLike, confidence: float) -> Floats:
        """The lower confidence bound of the ``p`` quantile of y, by the noncentral t.

        It is exact for a normal sample with no run-outs. Otherwise the curvature of the likelihood
        supplies the degrees of freedom and the leverage of the normal sample that would be as good.
        """
        of_scale = self.covariance[-1, -1]
        tied = rows @ self.covariance[:-1, -1] / of_scale  # the part of X·b that moves with σ
        free = np.vecdot(rows @ self.covariance[:-1, :-1], rows) - tied**2 * of_scale
        root = np.sqrt(np.maximum(free, 1e-300)) / self.scale
        z = self.law.quantile(probability("p", p)) + tied
        degrees, inflation = self._degrees()
        k = special.nctdtrit(degrees, -z / root, probability("confidence", confidence))
        return rows @ self.coefficients - self.scale * (tied + k * root * inflation)

    def interval(self, index: int, confidence: float) -> tuple[float, float]:
        """For one coefficient, by Student's t with the same degrees of freedom."""
        degrees, inflation = self._degrees()
        t = special.stdtrit(degrees, (1 + probability("confidence", confidence)) / 2)
        half = t * inflation * np.sqrt(self.covariance[index, index])
        return float(self.coefficients[index] - half), float(self.coefficients[index] + half)

    def _degrees(self) -> tuple[float, float]:
        count = self.scale**2 / (2 * self.covariance[-1, -1])
        degrees = max(count - len(self.coefficients), 0.5)
        return degrees, float(np.sqrt(1 + len(self.coefficients) / degrees))


def estimate(law: Standard, design: Floats, y: Floats, runout: Flags) -> Estimate:
    """Fit one sample. The first column of ``design`` is all ones."""
    failed = ~runout
    if not failed.any():
        raise InputError("Every test is a run-out, so nothing can be fitted. Check the flags.")
    # Start from least squares on the failures, and work in units of what that leaves.
    left, singular, right = np.linalg.svd(design[failed], full_matrices=False)
    if len(singular) < design.shape[1] or singular[-1] < 1e-10 * singular[0]:
        raise InputError(_TOO_FEW_LEVELS)
    failures = len(left)
    whiten = right.T / singular * np.sqrt(failures)
    guess = whiten @ (y[failed] @ left) / np.sqrt(failures)
    residual = y - design @ guess
    excess = np.where(failed, residual, np.maximum(residual, 0))
    unit = np.sqrt(excess @ excess / failures)
    least = 1e-14 * np.abs(y).max()
    is_exact = unit <= least and design.shape[1] > 1  # points that were taken from a line
    if not runout.any() and (is_exact or (law is NORMAL and unit > least)):
        unit, covariance = max(unit, least), np.zeros((len(guess) + 1,) * 2)
        covariance[:-1, :-1], covariance[-1, -1] = whiten @ whiten.T, 0.5
        value = -failures * (np.log(unit) + _ROOT_TWO_PI + 0.5)  # least squares is the maximum
        return Estimate(
            law, guess, float(unit), float(value), covariance * unit**2 / failures, failures
        )
    if unit <= least:
        raise InputError(
            "The failures show no scatter about the fit, so the likelihood has no finite optimum. "
            "It needs more failures, with their lives as measured."
        )
    start = np.append(-law.mean * left.sum(axis=0) / np.sqrt(failures), law.sd)
    [point], [value], [hessian], [found] = maximise(
        law, design @ whiten, residual[None] / unit, runout[None], start[None]
    )
    if not found:
        raise InputError(_NO_OPTIMUM)
    scale = unit / point[-1]
    shift = whiten @ point[:-1] * scale
    jacobian = np.zeros_like(hessian)
    jacobian[:-1, :-1] = whiten * scale
    jacobian[:, -1] = -np.append(shift, scale) / point[-1]
    covariance = jacobian @ np.linalg.solve(-hessian, jacobian.T)
    value -= failures * np.log(unit)
    return Estimate(law, guess + shift, float(scale), float(value), covariance, failures)


def estimate_sparse(
    law: Standard, columns: Any, values: Floats, y: Floats, runout: Flags
) -> tuple[Floats, float, float]:
    """b, σ and the log-likelihood, where each row of X has its few ``values`` in these ``columns``.

    Time and memory are linear in the rows, however many groups the columns stand for.
    """
    from scipy import sparse

    def matrix(places: Any, entries: Floats, width: int) -> Any:
        starts = np.arange(0, entries.size + 1, entries[0].size)
        return sparse.csr_array((entries.ravel(), places.ravel(), starts), (len(y), width))

    width, failed = int(columns.max()) + 1, ~runout
    design = matrix(columns, values, width)
    pairs = columns[:, :, None] * width + columns[:, None], values[:, :, None] * values[:, None]
    products = matrix(*pairs, width**2)
    normal = (failed.astype(float) @ products).reshape(width, width)
    if np.linalg.matrix_rank(normal, hermitian=True) < width:
        raise InputError(_TOO_FEW_LEVELS)
    guess = np.linalg.solve(normal, (y * failed) @ design)
    residual = y - design @ guess
    excess = np.where(failed, residual, np.maximum(residual, 0))
    unit = np.sqrt(excess @ excess / failed.sum())
    if unit <= (least := 1e-12 * np.abs(y).max()):  # points that were taken from a line
        return guess, least, float(-failed.sum() * (np.log(least) + _ROOT_TWO_PI + 0.5))
    start = np.append(np.zeros(width), law.sd)
    [point], [value], _, [found] = maximise(
        law, design, residual[None] / unit, runout[None], start[None], products
    )
    if not found:
        raise InputError(_NO_OPTIMUM)
    scale = float(unit / point[-1])
    return guess + point[:-1] * scale, scale, float(value - failed.sum() * np.log(unit))


def group_lines(
    law: Standard, x: Floats, y: Floats, runout: Flags, levels: Any, slopes: Any
) -> tuple[Floats, float, float]:
    """Fit lines, where ``levels`` and ``slopes`` number each test's intercept and slope.

    In the coefficients that are returned, the intercepts come first.
    """
    columns = np.column_stack([levels, levels.max() + 1 + slopes])
    return estimate_sparse(law, columns, np.column_stack([np.ones_like(x), x]), y, runout)


def f_ratio(
    gain: float, failures: int, fewer: int, more: int
) -> tuple[float, tuple[int, int], float]:
    """A gain in log-likelihood from ``fewer`` to ``more`` coefficients, as F, its degrees and p.

    For normal scatter and no run-outs this is the exact F test of least squares.
    """
    degrees = more - fewer, failures - more
    if min(degrees) < 1:
        raise InputError(f"This test needs more than {more} failures; here are {failures}.")
    statistic = np.expm1(min(2 * max(gain, 0.0) / failures, 700)) * degrees[1] / degrees[0]
    return float(statistic), degrees, float(special.fdtrc(*degrees, statistic))


def likelihood_drop(failures: int, tested: int, confidence: float) -> float:
    """The fall in log-likelihood that an F test allows a bent S-N curve.

    With few tests that is more than χ² allows. Beside the constant that is asked for, ``tested``
    counts each that can jump to suit single tests: Walker's γ, which can move them to the right
    side of a limit, and the knee between two slopes. With very few failures, the run-outs and not
    the lives fix a limit, which then costs no degree of freedom.
    """
    spare = max(failures - 3 - tested, min(failures - 1 - tested, 4 - tested), 1)
    f = special.fdtri(tested, spare, probability("confidence", confidence))
    return float(failures / 2 * np.log1p(tested * f / spare))
