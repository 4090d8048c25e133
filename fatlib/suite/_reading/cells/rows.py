"""What a whole row looks like: data, a rule, a subheading, a summary or prose."""

import re
from collections.abc import Sequence

from fatlib.suite._reading.cells.numbers import is_number
from fatlib.suite._reading.cells.parts import FOOTNOTE, is_value
from fatlib.suite._reading.cells.types import Cell, Row, line, text
from fatlib.suite._reading.terms.spelling import words
from fatlib.suite._reading.terms.vocabulary import LISTS

_RULE = re.compile(r"[-=_*+|: ]{3,}|```\w*")  # or the fence of Markdown
_GAP = re.compile(r"(?i)n[/.]?a\.?|nan|-?inf|null|none|\?+|#[\w/]+[!?]?|(about|ca\.?) \d+")
_SETTING = re.compile(r"[^\W\d]\w* ?= ?[-−]?\d.*")  # as "R = 0.1"
_FOOTNOTE = re.compile(
    rf"(?:(?i:notes?):? )?({FOOTNOTE}|\( ?\)|\d\)|[a-c1-9](?=[ :=]))[\s:=–-]*(\S.*)"
)


def pattern(cells: Sequence[Cell]) -> tuple[int, ...]:
    """The columns in which the row has numbers."""
    places = tuple(i for i, cell in enumerate(cells) if is_value(cell))
    return () if _numbers_the_lives(cells, places) else places


def numbers_the_columns(cells: Sequence[Cell]) -> bool:
    """pandas writes a blank over its index, and 0, 1, 2 over columns that have no names."""
    return len(cells) > 1 and cells[0] == "" and all(c == str(i) for i, c in enumerate(cells[1:]))


def _numbers_the_lives(cells: Sequence[Cell], places: tuple[int, ...]) -> bool:
    """The 1, 2, 3 with which a header ends are no values."""
    count = len(places)
    if count < 2 or places != tuple(range(len(cells) - count, len(cells))) or places[0] == 0:
        return False
    counts_up = [text(cells[i]) for i in places] == [str(n + 1) for n in range(count)]
    return counts_up and (count > 2 or not cells[0])


def is_gap(cell: Cell) -> bool:
    """Whether it stands for a number that is missing, as "n/a" does."""
    return _GAP.fullmatch(text(cell)) is not None


def is_rule(cells: Sequence[Cell]) -> bool:
    return not is_value(cells[0]) and _RULE.fullmatch("".join(map(text, cells))) is not None


def is_comment(cells: Sequence[Cell]) -> bool:
    return text(cells[0]).startswith("# ") or (
        cells[0] == "#" and not any(map(is_value, cells[1:2]))
    )


def is_subheading(cells: Sequence[Cell]) -> bool:
    first, *others = cells
    if any(cell != "" for cell in others) or is_value(first) or is_gap(first):
        return False
    return bool(re.search(r"[^\W\d_]{3}", text(first)) or _SETTING.fullmatch(text(first)))


def is_summary(cells: Sequence[Cell]) -> bool:
    first = next((cell for cell in cells if cell != ""), "")
    return not is_number(first) and "".join(words(text(first))) in LISTS["summary"]


def footnotes(cells: list[Cell]) -> list[tuple[str, str]]:
    """Each mark with its text, in a row such as "* did not fail; † failed in the grip"."""
    pieces = re.split(rf"[;,.]? +(?=(?:{FOOTNOTE}) ?[^\W\d_])", line(cells))
    found = [_FOOTNOTE.fullmatch(piece) for piece in pieces]
    notes = [(note[1], note[2]) for note in found if note and re.search(r"[^\W\d_]{2}", note[2])]
    return notes if found[0] or pieces[0].lower().startswith("note") else []


def skeletons(rows: Sequence[Row]) -> set[str]:
    """Those of titles and headers, by which they are known when they come again."""
    return {skeleton(cells) for _, cells in rows if not all(map(is_value, cells))}


def skeleton(cells: Sequence[Cell]) -> str:
    """The row without its spaces and the values of its numbers, to know a title that recurs."""
    return re.sub(r"[-+]?\d[\d.,]*", "0", "".join("".join(map(text, cells)).split()))
