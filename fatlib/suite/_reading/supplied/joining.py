"""The files that are supplied under one name, as one table in which no test stands twice."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from statistics import fmean

import numpy as np
import pandas as pd
from scipy.sparse import csgraph, csr_array

from fatlib import InputError
from fatlib.suite._reading.messages import Message, both, listed, say
from fatlib.suite._reading.reading import Reading
from fatlib.suite._reading.supplied.misreading import FIGURE, Misreading, ReadAxis
from fatlib.suite._reading.supplied.wanted import Wanted

DISPUTED = "is_disputed"  # the column that marks the rows which another file contradicts
OF_A_DIGITISER = 0.002  # of an axis: a little more than one pixel in 600

_MOST = 0.75  # of a set's points. So many counterparts make it the same tests as another set.
_ROUNDING = 0.003  # decades, by which two tables of the same tests may differ
_LENIENT = 1.5  # times the reading error, since that is only an estimate
_STRAY = 0.1  # a load that is a smaller share of the other does not name the series
_MOST_COMPARED = 5000  # rows


@dataclass
class Joined:
    """``shares`` has each file's reading error, as a share of an axis."""

    table: pd.DataFrame
    misreading: Misreading
    shares: list[float]
    notes: list[str] = field(default_factory=list)
    contradictions: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Part:
    """The rows of one series that one file has from one figure."""

    file: str
    series: str
    rows: pd.DataFrame

    @property
    def figure(self) -> str:
        return str(self.rows[FIGURE].iloc[0])

    def __str__(self) -> str:
        return f"{self.file} ({self.figure})" if self.figure not in ("", self.series) else self.file


def joined(readings: Sequence[Reading], wanted: Wanted, digitised: float) -> Joined:
    """``digitised`` holds for every file. If it is 0, only a digitiser's files have an error."""
    of_a_digitiser = digitised or OF_A_DIGITISER
    shares = [(of_a_digitiser if r.tool else digitised) if wanted.axes else 0.0 for r in readings]
    parts = [p for r, share in zip(readings, shares, strict=True) for p in _parts(r, wanted, share)]
    found = Joined(pd.DataFrame(), _misreading(parts, readings, wanted, max(shares)), shares)
    parts = _with_tested_lives_on_x(parts, wanted, found)
    kept: list[_Part] = []
    disputed: set[str] = set()
    # An exact table is preferred to a figure, and a longer one to a shorter.
    for part in sorted(parts, key=lambda part: (bool(part.figure), -len(part.rows))):
        rivals = [other for other in kept if other.series == part.series]
        told = [m for other in rivals if (m := _compared(other, part, wanted, found.misreading))]
        if not told:
            kept.append(part)
            found.notes += [str(say("joined", series=part.series, file=part)) for _ in rivals[:1]]
        elif told[0].is_warning:
            disputed.add(part.series)
            found.contradictions.append(str(told[0]))
        else:
            found.notes.append(str(told[0]))
    frames = [p.rows.assign(**{DISPUTED: p.series in disputed}) for p in kept]
    found.table = pd.concat(frames, join="inner").sort_index(kind="stable").reset_index(drop=True)
    _require_enough(found.table, readings, wanted)
    return found


def _parts(reading: Reading, wanted: Wanted, share: float) -> Iterator[_Part]:
    table = pd.DataFrame(reading.columns)
    if "phase" in wanted.form.columns and "phase" not in table:
        table["phase"] = 0.0
    series = _series(table)
    if not share:
        table[FIGURE] = ""
    elif reading.figures:
        table[FIGURE] = reading.figures
    else:  # a table that was made from figures
        first = {figure.series: figure.name for figure in reversed(wanted.figures)}
        table[FIGURE] = [first.get(name, name) for name in series]
    for (name, _), rows in table.groupby([series, FIGURE], sort=False):
        yield _Part(reading.name, str(name), rows)


def _series(table: pd.DataFrame) -> pd.Series:
    if "group" in table:
        return table["group"].rename("series")
    if "size" in table:
        return table["size"].map("{:g} mm".format).rename("series")
    if "sigma_a" in table:
        alone = [table.tau_a <= _STRAY * table.sigma_a, table.sigma_a <= _STRAY * table.tau_a]
        return pd.Series(np.select(alone, ["bending", "torsion"], "combined"), table.index)
    return pd.Series("the tests", table.index)


def _misreading(
    parts: Sequence[_Part], readings: Sequence[Reading], wanted: Wanted, share: float
) -> Misreading:
    figures = {}
    for name in {part.figure for part in parts} - {""}:
        rows = pd.concat([part.rows for part in parts if part.figure == name])
        marks = {c: ends for r in readings for c, ends in r.calibrated.get(name, {}).items()}
        figures[name] = [
            ReadAxis.of(axis, rows[axis.column].to_numpy(float), share, marks.get(axis.column, ()))
            for axis in wanted.axes_of(name)
        ]
    return Misreading(figures)


def _matched(
    first: pd.DataFrame, second: pd.DataFrame, columns: Sequence[str], misreading: Misreading
) -> int:
    """How many rows can be paired off, one with one, so that they agree in these columns."""
    first, second = first.head(_MOST_COMPARED), second.head(_MOST_COMPARED)
    agree = np.ones((len(first), len(second)), dtype=bool)
    for column in columns:
        logs = [np.log10(rows[column].to_numpy(float).clip(1e-99)) for rows in (first, second)]
        reach = np.add.outer(misreading.reach(first, column), misreading.reach(second, column))
        agree &= np.abs(np.subtract.outer(*logs)) <= _LENIENT * reach + _ROUNDING
    return int((csgraph.maximum_bipartite_matching(csr_array(agree)) >= 0).sum())


def _compared(kept: _Part, part: _Part, wanted: Wanted, misreading: Misreading) -> Message | None:
    """What to say of two parts of one series. None if they are different tests."""
    names = {"series": part.series, "first": kept, "second": part}
    if not wanted.axes:  # the order of such tests matters, so two parts cannot be joined
        is_same = np.array_equal(kept.rows.to_numpy(), part.rows.to_numpy())
        return say("same_tests", **names) if is_same else say("other_values", **names)
    fewer, more = sorted([len(kept.rows), len(part.rows)])
    matched = _matched(kept.rows, part.rows, wanted.axes, misreading)
    if matched >= _MOST * fewer:
        if part.figure or matched == len(part.rows):  # a few points may be hidden, or misread
            return say("same_tests", **names)
        return say("some_differ", **names, count=len(part.rows) - matched)
    failures = [rows[~rows.runout] if "runout" in rows else rows for rows in (kept.rows, part.rows)]
    # Different specimens share their stress levels, but not their lives.
    telling = [column for column in wanted.axes if column not in ("stress", "sigma_a", "tau_a")]
    in_one = max(_matched(failures[0], failures[1], [c], misreading) for c in telling)
    is_one_set = kept.figure and kept.figure == part.figure and "tested" not in wanted.axes
    has_failures = min(map(len, failures)) >= 3
    if has_failures and fewer >= _MOST * more and (in_one >= _MOST * more or is_one_set):
        return say("other_values", **names)
    return None


def _with_tested_lives_on_x(parts: list[_Part], wanted: Wanted, found: Joined) -> list[_Part]:
    """Figures of the same tests share the values on one axis, which tells the axes apart."""
    shown = {(f.name, f.series): f for f in wanted.figures if f.tests}
    own = [(part, shown[key]) for part in parts if (key := (part.figure, part.series)) in shown]
    pairs = [
        (first, second, figure)
        for (first, figure), (second, other) in combinations(own, 2)
        if figure.tests == other.tests and first.series != second.series
    ]
    if not pairs:
        return parts
    x, y = pairs[0][2].x.column, pairs[0][2].y.column

    def shares(column: str) -> list[float]:
        return [
            _matched(a.rows, b.rows, [column], found.misreading) / min(len(a.rows), len(b.rows))
            for a, b, _ in pairs
        ]

    on_x, on_y = shares(x), shares(y)
    is_turned = fmean(on_y) > max(fmean(on_x), _MOST)
    at_odds = [
        both([first, second])
        for (first, second, _), share in zip(pairs, on_y if is_turned else on_x, strict=True)
        if share < _MOST and first.file != second.file
    ]
    if at_odds:
        found.contradictions.append(str(say("other_tests", pairs=listed(at_odds, 6, "; "))))
    if not is_turned:
        return parts
    found.notes.append(str(say("axes_turned", column=x)))
    turned = {x: y, y: x}
    return [
        _Part(p.file, p.series, p.rows.rename(columns=turned)) if p.figure else p for p in parts
    ]


def _require_enough(table: pd.DataFrame, readings: Sequence[Reading], wanted: Wanted) -> None:
    if len(table) < (fewest := wanted.form.fewest):
        files = ", ".join(reading.name for reading in readings)
        raise InputError(f"{files}: {say('too_few_tests', count=len(table), fewest=fewest)}")
