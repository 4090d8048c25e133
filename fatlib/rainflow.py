"""Rainflow counting by ASTM E1049, without binning, and with the residue as half cycles."""

# The test for a full cycle is local, so whole arrays of cycles can be removed at once, block by
# block. That is enough for a noisy signal. In a block programme or a decaying vibration, each cycle
# closes only after its neighbour has been removed. There ``_nests`` calculates what the usual stack
# algorithm would do with whole runs of ranges.

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatlib import InputError
from fatlib._checks import Flags, Floats, finite, require

__all__ = ["Cycles", "count"]

_BLOCK = 2**17  # samples at a time, which stay in the processor's cache
_WORTH_A_PASS = 1 / 32  # cycles a point that a plain pass must close
_FEW = 400  # points, for which a loop is quicker than the calls to NumPy

_Closed = list[tuple[Floats, Floats]]  # the two ends of each full cycle
_Places = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Cycles:
    """The cycles of a load history, as ``count`` returns them.

    Each array has one entry for each cycle. The full cycles come first, in no particular order. The
    half cycles of the residue follow, in the order of time.

    Attributes
    ----------
    ranges : ndarray
        The range of each cycle, maximum minus minimum, in the unit of the signal.
    means : ndarray
        The mean of each cycle, in the unit of the signal.
    counts : ndarray
        1 for a full cycle (a closed hysteresis loop), and 0.5 for a half cycle.

    Examples
    --------
    >>> from fatlib import rainflow
    >>> cycles = rainflow.count([0, 180, -120, 60, -180, 0])
    >>> cycles.amplitudes.tolist(), cycles.means.tolist()
    ([90.0, 90.0, 180.0, 90.0], [-30.0, 90.0, 0.0, -90.0])
    """

    ranges: Floats
    means: Floats
    counts: Floats

    def __repr__(self) -> str:
        full, largest = int(np.sum(self.counts == 1)), np.max(self.ranges, initial=0)
        half = len(self.counts) - full
        return f"<Cycles: {full:,} full and {half:,} half, largest range {largest:.4g}>"

    @property
    def amplitudes(self) -> Floats:
        """Half of each range, in the unit of the signal. ``damage.miner`` takes these."""
        return self.ranges / 2


def count(signal: ArrayLike) -> Cycles:
    """Count the cycles of a load history by the rainflow method.

    A range is a full cycle if the range before it is larger and the range after it is no smaller.
    The ranges that remain are the residue, and count as half cycles. The values are not binned, and
    the first and last samples count as reversals.

    Parameters
    ----------
    signal : array_like
        The history of stress, strain or force in the order of time, in any unit. It may hold every
        sample, or only the peaks and valleys.

    Returns
    -------
    Cycles
        The ``ranges``, ``amplitudes``, ``means`` and ``counts`` of the cycles.

    References
    ----------
    ASTM E1049.

    Examples
    --------
    This is the example of the standard:

    >>> from fatlib import rainflow
    >>> cycles = rainflow.count([-2, 1, -3, 5, -1, 3, -4, 4, -2])
    >>> cycles.ranges.tolist(), cycles.counts.tolist()
    ([4.0, 3.0, 4.0, 8.0, 9.0, 8.0, 6.0], [1.0, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5])
    """
    samples = require("signal", signal, lambda _: True, "numbers")
    if samples.ndim != 1:
        raise InputError(f"signal must be one flat series, but its shape is {samples.shape}.")
    closed: _Closed = []
    left = [samples[:0]]
    for start in range(0, len(samples), _BLOCK):
        block = samples[start : start + _BLOCK]
        if not np.isfinite(block).all():
            finite("signal", samples)
        # A block's ends may be no reversals, but they only understate their ranges, which is safe.
        left.append(_passes(_reversals(block), closed, 2048))
    points = np.concatenate(left)
    del left
    points = _residue(_reversals(points), closed)

    full = sum(len(starts) for starts, _ in closed)
    closed.append((points[:-1], points[1:]))
    ranges, means = (np.empty(full + len(points[1:])) for _ in range(2))
    done = 0
    for starts, ends in closed:
        part = slice(done, done := done + len(starts))
        np.abs(np.subtract(starts, ends, out=ranges[part]), out=ranges[part])
        np.multiply(np.add(starts, ends, out=means[part]), 0.5, out=means[part])
    counts = np.ones(len(ranges))
    counts[full:] = 0.5
    return Cycles(ranges, means, counts)


def _reversals(samples: Floats) -> Floats:
    points = _turns(samples)
    # A plateau on a rise leaves two equal points. They are sought here, where the points are few.
    if not (moves := points[1:] != points[:-1]).all():
        points = _turns(points.compress(np.append(True, moves)))
    return points


def _turns(samples: Floats) -> Floats:
    rises = samples[1:] > samples[:-1]
    keep = np.ones(len(samples), dtype=bool)
    np.not_equal(rises[1:], rises[:-1], out=keep[1:-1])
    return samples if keep.all() else samples.compress(keep)


def _shrinks(points: Floats) -> Flags:
    """For each range but the last, whether the next is smaller."""
    ranges = points[1:] - points[:-1]
    np.abs(ranges, out=ranges)
    return ranges[:-1] > ranges[1:]


def _closing(shrinks: Flags) -> _Places:
    """For each full cycle that is closed as the points stand, the position of the point before."""
    return np.flatnonzero(shrinks[:-1] > shrinks[1:])


def _passes(points: Floats, closed: _Closed, fewest: int = 0) -> Floats:
    """Take out every full cycle; or, given ``fewest`` points, only while that is cheap."""
    while len(points) > fewest and len(before := _closing(shrinks := _shrinks(points))):
        if len(points) <= _FEW:
            return _stack(points, closed)
        if len(before) > _WORTH_A_PASS * len(points):
            closed.append((points[1:].take(before), points[2:].take(before)))
            keep = np.ones(len(points), dtype=bool)
            keep[1:][before] = keep[2:][before] = False
            points = points.compress(keep)
        elif fewest:
            break
        else:
            points = _nests(points, shrinks, before, closed)
    return points


def _stack(points: Floats, closed: _Closed) -> Floats:
    """The same test, one point at a time."""
    stack: list[float] = []
    ends: list[float] = []
    for point in points.tolist():
        while len(stack) > 2 and (
            abs(stack[-3] - stack[-2]) > abs(stack[-2] - stack[-1]) <= abs(stack[-1] - point)
        ):
            ends += stack.pop(), stack.pop()
        stack.append(point)
    closed.append((np.array(ends[1::2]), np.array(ends[::2])))
    return np.array(stack)


def _residue(points: Floats, closed: _Closed) -> Floats:
    """Take out every full cycle, in place. The front of ``points`` is a stack, which takes a block
    at a time. Only its top is worked on, which keeps time and memory linear for any signal.
    """
    top = 0
    for start in range(0, len(points), _BLOCK):
        block = points[start : start + _BLOCK]
        points[top : top + len(block)] = block
        low, top, reach = top, top + len(block), _BLOCK // 16 + 4
        while True:
            low = max(low - reach, 0)
            left = _passes(points[low:top], closed)
            top = low + len(left)
            points[low:top] = left
            if not len(_closing(_shrinks(points[max(low - 3, 0) : min(low + 4, top)]))):
                break
            reach = _BLOCK
    return points[:top]


def _nests(points: Floats, shrinks: Flags, before: _Places, closed: _Closed) -> Floats:
    """Close all cycles of each nest: a run of shrinking ranges, and the run after it of the others.

    The first run lies on the stack. Each point of the second "cuts" the stack down to the outermost
    point that it reaches. What goes is one stretch of each nest. It pairs off as neighbours, except
    that a cut may pair the top of the first run with the point before the cut.
    """
    edges = np.flatnonzero(np.diff(shrinks, prepend=False, append=False))
    first, tip = edges[::2][: len(before)], before + 2
    last = np.append(edges[2::2] + 1, len(points) - 1)[: len(before)]
    nest, at, depth = _cuts(points, first, tip, last)

    opens = np.diff(nest, prepend=-1) > 0
    last_at, last_depth = np.roll(at, 1), np.roll(depth, 1)
    last_at[opens] = last_depth[opens] = tip
    # A nest's first point has no known range before it, so it stays, and so does the next.
    across = ((at - last_at) & 1 == 1) & (last_depth > first[nest] + 1)
    inner, outer = last_depth[across] - 1, at[across] - 1
    closed.append((points.take(inner), points.take(outer)))

    final = np.roll(opens, -1)
    at, depth, bare = at[final], depth[final], last_depth[final] == first + 1
    through = depth == first
    start = np.where(through, first + 2 - bare, depth)
    stop = np.where(through, at - bare, last - ((last - at) & 1))
    lengths = np.diff(np.ravel([start, stop], "F"), prepend=0, append=len(points))
    gone = np.repeat(np.arange(len(lengths)) & 1 == 1, lengths)
    left = points[~gone]
    gone[inner] = gone[outer] = False
    neighbours = points[gone]
    closed.append((neighbours[::2], neighbours[1::2]))
    return left


def _cuts(
    points: Floats, first: _Places, tip: _Places, last: _Places
) -> tuple[_Places, _Places, _Places]:
    """Of each point that cuts deeper than those before it: its nest, its place, and the place of
    the outermost point that it reaches. A nest's shrinking ranges lead from ``first`` to ``tip``,
    and its others on to ``last``.
    """
    lengths = np.diff(np.ravel([tip + 1, last + 1], "F"), prepend=0, append=len(points))
    tried = np.repeat(np.arange(len(lengths)) & 1 == 1, lengths)
    tried[2:] &= points[2:] != points[:-2]  # a repeated cycle reaches no further
    tried[tip + 1] = True
    at = np.flatnonzero(tried)
    nest = np.repeat(np.arange(len(tip)), np.diff(at.searchsorted(tip + 1), append=len(at)))

    # Bisection among the points of the same kind, peak or valley.
    low, depth, value = first[nest], tip[nest], points.take(at)
    low += (at - low) & 1
    depth -= (at - depth) & 1
    for power in range(int((depth - low).max()).bit_length() - 1, 0, -1):
        trial = np.maximum(depth - 2**power, low)
        turn = points[1:].take(trial)
        reached = np.abs(points.take(trial) - turn) <= np.abs(turn - value)
        depth += reached * (trial - depth)

    deepest = np.minimum.accumulate(depth - nest * len(points))  # the offset starts each nest anew
    deeper = np.append(True, deepest[1:] < deepest[:-1])
    return nest[deeper], at[deeper], depth[deeper]
