"""Writing text so that it stays text, and files so that they are the same on every system."""

import csv
import io
import json
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from fatlib import InputError
from fatlib._numerals import is_number

FORMAT = 1  # of every stored file that carries a "format" key


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """CSV in which no text can start a spreadsheet formula."""

    def inert(cell: object) -> object:
        risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if risky and not is_number(str(cell)) else cell

    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows([inert(c) for c in row] for row in rows)
    return buffer.getvalue()


def csv_blocks(columns: Mapping[Any, Any], exact: bool = False) -> Iterator[str]:
    """Arrays as CSV, a block at a time. Twelve digits hide the last bits of binary arithmetic."""

    def text(cell: Any) -> str:
        if isinstance(cell, str):
            return cell
        return repr(float(cell)).removesuffix(".0") if exact else f"{cell:.12g}"

    yield csv_text([list(columns)])
    arrays, constant = list(columns.values()), []
    last = arrays[-1]
    if len(arrays) > 1 and last.dtype == object and len(last) and (last == last[0]).all():
        # A last column with one text, such as a unit, leaves the numbers their quick path.
        arrays, constant = arrays[:-1], [text(last[0])]
    tail = csv_text([["", *constant]]) if constant else "\n"
    for start in range(0, len(arrays[0]), 50_000):
        rows = zip(*(array[start : start + 50_000].tolist() for array in arrays), strict=True)
        if any(array.dtype == object for array in arrays):
            yield csv_text([*map(text, row), *constant] for row in rows)
        elif exact:
            yield "".join(",".join(map(text, row)) + tail for row in rows)
        else:
            yield "".join(
                map((",".join(["%.12g"] * len(arrays)) + tail.replace("%", "%%")).__mod__, rows)
            )


def read_csv(path: Path) -> list[list[str]]:
    """One of the suite's own tables, as text. A spreadsheet may have saved it last."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = [[cell.strip() for cell in row] for row in csv.reader(file)]
    except (OSError, UnicodeDecodeError) as error:
        raise InputError(f"Cannot read {path}: {error}. It must be a UTF-8 CSV file.") from None
    rows = [row for row in rows if any(row)]
    if not rows or len(rows[0]) < 2:
        raise InputError(f"{path} needs a header and two columns or more, separated by commas.")
    for row in rows:
        if len(row) != len(rows[0]):
            raise InputError(f"{path}: the row {row} needs {len(rows[0])} cells, like the header.")
    return rows


def write_text(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n", errors="backslashreplace")


def write_json(path: Path, content: dict[str, Any]) -> None:
    stamped = {"format": FORMAT, **content}
    write_text(path, json.dumps(stamped, indent=1, ensure_ascii=False, allow_nan=False) + "\n")


def read_stored(path: Path) -> dict[str, Any]:
    """A JSON or TOML file of ours, in a format that this release knows."""
    parse = tomllib.loads if path.suffix == ".toml" else json.loads
    try:
        content: dict[str, Any] = parse(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {error}. Correct or restore the file.") from None
    found = content.pop("format", None) if isinstance(content, dict) else None
    if found != FORMAT:
        raise InputError(
            f"{path} has format {found!r}, and this release reads format {FORMAT}. Upgrade "
            f"fatlib. If you wrote the file yourself, start it with: format = {FORMAT}"
        )
    return content
