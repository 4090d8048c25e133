"""What changes when a record repeats: its half cycles close, and its gaps take no time."""

from dataclasses import dataclass

import numpy as np

from fatlib import rainflow
from fatlib._checks import Floats
from fatlib.analyses._load import Load
from fatlib.analyses._miner import Counted

_GAP, _GAP_IF_UNEVEN = 2.5, 10  # in typical steps of time


def counted(cycles: rainflow.Cycles, unit: str) -> Counted:
    return Counted(Load(cycles.amplitudes, cycles.means, unit), cycles.counts)


def repeated(once: Counted, first_sample: float) -> tuple[Counted, ...]:
    """The cycles of each repeat: the full ones, and those that the residue closes with itself."""
    full = int(np.count_nonzero(once.counts == 1))
    residue = once[full:].load
    if residue.mean is None or not len(residue.mean):
        return (once,)
    rises = np.resize([1, -1] if first_sample < residue.mean[0] else [-1, 1], len(residue.mean))
    points = np.append(first_sample, residue.mean + rises * residue.amplitude)
    top = int(points.argmax())
    closed = rainflow.count(np.concatenate([points[top:], points[: top + 1]]))
    return once[:full], counted(closed, residue.unit)


def with_halves_closed(spectrum: Counted) -> tuple[Counted, ...]:
    """As if the half cycles were a residue whose order is lost: the extremes pair up first."""
    is_half = spectrum.counts % 1 == 0.5
    halves = spectrum.load[is_half]
    if halves.mean is None or not is_half.any():
        return (spectrum,)
    # Each turning point of a residue ends two half cycles, and goes into one full cycle.
    peaks = np.sort(halves.mean + halves.amplitude)[::-2]
    valleys = np.sort(halves.mean - halves.amplitude)[::2]
    closed = Load(np.abs(peaks - valleys) / 2, (peaks + valleys) / 2, halves.unit)
    rest = Counted(spectrum.load, spectrum.counts - is_half / 2)
    return rest, Counted(closed, np.ones(len(peaks)))


@dataclass(frozen=True)
class Period:
    """The seconds of one repeat. Each of the ``gaps`` counts as one step of time."""

    seconds: float
    gaps: int
    skipped: float


def period(time: Floats, ends_meet: bool) -> Period | None:
    """A step leads from the last sample to the first again, unless the two are one instant."""
    steps = np.diff(time)
    sample = steps[:: len(steps) // 100_000 * 2 + 1]
    if not (sample := sample[sample > 0]).size:
        return None
    typical = float(np.quantile(sample, 0.5, method="lower"))
    is_even = np.mean(np.abs(sample - typical) < 0.1 * typical) >= 0.5
    is_gap = steps > (_GAP if is_even else _GAP_IF_UNEVEN) * typical * (1 + 1e-6)
    is_plain = ~is_gap & (steps >= 0)
    step = float(steps.sum(where=is_plain) / is_plain.sum())
    seconds = step * (len(steps) + (not ends_meet))
    return Period(seconds, int(is_gap.sum()), float(steps.sum(where=is_gap)))
