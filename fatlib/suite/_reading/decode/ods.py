"""The sheets of an ods file."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from fatlib.suite._reading.cells.types import Cell, Uncalculated
from fatlib.suite._reading.decode.archive import Archive, get, tag
from fatlib.suite._reading.decode.number_format import shown
from fatlib.suite._reading.decode.sheet import Sheet
from fatlib.suite._reading.terms.spelling import superscript

_WIDEST = 16_384  # columns that a spreadsheet can have
_TALLEST = 2**20  # rows
_NUMBER_STYLES = ("number-style", "percentage-style", "currency-style", "text-style")
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


@dataclass
class _Styles:
    """Each by its name. A number's style is kept as the code that an xlsx file would have."""

    raised: set[str] = field(default_factory=set)
    codes: dict[str, str] = field(default_factory=dict)  # of numbers
    formats: dict[str, str] = field(default_factory=dict)  # of cells

    def note(self, element: Element) -> None:
        name = get(element, "name")
        if tag(element) in _NUMBER_STYLES:
            self.codes[name] = ";".join([*self._conditional(element), _section(element)])
        elif tag(element) == "style":
            inherited = self.formats.get(get(element, "parent-style-name"), "")
            self.formats[name] = self.codes.get(get(element, "data-style-name"), inherited)
            if any(re.match("super|[1-9]", get(child, "text-position")) for child in element):
                self.raised.add(name)

    def _conditional(self, style: Element) -> Iterator[str]:
        for rule in style.iterfind("{*}map"):
            condition = get(rule, "condition").removeprefix("value()")
            yield f"[{condition}]{self.codes.get(get(rule, 'apply-style-name'), '0')}"


def _section(style: Element) -> str:
    is_percentage = tag(style) == "percentage-style"
    return "".join(_piece(element, is_percentage) for element in style)


def _piece(element: Element, is_percentage: bool) -> str:
    kind = tag(element)
    if kind in ("text", "currency-symbol"):
        return "".join(c if c == "%" and is_percentage else f"\\{c}" for c in element.text or "")
    if kind not in ("number", "scientific-number", "fraction"):
        return "@" if kind == "text-content" else ""
    commas = round(math.log(float(get(element, "display-factor", "1")), 1000))
    embedded = "".join(f'"{inner.text or ""}"0' for inner in element)
    return f"0{embedded}{',' * commas}"


def sheets(archive: Archive, most_rows: int) -> Iterator[Sheet]:
    styles = _Styles()
    for element in archive.elements("styles.xml") if "styles.xml" in archive else ():
        styles.note(element)
    filler = _Filler(Sheet("", most_rows), styles)
    for element in archive.elements("content.xml"):
        match tag(element):
            case "table-column":
                filler.add_column(element)
            case "table-row":
                filler.add_row(element)
                element.clear()
            case "table":
                yield filler.finished(get(element, "name"))
                filler = _Filler(Sheet("", most_rows), styles)
            case _:
                styles.note(element)


@dataclass
class _Filler:
    """Fills one sheet. A row, a column or a cell may stand for many that are the same."""

    sheet: Sheet
    styles: _Styles
    row: int = 1
    column_styles: list[str] = field(default_factory=list)
    merges: list[tuple[int, int, int]] = field(default_factory=list)

    def add_column(self, element: Element) -> None:
        times = min(_count(element, "number-columns-repeated"), _WIDEST - len(self.column_styles))
        self.column_styles += [get(element, "default-cell-style-name")] * times

    def add_row(self, element: Element) -> None:
        times = _count(element, "number-rows-repeated")
        cells = {} if self.sheet.excess else self._cells(element)
        self.sheet.add(self.row, cells, times)
        if cells and get(element, "visibility", "visible") != "visible":
            self.sheet.hidden.update(range(self.row, self.row + min(times, _TALLEST)))
        self.row += times

    def _cells(self, row: Element) -> dict[int, Cell]:
        column, cells = 0, dict[int, Cell]()
        for element in row:
            end = min(column + _count(element, "number-columns-repeated"), _WIDEST)
            if len(element) or get(element, "value-type") or get(element, "formula"):
                cells |= self._repeated(element, range(column, end))
            if (height := _count(element, "number-rows-spanned")) > 1:
                self.merges.append((self.row, self.row + height - 1, column))
            column = end
        return cells

    def _repeated(self, element: Element, columns: range) -> dict[int, Cell]:
        """One value may fill columns whose styles differ."""
        own, usual = get(element, "style-name"), self.column_styles
        names = [own or (usual[column] if column < len(usual) else "") for column in columns]
        cells = {name: _cell(element, name, self.styles) for name in set(names)}
        return {column: cells[name] for column, name in zip(columns, names, strict=True)}

    def finished(self, name: str) -> Sheet:
        self.sheet.name = name
        for merge in self.merges:
            self.sheet.merge(*merge)
        return self.sheet


def _count(element: Element, name: str) -> int:
    return int(get(element, name, "1"))


def _cell(element: Element, style: str, styles: _Styles) -> Cell:
    kind = get(element, "value-type")
    lines = [_text(line, styles) for line in element.iterfind("{*}p")]
    if kind in ("float", "percentage", "currency") and not "".join(lines).startswith("#"):
        return shown(float(get(element, "value")), styles.formats.get(style, ""))
    if get(element, "formula") and not (kind or lines):
        return Uncalculated(get(element, "formula").removeprefix("of:"))
    text = " ".join(lines).strip()
    return get(element, "boolean-value") or _time(element, text) or text


def _time(element: Element, text: str) -> str:
    """A cell that shows a time of day, in the same spelling as from an xlsx file."""
    if duration := _DURATION.fullmatch(get(element, "time-value")):
        hours, minutes, seconds = map(float, duration.groups())
        return str(shown((hours + minutes / 60 + seconds / 3600) / 24, "hh:mm:ss"))
    day, _, time = get(element, "date-value").partition("T")
    return f"{day} {time or '00:00:00'}" if day and ":" in text else ""


def _text(element: Element, styles: _Styles) -> str:
    if tag(element) in ("s", "tab", "line-break"):
        return " "
    inner = "".join(_text(child, styles) + (child.tail or "") for child in element)
    whole = (element.text or "") + inner
    return superscript(whole) if get(element, "style-name") in styles.raised else whole
