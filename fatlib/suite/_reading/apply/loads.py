"""The columns that describe a load, brought to those that the analyses take."""

from typing import Any

import numpy as np

from fatlib._checks import Floats
from fatlib.suite._reading.cells import clock
from fatlib.suite._reading.given import TURNING
from fatlib.suite._reading.layout import CUMULATIVE, Column, Layout
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.table import Table

Values = dict[str, Any]  # by role


def combine(values: Values, layout: Layout, table: Table) -> str:
    """Change ``values`` in place, and return the measure that the stress then has."""
    for role, column in layout.columns.items():
        values[role] = _in_plain_terms(values[role], column, table)
    if layout.kind.is_history and "minimum" in values:
        _in_turn(values, layout)
    if layout.kind.is_spectrum and "repeats" not in values:
        values["repeats"] = np.ones(len(values["stress"]))
    stress = layout.columns.get("stress") or layout.columns.get("limit")
    measure = stress.measure if stress else ""
    if "maximum" in values:
        _mean_from_maximum(values, measure)
    if "minimum" in values:
        return _mean_from_minimum(values, measure or "maximum", layout, table)
    return measure


def _in_plain_terms(values: Floats, column: Column, table: Table) -> Floats:
    if column.role in ("sigma_a", "tau_a") and column.measure == "range":
        return values / 2
    if column.measure == CUMULATIVE:
        return _of_each_row(values, table, column.index)
    return clock.elapsed(values) if column.unit.clock else values


def _of_each_row(cumulative: Floats, table: Table, index: int) -> Floats:
    """The counts may be added up from the first row or from the last."""
    steps = np.diff(cumulative)
    if (steps >= 0).all():
        return np.diff(cumulative, prepend=0)
    if (steps <= 0).all():
        return -np.diff(cumulative, append=0)
    raise Refusal(say("not_cumulative", column=table.title(index)), table.view((), [index]))


def _in_turn(values: Values, layout: Layout) -> None:
    """A row's valley and peak become two samples. The second lies halfway to the next row."""
    ends = [values.pop("minimum"), values["sigma"]]
    if layout.columns["sigma"].index < layout.columns["minimum"].index:
        ends.reverse()
    values["sigma"] = np.column_stack(ends).ravel()
    if "tau" in values:
        raise Refusal(say("peaks_with_tau"))
    if "time" in values:
        time: Floats = values["time"]
        steps = np.diff(time)
        usual = np.median(steps) if len(steps) else 0.0
        halves = np.minimum(np.append(steps, usual), usual) / 2
        values["time"] = np.column_stack([time, time + halves]).ravel()


def _mean_from_maximum(values: Values, measure: str) -> None:
    amplitudes = values["stress"] / 2 if measure == "range" else values["stress"]
    values.setdefault("mean", values.pop("maximum") - amplitudes)
    values.pop("minimum", None)


def _mean_from_minimum(values: Values, measure: str, layout: Layout, table: Table) -> str:
    """A spectrum then has ranges, and no maxima."""
    stress, least = values["stress"], values.pop("minimum")
    if measure == TURNING:
        stress, least, measure = np.maximum(stress, least), np.minimum(stress, least), "maximum"
    ranges = {"maximum": stress - least, "range": stress, "amplitude": 2 * stress}[measure]
    if (ranges < 0).any():
        raise _minimum_above_maximum(ranges < 0, layout, table)
    values["mean"] = (stress + least) / 2 if measure == "maximum" else least + ranges / 2
    if layout.kind.is_spectrum and measure == "maximum":
        values["stress"] = ranges
        return "range"
    return measure


def _minimum_above_maximum(is_wrong: np.ndarray, layout: Layout, table: Table) -> Refusal:
    rows = [row for row, wrong in zip(table.rows, is_wrong, strict=False) if wrong]
    columns = [layout.columns[role].index for role in ("stress", "minimum")]
    cause = say("all_minima_above") if is_wrong.all() else say("minimum_above")
    return Refusal(cause, table.view(rows, columns) if rows else None)
