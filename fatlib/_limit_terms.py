"""The log-likelihood of each test under the two S-N curves with a fatigue limit, and its gradient.

All is in natural logarithms. A test ran at the stress ``x``. Its life is the median one at the
driving stress ``u``, and strength scatters about the curve by ``w``. A specimen's limit is normal,
with mean ``mu`` and standard deviation ``tau``. A failure contributes the density of u, and a
run-out its survival probability.
"""

import numpy as np
from scipy import special

from fatlib._checks import Flags, Floats

Terms = tuple[Floats, Floats]  # the logarithms, and their derivatives in u, ln w, mu and ln tau

_KNOTS = np.array([-7, -4, -2, 0, 2, 4, 7.0])  # in standard deviations
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)


def _log_normal(z: Floats) -> Floats:
    return -z * z / 2 - np.log(2 * np.pi) / 2


def knee(x: Floats, u: Floats, runout: Flags, w: float, mu: float, tau: float) -> Terms:
    """The stress itself drives the life, if it lies above the specimen's limit."""
    z, q = (x - u) / w, (x - mu) / tau
    above, spent = special.log_ndtr(q), special.log_ndtr(z)
    survives = np.logaddexp(special.log_ndtr(-z), spent + special.log_ndtr(-q))
    of_z, of_q = _log_normal(z), _log_normal(q)
    log = np.where(runout, survives, of_z - np.log(w) + above)
    by_z = np.where(runout, -np.exp(np.minimum(of_z + above - survives, 50)), -z)
    by_q = np.exp(np.minimum(of_q + np.where(runout, spent - survives, -above), 50))
    by_q[runout] *= -1
    return log, np.array([-by_z / w, -by_z * z - ~runout, -by_q / tau, -by_q * q])


def random_limit(x: Floats, u: Floats, runout: Flags, w: float, mu: float, tau: float) -> Terms:
    """The excess t = ln(S − limit) drives the life, and is integrated out.

    Either scatter may be far the narrower, so the pieces of the quadrature follow both.
    """
    x, u, out = x[:, None], u[:, None], runout[:, None]
    of_life = np.minimum(u + w * _KNOTS, x)
    excess = -np.expm1(np.minimum(mu + tau * _KNOTS - x, 0))
    of_limit = np.where(excess > 0, x + np.log(excess + 1e-300), of_life[:, :1])
    knots = np.sort(np.concatenate([of_life, of_limit], axis=1))
    half = np.diff(knots)[..., None] / 2
    t = (knots[:, :-1, None] + half * (1 + _NODES)).reshape(len(x), -1)
    v = x + np.log(1e-300 - np.expm1(np.minimum(t - x, 0)))  # the limit that leaves this excess
    z, q = (t - u) / w, (v - mu) / tau
    of_q = _log_normal(q)
    part, by_q = of_q - np.log(tau) + t - v, -q
    part[runout] = special.log_ndtr(-q[runout])
    by_q[runout] = -np.exp(np.minimum(of_q[runout] - part[runout], 50))
    part += _log_normal(z) + np.log((half * _WEIGHTS).reshape(t.shape) / w + 1e-300)
    edge = (u - x) / w  # beyond it a specimen survives whatever its limit
    beyond = np.where(out, special.log_ndtr(edge), -np.inf)
    top = np.maximum(part.max(axis=1, keepdims=True), beyond)
    share = np.exp(part - top)
    total = share.sum(axis=1, keepdims=True) + np.exp(beyond - top)
    log = top + np.log(total)
    share /= total
    by_edge = np.exp(np.where(out, np.minimum(_log_normal(edge) - log, 50), -np.inf))[:, 0]
    return log[:, 0], np.array(
        [
            (np.vecdot(share, z) + by_edge) / w,
            np.vecdot(share, z * z - 1) - by_edge * edge[:, 0],
            -np.vecdot(share, by_q) / tau,
            -np.vecdot(share, by_q * q) - ~runout,
        ]
    )
