"""One sheet of a workbook, as the readers of the three formats fill it."""

from dataclasses import dataclass, field

from fatlib.suite._reading import limits
from fatlib.suite._reading.cells.types import Cell, Row
from fatlib.suite._reading.messages import Message, say


@dataclass
class Sheet:
    """``excess`` names the limit that the sheet passes. It is refused only if it is chosen."""

    name: str
    most_rows: int
    cells: dict[int, list[Cell]] = field(default_factory=dict)  # by row, from 1
    hidden: set[int] = field(default_factory=set)
    struck: set[int] = field(default_factory=set)
    commented: set[int] = field(default_factory=set)
    size: int = 0
    excess: Message | None = None

    @property
    def rows(self) -> list[Row]:
        return sorted(self.cells.items())

    def add(self, row: int, cells: dict[int, Cell], times: int = 1) -> None:
        """Add a row's cells, by column. The row may stand several ``times``."""
        filled = {column: cell for column, cell in cells.items() if cell != ""}
        if not filled or self.excess:
            return
        width = max(filled) + 1
        self.excess = self._excess(row, width, times)
        if self.excess:
            return
        self.size += width * times
        whole = [filled.get(column, "") for column in range(width)]
        self.cells.update(dict.fromkeys(range(row, row + times), whole))

    def _excess(self, row: int, width: int, times: int) -> Message | None:
        if len(self.cells) + times > self.most_rows + limits.MOST_TITLES:
            return say("too_many_rows", limit=self.most_rows)
        if width > limits.MOST_COLUMNS:
            return say("too_many_columns", row=row, limit=limits.MOST_COLUMNS)
        if self.size + width * times > limits.MOST_CELLS:
            return say("too_many_cells", limit=limits.MOST_CELLS)
        return None

    def replace(self, row: int, column: int, cell: Cell) -> None:
        if column < limits.MOST_COLUMNS:
            cells = self.cells.get(row, [])
            cells = cells + [""] * (column + 1 - len(cells))
            cells[column] = cell
            self.cells[row] = cells

    def merge(self, first: int, last: int, column: int) -> None:
        """A cell that is merged downward holds for each row. Across, it keeps its first column."""
        top = self.cells.get(first, [])
        if column < len(top):
            for row in range(first + 1, min(last, first + len(self.cells)) + 1):
                if row in self.cells:
                    self.replace(row, column, top[column])
