"""What the name of a data set, a sheet or a file says: an outcome, and a size."""

import re
from typing import NamedTuple

from fatlib.suite._reading.terms import outcomes, units
from fatlib.suite._reading.terms.spelling import fold

_WORD = re.compile(r"[^\W\d_]+")
_ARROW = re.compile(r"(?i)-+>|→|(?<![a-z])arrows?(?![a-z])")  # as figures mark a run-out
_LONGEST_OUTCOME = 3  # words, as in "did not fail"
_NAMELESS = re.compile(r"(?i)(default )?(data ?set|curve|y)? ?\d*")
_SIZE = re.compile(
    r"(?:(?<![a-z])(?P<sign>diameter|dia|d|b|phi)[ _=.]*|(?<![a-z\d.]))"
    r"(?P<value>\d+(?:[.,]\d+)?)(?![\d.,]*\d)[ _-]*(?P<unit>[a-z]+[23]?(?![a-z]))?"
)
_QUANTITIES = {"mm": "size", "mm²": "area", "mm³": "volume"}


class Size(NamedTuple):
    role: str
    value: float
    unit: str  # empty if the name gives none

    @property
    def title(self) -> str:
        """A header under which the value is read as this size."""
        return f"{self.role} [{self.unit}]" if self.unit else self.role


def without_outcome(name: str) -> tuple[str, bool | None]:
    """The rest of the name, and whether it speaks of run-outs; None if it tells no outcome."""
    name = _ARROW.sub(" run-outs ", name)
    words = list(_WORD.finditer(name))
    for count in range(_LONGEST_OUTCOME, 0, -1):
        for first, last in zip(words, words[count - 1 :], strict=False):
            spelt = "".join(_WORD.findall(fold(name[first.start() : last.end()])))
            if (is_runout := outcomes.is_runout(spelt)) is not None:
                before, after = name[: first.start()], name[last.end() :]
                rest = f"{before.rstrip(' _-,;:([')} {after.lstrip(' _-,;:)]')}"
                return rest.strip(), is_runout
    return name.strip(), None


def is_nameless(name: str) -> bool:
    """Whether it is what a digitiser calls a data set that the user has not named."""
    return _NAMELESS.fullmatch(name) is not None and not name.isdigit()


def size_in(name: str) -> Size | None:
    """From "3 mm", "d = 3", "Ø3" or "28 mm²"; from "3" only if that is the whole name."""
    text, found = fold(name).strip(), set()
    for match in _SIZE.finditer(text):
        value = float(match["value"].replace(",", "."))
        size = _with_unit(value, match["unit"] or "")
        if not size and (match["sign"] or match["value"] == text):
            size = Size("size", value, "")
        if size:
            found.add(size)
    return found.pop() if len(found) == 1 else None


def _with_unit(value: float, text: str) -> Size | None:
    for usual, role in _QUANTITIES.items():
        if text and (unit := units.find(text, usual)):
            return Size(role, value * unit.factor, usual)
    return None
