"""Numbers as people write them, and whether their decimal mark is a point or a comma."""

import math
import re
from functools import lru_cache
from typing import Any

from fatlib import InputError
from fatlib.suite._reading.questions import Question
from fatlib.suite._reading.vocabulary import is_unit, raised_to_caret

Cell = str | float  # a workbook holds numbers as such
MARKS = ("point", "comma")

_PLAIN = str.maketrans("−–‒\u00a0\u202f\u2009’", "---   '")
_SCIENTIFIC = re.compile(
    r"([-+]?)±? ?(.*?)"  # the sign and the mantissa, then E+06 or ·10^6
    r"(?:[eEdD]([-+]?\d{1,4})|(?: ?[·⋅∙xX×*.] ?|(?<![\d.,]))10 ?(?:\^|\*\*) ?\(?([-+]?\d{1,4})\)?)?"
)
_WHOLE = re.compile(r"[-+]?[0-9]{1,30}")
_HAS_POWER = re.compile(r"[eEdD^⁰¹²³⁴⁵⁶⁷⁸⁹]")
_MANTISSAS = [
    re.compile(
        rf"(\d*|[1-9]\d{{0,2}}([{group} '])\d{{3}}(?:\2\d{{3}})*)(?:[{mark}](\d*))?", re.ASCII
    )
    for mark, group in (".,", ",.")
]
_MARK = r" ?(?:\+|→|->|\(?(?:RO|DL|NR|run.?out)\)?)"
_MARKED = re.compile(rf"(?i)(?:>=?|≥) ?(.+?)(?:{_MARK})?|(.*[\d⁰¹²³⁴⁵⁶⁷⁸⁹]){_MARK}")
_WITH_UNIT = re.compile(r"(.*?[\d⁰¹²³⁴⁵⁶⁷⁸⁹]) ?([^\W\d][\w/²·]*\.?)")


class Uncalculated(str):
    """A workbook's formula that has no result stored."""


@lru_cache(maxsize=4096)
def bare(cell: Cell) -> tuple[Cell, bool, str]:
    """A number without its run-out mark and unit, as in ">1e7 cycles"; if it had one; the unit."""
    if not isinstance(cell, str) or len(cell) > 63 or cell.isdigit():
        return cell, False, ""
    marked = _MARKED.fullmatch(cell)
    text = marked[1] or marked[2] if marked else cell
    found = _WITH_UNIT.fullmatch(text)
    if found and (
        found[2].lower() == "cycles" or is_unit(found[2], "stress", "loads", "cycles", "µm")
    ):
        return found[1], bool(marked), found[2]
    return text, bool(marked), ""


def is_value(cell: Cell) -> bool:
    return is_number(bare(cell)[0]) or isinstance(cell, Uncalculated)


def rough(cells: list[Cell], choose: Any = max) -> list[float]:
    """The numbers of a column, good enough to tell its size before the decimal mark is known."""
    pairs = (readings(bare(cell)[0]) for cell in cells)
    return [choose(found) for pair in pairs if (found := [v for v in pair if v is not None])]


def text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell


@lru_cache(maxsize=4096)
def readings(cell: Cell) -> tuple[float | None, float | None]:
    """The cell's value if the decimal mark is a point, and if it is a comma; None for no number."""
    if isinstance(cell, float):
        return (cell, cell) if math.isfinite(cell) else (None, None)
    if _WHOLE.fullmatch(cell):
        return float(cell), float(cell)
    parts = len(cell) < 64 and _SCIENTIFIC.fullmatch(raised_to_caret(cell).translate(_PLAIN))
    if not parts:
        return None, None
    sign, mantissa, exponent, power = parts.groups()

    def value(pattern: re.Pattern[str]) -> float | None:
        found = pattern.fullmatch(mantissa or ("1" if power else ""))
        if not found or not (found[1] or found[3]) or (found[2] and (exponent or power)):
            return None
        digits = found[1].replace(found[2], "") if found[2] else found[1]
        number = float(f"{sign}0{digits}.{found[3] or ''}e{exponent or power or 0}")
        return number if math.isfinite(number) else None

    return value(_MANTISSAS[0]), value(_MANTISSAS[1])


def is_number(cell: Cell) -> bool:
    return readings(cell) != (None, None)


def evidence(cells: list[Cell]) -> set[str]:
    """The decimal marks that some cell cannot do without."""
    pairs = map(readings, cells)
    return {MARKS[point is None] for point, comma in pairs if (point is None) != (comma is None)}


def parse(
    cells: list[Cell],
    rows: list[int],
    title: str,
    given: str,
    likely: set[str],
    most: float,
    is_whole: bool,
) -> list[float]:
    """A column's numbers. The mark is the ``given`` one, or else the one that the column shows.

    Failing both, a cell like 1,234 follows the ``likely`` mark of the rest of the file, or is a
    decimal if it would otherwise be above the ``most`` that the column can hold. In a column
    that ``is_whole``, only its own plain decimals can make a decimal of such a cell.
    """
    pairs = [readings(cell) for cell in cells]
    marks = {given} if given else evidence(cells) or likely
    if not marks:
        absurd = [(p, c) for p, c in pairs if p and c and p != c and max(abs(p), abs(c)) > most]
        marks = {MARKS[abs(point) > abs(comma)] for point, comma in absurd}
    if is_whole and not given:
        own = evidence([cell for cell in cells if not _HAS_POWER.search(str(cell))])
        groups = {
            MARKS[point < comma] for point, comma in pairs if point and comma and point != comma
        }
        marks = own or (marks if marks <= groups else set())
    values = []
    for cell, row, pair in zip(cells, rows, pairs, strict=True):
        found = {value for value in pair if value is not None}
        if found and (
            (given and not _HAS_POWER.search(str(cell))) or (len(found) == 2 and len(marks) == 1)
        ):
            found &= {pair[MARKS.index(min(marks))]}
            if not found:
                raise InputError(
                    f"row {row}: {cell!r} in {title} is no number with --decimal {given}. "
                    "Mend the cell, or leave the option out."
                )
        if len(found) == 2:
            raise Question(
                f"row {row}: {cell!r} in {title} may be {pair[0]:g} or {pair[1]:g}, and nothing in "
                "the file decides it.",
                {f"it is {v:g}": {"decimal": mark} for mark, v in zip(MARKS, pair, strict=True)},
            )
        if not found:
            what = f"holds {str(cell)[:40]!r}, which is no number" if cell != "" else "is empty"
            raise InputError(f"row {row}: {title} {what}. Enter the number, or remove the row.")
        values.append(found.pop())
    return values
