"""The table that is cut from a grid, and handed from one shape to the next."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from fatlib.suite._reading.cells.parts import possible_values
from fatlib.suite._reading.cells.rows import pattern
from fatlib.suite._reading.cells.types import Cell, Row, at
from fatlib.suite._reading.layout import Frame
from fatlib.suite._reading.messages import listed, say
from fatlib.suite._reading.refusal import Refusal, View
from fatlib.suite._reading.terms.kinds import Kind, word_for
from fatlib.suite._reading.terms.names import role_of
from fatlib.suite._reading.terms.spelling import key


@dataclass(frozen=True)
class Table:
    """``header`` has one name a column, or is empty. ``grid`` has the file's own rows."""

    grid: Sequence[Row]
    frame: Frame
    header: Sequence[str]
    data: Sequence[Row]
    roles: Mapping[int, str] = field(default_factory=dict)  # those set by the user or by a shape
    origin: Mapping[int, list[int]] = field(default_factory=dict)  # a moved column's places
    left_out: frozenset[int] = frozenset()  # rows

    @classmethod
    def cut(cls, grid: Sequence[Row], frame: Frame) -> "Table":
        data = [row for row in grid if row[0] in frame.rows and row[0] not in frame.header.rows]
        return cls(grid, frame, frame.header.names, data)

    @cached_property
    def titles(self) -> list[Row]:
        """The rows above the data, other than the header."""
        first, header = self.frame.rows.first, self.frame.header.rows
        return [row for row in self.grid if row[0] < first and row[0] not in header]

    @cached_property
    def filled(self) -> list[int]:
        """The columns that are not wholly blank."""
        places = {i for _, cells in self.data for i, cell in enumerate(cells) if cell != ""}
        return sorted(places | {i for i, name in enumerate(self.header) if name})

    @cached_property
    def width(self) -> int:
        return max(len(self.header), *(len(cells) for _, cells in self.data), 0)

    @cached_property
    def rows(self) -> list[int]:
        return [number for number, _ in self.data]

    @cached_property
    def head(self) -> "Table":
        """The first rows, which are enough to tell what kind of thing a column holds."""
        return replace(self, data=self.data[:1000]) if len(self.data) > 1000 else self

    @cached_property
    def usual(self) -> tuple[int, ...]:
        """The columns in which most rows have their numbers."""
        counts = Counter(filter(None, (pattern(cells) for _, cells in self.data[:200])))
        return counts.most_common(1)[0][0] if counts else ()

    @cached_property
    def _values(self) -> dict[int, tuple[list[float], list[float]]]:
        return {}

    @cached_property
    def _columns(self) -> dict[int, list[Cell]]:
        return {}

    def column(self, index: int) -> list[Cell]:
        if index not in self._columns:
            self._columns[index] = [at(cells, index) for _, cells in self.data]
        return self._columns[index]

    def least(self, index: int) -> list[float]:
        """The column's numbers before its decimal mark is known, with 1,234 as 1.234."""
        return self._bounds(index)[0]

    def greatest(self, index: int) -> list[float]:
        """The same, with 1,234 as 1234."""
        return self._bounds(index)[1]

    def _bounds(self, index: int) -> tuple[list[float], list[float]]:
        if index not in self._values:
            possible = list(filter(None, map(possible_values, self.column(index))))
            self._values[index] = list(map(min, possible)), list(map(max, possible))
        return self._values[index]

    def name(self, index: int) -> str:
        return self.header[index] if index < len(self.header) else ""

    def role(self, index: int, kind: Kind) -> str:
        """As it was set, or as its name says."""
        return self.roles.get(index) or role_of(self.name(index), kind)

    def columns_of(self, role: str, kind: Kind) -> list[int]:
        return [i for i in self.filled if self.role(i, kind) == role]

    def places(self, index: int) -> list[int]:
        """The columns of the file that make this one."""
        return self.origin.get(index, [index])

    def countable_columns(self) -> list[list[int]]:
        """The ways to count the file's columns: all, or only those that are not wholly blank.

        The last column of a history's cycles.csv need not count, since older files lack it.
        """
        but_the_unit = [i for i in self.filled if i < self.width - 1 or self.name(i) != "unit"]
        ways = (range(self.width), self.filled, but_the_unit)
        return [[i for i in way if self.places(i)] for way in ways]

    def title(self, index: int) -> str:
        """By its name, and also by its number if the name does not tell it from another."""
        name, number = self.name(index), [*self.places(index), index][0] + 1
        if name and sum(other[:60] == name[:60] for other in self.header) > 1:
            return str(say("numbered_column", number=number, name=name[:60]))
        return str(say("column", name=name[:60] or number))

    def listing(self) -> str:
        return listed(map(self.title, self.filled), 20)

    def view(self, rows: Iterable[int] = (), columns: Iterable[int] = ()) -> View:
        """The header, and these rows with the one before; by default, the first rows."""
        wanted = sorted(set(rows))[:4]
        before = [number for number in self.rows if wanted and number < wanted[0]][-1:]
        shown = {*self.frame.header.rows, *before, *(wanted or sorted(set(self.rows))[:3])}
        places = [place for index in columns for place in self.places(index)]
        return View([row for row in self.grid if row[0] in shown], places)

    def locate(self, name: str) -> list[int]:
        """The columns that a user means: by header, by any one row of it, or by number."""
        if found := self._by_name(name) or self._by_number(name):
            return found
        raise Refusal(say("no_such_column", name=name, columns=self.listing()), self.view())

    def _by_name(self, name: str) -> list[int]:
        bare = [re.sub(r"\s*[\[(].*", "", cell) for cell in self.header]
        parts = () if self.is_rearranged else self.frame.header.parts
        for spelt, rows in ((str, [self.header]), (key, [self.header]), (key, [bare, *parts])):
            wanted = spelt(name)
            found = {i for row in rows for i, c in enumerate(row) if c and spelt(c) == wanted}
            if found:
                return sorted(found)
        return []

    def _by_number(self, name: str) -> list[int]:
        if not re.fullmatch(r"#?[0-9]{1,9}", name):
            return []
        place = int(name.lstrip("#")) - 1
        return [i for i in range(self.width) if place in self.places(i)][:1]

    @property
    def is_rearranged(self) -> bool:
        return any(self.origin.values())

    def handles(self, index: int) -> list[str]:
        """Names for the file's columns that make this one, which any shell passes on unchanged."""
        name, places = self.name(index), self.places(index)
        is_plain = re.fullmatch(r"(?!none$)[A-Za-z][\w.-]*", name, re.ASCII)
        if is_plain and len(places) < 2 and self._by_name(name) == [index]:
            return [name]
        numbers = (str(place + 1) for place in places)
        return [f"#{number}" if self._by_name(number) else number for number in numbers]

    def option(self, roles: Mapping[int, str]) -> dict[str, str]:
        """The --columns that gives these roles."""
        entries = (f"{word_for(role)}={n}" for i, role in roles.items() for n in self.handles(i))
        return {"columns": ",".join(entries)}
