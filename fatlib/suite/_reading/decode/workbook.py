"""A workbook in any of the three formats: each sheet's cells as their owner sees them.

The two XML formats are read by our own code. python-calamine flattens a raised 7 in 10⁷ to 107,
and takes a script's placeholder for a formula's result. openpyxl does so too, and reads no Strict
xlsx.
"""

import io
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import IO

from fatlib.suite._reading import limits
from fatlib.suite._reading.cells.types import Row
from fatlib.suite._reading.decode import ods, xls, xlsx
from fatlib.suite._reading.decode.archive import Archive
from fatlib.suite._reading.decode.sheet import Sheet
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Refusal

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Workbook:
    sheets: dict[str, Sheet]  # those that hold anything
    last_row: float = float("inf")

    def rows(self, sheet: str, separator: str) -> list[Row]:
        return [row for row in self.sheets[sheet].rows if row[0] <= self.last_row]

    def head(self, given: Given) -> "Workbook":
        """A shorter workbook, on which an answer can be tried quickly."""
        return replace(self, last_row=given.first_row + limits.HEAD)


def read(file: IO[bytes], most_rows: int) -> Workbook | None:
    """None if the file is no workbook."""
    file.seek(0)
    start = file.read(4)
    if start not in (_ZIP, _OLE):
        return None
    try:
        return _collected(_zipped(file, most_rows) if start == _ZIP else _old(file, most_rows))
    except Refusal:
        raise
    except MemoryError:
        raise Refusal(say("out_of_memory")) from None
    except Exception as error:  # a damaged file can fail in any way
        raise Refusal(say("damaged_workbook", error=error)) from None


def _collected(sheets: Iterator[Sheet]) -> Workbook:
    found, cells = {}, 0
    for sheet in sheets:
        cells += sheet.size
        if cells > limits.MOST_CELLS:
            raise Refusal(say("too_many_cells", limit=limits.MOST_CELLS))
        if sheet.cells or sheet.excess:
            found[sheet.name] = sheet
    return Workbook(found)


def _zipped(file: IO[bytes], most_rows: int) -> Iterator[Sheet]:
    with zipfile.ZipFile(file) as zipped:
        _refuse_if_too_large(sum(item.file_size for item in zipped.infolist()))
        archive = Archive(zipped)
        yield from (ods if "content.xml" in archive else xlsx).sheets(archive, most_rows)


def _old(file: IO[bytes], most_rows: int) -> Iterator[Sheet]:
    _refuse_if_too_large(file.seek(0, io.SEEK_END))
    file.seek(0)
    yield from xls.sheets(file.read(), most_rows)


def _refuse_if_too_large(size: int) -> None:
    if size > limits.MOST_BYTES:
        raise Refusal(say("unpacks_too_large", megabytes=limits.MOST_BYTES // 10**6))
