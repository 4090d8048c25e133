"""A user's file, read from start to end."""

import re
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import IO, Any, TextIO

import numpy as np

from fatlib import InputError
from fatlib._checks import Floats, one_of, positive
from fatlib.suite._reading import grid as _source
from fatlib.suite._reading import rest as _suspicions
from fatlib.suite._reading import roles as _roles
from fatlib.suite._reading import table as _layout
from fatlib.suite._reading.bulk import read_rest
from fatlib.suite._reading.numbers import MARKS
from fatlib.suite._reading.runouts import runouts
from fatlib.suite._reading.values import Columns
from fatlib.suite._reading.vocabulary import FLAGS, KINDS, Kind

_HEAD = 5000  # lines of a history that are read cell by cell
_SAMPLE = 1200  # lines on which the separator is chosen


@dataclass(frozen=True)
class Options:
    columns: str = ""
    sheet: str = ""
    decimal: str = ""
    runout_at: float | None = None


@dataclass(frozen=True)
class Reading:
    """``measure`` is "amplitude", "range" or "maximum", or empty if the file does not say."""

    columns: dict[str, Any]
    measure: str
    titles: list[str]
    notes: list[str]
    warnings: list[str]
    name: str = ""  # of the file
    sha256: str = ""

    def title(self, column: str) -> str:
        """A header from which the column, with its measure, would be read again."""
        return f"{column} {self.measure}".strip() if column == "stress" else column

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))


def read(kind_name: str, path: Path, options: Options) -> Reading:
    one_of("The kind", kind_name, KINDS)
    kind = KINDS[kind_name]
    if options.decimal:
        one_of("--decimal", options.decimal, MARKS)
    if options.runout_at is not None:
        positive("--runout-at", options.runout_at)
    most = _source.MOST_SAMPLES if "time" in kind.columns else _source.MOST_TESTS
    try:
        with _source.opened(path, most) as (file, digest):
            return replace(_from_file(file, kind, options, most), name=path.name, sha256=digest)
    except InputError as error:
        joint = ", " if str(error).startswith("row ") else ": "
        raise InputError(f"{path}{joint}{error}") from None


def _from_file(binary: IO[bytes], kind: Kind, options: Options, most: int) -> Reading:
    if _source.is_workbook(binary):
        rows, sheet = _source.read_sheet(binary, options.sheet, most)
        return _read(rows, kind, options, most, f"Read from the sheet {sheet!r}.")
    if options.sheet:
        raise InputError("it is no workbook, so it takes no --sheet.")
    file, encoding = _source.open_text(binary, most)
    with file:
        lines = list(islice(file, _HEAD if "time" in kind.columns else None))
        filled = [line for line in lines if line.strip()]
        if len(filled) > most + _source.MOST_TITLES:
            raise _source.too_many(most)
        named = len(options.columns.split(",")) if options.columns else 0
        separator = _layout.choose_separator(filled[:_SAMPLE], kind, named, options.decimal)
        rows = _layout.split(lines, separator)
        _refuse_open_quotes(rows)
        note = f"Read as {encoding} text, with cells parted by {_layout.SEPARATORS[separator]}."
        return _read(rows, kind, options, most, note, separator, (file, len(lines) + 1))


def _refuse_open_quotes(rows: list[_source.Row]) -> None:
    """A quote that is not closed on its line can swallow whole rows into one cell."""
    for number, cells in rows:
        for cell in cells:
            if isinstance(cell, str) and "\n" in cell and re.search(r"\n.*\d[,;\t]+\d", cell):
                raise InputError(f"row {number}: a quote runs on into the next rows. Close it.")


def _read(
    rows: list[_source.Row],
    kind: Kind,
    options: Options,
    most: int,
    note: str,
    separator: str = "\t",
    rest: tuple[TextIO, int] | None = None,
) -> Reading:
    if not rows:
        raise InputError("it is empty. Save the table in it first.")
    layout = _layout.find(rows, kind, separator)
    if not layout.data:
        raise InputError("it has no rows of numbers. Check that it is the right file.")
    if options.columns:
        roles = _roles.given(options.columns, layout, kind)
    else:
        roles = (_roles.from_header if layout.named else _roles.from_shape)(layout, kind)
    if "failed" in kind.required and options.runout_at is None and set(roles) & set(FLAGS):
        roles = ["skip" if role == "cycles" else role for role in roles]  # the flags tell it all
    table = Columns(layout, kind, roles, separator, options.decimal, [note])
    _suspicions.refuse_summaries(table)
    if not options.columns:
        _suspicions.refuse(table)
    blank = rows[-1][0] - len(rows)

    def numbers(part: _layout.Layout) -> Floats:
        return np.array([table.numbers(role, part) for role in table.numeric])

    blocks = [numbers(table.layout)]
    if rest:
        mark = options.decimal or (min(table.marks) if len(table.marks) == 1 else "")
        more, more_blank = read_rest(
            *rest,
            separator,
            mark,
            len(layout.data[-1][1]),
            list(table.numeric.values()),
            lambda rows: numbers(table.tidy(replace(layout, data=rows))),
        )
        blocks, blank = blocks + more, blank + more_blank
    values: dict[str, Any] = {}
    for i, (role, factor) in enumerate(table.factors.items()):
        values[role] = np.concatenate([block[i] for block in blocks])
        values[role] *= factor
        if len(values[role]) > most:
            raise _source.too_many(most)
    if options.runout_at is not None and "cycles" not in values:
        raise InputError("--runout-at needs a column of cycles. Leave the option out.")
    if "group" in table.places:
        values["group"] = table.groups()
        if "Windows" in note and not "".join(values["group"]).isascii():
            table.warnings.append(
                "The file does not name its code page. If the group names look wrong, save it as "
                "UTF-8."
            )
    if kind.has_outcomes:
        values["runout"] = runouts(table, values, options.runout_at)
        values["failed"] = ~values["runout"]
    table.notes += _suspicions.note(table)
    table.warnings += _suspicions.warnings(table, values)
    titles = [" ".join(str(cell) for cell in cells if cell != "") for _, cells in layout.titles]
    if titles:
        last = f"the last is row {layout.titles[-1][0]}: {titles[-1][:60]!r}"
        table.notes.append(f"Lines of title were passed over: {len(titles)}; {last}.")
    if blank:
        table.notes.append(f"Blank rows were passed over: {blank}.")
    names = [name for name in kind.columns if name in values]
    if "failed" in names and "cycles" in names:
        names.remove("cycles")  # it served only to tell the outcome
    lone = {} if "tau" in values else {"sigma": "stress"}
    columns = {lone.get(name, name): values[name] for name in names}
    return Reading(columns, table.measure, titles, table.notes, table.warnings)
