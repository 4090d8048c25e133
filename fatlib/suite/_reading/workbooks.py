"""Step 1 for xlsx, ods and xls: each sheet's cells as their owner sees them.

The two XML formats are read here. python-calamine flattens a raised 7 in 10⁷ to 107, and takes
a script's placeholder for a formula's result. openpyxl does too, and reads no Strict xlsx.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse, parse

from fatlib import InputError
from fatlib.suite._reading import grid
from fatlib.suite._reading.numbers import Cell, Uncalculated, bare

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_CELLS = 3 * 10**7


@dataclass
class Sheet:
    name: str
    most: int
    cells: dict[int, list[Cell]] = field(default_factory=dict)  # by row, from 1
    hidden: set[int] = field(default_factory=set)
    struck: set[int] = field(default_factory=set)
    commented: set[int] = field(default_factory=set)
    size: int = 0

    @property
    def marks(self) -> dict[str, set[int]]:
        """Rows that their owner has set apart in a way that no cell's text shows."""
        return {
            "Hidden rows": self.hidden,
            "Rows that are struck through": self.struck,
            "Rows with a comment on a cell": self.commented,
        }

    @property
    def is_full(self) -> bool:
        return len(self.cells) > self.most + grid.MOST_TITLES or self.size > _MOST_CELLS

    @property
    def rows(self) -> list[grid.Row]:
        return sorted(self.cells.items())

    def put(self, row: int, column: int, cell: Cell) -> None:
        if cell != "":
            cells = self.cells.setdefault(row, [])
            self.size += max(column + 1 - len(cells), 0)
            cells += [""] * (column + 1 - len(cells))
            cells[column] = cell

    def merge(self, first: int, last: int, column: int) -> None:
        """A cell that is merged downward holds for each row. Across, it keeps its first column."""
        top = self.cells.get(first, [])
        for row in range(first + 1, min(last, first + self.most) + 1):
            if column < len(top) and row in self.cells:
                self.put(row, column, top[column])


def read(file: IO[bytes], most_rows: int) -> list[Sheet] | None:
    """The sheets that hold anything, or None if the file is no workbook."""
    file.seek(0)
    if (start := file.read(4)) not in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        return None
    too_large = (
        f"it unpacks to more than the limit of {grid.MOST_BYTES // 10**6} MB. Save it as CSV."
    )
    try:
        if start[:2] != b"PK":
            if file.seek(0, io.SEEK_END) > grid.MOST_BYTES:
                raise InputError(too_large)
            return [sheet for sheet in _xls(file, most_rows) if sheet.cells]
        with zipfile.ZipFile(file) as archive:
            if sum(item.file_size for item in archive.infolist()) > grid.MOST_BYTES:
                raise InputError(too_large)
            reader = _ods if "content.xml" in archive.namelist() else _xlsx
            return [sheet for sheet in reader(archive, most_rows) if sheet.cells]
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail in any way
        raise InputError(
            f"it is no readable xlsx, xls or ods file ({error}). If it is locked, unlock it; else "
            "save it again, or as CSV."
        ) from None


def _shown(number: float, form: str) -> Cell:
    """A number with what its format adds: a mark such as >, or a unit. A date is text."""
    form = re.sub(r"\[[^\]hms]*\]|\[\w{3,}\]|[_*].", "", form.split(";")[0])
    if re.search(r"[dyh]|:ss", re.sub(r'"[^"]*"|\\.|general', "", form.lower())):
        return "(a date or time)"
    before, after = re.sub(r"(?i)general|[#0?][#0?,. ]*(E[-+]0+)?", "\0", form).partition("\0")[::2]
    digits = f"{number:.0f}" if number % 1 == 0 else f"{number:.15e}"
    text = re.sub(r'["\\\0]', "", f"{before}{digits} {after}").strip()
    return text if (before or after) and any(bare(text)[1:]) else number


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _get(element: Element, name: str, default: str = "") -> str:
    return next((v for k, v in element.items() if k.rpartition("}")[2] == name), default)


def _xlsx(archive: zipfile.ZipFile, most_rows: int) -> Iterator[Sheet]:
    def links(part: str) -> dict[str, str]:
        """The parts that it points to, by their id and by their kind."""
        folder, name = posixpath.split(part)
        return {
            key: posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            for link in parse(
                archive.open(posixpath.join(folder, "_rels", f"{name}.rels"))
            ).getroot()
            for key in (link.attrib["Id"], posixpath.basename(link.attrib["Type"]))
        }

    main = links("")["officeDocument"]
    book, parts = parse(archive.open(main)), links(main)
    texts, forms, struck = [], [""], set()
    if "sharedStrings" in parts:
        texts = [_rich(item) for item in parse(archive.open(parts["sharedStrings"])).getroot()]
    if "styles" in parts:
        styles = parse(archive.open(parts["styles"]))
        codes = {str(i): "d" for i in (*range(14, 23), 45, 46, 47)}  # the built-in dates
        codes |= {
            f.attrib["numFmtId"]: f.attrib["formatCode"] for f in styles.iterfind("*/{*}numFmt")
        }
        forms = [
            codes.get(xf.get("numFmtId", ""), "") for xf in styles.iterfind("{*}cellXfs/{*}xf")
        ]
        fonts = [font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font")]
        lined = {
            str(i)
            for i, f in enumerate(fonts)
            if f is not None and f.get("val") not in ("0", "false")
        }
        formats = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        struck = {str(i) for i, xf in formats if xf.get("fontId") in lined}
    is_stale = any(c.get("fullCalcOnLoad") in ("1", "true") for c in book.iterfind("{*}calcPr"))
    for entry in book.iterfind("{*}sheets/{*}sheet"):
        sheet = Sheet(entry.attrib["name"], most_rows)
        part = parts[_get(entry, "id")]
        _xlsx_sheet(archive.open(part), sheet, texts, forms or [""], struck, is_stale)
        with suppress(KeyError):  # most sheets have no comments
            notes = parse(archive.open(links(part)["comments"])).iterfind("*/{*}comment")
            sheet.commented = {_address(note.attrib["ref"])[0] for note in notes}
        yield sheet


def _xlsx_sheet(
    source: IO[bytes],
    sheet: Sheet,
    texts: list[str],
    forms: list[str],
    struck: set[str],
    is_stale: bool,
) -> None:
    row, merges, formulas = 0, [], []
    for _, element in iterparse(source):
        if element.tag.endswith("}mergeCell"):
            merges.append(list(map(_address, element.attrib["ref"].split(":"))))
        elif element.tag.endswith("}row"):
            row, column = int(element.get("r", row + 1)), -1
            if element.get("hidden") in ("1", "true"):
                sheet.hidden.add(row)
            for c in element:
                column = _address(c.attrib["r"])[1] if "r" in c.attrib else column + 1
                inside, kind = {_tag(child): child for child in c}, c.get("t", "n")
                stored = inside["v"].text or "" if "v" in inside else ""
                cell: Cell = _rich(inside["is"]) if "is" in inside else stored.strip()
                if stored and kind in ("s", "b"):
                    cell = texts[int(stored)] if kind == "s" else str(stored == "1")
                elif stored and kind == "n":
                    form = forms[int(c.get("s", 0))]
                    cell = _shown(float(stored), form) if form else float(stored)
                if cell != "" and c.get("s") in struck:
                    sheet.struck.add(row)
                if "f" in inside:
                    formulas.append(
                        (row, column, inside["f"].text, stored or "text" * (kind == "str"))
                    )
                sheet.put(row, column, cell)
            element.clear()
            if sheet.is_full:
                return
    # A script stores no result, or 0 for every formula and a request to calculate on opening.
    are_placeholders = is_stale and all(stored in ("0", "") for *_, stored in formulas)
    for row, column, formula, stored in formulas:
        if are_placeholders or not stored:
            sheet.put(row, column, Uncalculated(f"={formula or ''}"))
    for first, *_, last in (ends for ends in merges if len(ends) > 1):
        sheet.merge(first[0], last[0], first[1])


def _address(name: str) -> tuple[int, int]:
    letters, column = name.rstrip("0123456789"), 0
    for letter in letters:
        column = 26 * column + ord(letter) - 64
    if len(letters) > 3:
        raise ValueError(f"no cell is called {name[:20]}")
    return int(name[len(letters) :]), column - 1


def _rich(item: Element) -> str:
    runs = []
    for run in item:
        if _tag(run) in ("t", "r"):
            text = run.findtext("{*}t", "") if _tag(run) == "r" else run.text or ""
            is_raised = run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
            runs.append(text.translate(_RAISED) if is_raised else text)
    text = re.sub(r"_x(00[01][\dA-Fa-f]|005[Ff])_", lambda m: chr(int(m[1], 16)), "".join(runs))
    return " ".join(text.split()) if re.search("[\r\n]", text) else text.strip()


def _ods(archive: zipfile.ZipFile, most_rows: int) -> Iterator[Sheet]:
    raised: set[str] = set()  # the styles of raised text
    forms: dict[str, str] = {}  # by the name of a number's style, and of a cell's
    for _, element in (
        iterparse(archive.open("styles.xml")) if "styles.xml" in archive.namelist() else ()
    ):
        _ods_style(element, raised, forms)
    sheet, row, merges, defaults = Sheet("", most_rows), 1, [], list[str]()
    for _, element in iterparse(archive.open("content.xml")):
        if (tag := _tag(element)) == "table-column":
            repeats = min(int(_get(element, "number-columns-repeated", "1")), 16384 - len(defaults))
            defaults += [_get(element, "default-cell-style-name")] * repeats
        elif tag == "table-row":
            column, repeats = 0, int(_get(element, "number-rows-repeated", "1"))
            for c in element:
                width = int(_get(c, "number-columns-repeated", "1"))
                style = _get(c, "style-name") or "".join(defaults[column : column + 1])
                cell = _ods_cell(c, raised, forms.get(style, ""))
                for i in range(repeats * width if cell != "" and column + width <= 16384 else 0):
                    if sheet.is_full:
                        break
                    sheet.put(row + i // width, column + i % width, cell)
                if (span := int(_get(c, "number-rows-spanned", "1"))) > 1:
                    merges.append((row, row + span - 1, column))
                column += width
            if _get(element, "visibility", "visible") != "visible":
                sheet.hidden.update(range(row, row + min(repeats, most_rows, 10**6)))
            row += repeats
            element.clear()
        elif tag == "table":
            sheet.name = _get(element, "name")
            for merge in merges:
                sheet.merge(*merge)
            yield sheet
            sheet, row, merges, defaults = Sheet("", most_rows), 1, [], []
        else:
            _ods_style(element, raised, forms)


def _ods_style(element: Element, raised: set[str], forms: dict[str, str]) -> None:
    if _tag(element) == "number-style":
        parts = (
            f'"{e.text or ""}"' if _tag(e) == "text" else "0" * (_tag(e) != "map") for e in element
        )
        forms[_get(element, "name")] = "".join(parts)
    elif _tag(element) == "style":
        forms[_get(element, "name")] = forms.get(_get(element, "data-style-name"), "")
        if any(re.match("super|[1-9]", _get(e, "text-position")) for e in element):
            raised.add(_get(element, "name"))


def _ods_cell(c: Element, raised: set[str], form: str) -> Cell:
    def text(element: Element) -> str:
        inner = (element.text or "") + "".join(text(e) + (e.tail or "") for e in element)
        inner = " " if _tag(element) in ("s", "tab", "line-break") else inner
        return inner.translate(_RAISED) if _get(element, "style-name") in raised else inner

    kind, lines = _get(c, "value-type"), c.findall("{*}p")
    if kind in ("float", "percentage", "currency") and not "".join(map(text, lines)).startswith(
        "#"
    ):
        return _shown(float(_get(c, "value")), form)
    if _get(c, "formula") and not (kind or lines):
        return Uncalculated(_get(c, "formula").removeprefix("of:"))
    return _get(c, "boolean-value") or " ".join(map(text, lines)).strip()


def _xls(file: IO[bytes], most_rows: int) -> Iterator[Sheet]:
    import xlrd

    file.seek(0)
    book = xlrd.open_workbook(
        file_contents=file.read(), formatting_info=True, logfile=io.StringIO()
    )
    for source in book.sheets():
        sheet = Sheet(source.name, most_rows)
        sheet.hidden = {row + 1 for row, about in source.rowinfo_map.items() if about.hidden}
        for row in range(source.nrows):
            for column, c in enumerate(source.row(row)):
                cell: Any = c.value
                if c.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    form = book.format_map.get(book.xf_list[c.xf_index].format_key)
                    cell = _shown(float(cell), form.format_str or "" if form else "")
                elif c.ctype in (xlrd.XL_CELL_BOOLEAN, xlrd.XL_CELL_ERROR):
                    cell = str(bool(cell)) if c.ctype == xlrd.XL_CELL_BOOLEAN else "#VALUE!"
                else:
                    runs = source.rich_text_runlist_map.get((row, column), [])
                    for (start, font), (end, _) in zip(
                        runs, [*runs[1:], (len(cell), 0)], strict=False
                    ):
                        if book.font_list[font].escapement == 1:
                            cell = cell[:start] + cell[start:end].translate(_RAISED) + cell[end:]
                    cell = " ".join(cell.split())
                sheet.put(row + 1, column, cell)
        for first, last, column, _ in source.merged_cells:
            sheet.merge(first + 1, last, column)
        yield sheet
