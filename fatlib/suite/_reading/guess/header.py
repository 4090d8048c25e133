"""Which rows are the header, and where the data start."""

from collections.abc import Sequence

from fatlib.suite._reading.cells import rows as looks
from fatlib.suite._reading.cells.numbers import is_number
from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.cells.types import text
from fatlib.suite._reading.decode.splitting import SPACE
from fatlib.suite._reading.guess import spaced_names
from fatlib.suite._reading.guess.joined_names import joined
from fatlib.suite._reading.guess.scan import SCALE, Scan
from fatlib.suite._reading.layout import Header
from fatlib.suite._reading.terms import units
from fatlib.suite._reading.terms.spelling import words

_MOST_BELOW = 4  # rows of units and remarks between the names and the data


def find(scan: Scan, more_units: Sequence[list[str]] = ()) -> tuple[Header, int]:
    """The header, which may be empty, and the number of the first row of data."""
    place = _by_its_names(scan)
    named = 0 if place is None else _count_named(scan, place)
    if place is None:
        place = _above_the_data(scan)
    if place is None:
        return Header(), scan.number(start_of_data(scan))
    lower, start = rows_below(scan, place)
    parts = [scan.names(place), *lower.values(), *more_units]
    is_next = place > 0 and scan.number(place - 1) + 1 == scan.number(place)
    names, over = joined(parts, _upper(scan, place) if is_next else [], scan.given.kind)
    rows = tuple(map(scan.number, [place, *lower]))
    return Header(rows, names, tuple(map(tuple, parts)), over, named), scan.number(start)


def of_rows(scan: Scan, count: int) -> Header:
    """The header that the user has given, which is the first ``count`` rows of the scan."""
    place = 0
    for later in range(1, count):
        if _count_named(scan, later) > _count_named(scan, place) and not _adds(scan, later, True):
            place = later
    top = scan.names(place)
    lower = [_aligned(scan, below, top) for below in range(place + 1, count)]
    parts = [top, *(row for row in lower if not _is_adrift(scan, row, top))]
    names, over = joined(parts, _upper(scan, place) if place else [], scan.given.kind)
    rows = tuple(map(scan.number, range(count)))
    return Header(rows, names, tuple(map(tuple, parts)), over, _count_named(scan, place))


def start_of_data(scan: Scan) -> int:
    """The first row of a table with no header. Faulty rows just above it belong to it."""
    start = scan.start
    while start and scan.looks_like_data(scan.cells(start - 1)):
        if _is_a_setting(scan, start - 1):
            break
        start -= 1
    return start


def _is_a_setting(scan: Scan, place: int) -> bool:
    """A row such as "Frequency, 30", which a blank row sets apart from the data."""
    is_apart = scan.number(place) + 1 < scan.number(place + 1)
    return (
        is_apart and len(scan.patterns[place]) == 1 and looks.is_subheading(scan.cells(place)[:1])
    )


def _count_named(scan: Scan, place: int) -> int:
    return len({role for _, role in scan.roles(place)})


def _by_its_names(scan: Scan) -> int | None:
    """The last row that names the most of the kind's columns, before its numbers begin."""
    needed = {*scan.given.kind.numbers, *scan.given.names}
    best, most, columns = None, 0, set[int]()
    for place, pattern in enumerate(scan.patterns):
        is_complete = most >= len(scan.given.kind.numbers)
        if is_complete and columns.intersection(pattern) and scan.has_values(place):
            break
        if _may_be_names(scan, place) and _names_enough(scan, place, most, best == place - 1):
            best, most = place, _count_named(scan, place)
            columns = {i for i, role in scan.roles(place) if role in needed}
    return best


def _may_be_names(scan: Scan, place: int) -> bool:
    """Whether it is text where the data have numbers, and numbers follow soon."""
    if not scan.usual:
        return place < 20
    pattern = scan.patterns[place]
    is_text = pattern != scan.usual if scan.separator == SPACE else not {*pattern} & {*scan.usual}
    is_followed = any(scan.patterns[place + 1 : place + 1 + _MOST_BELOW])
    return is_text and is_followed and not all(map(looks.is_gap, scan.cells(place)))


def _names_enough(scan: Scan, place: int, most: int, is_under_header: bool) -> bool:
    roles = {role for _, role in scan.roles(place)}
    if len(roles) < max(most, 1) or (place and _adds(scan, place, is_under_header)):
        return False
    if scan.separator == SPACE and not _lies_over_its_numbers(scan, place):
        return False
    # Below rows of numbers, only a complete header shows that those were a preamble.
    numbers = scan.given.kind.numbers
    return place < scan.start or len(roles & {*numbers, *scan.given.names}) >= len(numbers)


def _lies_over_its_numbers(scan: Scan, place: int) -> bool:
    """Between spaces, any word of a title may pass for a name. The rows below must confirm it."""
    columns = {i for i, role in scan.roles(place) if role in (*scan.given.kind.numbers, "cycles")}
    below = list(filter(None, scan.patterns[place + 1 : place + 40]))
    fewest = min((sum(i in pattern for pattern in below) for i in columns), default=len(below))
    return fewest >= len(below) / 3 and not _is_a_comment_apart(scan, place)


def _is_a_comment_apart(scan: Scan, place: int) -> bool:
    """A comment serves as a header only if it has a name for each column of numbers."""
    is_short = bool(scan.usual) and len(scan.names(place)) <= scan.usual[-1]
    return is_short and looks.is_comment(scan.cells(place))


def _adds(scan: Scan, place: int, is_under_header: bool) -> bool:
    """Whether a row that reads like a header only adds to the one above, as "kilocycles" to "N"."""
    names_no_more = scan.roles(place) <= scan.roles(place - 1)
    if is_under_header and names_no_more and not _is_prose(scan.names(place)):
        return True
    filled = [i for i, name in enumerate(scan.names(place)) if name.strip("[]()-– ")]
    return _has_only_units(scan, place, is_under_header) and _have_names_above(scan, place, filled)


def _has_only_units(scan: Scan, place: int, is_under_header: bool) -> bool:
    """Here s is a second and N a newton. A bare "S, N" needs a header above it to be taken so."""
    filled = [name for name in scan.names(place) if name.strip("[]()-– ")]
    found = [name for name in filled if units.is_unit(name) or name[0] in "[("]
    is_clear = max(map(len, found), default=0) > (0 if is_under_header else 1)
    return is_clear and (found == filled or (scan.given.kind.is_history and "s" in found))


def _have_names_above(scan: Scan, place: int, columns: list[int]) -> bool:
    above = scan.names(place - 1)
    if len(above) < len(scan.names(place)):
        return False
    return all(above[i] and not is_value(above[i]) for i in columns)


def _above_the_data(scan: Scan) -> int | None:
    """A header whose names we do not know is the last row of text, or the one over its units."""
    if len(scan.rows) > 1 and looks.numbers_the_columns(scan.cells(0)) and scan.cells(1)[0] == "0":
        return 0
    start = start_of_data(scan)
    if 0 < start < len(scan.rows) and scan.has_units(start):
        start += 1
    above = [i for i in range(max(start - 3, 0), start) if not looks.is_rule(scan.cells(i))]
    if (
        len(above) > 1
        and _is_row_of_units(scan, above[-1])
        and _could_name_the_data(scan, above[-2])
    ):
        return above[-2]
    return next((place for place in above[-1:] if _could_name_the_data(scan, place)), None)


def _is_row_of_units(scan: Scan, place: int) -> bool:
    return scan.has_units(place) or _adds(scan, place, is_under_header=False)


def _could_name_the_data(scan: Scan, place: int) -> bool:
    names = scan.names(place)
    if not scan.usual or not scan.usual[-1] < len(names) <= scan.width + 1:
        return False
    return all(names[i] for i in scan.usual) and not _is_prose(names)


def _is_prose(names: list[str]) -> bool:
    return any(len(words(name)) > 4 for name in names) and sum(map(bool, names)) == 1


def rows_below(scan: Scan, place: int) -> tuple[dict[int, list[str]], int]:
    """The further rows of the header, by their place; and the place at which the data start."""
    top, lower = scan.names(place), dict[int, list[str]]()
    end = min(len(scan.rows), place + 1 + _MOST_BELOW)
    for below in range(place + 1, end):
        row = _aligned(scan, below, top)
        if scan.has_values(below) or _heads_a_series(scan, below):
            return lower, below
        if looks.is_rule(scan.cells(below)) or _is_prose(row) or _is_adrift(scan, row, top):
            continue
        if _is_faulty_data(scan, below):
            return lower, below
        if any(row[i] for i in scan.usual or range(len(row)) if i < len(row)):
            lower[below] = row
    return lower, end


def _heads_a_series(scan: Scan, place: int) -> bool:
    later = (looks.is_subheading(cells) for _, cells in scan.rows[place + 1 : -1])
    return looks.is_subheading(scan.cells(place)) and any(later)


def _is_faulty_data(scan: Scan, place: int) -> bool:
    if scan.has_units(place):
        return False
    cells = scan.cells(place)
    numbers_the_lives = not scan.patterns[place] and any(map(is_number, cells))
    unscaled = [SCALE.sub("", text(cell)) for cell in cells]
    return scan.looks_like_data(unscaled) and not numbers_the_lives


def _aligned(scan: Scan, place: int, top: list[str]) -> list[str]:
    """A lower row of the header, cell by cell under the names."""
    row = scan.names(place)
    if scan.has_units(place):  # a number among units, such as the run-out limit, names nothing
        row = ["" if is_number(cell) and not SCALE.fullmatch(cell) else cell for cell in row]
    if scan.is_spaced and len(row) < len(top):
        return spaced_names.under_their_names(row, top, scan.given.kind)
    return row


def _is_adrift(scan: Scan, row: list[str], top: list[str]) -> bool:
    """Whether it is unknown under which name each cell stands."""
    return scan.is_spaced and len(row) != len(top)


def _upper(scan: Scan, place: int) -> list[str]:
    """The row above the names, which may name their series or begin their names."""
    row = scan.names(place - 1)
    return [] if scan.is_spaced or any(map(is_number, row)) else row
