"""The first rows of a grid, with what its rows of data usually look like."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fatlib.suite._reading.cells import rows as looks
from fatlib.suite._reading.cells.numbers import is_number
from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.cells.types import Cell, Row, text
from fatlib.suite._reading.decode.splitting import SPACE, SPACES
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.guess import spaced_names
from fatlib.suite._reading.terms import names, units
from fatlib.suite._reading.terms.kinds import OF_THE_MEAN
from fatlib.suite._reading.terms.spelling import key

SCALE = re.compile(r"^(1|1000|1e\+?0?\d|10\^\d|10[³⁶])(?![\d.,])")  # in a row of units

_FIRST_OF_SEVERAL = re.compile(r"(?<=[a-zA-Z])[ _]?1\b(?![.,^\d])")  # as N1 of N1, N2 and N3


@dataclass(frozen=True)
class Scan:
    """Its methods take a row's place in ``rows``. The data lie at ``data_from`` or below."""

    rows: Sequence[Row]
    given: Given
    separator: str
    data_from: int = 0

    @cached_property
    def patterns(self) -> list[tuple[int, ...]]:
        return [looks.pattern(cells) for _, cells in self.rows]

    @cached_property
    def usual(self) -> tuple[int, ...]:
        """The columns in which a row of data has numbers."""
        counts = Counter(filter(None, self.patterns[self.data_from :]))
        return counts.most_common(1)[0][0] if counts else ()

    @cached_property
    def start(self) -> int:
        """The first row with numbers in the usual columns."""
        return self.patterns.index(self.usual, self.data_from) if self.usual else len(self.rows)

    @cached_property
    def width(self) -> int:
        return len(self.cells(self.start)) if self.usual else 0

    @property
    def is_spaced(self) -> bool:
        """Spaces do not show where a cell is blank."""
        return self.separator in (SPACE, SPACES)

    def cells(self, place: int) -> list[Cell]:
        return self.rows[place][1]

    def number(self, place: int) -> int:
        """The row's number in the file. The place after the last row has one too."""
        return self.rows[place][0] if place < len(self.rows) else self.rows[-1][0] + 1

    def names(self, place: int) -> list[str]:
        """The row, read as names of the columns."""
        cells = list(map(text, self.cells(place)))
        if self.separator == SPACE:
            cells = spaced_names.regrouped(cells, self.width, self.given)
        return ["", *cells] if self._leaves_out_the_index(cells) else cells

    def _leaves_out_the_index(self, names: list[str]) -> bool:
        """R and pandas may write no name, and no blank, over the numbers of the rows."""
        if not names or len(names) != self.width - 1 or not self._has_an_index:
            return False
        return bool(roles_of(names[0], self.given) - {"time"})

    @cached_property
    def _has_an_index(self) -> bool:
        firsts = [text(cells[0]) for _, cells in self.rows[self.start : self.start + 5]]
        return (
            len(firsts) > 2
            and firsts[0] in ("0", "1")
            and firsts == [str(int(firsts[0]) + i) for i in range(len(firsts))]
        )

    def roles(self, place: int) -> set[tuple[int, str]]:
        """Each column whose name in this row is that of one of the kind's, with that role."""
        own = self.names(place)[:1000]
        return {(i, role) for i, name in enumerate(own) for role in roles_of(name, self.given)}

    def has_values(self, place: int) -> bool:
        return bool(self.patterns[place]) and not self.has_units(place)

    def has_units(self, place: int) -> bool:
        """Whether a unit of stress stands where the data have numbers, or beside mere scales.

        Such a row is part of the header, even if it also holds a number.
        """
        cells = self.cells(place)
        found = [i for i, cell in enumerate(cells) if _is_unit_of_stress(cell)]
        are_scales = all(SCALE.fullmatch(text(cells[i])) for i in self.patterns[place])
        is_aligned = not self.is_spaced or len(cells) == self.width
        return bool(found) and (are_scales or (is_aligned and bool(set(found) & set(self.usual))))

    def looks_like_data(self, cells: Sequence[Cell]) -> bool:
        """A row with digits where the data have numbers is data, however faulty."""
        digits = [_has_digits(cells[i]) for i in self.usual if i < len(cells)]
        is_whole = len(digits) == len(self.usual)
        return any(digits) and len(cells) <= self.width + 1 and (is_whole or all(digits))


def roles_of(name: str, given: Given) -> set[str]:
    """The roles that a name may have. A name from --columns stands for itself."""
    if own := given.names & {key(name), key(re.sub(r"[\[(].*", "", name))}:
        return set(own)
    if not name or is_number(name):
        return set()
    stem = _FIRST_OF_SEVERAL.sub("", name)
    roles = (role for role in given.kind.values if role not in OF_THE_MEAN)
    return {role for role in roles if names.read(stem, role).is_named}


def _is_unit_of_stress(cell: Cell) -> bool:
    unit = None if is_value(cell) else units.find(text(cell), "MPa")
    return unit is not None and (not unit.stands_for or text(cell)[0] in "[(")


def _has_digits(cell: Cell) -> bool:
    found = re.fullmatch(r"[-+−>±~]?\d\S*( \w+|(\s+[-+]?\d\S*)+)?", text(cell))
    return found is not None or looks.is_gap(cell)
