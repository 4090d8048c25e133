"""Step 1: from a file to rows of cells, within the limits. Workbooks have their own module."""

import codecs
import csv
import hashlib
import io
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from fatlib import InputError
from fatlib.suite._reading.numbers import Cell

Row = tuple[int, list[Cell]]  # with its number in the file, from 1

MOST_TESTS = 10**5
MOST_SAMPLES = 10**8
MOST_TITLES = 1000  # lines above the table
MOST_BYTES = 200 * 10**6  # of a table of tests, and of a workbook once unpacked
_LONGEST_LINE = 10**5
_BLOCK = 2**22
_TOKEN = re.compile(r'(?i)"[^"]*"|run out|(?:[>≥]=? )?[^ \t]+(?: [·x×*] 10[^ \t]+)?')
_NOISE = dict.fromkeys([0, 0x1A, 0xFEFF])  # a stray NUL, the end of a DOS file, a byte-order mark
_OTHER_SCRIPTS = ["cp1251", "cp1253", "gb18030", "cp932", "cp949", "big5"]

# Two Polish capitals, as in NAPRĘŻENIE, can be valid UTF-8 by chance.
_POLISH_PAIR = re.compile("(?<=[A-Z])[ĘÓ][ŻŁŚŹ]".encode("cp1250"))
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


def open_text(file: IO[bytes], most_rows: int, given: str) -> tuple[io.TextIOWrapper, str]:
    """The file as text, and the name of its encoding."""
    file.seek(0)
    start = file.read(_BLOCK)
    encoding, name = _given(given) if given else _encoding(start)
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
    head = start[:20_000].rstrip(b"\0")
    if len(re.findall(rb"[\0-\x08\x0e-\x19]", head)) > max(
        len(head) / 50, 2
    ):  # not just a stray NUL
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) < len(start) / 4 or min(even, odd) > len(start) / 20:
            raise InputError("it is not text or a workbook, or it is damaged. Save it as CSV.")
        return "utf-16-le" if odd > even else "utf-16-be", "UTF-16"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start, final=len(start) < _BLOCK)
    except UnicodeDecodeError:
        text = start.decode(errors="replace")
        if len(re.findall(r"[^\x00-\x7f]", text)) > 2 * text.count("\ufffd"):
            return "utf-8-sig", "damaged UTF-8"
        if re.search(rb"[\x80-\xff]{4}", start) and (other := _other_script(start)):
            return other, f"the code page {other}"
        page = 1250 if _POLISH.search(start) else 1252
        return f"cp{page}", f"the code page cp{page}"
    if not start.isascii() and _POLISH_PAIR.sub(b"", start).isascii():
        return "cp1250", "the code page cp1250"
    return "utf-8-sig", "UTF-8"


def _other_script(start: bytes) -> str:
    """Among Latin code pages the library often errs on a few names, so it gets only the others."""
    from charset_normalizer import from_bytes

    lines = b"\n".join(line for line in start.splitlines() if not line.isascii())
    best = from_bytes(lines[:20_000], cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else ""


def _given(name: str) -> tuple[str, str]:
    try:
        "".encode(name)
    except LookupError:
        raise InputError(
            f"--encoding takes a name such as utf-8 or cp1251, not {name!r}."
        ) from None
    return name, name


def split(lines: Iterable[str], separator: str, first: int = 1) -> list[Row]:
    """The rows that are not blank."""
    lines = (line.translate(_NOISE) for line in lines)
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
    for number, cells in found:
        if any("\n" in cell and re.search(r"\n.*\d[,;\t]+\d", cell) for cell in cells):
            raise InputError(f"row {number}: a quote runs on into the next rows. Close it.")
    rows: list[Row] = [(number, [cell.strip() for cell in cells]) for number, cells in found]
    return [(number, cells) for number, cells in rows if any(cells)]
