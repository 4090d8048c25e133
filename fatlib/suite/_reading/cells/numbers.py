"""Numbers as people write them. The decimal mark may be a point or a comma."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from fatlib.suite._reading.cells.types import Cell
from fatlib.suite._reading.terms.spelling import with_carets

MARKS = ("point", "comma")

_PLAIN = str.maketrans("−–‒\u00a0\u202f\u2009’", "---   '") | {
    wide: wide - 0xFEE0 for wide in map(ord, "０１２３４５６７８９．，＋－")
}
_SCIENTIFIC = re.compile(
    r"([-+]?)±? ?(.*?)"  # the sign and the mantissa, then E+06 or ·10^6
    r"(?:[eEdD]([-+]?\d{1,4})"
    r"|(?: ?[·⋅∙xXх×*.] ?|(?<![\d.,]))10 ?(?:\^|\*\*) ?\(?([-+]?\d{1,4})\)?)?"
)
_FLAT_POWER = re.compile(
    r"(?<=\d)( [x×·] 10|[×·]10)([3-9])$"
)  # its superscript was lost in copying
_USUAL = re.compile(r"[-+]?[0-9]{1,30}(\.(?:[0-9]{1,2}|[0-9]{4,20}))?")
_HAS_POWER = re.compile(r"[eEdD^⁰¹²³⁴⁵⁶⁷⁸⁹]")
_WITH_POINT, _WITH_COMMA = (
    re.compile(
        rf"(\d*|[1-9]\d{{0,2}}([{group} '])\d{{3}}(?:\2\d{{3}})*)(?:[{mark}](\d*))?", re.ASCII
    )
    for mark, group in (".,", ",.")
)


def readings(cell: Cell) -> tuple[float | None, float | None]:
    """The cell's value if the decimal mark is a point, and if it is a comma; None for no number."""
    if isinstance(cell, float):
        return (cell, cell) if math.isfinite(cell) else (None, None)
    if usual := _USUAL.fullmatch(cell):  # most cells are so, which is worth a short cut
        return float(cell), None if usual[1] else float(cell)
    return (None, None) if cell[:1].isalpha() or len(cell) > 63 else _of_any_form(cell)


@lru_cache(maxsize=2**15)
def _of_any_form(cell: str) -> tuple[float | None, float | None]:
    plain = cell.translate(_PLAIN)
    if plain.endswith("-") and plain[0].isdigit():  # as accounting programs write it
        plain = f"-{plain[:-1]}"
    if "10" in plain:
        plain = _FLAT_POWER.sub(r"\1^\2", with_carets(plain))
    if not (parts := _SCIENTIFIC.fullmatch(plain)):
        return None, None
    return _value(_WITH_POINT, *parts.groups("")), _value(_WITH_COMMA, *parts.groups(""))


def _value(
    pattern: re.Pattern[str], sign: str, mantissa: str, exponent: str, power: str
) -> float | None:
    found = pattern.fullmatch("1" if power and not mantissa else mantissa)
    if not found:
        return None
    whole, grouping, fraction = found.groups("")
    exponent = exponent or power
    are_several = len(whole) > 15 and bool(grouping)  # as in a row of lives
    if not (whole or fraction) or (grouping and exponent) or are_several:
        return None
    number = float(f"{sign}0{whole.replace(grouping, '')}.{fraction}e{exponent or 0}")
    return number if math.isfinite(number) else None


def is_number(cell: Cell) -> bool:
    return readings(cell) != (None, None)


def has_power(cell: Cell) -> bool:
    """Whether it is written as 1.2E+06 or 1.2·10⁶, where a mark can only be decimal."""
    return isinstance(cell, str) and _HAS_POWER.search(cell) is not None


def marks_shown(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that some cell cannot do without."""
    pairs = map(readings, cells)
    return {MARKS[point is None] for point, comma in pairs if (point is None) != (comma is None)}
