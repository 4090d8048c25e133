"""The files that a user supplies for a paper, read as its requests describe them."""

from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

from fatlib import InputError
from fatlib.suite._ledger.requests import Request
from fatlib.suite._pages import as_read
from fatlib.suite._reading import Options, Reading, read
from fatlib.suite._reading.supplied.conform import conform


def read_supplied(
    request: Request, file: Path, options: Options, command: str = "", after: str = ""
) -> Reading:
    """``command`` and ``after`` stand around the options that a refusal offers."""

    def conformed(reading: Reading) -> Reading:
        return conform(reading, request.kind, request.series, request.measure, request.ratio)

    try:
        if as_read.is_kept(file):
            found = conformed(as_read.reopen(request.kind, file, options))
        else:
            found = read(request.kind, file, options, command, after, conformed)
    except InputError as error:
        wanted = f"{request.name} takes the columns {request.template.replace(',', ', ')}."
        raise InputError(f"{error}\n{wanted}") from None
    return replace(found, notes=list(dict.fromkeys(found.notes)))  # a kept table has them already


def from_parameter(request: Request, given: Any) -> Reading:
    """A notebook gives a file, or a dict of the ``file`` and its reading options."""
    options = dict(given) if isinstance(given, dict) else {"file": given}
    file, known = options.pop("file", None), list(vars(Options()))
    if not file or set(options) - set(known):
        raise InputError(f"Give {request.name} a file, or a dict of the file and any of {known}.")
    where = f"put in the dict of {request.name} the like of"
    return read_supplied(request, Path(file), Options(**options), where)


def account(name: str, reading: Reading) -> str:
    """What was read, as HTML."""
    items = "".join(f"<li>{escape(note)}</li>" for note in reading.notes)
    items += "".join(f"<li><b>Warning.</b> {escape(text)}</li>" for text in reading.warnings)
    return (
        f"<p><b>Supplied as {escape(name)}:</b> {escape(reading.name)}, with {len(reading)} rows. "
        f"SHA-256 <code>{reading.sha256}</code></p><ul>{items}</ul>"
    )
