"""From a file to lines of text or rows of cells, within the limits."""

import codecs
import hashlib
import io
import re
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from typing import IO, Any, TextIO

from fatlib import InputError
from fatlib.suite._reading.numbers import Cell

Row = tuple[int, list[Cell]]  # with its number in the file, from 1

MOST_TESTS = 10**5
MOST_SAMPLES = 10**8
MOST_TITLES = 1000  # lines above the table
MOST_BYTES = 200 * 10**6  # of a table of tests, and of a workbook once unpacked
_LONGEST_LINE = 10**5
_BLOCK = 2**22

# As Windows-1252 these Polish letters would be signs such as ³ and ¿ in the middle of a word.
_POLISH = re.compile(
    rb"[A-Za-z\xca\xea\xd3\xf3][\xb3\xb9\xbf\x9f\xa3\xaf][A-Za-z\xb9\xca\xea\xd3\xf3]|\x9c\xe6|\x8c\xc6"
)


@contextmanager
def opened(path: Path, most_rows: int) -> Iterator[tuple[IO[bytes], str]]:
    """The file, opened once, with its checksum. A pipe is first drained into a temporary file."""
    if not (path.is_file() or path.is_fifo()):
        cause = "is not a file" if path.exists() else "does not exist"
        raise InputError(f"it {cause}. Check the name and the folder.")
    most = max(MOST_BYTES, 100 * most_rows)
    with ExitStack() as stack:
        file: IO[bytes] = stack.enter_context(path.open("rb"))
        if not file.seekable():
            pipe, file = file, stack.enter_context(tempfile.TemporaryFile())
            while file.tell() <= most and (block := pipe.read(_BLOCK)):
                file.write(block)
        if file.seek(0, io.SEEK_END) > most:
            raise InputError(f"it is larger than the limit of {most // 10**6} MB. Split it.")
        file.seek(0)
        digest = hashlib.sha256()
        while block := file.read(_BLOCK):
            digest.update(block)
        file.seek(0)
        yield file, digest.hexdigest()


def is_workbook(file: IO[bytes]) -> bool:
    start = file.read(4)
    file.seek(0)
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError("it is an old or a locked Excel file. Save it as plain xlsx, or as CSV.")
    return start == b"PK\x03\x04"


def open_text(file: IO[bytes], most_rows: int) -> tuple[TextIO, str]:
    """The file as text, and the name of its encoding."""
    start = file.read(_BLOCK)
    encoding, name = _encoding(start)
    ends = b"\n" if b"\n" in start else b"\r"
    lines = start.count(ends)
    # Blank lines count here, so leave them room; the rows themselves are counted later.
    most = (most_rows + MOST_TITLES) if most_rows == MOST_SAMPLES else 20 * most_rows
    while lines <= most and (block := file.read(_BLOCK)):
        lines += block.count(ends)
    if lines > most:
        raise too_many(most_rows)
    if len(start) > _LONGEST_LINE and ends not in start[:_LONGEST_LINE]:
        raise InputError("its first line is too long for a table. Put each row on its own line.")
    file.seek(0)
    return io.TextIOWrapper(file, encoding, errors="replace"), name


def too_many(most_rows: int) -> InputError:
    return InputError(f"it has more rows than the limit of {most_rows:,}. Split it.")


def _encoding(start: bytes) -> tuple[str, str]:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32", "UTF-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16", "UTF-16"
    if b"\0" in start:
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) < len(start) / 4 or min(even, odd) > len(start) / 20:
            raise InputError("it is not text or xlsx, or it is damaged. Save it as CSV or xlsx.")
        return "utf-16-le" if odd > even else "utf-16-be", "UTF-16"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start, final=len(start) < _BLOCK)
    except UnicodeDecodeError:
        text = start.decode(errors="replace")
        if len(re.findall(r"[^\x00-\x7f]", text)) > 2 * text.count("\ufffd"):
            return "utf-8-sig", "damaged UTF-8"
        page = 1250 if _POLISH.search(start) else 1252
        return f"cp{page}", f"Windows-{page}"
    return "utf-8-sig", "UTF-8"


def read_sheet(file: IO[bytes], wanted: str, most_rows: int) -> tuple[list[Row], str]:
    """The rows of the one sheet that has any, or of the ``wanted`` one, and its name."""
    import openpyxl

    def load(file: Any, values: bool) -> tuple[list[Row], str]:
        book = openpyxl.load_workbook(file, read_only=True, data_only=values)
        names = [sheet.title for sheet in book.worksheets if next(_rows(sheet), None)]
        matches = [n for n in names if n == wanted] or [
            n for n in names if n.lower() == wanted.lower()
        ]
        if not names:
            return [], ""
        if len(chosen := matches if wanted else names) != 1:
            cause = f"no filled sheet {wanted!r}" if wanted else "several sheets"
            raise InputError(f"it has {cause}. Give --sheet with one of: {', '.join(names)}.")
        rows = list(islice(_rows(book[chosen[0]]), most_rows + MOST_TITLES + 1))
        if len(rows) > most_rows + MOST_TITLES:
            raise too_many(most_rows)
        return rows, chosen[0]

    try:
        with warnings.catch_warnings(action="ignore"):
            if sum(item.file_size for item in zipfile.ZipFile(file).infolist()) > MOST_BYTES:
                limit = f"{MOST_BYTES // 10**6} MB"
                raise InputError(f"it unpacks to more than the limit of {limit}. Save it as CSV.")
            rows, name = load(file, values=False)
            if any(_is_formula(cell) for _, cells in rows for cell in cells):
                # A formula that was never calculated keeps its text, so it is no blank.
                values = dict(load(file, values=True)[0])
                rows = [(n, _calculated(cells, values.get(n, []))) for n, cells in rows]
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class for a damaged file
        raise InputError(
            f"it is no readable xlsx file ({error}). Save it again, or as CSV."
        ) from None
    return rows, name


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs store wrong ones
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if values.count(None) < len(values):
            cells = [_cell(value) for value in values]
            while cells and cells[-1] == "":
                cells.pop()
            if cells:
                yield number, cells


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if hasattr(value, "ref"):  # an array formula
        return "=array"
    return "" if value is None else str(value).strip()


def _is_formula(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith("=")


def _calculated(cells: list[Cell], values: list[Cell]) -> list[Cell]:
    """A formula with no value is a blank if its row's other formulas have one."""
    values = values + [""] * (len(cells) - len(values))
    done = any(
        _is_formula(cell) and value != "" for cell, value in zip(cells, values, strict=False)
    )
    return values if done else cells
