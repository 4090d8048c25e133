"""Opening a file as text or as a workbook."""

import hashlib
import io
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from fatlib.suite._reading import limits
from fatlib.suite._reading.decode import workbook
from fatlib.suite._reading.decode.text import Text
from fatlib.suite._reading.decode.workbook import Workbook
from fatlib.suite._reading.digitised import webplotdigitizer
from fatlib.suite._reading.digitised.export import Export
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Refusal

Source = Text | Workbook

_BLOCK = 2**22  # bytes


@contextmanager
def opened(path: Path, given: Given) -> Iterator[tuple[Source | Export, str]]:
    """The file, opened once, with its checksum."""
    if not (path.is_file() or path.is_fifo()):
        raise Refusal(say("not_a_file") if path.exists() else say("no_file"))
    most_rows = limits.MOST_SAMPLES if given.kind.is_long else limits.MOST_TESTS
    most_bytes = max(limits.MOST_BYTES, 100 * most_rows)
    with ExitStack() as stack:
        file: IO[bytes] = stack.enter_context(path.open("rb"))
        if not file.seekable():
            file = _drained(file, stack.enter_context(tempfile.TemporaryFile()), most_bytes)
        if file.seek(0, io.SEEK_END) > most_bytes:
            raise Refusal(say("too_many_bytes", megabytes=most_bytes // 10**6))
        project = webplotdigitizer.project(file) if given.kind.takes_points else None
        source = project or workbook.read(file, most_rows) or Text.read(file, given, most_rows)
        yield source, _checksum(file)


def _drained(pipe: IO[bytes], file: IO[bytes], most_bytes: int) -> IO[bytes]:
    """A pipe can be read only once, so it goes into a temporary file."""
    while file.tell() <= most_bytes and (block := pipe.read(_BLOCK)):
        file.write(block)
    return file


def _checksum(file: IO[bytes]) -> str:
    file.seek(0)
    digest = hashlib.sha256()
    while block := file.read(_BLOCK):
        digest.update(block)
    return digest.hexdigest()
