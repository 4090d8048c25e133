"""A user's file, taken through the five steps."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import IO, Any, TextIO

import numpy as np

from fatlib import InputError
from fatlib._checks import Floats, one_of, positive
from fatlib.suite._reading import (
    bulk,
    counts,
    grid,
    naming,
    outcomes,
    rest,
    roles,
    shape,
    unit_column,
    workbooks,
)
from fatlib.suite._reading.finding import SEPARATORS, choose_separator, find
from fatlib.suite._reading.numbers import MARKS, is_value
from fatlib.suite._reading.questions import Options, Question, explain, shell
from fatlib.suite._reading.table import Table, left_out, tidy
from fatlib.suite._reading.values import Values
from fatlib.suite._reading.vocabulary import FORMS, KINDS, NO_UNIT, Kind, role_of

_HEAD = 5000  # lines of a history that are read cell by cell, and of any file to try an offer
_SAMPLE = 1200  # lines on which the separator is chosen


@dataclass(frozen=True)
class Reading:
    """``measure`` is "amplitude", "range" or "maximum", or empty if the file does not say."""

    columns: dict[str, Any]
    measure: str
    titles: list[str]
    notes: list[str]
    warnings: list[str]
    unit: str = "MPa"  # of the stress
    is_in_order: bool = True
    name: str = ""  # of the file
    sha256: str = ""
    unread: list[str] = field(default_factory=list)  # the columns of numbers that were passed over
    unitless: list[str] = field(default_factory=list)  # the roles whose unit was assumed

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def title(self, column: str) -> str:
        """A header from which the column, with its measure and unit, would be read again."""
        if column not in ("stress", "limit", "sigma", "tau", "sigma_a", "tau_a", "mean"):
            return column
        name = "mean stress" if column == "mean" else f"{column} {self.measure}".strip()
        return name.replace("stress", "load") if self.unit == NO_UNIT else f"{name} [{self.unit}]"


def read(
    kind_name: str,
    path: Path,
    options: Options,
    command: str = "",
    after: str = "",
    further: Callable[[Reading], Reading] = lambda reading: reading,
) -> Reading:
    """A refusal puts the options that it offers between ``command`` and ``after``.

    ``further`` is a last step, which may refuse or ask like the others.
    """
    if kind_name not in FORMS:
        one_of("The kind", kind_name, KINDS)
    kind = FORMS[kind_name][0]
    if options.decimal:
        one_of("--decimal", options.decimal, MARKS)
    if options.runout_at is not None:
        positive("--runout-at", options.runout_at)
    most = grid.MOST_SAMPLES if kind.is_long else grid.MOST_TESTS
    try:
        with grid.opened(path, most) as (file, digest):
            source = _Source(file, workbooks.read(file, most), FORMS[kind_name], most)
            try:
                return further(replace(source.read(options), name=path.name, sha256=digest))
            except Question as question:
                command = command or shell(["fatlib", "read", kind_name, str(path)])
                message = explain(
                    question, options, lambda o: further(source.read(o, _HEAD)), command, after
                )
                raise InputError(message) from None
    except InputError as error:
        joint = ", " if str(error).startswith("row ") else ": "
        raise InputError(f"{path}{joint}{error}") from None


@dataclass(frozen=True)
class _Source:
    file: IO[bytes]
    sheets: list[workbooks.Sheet] | None
    forms: list[Kind]
    most: int

    def _form(self, options: Options) -> Kind:
        """Of a kind's sets of columns, the first that the header and --columns name in full."""
        if len(self.forms) == 1:
            return self.forms[0]
        asked = naming.words_used(options.columns) & {c for f in self.forms for c in f.numbers}
        lines = []
        if self.sheets is None:
            file, _ = grid.open_text(self.file, self.most, options.encoding)
            with suppress(UnicodeError):  # reading it will say so
                lines = [line for line in islice(file, _SAMPLE) if line.strip()]
            file.detach()
        sheets = [s for s in self.sheets or [] if options.sheet.lower() in ("", s.name.lower())]
        grids = [sheet.rows[:_SAMPLE] for sheet in sheets]

        def named(form: Kind) -> tuple[bool, bool, int]:
            tables = [find(rows, form) for rows in grids]
            with suppress(InputError):
                if lines:
                    separator = choose_separator(lines, form, options)
                    tables.append(find(grid.split(lines, separator), form, separator))
            names = (name for table in tables for name in table.header[:1000])
            found = ({role_of(name, form) for name in names} | asked) & set(form.numbers)
            return asked <= set(form.numbers), len(found) == len(form.numbers), len(found)

        return max(self.forms, key=named)

    def read(self, options: Options, head: int | None = None) -> Reading:
        """With ``head``, only so many rows, to see whether the options would do."""
        kind = naming.with_aliases(self._form(options), options.columns)
        if self.sheets is not None:
            sheet, note = _choose_sheet(self.sheets, kind, options.sheet)
            if sheet.is_full:
                raise grid.too_many(self.most)
            return self._interpret(sheet.rows[:head], kind, options, note, "\t", sheet.marks)
        if options.sheet:
            raise InputError("it is no workbook, so it takes no --sheet.")
        file, encoding = grid.open_text(self.file, self.most, options.encoding)
        try:
            lines = list(islice(file, _HEAD if kind.is_long else head))
            while kind.is_long and _HEAD <= len(lines) < 2 * _HEAD and _may_be_header(lines[-3:]):
                lines.append(file.readline())  # do not stop within a header that comes again
            filled = [line for line in lines if line.strip()]
            if len(filled) > self.most + grid.MOST_TITLES:
                raise grid.too_many(self.most)
            separator = choose_separator(filled[:_SAMPLE], kind, options)
            note = f"Read as text in {encoding}, with cells parted by {SEPARATORS[separator]}."
            more = None if head else (file, len(lines) + 1)
            rows = grid.split(lines, separator)
            return self._interpret(rows, kind, options, note, separator, {}, more)
        except UnicodeError as error:
            raise InputError(
                f"it is not in {encoding}: {error}. Give another --encoding."
            ) from None
        finally:
            file.detach()

    def _interpret(
        self,
        rows: list[grid.Row],
        kind: Kind,
        options: Options,
        note: str,
        separator: str,
        marks: dict[str, set[int]],
        more: tuple[TextIO, int] | None = None,
    ) -> Reading:
        if not rows:
            raise InputError("it is empty. Save the table in it first.")
        table = find(rows, kind, separator)
        table.notes.insert(0, note)
        if not (table := tidy(table)).data:
            raise InputError("it has no rows of numbers. Check that it is the right file.")
        table = whole = shape.stack(naming.given(options.columns, table, kind), kind)
        if options.where:
            table = shape.select(whole, options.where)
            if not table.data:
                raise InputError(
                    f"none of its{' first' * kind.is_long} {len(whole.data)} rows has "
                    f"{' and '.join(options.where)}. Check --where."
                )
            table.notes.append(f"Only the rows with {' and '.join(options.where)} were kept.")
        table = counts.expand(table, kind)
        table, found = unit_column.into_header(table, roles.assign(table, kind, options.runout_at))
        read = Values(_only_tests(table, found), kind, found, options.decimal)

        def numbers(part: Table) -> Floats:
            unit_column.require_one(part, found, unit_column.named(read.table, found))
            return np.array([read.read(role, part) for role in read.places])

        def later(rows: list[grid.Row]) -> Floats:
            part = shape.select(tidy(replace(whole, data=rows), whole), options.where)
            part = _only_tests(part, found, may_be_empty=True)
            return numbers(part) if part.data else np.empty((len(read.places), 0))

        blocks = [(numbers(read.table), rows[-1][0] - len(rows))]
        blocks += bulk.read_rest(*more, read, later, not options.where) if more else []
        values: dict[str, Any] = {
            role: np.concatenate([block[i] for block, _ in blocks])
            for i, role in enumerate(read.places)
        }
        if len(next(iter(values.values()))) > self.most:
            raise grid.too_many(self.most)
        if blank := sum(count for _, count in blocks):
            table.notes.append(f"Blank rows were passed over: {blank}.")
        return _finish(read, values, options, marks)


def _may_be_header(lines: list[str]) -> bool:
    return all(lines) and not all(re.match(r'[\s"]*[-+−.]?\d', line) for line in lines)


def _choose_sheet(
    sheets: list[workbooks.Sheet], kind: Kind, wanted: str
) -> tuple[workbooks.Sheet, str]:
    """The ``wanted`` one, or the only one that holds a table."""

    def holds_a_table(sheet: workbooks.Sheet) -> bool:
        table = find(sheet.rows[:_SAMPLE], kind)
        rows = [cells for _, cells in table.data if sum(map(is_value, cells)) >= len(kind.numbers)]
        is_labelled = all(not is_value(cells[0]) and cells[0] != "" for cells in rows)  # settings
        return bool(rows) and (
            table.named >= len(kind.numbers)
            or (len(rows) > 2 and not (is_labelled and max(map(len, rows)) < 3))
        )

    if not sheets:
        raise InputError("it is empty. Save the table in it first.")
    if wanted:
        chosen = [s for s in sheets if s.name == wanted] or [
            s for s in sheets if s.name.lower() == wanted.lower()
        ]
    else:
        chosen = sheets if len(sheets) == 1 else list(filter(holds_a_table, sheets))
    if len(chosen) != 1:
        cause = f"no filled sheet {wanted!r}" if wanted else "several sheets"
        names = [sheet.name for sheet in chosen or sheets]
        raise Question(
            f"it has {cause}. Give --sheet with one of: {', '.join(names)}.",
            {f"you mean {name!r}": {"sheet": name} for name in names},
        )
    others = ", ".join(repr(sheet.name) for sheet in sheets if sheet is not chosen[0])
    return chosen[
        0
    ], f"Read from the sheet {chosen[0].name!r}{others and ', and not from '}{others}."


def _only_tests(table: Table, found: roles.Roles, may_be_empty: bool = False) -> Table:
    """Without the rows that are blank in every column that is read."""
    used = [i for i, role in found.items() if role != "skip" and table.origin.get(i) != []] or list(
        found
    )
    parts: dict[bool, list[grid.Row]] = {True: [], False: []}
    for row in table.data:
        parts[any(i < len(row[1]) and row[1][i] != "" for i in used)].append(row)
    if not (parts[True] or may_be_empty):
        raise InputError("it has a header but no rows of data. Add the tests.")
    return left_out(replace(table, data=parts[True]), parts[False])


def _mean_from_minimum(values: dict[str, Any], measure: str, kind: Kind) -> str:
    """Replace the minimum by the mean. Returns the measure, which for a spectrum is no maximum."""
    stress, least = values["stress"], values.pop("minimum")
    ranges = {"maximum": stress - least, "range": stress, "amplitude": 2 * stress}[measure]
    if (ranges < 0).any():
        raise InputError(
            "a minimum stress cannot lie above its maximum. Correct it, or leave it out with "
            "--columns skip=NAME."
        )
    values["mean"] = (stress + least) / 2 if measure == "maximum" else least + ranges / 2
    if kind.is_long and measure == "maximum":
        values["stress"] = ranges
        return "range"
    return measure


def _finish(
    read: Values, values: dict[str, Any], options: Options, marks: dict[str, set[int]]
) -> Reading:
    table, kind = read.table, read.kind
    if options.runout_at is not None and "cycles" not in values:
        raise InputError("--runout-at needs a column of cycles. Leave the option out.")
    if len(groups := read.groups()):
        values["group"] = groups
        table.notes.append(
            f"group: {table.title(list(read.roles)[list(read.roles.values()).index('group')])}, "
            f"with {len(set(groups))} group{'s' * (len(set(groups)) > 1)}."
        )
        if "code page" in table.notes[0] and not "".join(groups).isascii():
            table.warnings.append(
                "The file does not name its code page. If the group names look wrong, give "
                "--encoding, or save it as UTF-8."
            )
    if kind.has_outcomes:
        values["runout"] = outcomes.runouts(table, read.roles, values, kind, options.runout_at)
        values["failed"] = ~values["runout"]
    else:
        what = "Samples" if kind.is_history else "Series" if "count" in values else "Rows"
        table.notes.append(f"{what}: {len(next(iter(values.values()))):,}.")
    rest.account(read, values, marks)
    told = naming.words_used(options.columns) & {"range", "amplitude"} if kind.is_long else set()
    measure = min(told, default=read.measure)
    if "minimum" in values:
        measure = _mean_from_minimum(values, measure or "maximum", kind)
        table.notes.append("The mean stress lies halfway between the maximum and the minimum.")
    names = [name for name in kind.columns if name in values]
    if "failed" in names and "cycles" in names:
        names.remove("cycles")  # it served only to tell the outcome
    lone = {} if "tau" in values else {"sigma": "stress", "repeats": "count"}
    columns = {lone.get(name, name): values[name] for name in names}
    is_in_order = counts.NO_ORDER not in table.notes
    return Reading(
        columns,
        measure,
        rest.titles(table),
        table.notes,
        table.warnings,
        read.unit or "MPa",
        is_in_order,
        unread=rest.unread_numbers(read),
        unitless=read.unitless,
    )
