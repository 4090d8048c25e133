"""Engauge Digitizer's export: blocks that are headed "x,Name", or "x,Name1,Name2"."""

from collections.abc import Sequence

from fatlib.suite._reading.cells.types import Row, text
from fatlib.suite._reading.digitised.export import DataSet, Export, point, trimmed
from fatlib.suite._reading.messages import listed, say
from fatlib.suite._reading.refusal import Refusal

TOOL = "Engauge Digitizer"

_FEWEST_SHARED = 3  # values of x. Two curves may share fewer by chance.


def blocks(rows: Sequence[Row]) -> Export | None:
    sets: list[DataSet] = []
    block: list[DataSet] = []
    for _, row in rows:
        first, *rest = trimmed(row)
        if text(first).lstrip("# ") in ("x", "X") and rest:
            block = [DataSet(text(name), []) for name in rest]
            sets += block
            continue
        if not block or len(rest) > len(block):
            return None
        for data_set, y in zip(block, rest, strict=False):
            if found := point(first, y):
                data_set.points.append(found)
            elif y != "":
                return None
    return Export(TOOL, sets) if sets else None


def refuse_interpolated(sets: list[DataSet]) -> None:
    """By default, Engauge gives each curve a value at the x of every other curve's points.

    Those values are no tests. They show in that the curves share most of their values of x.
    """
    places = [{x for x, _ in each.points} for each in sets if each.points]
    every = set[float]().union(*places)
    shared = [x for x in every if sum(x in own for own in places) > 1]
    if len(shared) >= max(_FEWEST_SHARED, len(every) / 2):
        raise Refusal(say("interpolated", names=listed((repr(s.name[:40]) for s in sets), 5)))
