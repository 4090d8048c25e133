"""The table that the steps hand on, and the clearing away of rows that are no part of it."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

from fatlib import InputError
from fatlib.suite._reading.grid import Row
from fatlib.suite._reading.numbers import Cell, is_number, is_value, text
from fatlib.suite._reading.vocabulary import COLUMNS, Kind, fold, role_of, words

_RULE = re.compile(r"[-=_*+|: ]{3,}")
_SUMMARIES = set(COLUMNS["summary"]["keys"].split())


@dataclass(frozen=True)
class Table:
    """``header`` has the rows of names and units joined; it is empty if there is none."""

    titles: list[Row]
    header: list[str]
    data: list[Row]
    separator: str
    named: int = 0  # how many of the kind's columns the header names
    heads: list[list[str]] = field(default_factory=list)  # the header's rows, as they stand
    over: list[str] = field(default_factory=list)  # what stands above each name, as a series' name
    given: dict[int, str] = field(default_factory=dict)  # roles that the user or the shape has set
    origin: dict[int, list[int]] = field(
        default_factory=dict
    )  # a moved column's places in the file
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def filled(self) -> list[int]:
        """The places of the columns that are not wholly blank."""
        places = {i for _, cells in self.data for i, cell in enumerate(cells) if cell != ""}
        return sorted(places | {i for i, name in enumerate(self.header) if name})

    @cached_property
    def width(self) -> int:
        return max(len(self.header), *(len(cells) for _, cells in self.data), 0)

    @cached_property
    def rows(self) -> list[int]:
        return [number for number, _ in self.data]

    def column(self, index: int) -> list[Cell]:
        return [cells[index] if index < len(cells) else "" for _, cells in self.data]

    def name(self, index: int) -> str:
        return self.header[index] if index < len(self.header) else ""

    def role(self, index: int, kind: Kind, name: str | None = None) -> str:
        """As it was given, or as its name says."""
        return self.given.get(index) or role_of(self.name(index) if name is None else name, kind)

    def title(self, index: int) -> str:
        name = self.name(index)[:60]
        return (
            f"column {name!r}" if name else f"column {[*self.origin.get(index, []), index][0] + 1}"
        )

    def listing(self) -> str:
        return ", ".join(map(self.title, self.filled[:20])) + " and more" * (len(self.filled) > 20)

    def locate(self, name: str) -> list[int]:
        """The columns that a user means: by header, by any one row of it, or by number."""
        rows = [[re.sub(r"\s*[\[(].*", "", cell) for cell in self.header], *self.heads]
        for alike, among in ((str, [self.header]), (key, [self.header]), (key, rows)):
            if found := {
                i for row in among for i, c in enumerate(row) if c and alike(c) == alike(name)
            }:
                return sorted(found)
        for i in range(self.width) if name.lstrip("#").isdecimal() else ():
            if int(name.lstrip("#")) - 1 in self.origin.get(i, [i]):
                return [i]
        raise InputError(
            f"it has no column {name!r}. Give a name or a number of: {self.listing()}."
        )

    def handles(self, index: int) -> list[str]:
        """Names that any shell passes on as they are, for the file's columns that make this one."""
        name, places = self.name(index), self.origin.get(index, [index])
        is_plain = re.fullmatch(r"[A-Za-z][\w.-]*", name, re.ASCII) and self.locate(name) == [index]
        if is_plain and len(places) < 2:
            return [name]
        mark = "#" * any(cell.isdecimal() for row in self.heads for cell in row)
        return [f"{mark}{place + 1}" for place in places]

    def option(self, roles: dict[int, str]) -> dict[str, str]:
        """The answer to a question that gives columns these roles."""
        parts = (f"{role}={name}" for i, role in roles.items() for name in self.handles(i))
        return {"columns": ",".join(parts)}


def key(name: str) -> str:
    return " ".join(fold(name).split())


def with_series(table: Table, labels: list[str], kind: Kind) -> Table:
    """With one more column, which names each row's series. It is the group, unless there is one."""
    width, roles = table.width, {role_of(name, kind) for name in table.header}
    data = [
        (number, [*cells, *[""] * (width - len(cells)), label])
        for (number, cells), label in zip(table.data, labels, strict=True)
    ]
    name = "block" if "group" in roles | set(table.given.values()) else "series"
    if all(role_of(label, kind) in ("failed", "runout") for label in set(labels)):
        name = "outcome"
    header = [*table.header, *[""] * (width - len(table.header)), name]
    return replace(table, header=header, data=data, origin=table.origin | {width: []})


def tidy(table: Table, model: Table | None = None) -> Table:
    """Without remarks and summaries, and with no row that has slipped against the header.

    The rows of a long file come in parts, and its first part is then the ``model``.
    """
    model, separator = model or table, table.separator
    kept, skipped = [], []
    width = len(model.header) or model.width
    is_ragged = len({len(cells) for _, cells in table.data}) > 1 and separator == ","
    places = Counter(i for _, cells in model.data[:50] for i in pattern_of(cells))
    # Where spaces part the cells, a blank one lets those after it slip to the left.
    least = max(places, default=0) + 1 if separator in (" ", "  ") else 0
    end = len(table.data)
    while end > 1 and model is table and _is_footer(table.data[end - 1][1], len(places)):
        end -= 1
    # What follows a summary and a gap in the rows is more of it, whatever its label.
    for i in range(max(end - 12, 1), end) if model is table else ():
        is_apart = table.data[i][0] > table.data[i - 1][0] + 1
        if is_apart and _is_summary(table.data[i][1]) and _are_labelled(table.data[i:end]):
            end = i
            break
    is_name = sum(_is_summary(cells) for _, cells in table.data) > len(table.data) / 2
    for i, (number, cells) in enumerate(table.data):
        if (
            i >= end
            or (_is_summary(cells) and not is_name)
            or str(cells[0]).startswith("# ")
            or (not is_value(cells[0]) and is_rule((number, cells)))
        ):
            skipped.append((number, cells))
        elif len(cells) > width and (
            any(map(is_number, cells[width:]))
            or (is_ragged and re.search(r",\d{1,3},\d{3}\b", f",{','.join(map(str, cells))}"))
        ):
            raise InputError(
                f"row {number} has {len(cells)} cells, and the table only {width}. If "
                "a number holds a comma or a space, take that out or put the number in quotes."
            )
        elif len(cells) < min(least, width) and any(map(is_value, cells)):
            raise InputError(
                f"row {number} has {len(cells)} cells, where others have {least}, and spaces "
                "do not show which is missing. Fill it in, or save the table as CSV."
            )
        else:
            kept.append((number, cells))
    return left_out(replace(table, data=kept), skipped)


def left_out(table: Table, rows: list[Row]) -> Table:
    if rows := [row for row in rows if not is_rule(row)]:
        listed = ", ".join(str(number) for number, _ in rows[:10]) + " and more" * (len(rows) > 10)
        first = " ".join(text(cell) for cell in rows[0][1] if cell != "")[:60]
        table.warnings.append(f"Rows that hold no test were left out: {listed} ({first!r}).")
    return table


def _is_summary(cells: list[Cell]) -> bool:
    first = next((cell for cell in cells if cell != ""), "")
    return not is_number(first) and "".join(words(str(first))) in _SUMMARIES


def _are_labelled(rows: list[Row]) -> bool:
    labels = [text(next(cell for cell in cells if cell != "")) for _, cells in rows]
    return all(re.search(r"[^\W\d_]{2}", label) for label in labels)


def _is_footer(cells: list[Cell], numbers: int) -> bool:
    """A summary such as a mean, or a closing line of prose."""
    _, *others = [cell for cell in cells if cell != ""]
    if _is_summary(cells):
        return True
    length = len(re.findall(r"[^\W\d_]{2,}", " ".join(map(text, cells))))
    is_prose = length > 2 or (length == 2 and numbers > 1 and not others)
    return is_prose and not any(map(is_value, cells))


def is_rule(row: Row) -> bool:
    return _RULE.fullmatch("".join(map(str, row[1]))) is not None


def pattern_of(cells: list[Cell]) -> tuple[int, ...]:
    """The 1, 2, 3 that number the lives of a row in a header are no values."""
    places = tuple(i for i, cell in enumerate(cells) if is_value(cell))
    counts_up = [text(cells[i]) for i in places] == [str(n + 1) for n in range(len(places))]
    is_header = len(places) > 1 and counts_up and places[0] > 0 and places[-1] == len(cells) - 1
    return (
        ()
        if is_header and places[-1] - places[0] < len(places) and (len(places) > 2 or not cells[0])
        else places
    )
