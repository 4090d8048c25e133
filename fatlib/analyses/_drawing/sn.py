"""S-N tests, with their median curves, the design curve and any fatigue limit."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fatlib import plots
from fatlib.analyses._drawing.canvas import Canvas
from fatlib.analyses._outcome import Outcome, Subject
from fatlib.analyses._sn_curve import Curve

_MOST_SERIES = 21  # that a reader can tell apart
_POOLED = ""  # the key of the one curve through all the tests


def curves(canvas: Canvas, found: Outcome, subject: Subject) -> None:
    tests, fitted = _as_drawn(found)
    labels = {name: textwrap.fill(plots.literal(name, 300), 38) for name in tests.series.unique()}
    [ax] = canvas.panels(1, 4.3 + 0.1 * sum(1 + text.count("\n") for text in labels.values()))
    measure, unit = _measure(found, subject, fitted), plots.literal(subject.unit)

    keys: dict[str, tuple[Line2D, ...]] = {}  # a group's key shows both its marker and its line
    for i, (name, part) in enumerate(tests.groupby("series", sort=False)):
        points, label = (part.stress, part.cycles, part.runout), labels[name]
        plots.sn_tests(ax, *points, label, i, measure, unit=unit, gid=subject.origin)
        keys[label] = tuple(line for line in ax.lines if line.get_label() == label)[-1:]
        if name in fitted:
            keys[label] += (
                _median(ax, fitted[name], f"_Median of {label}", **plots.line_style(i)),
            )
    if _POOLED in fitted:
        _median(ax, fitted[_POOLED], "Median", color="k", linestyle="-")
    _strengths(ax, found, subject, tests.cycles)

    handles, names = ax.get_legend_handles_labels()
    paired = [keys.get(name, handle) for handle, name in zip(handles, names, strict=True)]
    canvas.legend(paired, names, columns=3 if max(map(len, names)) < 28 else 2)


def _as_drawn(found: Outcome) -> tuple[pd.DataFrame, dict[str, Curve]]:
    """The tests with their ``series``, at the stress that their curve was fitted to."""
    tests, fitted = found.fits["tests"].copy(), found.fits["curves"]
    tests["series"] = tests.get("group", "Tests")
    if tests.series.nunique() > _MOST_SERIES:
        tests["series"] = "Tests"
        fitted = {name: curve for name, curve in fitted.items() if name == _POOLED}
    tests["stress"] = tests.stress.astype(float)
    for curve in fitted.values():
        tests.loc[curve.tests.index, "stress"] = curve.stress
    if _POOLED in fitted:  # a mean-stress rule may leave out the tests in compression
        tests = tests.loc[fitted[_POOLED].tests.index]
    return tests, fitted


def _measure(found: Outcome, subject: Subject, fitted: dict[str, Curve]) -> str:
    measures = {curve.series.measure for curve in fitted.values()}
    if measures <= {found.results["measure"] or ""}:
        return subject.stress.capitalize()
    return " or ".join(sorted(filter(None, measures))).capitalize()


def _median(ax: Axes, curve: Curve, label: str, **style: Any) -> Line2D:
    cycles = np.geomspace(curve.tests.cycles.min() / 2, curve.tests.cycles.max() * 2, 120)
    cycles = cycles[curve.strength(cycles) < 1.05 * curve.stress.max()]
    return ax.plot(cycles, curve.strength(cycles), label=label, **style)[0]


def _strengths(ax: Axes, found: Outcome, subject: Subject, tested: pd.Series) -> None:
    lives = [tested.min(), tested.max()]
    if design := found.results["design_curve"]:
        label = f"Design curve: {100 * (1 - subject.asked['probability']):g} % survive"
        cycles, stress = (np.array(design[name], float) for name in ("cycles", "stress"))
        ax.plot(cycles, stress, "k--", label=label)
    if limit := found.results["fatigue_limit"]:
        ax.axhline(limit, color="0.4", linestyle=":", label="Fatigue limit")
    if cautious := found.results["cautious_strength"]:
        lives.append(life := subject.asked["reference_cycles"])
        ax.plot(life, cautious, "k*", markersize=9, label="Cautious strength")
    ax.set(xlim=(min(lives) / 3, max(lives) * 4))
