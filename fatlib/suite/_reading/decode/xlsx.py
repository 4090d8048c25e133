"""The sheets of an xlsx file."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from xml.etree.ElementTree import Element

from fatlib.suite._reading.cells.types import Cell, Uncalculated
from fatlib.suite._reading.decode.archive import Archive, get, tag
from fatlib.suite._reading.decode.number_format import EPOCH_1900, EPOCH_1904, shown
from fatlib.suite._reading.decode.sheet import Sheet
from fatlib.suite._reading.terms.spelling import superscript

_TRUE = ("1", "true")
# The built-in formats that do more than round.
_BUILT_IN = (
    dict.fromkeys([9, 10], "0%")
    | dict.fromkeys([14, 15, 16, *range(27, 32), 36, *range(50, 59)], "yyyy-mm-dd")
    | dict.fromkeys([*range(18, 22), *range(32, 36), 45, 46, 47], "hh:mm:ss")
    | {17: "yyyy-mm", 22: "yyyy-mm-dd hh:mm"}
)


@dataclass(frozen=True)
class _Book:
    """What the sheets share. Formats and struck fonts go by the number of a cell's style."""

    texts: list[str]
    formats: dict[str, str]
    struck: set[str]
    epoch: datetime
    is_stale: bool  # it asks to be calculated on opening, as a script's workbook does


@dataclass(frozen=True)
class _Formula:
    row: int
    text: str
    result: str | None


def sheets(archive: Archive, most_rows: int) -> Iterator[Sheet]:
    main = _links(archive, "")["officeDocument"]
    root, parts = archive.tree(main), _links(archive, main)
    book = _book(archive, root, parts)
    for entry in root.iterfind("{*}sheets/{*}sheet"):
        sheet, part = Sheet(entry.attrib["name"], most_rows), parts[get(entry, "id")]
        _fill(sheet, archive.elements(part), book)
        if comments := _links(archive, part).get("comments"):
            notes = archive.tree(comments).iterfind("*/{*}comment")
            sheet.commented = {_address(note.attrib["ref"])[0] for note in notes}
        yield sheet


def _links(archive: Archive, part: str) -> dict[str, str]:
    """The parts that it points to, by their id and by their kind."""
    folder, name = posixpath.split(part)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    found = {}
    for link in archive.tree(listing) if listing in archive else ():
        target = posixpath.join(folder, link.attrib["Target"].replace("\\", "/"))
        if (target := posixpath.normpath(target).lstrip("/")) in archive:
            found[link.attrib["Id"]] = found[posixpath.basename(link.attrib["Type"])] = target
    return found


def _book(archive: Archive, root: Element, parts: dict[str, str]) -> _Book:
    styles = archive.tree(parts["styles"]) if "styles" in parts else Element("none")
    is_1904 = any(e.get("date1904") in _TRUE for e in root.iterfind("{*}workbookPr"))
    return _Book(
        _shared_texts(archive, parts["sharedStrings"]) if "sharedStrings" in parts else [],
        _formats(styles),
        _struck(styles),
        EPOCH_1904 if is_1904 else EPOCH_1900,
        any(e.get("fullCalcOnLoad") in _TRUE for e in root.iterfind("{*}calcPr")),
    )


def _shared_texts(archive: Archive, part: str) -> list[str]:
    texts = []
    for element in archive.elements(part):
        if tag(element) == "si":
            texts.append(_rich_text(element))
            element.clear()
    return texts


def _formats(styles: Element) -> dict[str, str]:
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = _BUILT_IN | {int(e.attrib["numFmtId"]): e.attrib["formatCode"] for e in own}
    used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(i): codes.get(int(style.get("numFmtId", 0)), "") for i, style in used}


def _struck(styles: Element) -> set[str]:
    lines = enumerate(font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font"))
    fonts = {str(i) for i, line in lines if line is not None and line.get("val", "1") in _TRUE}
    used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(i) for i, style in used if style.get("fontId") in fonts}


def _fill(sheet: Sheet, elements: Iterator[Element], book: _Book) -> None:
    row, merges = 0, []
    formulas: dict[int, list[_Formula]] = defaultdict(list)  # by column
    for element in elements:
        if element.tag.endswith("}mergeCell"):
            merges.append(element.attrib["ref"].partition(":")[::2])
        elif element.tag.endswith("}row"):
            row = int(element.get("r", row + 1))
            _add_row(sheet, row, element, book, formulas)
            element.clear()
            if sheet.excess:
                return
    for column, own in formulas.items():
        for formula in _uncalculated(own, book.is_stale):
            sheet.replace(formula.row, column, Uncalculated(f"={formula.text}"))
    for first, last in merges:
        sheet.merge(_address(first)[0], _address(last or first)[0], _address(first)[1])


def _add_row(
    sheet: Sheet, row: int, element: Element, book: _Book, formulas: dict[int, list[_Formula]]
) -> None:
    if element.get("hidden") in _TRUE:
        sheet.hidden.add(row)
    column, cells = -1, {}
    for cell in element:
        column = _address(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
        inside = {tag(child): child for child in cell}
        cells[column] = _cell(cell, inside, book)
        if cells[column] != "" and cell.get("s") in book.struck:
            sheet.struck.add(row)
        if "f" in inside:
            formulas[column].append(_Formula(row, inside["f"].text or "", _result(cell, inside)))
    sheet.add(row, cells)


def _result(cell: Element, inside: dict[str, Element]) -> str | None:
    """What is stored as a formula's result. A result that is text may be empty."""
    stored = inside["v"].text if "v" in inside else None
    return stored or ("" if cell.get("t") == "str" else None)


def _cell(cell: Element, inside: dict[str, Element], book: _Book) -> Cell:
    if "is" in inside:
        return _rich_text(inside["is"])
    stored, kind = (_result(cell, inside) or "").strip(), cell.get("t", "n")
    if not stored or kind not in ("s", "b", "n"):
        return stored
    if kind == "n":
        return shown(float(stored), book.formats.get(cell.get("s", "0"), ""), book.epoch)
    return book.texts[int(stored)] if kind == "s" else str(stored == "1")


def _uncalculated(column: list[_Formula], is_stale: bool) -> list[_Formula]:
    """A script stores no result, or 0 for each formula and a request to calculate on opening."""
    if is_stale and all(formula.result in ("0", None) for formula in column):
        return column
    return [formula for formula in column if formula.result is None]


def _address(name: str) -> tuple[int, int]:
    """The row from 1, and the column from 0."""
    letters, column = name.rstrip("0123456789"), 0
    if len(letters) > 3:
        raise ValueError(f"no cell is called {name[:20]}")
    for letter in letters:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(name[len(letters) :]), column - 1


def _rich_text(item: Element) -> str:
    runs = "".join(_run(run) for run in item if tag(run) in ("t", "r"))
    text = re.sub(r"_x(00[01][\dA-Fa-f]|005[Ff])_", lambda m: chr(int(m[1], 16)), runs)
    return " ".join(text.split()) if re.search("[\r\n]", text) else text.strip()


def _run(run: Element) -> str:
    if tag(run) == "t":
        return run.text or ""
    text = run.findtext("{*}t", "")
    is_raised = run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
    return superscript(text) if is_raised else text
