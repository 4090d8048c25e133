"""Where the table lies in a grid. --header and --rows settle what they name."""

import re
from collections.abc import Sequence
from itertools import accumulate

from fatlib.suite._reading import limits
from fatlib.suite._reading.cells.rows import pattern
from fatlib.suite._reading.cells.types import Row, text
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.guess import header as headers
from fatlib.suite._reading.guess.scan import Scan
from fatlib.suite._reading.layout import Frame, Header
from fatlib.suite._reading.spans import Spans

_END_OF_LABVIEW_PREAMBLE = "***End_of_Header***"
_FEWEST_SAMPLED = 20  # rows
_NEAR = 8  # rows above --rows in which its own header may stand
_LEAD = 100  # rows above the data at which the search begins, after very many titles


def find(rows: Sequence[Row], given: Given, separator: str, sheet: str = "") -> Frame:
    if given.header is not None:
        header, first = _under_given_header(rows, given, separator)
    elif given.rows:
        header, first = _over_given_rows(rows, given.rows, given, separator), 1
    else:
        start = after_the_titles(["\t".join(map(text, c)) for _, c in rows[: limits.HEAD]])
        header, first = _search(rows[start:], given, separator)
    return Frame(sheet, separator, header, given.rows or Spans.starting(first))


def _search(rows: Sequence[Row], given: Given, separator: str) -> tuple[Header, int]:
    # LabVIEW says where its preamble, which is full of numbers, ends.
    ends = [i for i, (_, c) in enumerate(rows[:60]) if c[0] == _END_OF_LABVIEW_PREAMBLE][:2]
    start = ends[-1] + 1 if ends else 0
    units = [["", *map(text, c[1:])] for _, c in rows[:start] if c[0] == "Y_Unit_Label"]
    if not rows[start:]:
        return Header(), rows[-1][0] + 1 if rows else 1
    return headers.find(Scan(_sample(rows[start:]), given, separator), units)


def _sample(rows: Sequence[Row]) -> Sequence[Row]:
    sizes = accumulate(sum(cell != "" for cell in cells) for _, cells in rows[: limits.SAMPLE])
    return rows[: max(sum(size <= limits.SAMPLE_CELLS for size in sizes), _FEWEST_SAMPLED)]


def has_a_preamble(titles: Sequence[Row]) -> bool:
    return any(cells[0] == _END_OF_LABVIEW_PREAMBLE for _, cells in titles)


def _under_given_header(rows: Sequence[Row], given: Given, separator: str) -> tuple[Header, int]:
    assert given.header is not None
    own = [row for row in rows if row[0] in given.header]
    after = int(given.header.last) + 1 if given.header else 1
    wanted = given.rows or Spans.starting(after)
    data = [row for row in rows if row[0] in wanted and row[0] not in given.header]
    scan = Scan([*own, *_sample(data)], given, separator, len(own))
    if not scan.rows:
        return Header(), after
    if not own:
        return Header(), scan.number(headers.start_of_data(scan))
    return headers.of_rows(scan, len(own)), scan.number(headers.rows_below(scan, len(own) - 1)[1])


def _over_given_rows(rows: Sequence[Row], wanted: Spans, given: Given, separator: str) -> Header:
    """The header just above these rows; or else that of the table in which they lie."""
    above = [row for row in rows if row[0] < wanted.first]
    data = _sample([row for row in rows if row[0] in wanted])
    if not data:
        return Header()
    near = Scan([*above[-_NEAR:], *data], given, separator, len(above[-_NEAR:]))
    start = near.data_from
    while start and not near.has_values(start - 1):
        start -= 1
    for tried in (near.rows[start:], [*above[: limits.SAMPLE // 2], *data]):
        header, _ = _search(tried, given, separator)
        takes_data = any(n in header.rows and pattern(cells) for n, cells in data)
        if header.rows and header.rows[0] <= data[0][0] and not takes_data:
            return header
    return Header()


def after_the_titles(lines: Sequence[str]) -> int:
    """The place at which to start the search, if so many titles come first that they fill it."""
    start = next((place for place, line in enumerate(lines) if not _is_a_title(line)), 0)
    return start - _LEAD if start > limits.SAMPLE // 2 else 0


def _is_a_title(line: str) -> bool:
    """A comment, a line with no digit, or prose in which no number is a cell of its own."""
    if line.startswith(("#", "%")) or not re.search(r"\d", line):
        return True
    has_cells = re.search(r"[,;\t|] *[-+]?\d|^\s*[-+]?\d|\d\s+[-+]?\d", line)
    return not has_cells and len(re.findall(r"[^\W\d_]{2,}", line)) > 1
