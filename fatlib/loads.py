"""Simulated load histories, for when only the statistics of a recorded history are known."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from fatlib import InputError
from fatlib._checks import Floats, not_negative, positive, whole

__all__ = ["amplitudes", "sinusoid"]


def amplitudes(
    mean: float, sd: float, maximum: float, count: int, rng: np.random.Generator
) -> Floats:
    """Make a sequence of amplitudes with a given mean, standard deviation and maximum.

    The amplitudes are evenly spaced quantiles of a Weibull distribution that is truncated at
    ``maximum``. The Rayleigh distribution is the special case of shape 2. Only the order is random.

    Parameters
    ----------
    mean : float
        The mean of the amplitudes, in any unit such as MPa. It is not a mean stress.
    sd, maximum : float
        The standard deviation of the amplitudes and the largest one, in the same unit.
    count : int
        The number of amplitudes, at least 10.
    rng : numpy.random.Generator
        The source of the random order.

    Returns
    -------
    ndarray
        The amplitudes, in the unit of ``mean``.

    Raises
    ------
    InputError
        If no truncated Weibull distribution has these statistics.

    Examples
    --------
    >>> import numpy as np
    >>> from fatlib import loads
    >>> found = loads.amplitudes(100, 50, 300, count=1000, rng=np.random.default_rng(1))
    >>> print(f"{found.mean():.1f} {found.std():.1f} {found.max():.1f}")
    100.0 50.0 300.0
    """
    positive("mean, sd and maximum", [mean, sd, maximum])
    share = (np.arange(int(whole("count", count, 10))) + 0.5) / count
    share[-1] = 1

    def quantiles(logs: Floats) -> Floats:
        shape, hazard = np.exp(logs)  # the cumulative hazard at the maximum
        return maximum * (-np.log1p(share * np.expm1(-hazard)) / hazard) ** (1 / shape)

    def misses(logs: Floats) -> list[float]:
        values = quantiles(logs)
        return [values.mean() / mean - 1, values.std() / sd - 1]

    best = optimize.least_squares(misses, [0.7, 1], bounds=([-2, -10], [5, 3]), gtol=1e-14)
    if np.abs(best.fun).max() > 1e-6:
        raise InputError(
            f"No truncated Weibull distribution gives {count} amplitudes with the mean {mean:g}, "
            f"the standard deviation {sd:g} and the maximum {maximum:g}. Check these values."
        )
    return rng.permutation(np.minimum(quantiles(best.x), maximum))


def sinusoid(amplitudes: ArrayLike, samples: int = 4) -> Floats:
    """Make a load history with one fully reversed sine cycle for each amplitude.

    Parameters
    ----------
    amplitudes : array_like
        The amplitude of each cycle, in any unit such as MPa.
    samples : int
        The number of samples in a cycle, at least 4. A multiple of 4 includes the peaks.

    Returns
    -------
    ndarray
        The history, in the unit of the amplitudes. It starts and ends at 0.

    Examples
    --------
    >>> from fatlib import loads
    >>> loads.sinusoid([100, 50]).round().tolist()
    [0.0, 100.0, 0.0, -100.0, 0.0, 50.0, 0.0, -50.0, 0.0]
    """
    wave = np.sin(2 * np.pi * np.arange(int(whole("samples", samples, 4))) / samples)
    return np.append(np.outer(not_negative("amplitudes", amplitudes), wave), 0.0)
