"""The cells and rows of a grid."""

Cell = str | float  # a workbook holds numbers as such
Row = tuple[int, list[Cell]]  # with its number in the file, from 1
DASHES = ("-", "–", "—", "--")


class Uncalculated(str):
    """A workbook's formula that has no result stored."""


class Formatted(str):
    """A workbook's number with the text that its format puts ``before`` and ``after`` it."""

    number: float
    before: str
    after: str

    def __eq__(self, other: object) -> bool:
        """Two cells that both show "run-out" may hide different numbers."""
        has_same_number = not isinstance(other, Formatted) or other.number == self.number
        return has_same_number and str.__eq__(self, other) is True

    __hash__ = str.__hash__


class Scaled(float):
    """A workbook's number that its format shows in thousands or millions, with no sign of that."""

    divisor: float


def text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell


def line(cells: list[Cell]) -> str:
    """A row's cells as one text."""
    return " ".join(text(cell) for cell in cells if cell != "")


def at(cells: list[Cell], index: int) -> Cell:
    """A row may end before the table does."""
    return cells[index] if index < len(cells) else ""


def is_blank(cell: Cell) -> bool:
    return cell == "" or cell in DASHES
