"""WebPlotDigitizer's files: a project, the CSV of all data sets, and the CSV of one."""

import json
import re
import tarfile
from collections.abc import Sequence
from itertools import groupby
from typing import IO, Any

from fatlib.suite._reading import limits
from fatlib.suite._reading.cells.types import Row, at, text
from fatlib.suite._reading.digitised.export import (
    Calibration,
    DataSet,
    Export,
    number,
    point,
    trimmed,
)
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Refusal

TOOL = "WebPlotDigitizer"

_START = 10_000  # bytes that tell the format
_KEYS = (b'"wpd"', b'"axesColl"', b'"datasetColl"')
_TAR = slice(257, 262)  # where an archive has the word "ustar"


def project(file: IO[bytes]) -> Export | None:
    """A project of version 3 or later, as JSON or in its .tar. None if the file is neither."""
    file.seek(0)
    start = file.read(_START)
    is_json = start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")
    if not (start[_TAR] == b"ustar" or (is_json and any(key in start for key in _KEYS))):
        return None
    file.seek(0)
    try:
        content = json.loads(file.read() if is_json else _from_archive(file))
        sets = _of_version_3(content["wpd"]) if "wpd" in content else _of_version_4(content)
    except Refusal:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, tarfile.TarError):
        raise Refusal(say("damaged_project", tool=TOOL)) from None
    return Export(TOOL, sets)


def _from_archive(file: IO[bytes]) -> bytes:
    with tarfile.open(fileobj=file, mode="r:") as archive:
        for member in archive:
            if member.name.rpartition("/")[2] == "wpd.json" and member.size <= limits.MOST_BYTES:
                return (archive.extractfile(member) or file).read(member.size)
    raise Refusal(say("other_format", format="a tar archive"))


def _of_version_3(content: Any) -> list[DataSet]:
    axes = {"type": content.get("axesType"), "calibrationPoints": content.get("calibration")}
    axes |= content.get("axesParameters") or {}
    return [_data_set(each, axes) for each in content["dataSeries"] if each["data"]]


def _of_version_4(content: Any) -> list[DataSet]:
    axes = {each["name"]: each for each in content["axesColl"]}
    filled = (each for each in content["datasetColl"] if each["data"])
    return [_data_set(each, axes.get(each.get("axesName"), {})) for each in filled]


def _data_set(content: Any, axes: Any) -> DataSet:
    name = str(content["name"])
    if axes.get("type") != "XYAxes" or not all("value" in each for each in content["data"]):
        raise Refusal(say("not_calibrated", name=name[:60]))
    points = [point(*map(str, each["value"][:2])) for each in content["data"]]
    if None in points:
        raise Refusal(say("not_calibrated", name=name[:60]))
    return DataSet(name, list(filter(None, points)), _calibration(axes))


def _calibration(axes: Any) -> tuple[Calibration, ...]:
    """The first two marks lie on the X axis, and the last two on the Y axis."""
    marks = axes.get("calibrationPoints") or []
    keys = ("dx", "dx", "dy", "dy")
    values = [number(str(mark[key]).strip()) for mark, key in zip(marks, keys, strict=False)]
    match values:
        case [float(x0), float(x1), float(y0), float(y1)]:
            x = Calibration((x0, x1), bool(axes.get("isLogX")))
            return x, Calibration((y0, y1), bool(axes.get("isLogY")))
    return ()


def all_sets(rows: Sequence[Row]) -> Export | None:
    """A row of names, a row of X, Y, X, Y, and then a pair of columns for each data set."""
    is_titled = [_is_x_and_y(row) for row in rows[:2]]
    if True not in is_titled:
        return None
    place = is_titled.index(True)
    names = rows[0][1] if place else []
    width, data = len(trimmed(rows[place][1])), [cells for _, cells in rows[place + 1 :]]
    if any(len(trimmed(cells)) > width for cells in data):
        return None
    titles = _names(list(map(text, names)), width // 2)
    sets = []
    for i in range(0, width, 2):
        pairs = [(at(cells, i), at(cells, i + 1)) for cells in data]
        points = [point(*pair) for pair in pairs if pair != ("", "")]
        if None in points:
            return None
        sets.append(DataSet(titles[i // 2], list(filter(None, points))))
    return Export(TOOL, sets)


def _names(cells: list[str], count: int) -> list[str]:
    """Each name is followed by a blank or by itself. A comma in a name is not quoted."""
    cells = cells + [""] * (2 * count - len(cells))
    first, second = cells[: 2 * count : 2], cells[1 : 2 * count : 2]
    is_paired = all(b in ("", a) for a, b in zip(first, second, strict=True))
    if is_paired and not any(cells[2 * count :]):
        return first
    names = [",".join(pieces) for is_name, pieces in groupby(cells, bool) if is_name]
    if len(names) != count:
        raise Refusal(say("names_out_of_step"))
    return [re.sub(r",(?!\d)|(?<!\d),", ", ", name) for name in names]


def _is_x_and_y(row: Row) -> bool:
    titles = [text(cell).upper() for cell in trimmed(row[1])]
    return titles == ["X", "Y"] * (len(titles) // 2)


def one_set(rows: Sequence[Row]) -> Export | None:
    """Two numbers a line, and nothing else."""
    lines = [trimmed(cells) for _, cells in rows]
    points = [point(*cells) if len(cells) == 2 else None for cells in lines]
    if not points or None in points:
        return None
    return Export(TOOL, [DataSet("", list(filter(None, points)))])
