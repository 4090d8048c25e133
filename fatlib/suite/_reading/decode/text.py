"""A text file, as numbered lines. Of a long history or spectrum, only the head is held."""

import io
import re
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import count, groupby, islice
from typing import IO, TextIO

from fatlib.suite._reading import limits
from fatlib.suite._reading.cells.types import Row
from fatlib.suite._reading.decode import encodings
from fatlib.suite._reading.decode.encodings import Encoding
from fatlib.suite._reading.decode.splitting import Line, split
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Refusal

_START = 2**22  # bytes that tell the encoding
_BLOCK = 2**21  # characters of a long file that are read at once
_AROUND = 50  # lines that are kept above and below the rows that the user has given
_PADDING = 100  # separators at the end of a line, from which they are taken off
_JSON = re.compile(r'\s*(\{\s*"[^"]*"\s*:|\[\s*[\[{]|\[\s*-?[\d.]+\s*,\s*-?\d[^\]]*(\]\s*)?$)')
_MARKUP = re.compile(r"(?i)\s*(<\?xml|<!doctype|<html|<table|%PDF)")


@dataclass(frozen=True)
class Text:
    """``lines`` are those that are not blank. ``is_whole`` tells whether any more follow them."""

    file: IO[bytes]
    encoding: Encoding
    lines: list[Line]
    is_whole: bool
    breaks: tuple[int, ...]  # lines at which the user's options say that a row starts
    _grids: dict[str, list[Row]] = field(default_factory=dict, init=False)

    @classmethod
    def read(cls, file: IO[bytes], given: Given, most_rows: int) -> "Text":
        file.seek(0)
        start, name = file.read(_START), given.options.encoding
        encoding = encodings.named(name) if name else encodings.detect(start)
        with _as_text(file, encoding) as text:
            if not (given.rows or given.header):  # a table may follow a preamble in any format
                _refuse_other_formats(text.read(10_000))
            _refuse_too_many_lines(file, most_rows, given)
            text.seek(0)
            lines = _wanted(text, given)
            if not given.kind.is_long:
                return cls(file, encoding, _within_limits(lines, most_rows), True, _breaks(given))
            head = _head(lines, given)
            return cls(file, encoding, head, next(lines, None) is None, _breaks(given))

    def rows(self, sheet: str, separator: str) -> list[Row]:
        if separator not in self._grids:
            pieces = groupby(self.lines, lambda line: bisect_right(self.breaks, line[0]))
            self._grids[separator] = [r for _, own in pieces for r in split(list(own), separator)]
        return self._grids[separator]

    def head(self, given: Given) -> "Text":
        """A shorter file, on which an answer can be tried quickly."""
        lines = _head(iter(self.lines), given)
        return replace(self, lines=lines, is_whole=True, breaks=_breaks(given))

    def rest(self) -> Iterator[tuple[int, str]]:
        """Blocks of whole lines that follow ``lines``, each with the number of its first."""
        if self.is_whole:
            return
        first = self.lines[-1][0] + 1
        with _as_text(self.file, self.encoding) as text:
            next(islice(text, first - 2, None))
            while block := text.read(_BLOCK):
                block += _line(text, first + block.count("\n"))
                yield first, block
                first += block.count("\n")


def _breaks(given: Given) -> tuple[int, ...]:
    """No quote in the clutter around a table may reach into it."""
    starts = [first for spans in (given.header, given.rows) if spans for first, _ in spans.ranges]
    return tuple(sorted(starts))


@contextmanager
def _as_text(file: IO[bytes], encoding: Encoding) -> Iterator[TextIO]:
    file.seek(0)
    text = io.TextIOWrapper(file, encoding.codec, errors="replace")
    try:
        yield text
    except UnicodeError as error:
        raise Refusal(say("wrong_encoding", name=encoding.name, error=error)) from None
    finally:
        if not file.closed:
            text.detach()


def _refuse_other_formats(start: str) -> None:
    if _JSON.match(start):
        raise Refusal(say("other_format", format="JSON"))
    if found := _MARKUP.match(start):
        raise Refusal(say("other_format", format="PDF" if "%" in found[1] else "HTML or XML"))


def _refuse_too_many_lines(file: IO[bytes], most_rows: int, given: Given) -> None:
    """A quick count, so that a file far beyond the limit is refused at once."""
    if given.rows and given.rows.last <= limits.MOST_SAMPLES:
        return
    # Blank lines count here, so leave them room. The rows themselves are counted later.
    most = most_rows + limits.MOST_TITLES if given.kind.is_long else 20 * most_rows
    file.seek(0)
    lines = 0
    while block := file.read(_START):
        lines += block.count(b"\n") or block.count(b"\r")
        if lines > most:
            raise Refusal(say("too_many_rows", limit=most_rows))


def _line(text: TextIO, number: int) -> str:
    line = text.readline(limits.LONGEST_LINE + 1)
    if len(line) > limits.LONGEST_LINE:
        raise Refusal(say("line_too_long", row=number, limit=limits.LONGEST_LINE))
    return line


def _wanted(text: TextIO, given: Given) -> Iterator[Line]:
    """The lines that are not blank, but for those that lie far from what the user has given."""
    last = given.rows.last + _AROUND if given.rows else float("inf")
    for number in count(1):
        line = _line(text, number)
        if not line or (number > last and not (given.header and number <= given.header.last)):
            return
        if line.strip() and _is_near(number, given):
            yield number, _unpadded(line.rstrip("\r\n"))


def _is_near(number: int, given: Given) -> bool:
    first = given.rows or given.header
    if not first or number <= limits.SAMPLE or number >= first.first - _AROUND:
        return True
    return number in (given.header or ())


def _unpadded(line: str) -> str:
    """A spreadsheet may pad every row with thousands of separators."""
    end = line[-1]
    return line.rstrip(end) if end in ",;\t" and line.endswith(end * _PADDING) else line


def _cells(line: str) -> int:
    return 1 + max(map(line.count, ",;\t|"))


def _within_limits(lines: Iterator[Line], most_rows: int) -> list[Line]:
    found, cells = [], 0
    for line in lines:
        found.append(line)
        cells += max(_cells(line[1]), len(line[1].split()) // 2)
        if len(found) > most_rows + limits.MOST_TITLES:
            raise Refusal(say("too_many_rows", limit=most_rows))
        if cells > limits.MOST_CELLS:
            raise Refusal(say("too_many_cells", limit=limits.MOST_CELLS))
    return found


def _head(lines: Iterator[Line], given: Given) -> list[Line]:
    """The first lines of the table, and those above it. It does not end within a header."""
    first = given.first_row
    found, rows, cells = [], 0, 0
    for number, line in lines:
        found.append((number, line))
        if number >= first:
            rows += 1
            cells += max(_cells(line), len(line.split()))
        share = max(rows / limits.HEAD, cells / limits.HEAD_CELLS)
        if share >= 2 or (share >= 1 and all(_starts_with_a_number(t) for _, t in found[-3:])):
            break
    return found


def _starts_with_a_number(line: str) -> bool:
    return re.match(r'[\s"]*[-+−.]?\d', line) is not None
