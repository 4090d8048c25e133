"""The rest of a long history or spectrum, once its first rows have shown how it is written."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, pairwise

from fatlib._checks import Floats
from fatlib.suite._reading.apply import bulk
from fatlib.suite._reading.apply import table as apply
from fatlib.suite._reading.cells.rows import skeleton, skeletons
from fatlib.suite._reading.decode.splitting import Line, split
from fatlib.suite._reading.decode.text import Text
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.guess.layout import for_later_rows
from fatlib.suite._reading.layout import Layout
from fatlib.suite._reading.messages import Message
from fatlib.suite._reading.table import Table

_LETTER = re.compile(r"[^\W\deE_]")
_MOST_MESSAGES = 5


@dataclass
class Rest:
    """NumPy reads a block that is plain. Any other goes cell by cell, so speed costs no check."""

    layout: Layout
    given: Given
    first: Table  # the first part, arranged
    blank_rows: int = 0
    messages: list[Message] = field(default_factory=list)

    def blocks(self, source: Text) -> Iterator[dict[str, Floats]]:
        """The columns of each block, by role."""
        cut = Table.cut(self.first.grid, self.layout.frame)
        model = replace(self.first, data=[row for row in cut.data if row[0] <= self.first.rows[-1]])
        for block, following in pairwise(chain(source.rest(), [None])):
            assert block is not None
            if block[0] > self.layout.frame.rows.last:
                return
            yield self._read(*block, model, is_last=following is None)

    def _read(self, start: int, text: str, model: Table, is_last: bool) -> dict[str, Floats]:
        """``model`` has the first rows as the file has them, before any shape."""
        count = text.count("\n") + (not text.endswith("\n"))
        is_wanted = self.layout.frame.rows.covers(start, start + count - 1)
        if is_wanted and (found := self._plain(text, count, model)):
            return found
        lines = list(enumerate(text.split("\n")[:count], start))
        return self._sorted_out(lines, model, is_last)

    def _plain(self, text: str, count: int, model: Table) -> dict[str, Floats] | None:
        if not count or not all(shape.keeps_numbers for shape in self.layout.shapes):
            return None
        return bulk.read(text, count, self.layout, model)

    def _sorted_out(self, lines: list[Line], model: Table, is_last: bool) -> dict[str, Floats]:
        """Most blocks are plain once their blank lines and repeated headers are gone."""
        wanted = [line for line in lines if line[0] in self.layout.frame.rows]
        filled = [line for line in wanted if line[1].strip()]
        self.blank_rows += len(wanted) - len(filled)
        headings = self._headings()
        kept = [line for line in filled if not self._is_one_of(line, headings)]
        found = self._plain("\n".join(text for _, text in kept), len(kept), model)
        return found or self._cell_by_cell(kept, is_last)

    def _headings(self) -> set[str]:
        header = self.layout.frame.header.rows
        above = [*self.first.titles, *(row for row in self.first.grid if row[0] in header)]
        return skeletons(above)

    def _is_one_of(self, line: Line, headings: set[str]) -> bool:
        rows = split([line], self.layout.frame.separator) if _LETTER.search(line[1]) else []
        return any(skeleton(cells) in headings for _, cells in rows)

    def _cell_by_cell(self, lines: list[Line], is_last: bool) -> dict[str, Floats]:
        frame = self.layout.frame
        header = [row for row in self.first.grid if row[0] in frame.header.rows]
        grid = [*header, *split(lines, frame.separator)]
        layout = for_later_rows(
            self.layout, Table.cut(grid, frame), self.first, self.given, is_last
        )
        new = [shape for shape in layout.shapes if shape not in self.layout.shapes]
        self.messages += [reason for shape in new for reason in shape.reasons]
        del self.messages[_MOST_MESSAGES:]
        self.layout = replace(self.layout, columns=layout.columns)
        return apply.columns(apply.arranged(grid, layout), layout, self.first)
