"""A refusal: its cause, the rows in question, and the options that would settle it."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fatlib import InputError
from fatlib.suite._reading.cells.types import Cell, Row, at, text
from fatlib.suite._reading.messages import Message, say

_MOST_COLUMNS = 8
_WIDEST_CELL = 24


@dataclass(frozen=True)
class Answer:
    """If ``case`` holds, these ``options`` read the file.

    A ``last_resort`` is offered after the others, and only if it settles everything by itself.
    """

    case: Message
    options: dict[str, Any]
    last_resort: bool = False


@dataclass(frozen=True)
class View:
    """Rows as they stand in the file. The ``columns`` in question are shown before any others."""

    rows: Sequence[Row] = ()
    columns: Sequence[int] = ()

    def lines(self) -> list[str]:
        """A small grid, with the numbers that --rows, --header and --columns take."""
        if not self.rows:
            return []
        filled = {i for _, cells in self.rows for i, cell in enumerate(cells) if cell != ""}
        wanted = list(dict.fromkeys([*self.columns, *sorted(filled)]))
        shown = sorted(wanted[:_MOST_COLUMNS])
        grid = [[str(say("row")), *(str(i + 1) for i in shown)]]
        grid += [[str(n), *(_short(at(cells, i)) for i in shown)] for n, cells in self.rows]
        widths = [max(map(_width, column)) for column in zip(*grid, strict=True)]
        end = " | …" if len(wanted) > len(shown) else " |"
        return ["  | " + " | ".join(map(_padded, row, widths)) + end for row in grid]


class Refusal(InputError):
    """The file cannot be read, or can be read in several ways. The likeliest answer comes first.

    If the answers are ``blind``, most of them will fail, and why is of no interest.
    """

    def __init__(
        self,
        cause: Message,
        view: View | None = None,
        answers: Sequence[Answer] = (),
        blind: bool = False,
    ) -> None:
        super().__init__(str(cause))
        self.cause, self.view, self.answers, self.blind = cause, view or View(), answers, blind


def _short(cell: Cell) -> str:
    printable = "".join(c if c.isprintable() else " " for c in text(cell)[: _WIDEST_CELL + 1])
    return printable if len(printable) <= _WIDEST_CELL else f"{printable[: _WIDEST_CELL - 1]}…"


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def _padded(text: str, width: int) -> str:
    return text + " " * (width - _width(text))
