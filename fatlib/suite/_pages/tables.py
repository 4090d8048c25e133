"""One table of text, as HTML, CSV and LaTeX."""

from collections.abc import Collection
from dataclasses import dataclass
from html import escape

import numpy as np
import pandas as pd

from fatlib._numerals import settled, significant
from fatlib.suite._ledger.stored import csv_text
from fatlib.suite._pages import latex
from fatlib.suite._pages.origins import origin_in_words


@dataclass(frozen=True)
class Table:
    caption: str
    header: list[str]
    rows: list[list[str]]
    origin: str
    derived: Collection[tuple[int, int]] = ()  # our own cells within a printed table

    @classmethod
    def of(cls, frame: pd.DataFrame, caption: str, origin: str, digits: int) -> "Table":
        """Every row and column of ``frame``, with its index if that has a name or labels."""
        if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
            frame = frame.rename_axis([n or "" for n in frame.index.names]).reset_index()
        columns = [_column(frame.iloc[:, i], digits) for i in range(frame.shape[1])]
        rows = [list(row) for row in zip(*columns, strict=True)]
        return cls(caption, [str(title) for title in frame.columns], rows, origin)

    @property
    def legend(self) -> str:
        bold = " The bold values are our own results. Any others are as published."
        origin = f" Origin: {origin_in_words(self.origin)}."
        return self.caption + (bold if self.derived else origin)

    def html(self) -> str:
        def cell(i: int, j: int) -> str:
            text = escape(self.rows[i][j])
            return f"<td><b>{text}</b></td>" if (i, j) in self.derived else f"<td>{text}</td>"

        head = "".join(f"<th>{escape(title)}</th>" for title in self.header)
        columns = range(len(self.header))
        body = [f"<tr>{''.join(cell(i, j) for j in columns)}</tr>" for i in range(len(self.rows))]
        return "\n".join(
            [
                f"<p><i>{escape(self.legend)}</i></p>",
                f'<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody>',
                *body,
                "</tbody></table></div>",
            ]
        )

    def csv(self) -> str:
        def origin(i: int) -> str:
            ours = [title for j, title in enumerate(self.header) if (i, j) in self.derived]
            return f"derived: {'; '.join(ours)}" if ours else self.origin

        rows = ([*row, origin(i)] for i, row in enumerate(self.rows))
        return csv_text([[*self.header, "origin"], *rows])

    def latex(self) -> str:
        return latex.table(self.legend, self.header, self.rows, self.derived)


def _column(values: pd.Series, digits: int) -> list[str]:
    """Floats to so many digits; a column of short decimals, such as sizes, stays as typed."""
    floats = [settled(v) for v in values if isinstance(v, float) and np.isfinite(v)]
    is_short = all(
        v == float(f"{v:.{digits - 1}g}") and abs(v) < 10.0 ** max(digits, 6) for v in floats
    )

    def cell(value: object) -> str:
        if pd.isna(value):
            return ""
        if not isinstance(value, float):
            return str(value)
        text = f"{settled(value) + 0.0:.15g}" if is_short else significant(value, digits)
        return text.replace("inf", "∞")

    return [cell(value) for value in values]
