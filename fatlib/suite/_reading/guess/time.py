"""The time of a history. It only gives the life in hours, so a doubt about it is no refusal."""

from collections.abc import Sequence

import numpy as np

from fatlib.suite._reading.cells import clock
from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.cells.types import Cell
from fatlib.suite._reading.guess.assignment import Assignment
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.terms import names


def assign(found: Assignment) -> None:
    if not found.kind.is_history or not found.is_open("time"):
        return
    named = [i for i in found.free if found.name(i, "time").is_named and _is_filled(found, i)]
    stamped = [i for i in found.free[:50] if _is_stamped(found.table.column(i))]
    usable = sorted(
        (i for i in named if _is_elapsed_time(found, i)), key=lambda i: _falls(found, i)
    )
    usable += [i for i in stamped if order_of(found.table.column(i), found.table.name(i))]
    if usable or "time" in found.given.units:
        found.roles |= dict.fromkeys([*usable, *named, *stamped][:1], "time")
    elif doubted := [i for i in (*named, *stamped) if len(found.table.name(i)) != 1]:
        found.reasons.append(say("time_unread", column=found.table.title(doubted[0])))
    # A clock that restarts, or a second column of times, is no candidate for the stress.
    found.roles |= {i: "skip" for i in named if i not in found.roles and _falls(found, i) < 0.2}


def _is_filled(found: Assignment, index: int) -> bool:
    return any(cell != "" for cell in found.table.column(index))


def _is_stamped(cells: Sequence[Cell]) -> bool:
    return sum(map(clock.is_stamp, cells[:20])) > len(cells[:20]) / 2


def _is_elapsed_time(found: Assignment, index: int) -> bool:
    """Whether it holds numbers that mostly rise, in a unit that we know or in none."""
    has_unit = "time" in found.given.units or not names.unknown_unit(
        found.table.name(index), "time"
    )
    return found.has_numbers(index) and has_unit and _falls(found, index) <= 0.25


def _falls(found: Assignment, index: int) -> float:
    """The share of its steps that go back."""
    steps = np.diff(found.table.least(index))
    return float(np.mean(steps < 0)) if len(steps) else 0.0


def order_of(cells: Sequence[Cell], header: str = "") -> str:
    """The order of the fields under which these clock times rise; empty if none is sure.

    Between day and month, the reading that gives the shorter record is taken.
    """
    stamps = [cell for cell in cells if cell != "" and not is_value(cell)]
    orders = [order for order in ("hh:mm", "mm:ss") if order in header.lower()]
    spans = {}
    for order in (*clock.ORDERS[:3], *orders):
        times = np.array([clock.seconds(cell, order) for cell in stamps])
        if len(times) and np.isfinite(times).all():
            elapsed = clock.elapsed(times)
            if np.mean(np.diff(elapsed, prepend=0) < 0) <= 0.25:
                spans[order] = abs(elapsed[-1])
    return min(spans, key=spans.__getitem__, default="")
