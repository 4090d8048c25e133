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
    named, stamped = _named(found), _stamped(found)
    usable = _usable(found, named, stamped)
    if "time" in found.given.units:  # the user has said how to read it
        usable += named + stamped
    if usable:
        found.roles[usable[0]] = "time"
    else:
        _warn_of_unread(found, named + stamped)
    # A second column of times is no candidate for the stress.
    found.roles |= {i: "skip" for i in named if i not in found.roles and _falls(found, i) < 0.2}


def _named(found: Assignment) -> list[int]:
    return [i for i in found.free if _is_named(found, i) and _is_filled(found, i)]


def _stamped(found: Assignment) -> list[int]:
    return [i for i in found.free[:50] if _is_stamped(found.table.column(i))]


def _usable(found: Assignment, named: list[int], stamped: list[int]) -> list[int]:
    """Numbers go before clock times, and those that never restart before those that do."""
    table = found.table
    numbers = sorted((_falls(found, i), i) for i in named if _is_elapsed_time(found, i))
    clocks = [i for i in stamped if order_of(table.column(i), table.name(i))]
    return [index for _, index in numbers] + clocks


def _warn_of_unread(found: Assignment, columns: list[int]) -> None:
    """A bare T that does not rise is a temperature."""
    if doubted := [i for i in columns if len(found.table.name(i)) != 1]:
        found.reasons.append(say("time_unread", column=found.table.title(doubted[0])))


def _is_named(found: Assignment, index: int) -> bool:
    """The word and a unit of time together outweigh other words."""
    name = found.name(index, "time")
    return name.is_named or (name.has_key and name.unit is not None)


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
