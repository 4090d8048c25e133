"""The files that a user supplies for a paper, read as its requests describe them."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fatlib import InputError
from fatlib.suite._ledger.requests import Request
from fatlib.suite._pages import as_read
from fatlib.suite._reading import Options, Reading, read
from fatlib.suite._reading.supplied.conform import conform
from fatlib.suite._reading.supplied.wanted import Wanted, figures_from

if TYPE_CHECKING:  # it needs pandas, which the command does not wait for
    from fatlib.suite._reading.supplied.joining import Joined


def wanted_by(request: Request) -> Wanted:
    figures = figures_from(request.figures, request.axis)
    return Wanted(
        request.kind, request.series, request.measure, request.ratio, request.axes, figures
    )


def read_supplied(
    request: Request, file: Path, options: Options, command: str = "", after: str = ""
) -> Reading:
    """``command`` and ``after`` stand around the options that a refusal offers."""
    wanted = wanted_by(request)
    try:
        if as_read.is_kept(file):
            found = conform(as_read.reopen(request.kind, file, options), wanted)
        else:
            found = read(request.kind, file, options, command, after, wanted)
    except InputError as error:
        takes = f"{request.name} takes the columns {request.template.replace(',', ', ')}"
        if figures := ", ".join(dict.fromkeys(figure.name for figure in wanted.figures)):
            takes += f", or a digitiser's export of {figures}"
        raise InputError(f"{error}\n{takes}.") from None
    return replace(found, notes=list(dict.fromkeys(found.notes)))  # a kept table has them already


def from_parameter(request: Request, given: Any) -> Reading:
    """A notebook gives a file, or a dict of the ``file`` and its reading options."""
    options = dict(given) if isinstance(given, dict) else {"file": given}
    file, known = options.pop("file", None), list(vars(Options()))
    if not file or set(options) - set(known):
        raise InputError(
            f"Give {request.name} a file, or a dict with the key 'file' and any of the reading "
            f"options {known}."
        )
    where = f"give {request.name} a dict with the equivalent of"
    return read_supplied(request, Path(file), Options(**options), where)


def account(name: str, readings: Sequence[Reading], joined: "Joined") -> str:
    """What was read, as HTML."""

    def listed(notes: Sequence[str], warnings: Sequence[str]) -> str:
        items = [f"<li>{escape(note)}</li>" for note in notes]
        items += [f"<li><b>Warning.</b> {escape(text)}</li>" for text in warnings]
        return f"<ul>{''.join(items)}</ul>" if items else ""

    files = [
        f"<p><b>Supplied as {escape(name)}:</b> {escape(each.name)}, with {len(each)} rows. "
        f"SHA-256 <code>{each.sha256}</code></p>{listed(each.notes, each.warnings)}"
        for each in readings
    ]
    return "".join([*files, listed(joined.notes, joined.contradictions)])


def as_stored(readings: Sequence[Reading], joined: "Joined") -> dict[str, Any]:
    """For the report. The first four keys speak of all the files together."""
    files = [
        {"file": r.name, "sha256": r.sha256, "rows": len(r), "warnings": r.warnings, "share": share}
        for r, share in zip(readings, joined.shares, strict=True)
    ]
    return {
        "file": ", ".join(reading.name for reading in readings),
        "sha256": ", ".join(reading.sha256 for reading in readings),
        "rows": len(joined.table),
        "warnings": [warning for reading in readings for warning in reading.warnings],
        "files": files,
        "notes": joined.notes,
        "contradictions": joined.contradictions,
    }
