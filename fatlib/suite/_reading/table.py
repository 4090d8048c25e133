"""Where the table lies in a file: what parts its cells, and which rows are header and data."""

import csv
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from fatlib import InputError
from fatlib.suite._reading.grid import MOST_TITLES, Row
from fatlib.suite._reading.numbers import Cell, is_number
from fatlib.suite._reading.outcomes import unmarked
from fatlib.suite._reading.vocabulary import Kind, is_unit, meaning, words

# In order of preference where several read a file equally well.
SEPARATORS = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    "  ": "runs of spaces",
    " ": "spaces",
    "": "line ends alone",
}
_TOKEN = re.compile(r'(?i)"[^"]*"|run out|(?:[>≥]=? )?[^ \t]+(?: [·x×*] 10[^ \t]+)?')
_GAP = re.compile(
    r"(?i)n[/.]?a\.?|nan|-?inf|null|none|\?+|#[\w/]+[!?]?|(about|ca\.?) \d+"
)  # for a number
_SCALE = re.compile(r"^(1|1000|1e\+?0?\d|10\^\d|10[³⁶])(?![\d.,])")  # in a row of units
_RULE = re.compile(r"[-=_*+|: ]{3,}")


@dataclass(frozen=True)
class Layout:
    """``header`` has the rows of names and units joined; it is empty if there is none."""

    titles: list[Row]
    header: list[str]
    data: list[Row]
    named: int  # how many of the kind's columns the header names

    @cached_property
    def filled(self) -> list[int]:
        """The places of the columns that are not wholly blank."""
        places = {i for _, cells in self.data for i, cell in enumerate(cells) if cell != ""}
        return sorted(places | {i for i, name in enumerate(self.header) if name})

    @cached_property
    def width(self) -> int:
        return max(len(self.header), *(len(cells) for _, cells in self.data), 0)

    @cached_property
    def rows(self) -> list[int]:
        return [number for number, _ in self.data]

    def column(self, index: int) -> list[Cell]:
        return [cells[index] if index < len(cells) else "" for _, cells in self.data]

    def name(self, index: int) -> str:
        return self.header[index] if index < len(self.header) else ""

    def title(self, index: int) -> str:
        return f"column {self.name(index)[:60]!r}" if self.name(index) else f"column {index + 1}"


def split(lines: Iterable[str], separator: str, first: int = 1) -> list[Row]:
    """The rows that are not blank."""
    lines = (line.replace("\x1a", "") for line in lines)  # the end mark of old DOS files
    found: list[tuple[int, list[str]]] = []
    if separator.strip(" "):
        reader, number = csv.reader(lines, delimiter=separator, skipinitialspace=True), first
        try:
            for cells in reader:
                found.append((number, cells))
                number = first + reader.line_num
        except csv.Error:
            raise InputError(f"row {number}: a quote is never closed. Mend it.") from None
    else:
        for number, line in enumerate(map(str.strip, lines), first):
            cells = re.split(r"[ \t]{2,}|\t", line) if separator else [line]
            cells = _TOKEN.findall(line) if separator == " " else cells
            found.append((number, [cell.strip('"') for cell in cells]))
    rows: list[Row] = [(number, [cell.strip() for cell in cells]) for number, cells in found]
    return [(number, cells) for number, cells in rows if any(cells)]


def choose_separator(lines: list[str], kind: Kind, columns: int, decimal: str) -> str:
    """The separator under which the file looks most like a table of this kind."""
    layouts = {
        separator: find(split(lines, separator), kind, separator)
        for separator in SEPARATORS
        if any(separator in line.strip(" \n") for line in lines) or not separator
    }
    scores = {separator: _score(layout, kind, columns) for separator, layout in layouts.items()}
    best = max(scores, key=scores.__getitem__)
    is_cut = any(sum(map(_is_value, cells)) > 1 for _, cells in layouts[best].data)
    names = layouts[best].header
    if is_cut and names and scores[""] == scores[best]:  # "Stress, MPa" is one name
        return "" if any(is_unit(name) for name in names[1:]) else best
    if is_cut and scores[""] == scores[best]:
        if decimal:
            return ""
        raise InputError(
            f"its {SEPARATORS[best]} may part columns, or belong to the numbers. Name the "
            "columns with --columns, or, if there is only one, give --decimal comma or point."
        )
    return best


def _score(layout: Layout, kind: Kind, columns: int) -> tuple[bool, float, int, bool]:
    """Whether the header names the columns, and the share of rows that are whole under it."""
    needed = len(kind.numbers)
    named = {i for i, role in _named(layout.header, kind) if role in kind.numbers}
    widths = Counter(len(cells) for _, cells in layout.data)
    usual = len(layout.header) or max(widths, key=widths.__getitem__, default=0)

    def fits(cells: list[Cell]) -> bool:
        places = [i for i, cell in enumerate(cells) if _is_value(cell)]
        if len(places) < needed or places[-1] >= usual or is_other_width:
            return False
        if layout.header:
            return named <= set(places)
        # With no header, look for the pieces of a number that was cut up: 1,050 or -0,5.
        is_short = needed == 1 and len(places) == len(cells) < usual
        return not is_short and not any(re.fullmatch(r"0\d+|-0", str(cells[i])) for i in places)

    is_other_width = bool(columns) and columns not in (layout.width, len(layout.filled))
    share = sum(fits(cells) for _, cells in layout.data) / (len(layout.data) or 1)
    is_named = layout.named >= needed
    if not is_named:  # nor may rows of numbers be left over as titles
        share *= len(layout.data) / (len(layout.data) + sum(map(_has_value, layout.titles)) or 1)
    return is_named and share > 0, share, layout.named, bool(layout.header)


def find(rows: list[Row], kind: Kind, separator: str = "\t") -> Layout:
    """Split the rows into titles, header and data."""
    # A row's pattern is the places of its numbers. The usual one is that of the data.
    top = rows[:MOST_TITLES]
    patterns = [tuple(i for i, cell in enumerate(cells) if _is_value(cell)) for _, cells in top]
    [(usual, _)] = Counter(filter(None, patterns)).most_common(1) or [((), 0)]
    start = patterns.index(usual) if usual else len(top)
    width = len(top[start][1]) if usual else 0

    def names(index: int) -> list[str]:
        cells = [cell if isinstance(cell, str) else f"{cell:g}" for cell in rows[index][1]]
        return _regroup(cells, width, kind) if separator == " " else cells

    place, named, needed = None, 0, set[int]()
    for i, pattern in enumerate(patterns):  # the header is the last row that names the most
        if named >= len(kind.numbers) and needed <= set(pattern) and _has_value(rows[i]):
            break
        is_text = pattern != usual if separator == " " else not set(pattern) & set(usual)
        is_text &= not all(_GAP.fullmatch(str(cell)) for cell in rows[i][1])
        if (is_text and any(patterns[i + 1 : i + 5])) if usual else i < 20:
            roles = {role for _, role in _named(names(i), kind)}
            adds = place == i - 1 and _are_units(names(i), names(i - 1), kind)
            is_whole = i < start or set(kind.numbers) <= roles
            if len(roles) >= max(named, 1) and is_whole and not adds:
                place, named = i, len(roles)
                needed = {j for j, role in _named(names(i), kind) if role in kind.numbers}
    if place is None:
        while start and _looks_like_data(rows[start - 1][1], usual, width):
            start -= 1
        above = [i for i in range(max(start - 2, 0), start) if not _is_rule(rows[i])]
        if not (usual and above and _could_be_names(names(above[-1]), usual, width)):
            return Layout(rows[:start], [], rows[start:], 0)
        place = above[-1]

    header, titles, start = names(place), rows[:place], place + 1
    while start < min(len(rows), place + 5) and not _has_value(rows[start]):
        below = names(start)
        is_adrift = separator in (" ", "  ") and len(below) != len(header)  # under which name?
        if _is_rule(rows[start]) or _is_prose(below) or is_adrift:
            titles.append(rows[start])
        elif any(
            i < len(below) and below[i] for i, _ in _named(header, kind)
        ) and not _looks_like_data(
            [_SCALE.sub("", str(cell)) for cell in rows[start][1]], usual, width
        ):
            header = _join(header, below)
        else:
            break
        start += 1
    return Layout(titles, header, rows[start:], named)


def _named(names: list[str], kind: Kind) -> list[tuple[int, str]]:
    """Each place whose name is that of one of the kind's columns of values, with that column."""
    return [
        (i, r)
        for i, name in enumerate(names[:1000])
        for r in kind.values
        if meaning(name, r).is_named
    ]


def _is_value(cell: Cell) -> bool:
    return is_number(unmarked(cell)[0])


def _has_value(row: Row) -> bool:
    """A unit such as 10³ or 1 in a row of units is no value."""
    values = [cell for cell in row[1] if _is_value(cell)]
    is_scale = all(
        _SCALE.fullmatch(f"{cell:g}" if isinstance(cell, float) else cell) for cell in values
    )
    has_unit = any(re.fullmatch(r"(?i)\W*([kmg]?pa|k?p?si|n/mm.+)\W*", str(c)) for c in row[1])
    return bool(values) and not (is_scale and has_unit)


def _is_rule(row: Row) -> bool:
    return _RULE.fullmatch("".join(map(str, row[1]))) is not None


def _is_prose(names: list[str]) -> bool:
    return any(len(words(name)) > 4 for name in names) and sum(map(bool, names)) == 1


def _could_be_names(names: list[str], usual: tuple[int, ...], width: int) -> bool:
    return (
        usual[-1] < len(names) <= width + 1
        and all(names[i] for i in usual)
        and not _is_prose(names)
    )


def _looks_like_data(cells: list[Cell], usual: tuple[int, ...], width: int) -> bool:
    """A row with digits where the data have numbers is data, however faulty."""
    texts = [str(cells[i]) for i in usual if i < len(cells)]
    digits = [
        re.fullmatch(r"[-+−>±~]?\d\S*( \w+)?", text) or _GAP.fullmatch(text) for text in texts
    ]
    return any(digits) and len(cells) <= width + 1 and (len(digits) == len(usual) or all(digits))


def _are_units(names: list[str], above: list[str], kind: Kind) -> bool:
    """Whether a row that reads like a header only adds to the one above, as "kilocycles" to "N"."""
    return set(_named(names, kind)) <= set(_named(above, kind)) and not _is_prose(names)


def _join(header: list[str], below: list[str]) -> list[str]:
    pad = [""] * max(len(header), len(below))
    pairs = list(zip(header + pad, [cell.strip("[]()") for cell in below] + pad, strict=False))
    return [
        f"{name} [{unit}]" if name and unit else name or unit for name, unit in pairs[: len(pad)]
    ]


def _regroup(tokens: list[str], width: int, kind: Kind) -> list[str]:
    """Names that were cut at their own spaces, put together until they match the data's width."""
    names: list[str] = []
    for token in tokens[tokens[0] in "#%" :][:100]:
        is_open = names and len(re.findall(r"[\[(]", names[-1])) > len(
            re.findall(r"[\])]", names[-1])
        )
        if names and (is_open or (token[:1] in "[(/" and names[-1][:1] not in "[(")):
            names[-1] += f" {token}"
        else:
            names.append(token)

    def is_known(name: str) -> bool:
        return any(meaning(name, role).is_named for role in kind.roles)

    for i in range(len(names)):  # the longest known name that starts here
        ends = range(min(i + 1 + len(names) - width, len(names), i + 6), i + 1, -1)
        if end := next((end for end in ends if is_known(" ".join(names[i:end]))), None):
            names[i:end] = [" ".join(names[i:end])]
    for i in range(len(names) - 1, 0, -1):  # then neighbours that are both unknown
        if len(names) > width and not is_known(names[i - 1]) and not is_known(names[i]):
            names[i - 1 : i + 1] = [" ".join(names[i - 1 : i + 1])]
    return names
