"""A number with what else is in its cell: a run-out mark, a unit, a footnote or a tolerance."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from fatlib.suite._reading.cells.numbers import is_number, readings
from fatlib.suite._reading.cells.types import Cell, Formatted, Uncalculated
from fatlib.suite._reading.terms import names, units

FOOTNOTE = r"\*{1,3}|[†‡§]|[¹²³⁴⁵⁶⁷⁸⁹][⁾)]?|[ᵃᵇᶜᵈ]|\([a-f\d*]\)|\[[a-f\d]\]|[a-f]\)"
PARENTHESES = "( )"  # around a life they are a mark, and around a stress they may be its sign

_DIGIT = r"[\d⁰¹²³⁴⁵⁶⁷⁸⁹]"
_AFTER_A_RUNOUT = r" ?(?:\+|→|->|\(?(?:RO|DL|NR|run.?out)\)?)"
_RUNOUT = re.compile(rf"(?i)(?:>=?|≥|＞) ?(.+?)(?:{_AFTER_A_RUNOUT})?|(.+?){_AFTER_A_RUNOUT}")
# A bare letter is a footnote only on a long number, since "1a" names a specimen.
_FOOTNOTED = re.compile(rf"(.*?{_DIGIT}) ?({FOOTNOTE}|(?<= )\d\))|(.{{3,}}{_DIGIT}) ?([a-c])")
_WITH_UNIT = re.compile(rf"(.*?{_DIGIT}) ?([^\W\d][\w/²·]*\.?|[%°])")
_WITH_TOLERANCE = re.compile(rf"(.*{_DIGIT}) ?\(?(?:±|\+/?-) ?([\d.,]+(?: ?%)?)\)?")
_IN_PARENTHESES = re.compile(r"\((\d[\d ,.eE+]{3,})\)")
_LABEL = re.compile(r"^(?:[^\d<>]*[=:]|[Ø⌀øφ~≈]) ?")


class Parts(NamedTuple):
    number: Cell
    is_runout: bool = False
    unit: str = ""
    footnote: str = ""
    tolerance: str = ""

    @property
    def is_only_for_lives(self) -> bool:
        return self.is_runout or self.footnote == PARENTHESES


@lru_cache(maxsize=2**15, typed=True)
def parts(cell: Cell, with_any_unit: bool = False) -> Parts:
    """If the cell holds no number, ``number`` is the whole cell."""
    if isinstance(cell, Formatted):
        return _of_formatted(cell)
    if not isinstance(cell, str) or len(cell) > 63 or cell[:1].isalpha() or is_number(cell):
        return Parts(cell)
    found = _taken_apart(cell, with_any_unit=False)
    if not is_number(found.number) and (noted := _FOOTNOTED.fullmatch(cell)):
        number, footnote = filter(None, noted.groups())
        found = _taken_apart(number, with_any_unit)._replace(footnote=footnote)
    if cell.startswith(("~", "≈")):  # the number is approximate
        found = _taken_apart(cell[1:].strip(), with_any_unit)._replace(footnote=cell[0])
    if enclosed := _IN_PARENTHESES.fullmatch(cell):
        found = Parts(enclosed[1], footnote=PARENTHESES)
    if not is_number(found.number) and with_any_unit:
        found = _taken_apart(cell, with_any_unit=True)
    return found if is_number(found.number) else Parts(cell)


def _taken_apart(text: str, with_any_unit: bool) -> Parts:
    unit = tolerance = ""
    if marked := _RUNOUT.fullmatch(text):
        text = marked[1] or marked[2]
    found = None if is_number(text) else _WITH_UNIT.fullmatch(text)
    if found and (with_any_unit or _is_unit(found[2])):
        text, unit = found.groups()
    if found := _WITH_TOLERANCE.fullmatch(text):
        text, tolerance = found.groups()
    return Parts(text, bool(marked), unit, tolerance=tolerance)


def _is_unit(text: str) -> bool:
    return (
        text in ("°", "s", "ms") or means_cycles(text) or units.is_unit(text, "MPa", "cycles", "µm")
    )


def means_cycles(text: str) -> bool:
    """Whether it is the word "cycles", in any language. The Nf of "2Nf" is not."""
    name = names.read(text, "cycles")
    return text.lower() not in ("n", "nf", "nb") and name.is_clear and not name.unit


def _of_formatted(cell: Formatted) -> Parts:
    """Read the format's text as if it were typed around the number 1."""
    before = _LABEL.sub("", cell.before)
    found = parts(f"{before}1{cell.after}".strip())
    scale = readings(found.number)[0]
    if scale and math.log10(abs(scale)).is_integer() and not re.search(r"\d", before):
        return found._replace(number=cell.number * scale)
    return Parts(cell.number, unit=f"{before} {cell.after}".strip())


def is_value(cell: Cell) -> bool:
    """Whether the cell holds a number, with whatever marks."""
    return is_number(cell) or isinstance(cell, Uncalculated) or is_number(parts(cell).number)


def possible_values(cell: Cell) -> list[float]:
    """One value, two if the decimal mark makes a difference, or none."""
    pair = readings(cell)
    if pair == (None, None):
        pair = readings(parts(cell).number)
    return [value for value in pair if value is not None]
