"""Slips in digitising: data sets that are no tests, and axes that were calibrated wrongly."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fatlib._checks import Floats
from fatlib.suite._reading.digitised.export import DataSet, Export
from fatlib.suite._reading.messages import Message, listed, say
from fatlib.suite._reading.refusal import Refusal

_DRAWN = re.compile(
    r"(?i)(?<![a-z])"
    r"(fit|fitted|model|median|line|regression|quantile|cdf|asymptote|band|diagonal)s?(?![a-z])"
    r"|\d ?%|(?<![a-z])p ?=? ?(0[.,]\d+|[159]0|9[59])(?!\d)"
)
_FEWEST_TRACED = 25  # points
_FEWEST_TO_TELL = 6  # points, from which their shape shows a slip
_SLIGHT_TURN = 0.05  # radians, from one step along a traced line to the next
_ON_A_LINE = 0.9995  # the correlation of points that were clicked along a straight line
_WIDEST_LINEAR = 100  # the ratio of an axis's marks. Beyond it, the axis is surely logarithmic.
_NARROW = 1.5  # decades of life. Few S-N diagrams span less.
_STOPS = np.outer([1, 2, 5], 10.0 ** np.arange(6, 11)).ravel()  # at which tests are often stopped
_AT_THE_STOP = 0.02  # decades


def without_curves(export: Export) -> tuple[Export, list[Message]]:
    """Beside the tests, a user may have traced the paper's own curves."""
    tests = [each for each in export.sets if not _DRAWN.search(each.name)]
    if len(tests) > 1:
        tests = [each for each in tests if not _is_straight(each)] or tests
    if not tests or len(tests) == len(export.sets):
        return export, []
    names = listed(repr(each.name[:40]) for each in export.sets if each not in tests)
    return replace(export, sets=tests), [say("curves_left_out", names=names)]


def _is_straight(data_set: DataSet) -> bool:
    """Whether it lies on a straight S-N line, with no scatter at all."""
    points = np.array(data_set.points)
    if len(points) < _FEWEST_TO_TELL or points.min() <= 0 or points.max() < _STOPS.min() / 10:
        return False
    return -_correlation(*np.log(points).T) > _ON_A_LINE


def _correlation(x: Floats, y: Floats) -> float:
    return float(np.corrcoef(x, y)[0, 1]) if np.ptp(x) and np.ptp(y) else 0.0


def refuse_slips(export: Export) -> None:
    for data_set in export.sets:
        for letter, axis in zip("XY", data_set.calibration, strict=False):
            low, high = sorted(axis.ends)
            if not axis.is_log and low > 0 and high >= _WIDEST_LINEAR * low:
                raise Refusal(say("not_logarithmic", axis=letter, low=low, high=high))
        if _is_traced(data_set):
            raise Refusal(say("traced", name=data_set.name[:60], count=len(data_set.points)))


def _is_traced(data_set: DataSet) -> bool:
    """Whether most points go straight on from the two before, as along a drawn line."""
    points = np.array(data_set.points)
    if len(points) < _FEWEST_TRACED or not np.ptp(points, axis=0).all():
        return False
    if (points > 0).all():
        points = np.log(points)
    steps = np.diff(points / np.ptp(points, axis=0), axis=0)
    turns = np.abs(np.diff(np.arctan2(steps[:, 1], steps[:, 0])))
    lengths = np.hypot(*steps.T)
    is_even = np.abs(np.diff(lengths)) < lengths[1:] / 10
    return bool(np.mean((turns < _SLIGHT_TURN) & is_even) > 0.5)


def look_linear(cycles: Floats, stress: Floats | None) -> bool:
    """Whether lives seem to come from a logarithmic axis that was calibrated as a linear one.

    They then span little, and follow the stress more closely than their logarithms do.
    """
    if len(cycles) < _FEWEST_TO_TELL:
        return False
    span = np.ptp(np.log10(cycles))
    if stress is None:
        return bool(span < _NARROW - 0.5)
    as_read, in_logs = (_correlation(x, np.log(stress)) for x in (cycles, np.log(cycles)))
    return bool(span < _NARROW and as_read < min(in_logs, -0.7))


def linear_lives(columns: dict[str, Any]) -> Iterator[Message]:
    """A warning if most series look so. A user's own tests may really span so little."""
    if "stress" not in columns:
        return
    cycles, stress = columns["cycles"], columns["stress"]
    series = columns.get("group", columns.get("size", np.zeros(len(cycles))))
    each = [look_linear(cycles[series == name], stress[series == name]) for name in set(series)]
    if np.mean(each) >= 0.5:
        yield say("lives_may_be_linear", low=cycles.min(), high=cycles.max())


def unmarked_runouts(cycles: Floats, runout: Floats) -> Iterator[Message]:
    """Points at a round life, beyond which there is none, are probably run-outs."""
    stop = _STOPS[np.abs(np.log10(_STOPS / cycles.max())).argmin()]
    at_stop = (np.abs(np.log10(cycles / stop)) < _AT_THE_STOP) & (runout == 0)
    if at_stop.any() and cycles.max() < stop * 10**_AT_THE_STOP:
        yield say("failures_at_stop", count=int(at_stop.sum()), stop=stop, at=0.95 * stop)
