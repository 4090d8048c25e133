"""The Palmgren-Miner rule: the linear sum of fatigue damage."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from fatlib._checks import Floats, not_negative, positive, same_length

__all__ = ["miner", "per_cycle"]


def miner(
    amplitudes: ArrayLike,
    counts: ArrayLike,
    *,
    slope: float,
    limit: float,
    limit_cycles: float,
    threshold: float = 0.0,
    second_slope: float | None = None,
) -> float:
    """Sum the damage of a load spectrum by the Palmgren-Miner rule, D = Σ n/N.

    The life at the amplitude S is N = N_D · (S_D / S)^k. The options select a variant:

    - Elementary Miner is the default. The line continues below S_D with the same slope.
    - Original Miner has ``threshold=1``. Amplitudes below S_D do no damage.
    - Miner-Haibach has ``second_slope=2 * slope - 1``.

    Parameters
    ----------
    amplitudes : array_like
        The stress amplitudes, in any one unit such as MPa. An amplitude is half a range, so pass
        ``Cycles.amplitudes`` and not ``Cycles.ranges``. To allow for mean stress, pass the result
        of ``mean_stress.equivalent_amplitude``.
    counts : array_like
        The number of cycles n at each amplitude. A half cycle counts as 0.5.
    slope : float
        The exponent k of the S-N line, which is positive.
    limit : float
        The stress amplitude S_D of the line's reference point, such as its knee, in the unit of
        ``amplitudes``.
    limit_cycles : float
        The life N_D at ``limit``, in cycles.
    threshold : float
        Amplitudes below ``threshold`` · ``limit`` do no damage. It is a fraction, not a stress.
    second_slope : float, optional
        The exponent below ``limit``. Haibach's is 2 · ``slope`` − 1. By default the line continues
        with ``slope``.

    Returns
    -------
    float
        The damage D. Failure is predicted at D = 1, that is after 1/D repeats of the spectrum.

    Examples
    --------
    >>> from fatlib import damage
    >>> curve = {"slope": 5, "limit": 100, "limit_cycles": 1e6}
    >>> round(damage.miner([200, 50], [1000, 320_000], **curve), 6)
    0.042
    >>> round(damage.miner([200, 50], [1000, 320_000], **curve, threshold=1), 6)
    0.032
    """
    amplitudes, counts = not_negative("amplitudes", amplitudes), not_negative("counts", counts)
    same_length(amplitudes=amplitudes, counts=counts)
    each = per_cycle(
        amplitudes, slope=slope, limit=limit, limit_cycles=limit_cycles, second_slope=second_slope
    )
    each[amplitudes < not_negative("threshold", threshold) * limit] = 0
    return float(np.dot(counts, each))


def per_cycle(
    amplitudes: ArrayLike,
    *,
    slope: float,
    limit: float,
    limit_cycles: float,
    second_slope: float | None = None,
) -> Floats:
    """Calculate the damage of one cycle at each amplitude S, 1/N = (S / S_D)^k / N_D.

    These are the terms of the Palmgren-Miner rule, with no threshold. ``miner`` sums them.

    Parameters
    ----------
    amplitudes : array_like
        The stress amplitudes, in any one unit such as MPa.
    slope : float
        The exponent k of the S-N line, which is positive.
    limit : float
        The stress amplitude S_D of the line's reference point, such as its knee, in the unit of
        ``amplitudes``.
    limit_cycles : float
        The life N_D at ``limit``, in cycles.
    second_slope : float, optional
        The exponent below ``limit``. Haibach's is 2 · ``slope`` − 1. By default the line continues
        with ``slope``.

    Returns
    -------
    ndarray
        The damage 1/N for each amplitude.

    Examples
    --------
    >>> from fatlib import damage
    >>> each = damage.per_cycle([50, 200], slope=5, limit=100, limit_cycles=1e6, second_slope=9)
    >>> (1 / each).round().tolist()
    [512000000.0, 31250.0]
    """
    each = np.asarray(not_negative("amplitudes", amplitudes) / positive("limit", limit))
    power = positive("slope", slope)
    if second_slope is not None:
        power = np.where(each < 1, positive("second_slope", second_slope), power)
    each **= power
    each /= positive("limit_cycles", limit_cycles)
    return each
