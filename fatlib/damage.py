"""Palmgren and Miner's linear sum of damage."""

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
    """Σ n/N on the S-N line through the amplitude ``limit`` at ``limit_cycles``. 1 means failure.

    Below ``limit`` the line has ``second_slope``, if given, and amplitudes below ``threshold`` ·
    ``limit`` do no damage. An amplitude is half a range: pass ``Cycles.amplitudes``, not
    ``Cycles.ranges``. To allow for mean stress, pass ``mean_stress.equivalent_amplitude`` of them.

    >>> miner([100], [1000], slope=5, limit=100, limit_cycles=1e6)
    0.001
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
    """1/N of each amplitude, with no threshold. Haibach's ``second_slope`` is 2 · ``slope`` − 1.

    >>> per_cycle([50, 200], slope=2, limit=100, limit_cycles=1, second_slope=3).tolist()
    [0.125, 4.0]
    """
    each = np.asarray(not_negative("amplitudes", amplitudes) / positive("limit", limit))
    power = positive("slope", slope)
    if second_slope is not None:
        power = np.where(each < 1, positive("second_slope", second_slope), power)
    each **= power
    each /= positive("limit_cycles", limit_cycles)
    return each
