"""A user's table as it was read: handed to the notebook, and kept beside it so that it reruns."""

import hashlib
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from fatlib.suite._ledger.stored import csv_blocks, read_stored, write_json
from fatlib.suite._reading import Options, Reading, read

STEM = "as-read"
MOST_ROWS = 10**6  # of a table that is worth copying


def keep(reading: Reading, options: Options, folder: Path, prefix: str = "") -> Path:
    """Write the table, with a JSON file of all that a table cannot say. Returns the table's path.

    A longer table than ``MOST_ROWS`` goes into a NumPy file, which is quick and for one run only.
    """
    table = folder / f"{prefix}{STEM}.{'csv' if len(reading) <= MOST_ROWS else 'npy'}"
    columns = reading.columns
    about = {name: value for name, value in vars(reading).items() if name != "columns"}
    about["titles"] = [title for title in reading.titles if "Origin: " in title]
    folder.mkdir(parents=True, exist_ok=True)
    if table.suffix == ".csv":
        titles = {reading.title(name): values for name, values in columns.items()}
        with table.open("w", encoding="utf-8", newline="\n") as file:
            file.writelines(csv_blocks(titles, exact=True))
    else:
        with table.open("wb") as binary:
            for values in columns.values():
                np.save(binary, values)
    stored = {
        "reading": about,
        "options": asdict(options),
        "types": {name: str(values.dtype) for name, values in columns.items()},
        "text": {name: v.tolist() for name, v in columns.items() if v.dtype == object},
        "sha256": _digest(table),
    }
    write_json(table.with_suffix(".json"), stored)
    return table


def is_kept(file: Path) -> bool:
    return file.stem.endswith(STEM) and file.exists() and file.with_suffix(".json").exists()


def reopen(kind: str, file: Path, options: Options) -> Reading:
    """A table that was kept, exactly as it was. Any other file goes through the reader."""
    if not is_kept(file):
        return read(kind, file, options)
    stored = read_stored(file.with_suffix(".json"))
    new = {n: v for n, v in asdict(options).items() if v and v != stored["options"].get(n)}
    if new or _digest(file) != stored["sha256"]:
        reading = read(kind, file, Options(**new))
        reading = replace(reading, is_in_order=stored["reading"]["is_in_order"])
        note = f"{file.name} or its options were edited since {stored['reading']['name']} was read."
        return replace(reading, notes=[note, *reading.notes])
    numeric = [name for name in stored["types"] if name not in stored["text"]]
    if file.suffix == ".npy":
        with file.open("rb") as binary:
            arrays = [np.load(binary) for _ in numeric]
    else:
        places = [list(stored["types"]).index(name) for name in numeric]
        # NumPy reads each number back exactly. Some versions of pandas miss the last digit.
        numbers = np.loadtxt(
            file,
            delimiter=",",
            quotechar='"',
            comments=None,
            skiprows=1,
            usecols=places,
            ndmin=2,
            encoding="utf-8",
        )
        arrays = [column.copy() for column in numbers.T]
    values = dict(zip(numeric, arrays, strict=True)) | stored["text"]
    columns = {name: np.asarray(values[name], dtype) for name, dtype in stored["types"].items()}
    return Reading(columns, **stored["reading"])


def _digest(table: Path) -> str:
    return hashlib.sha256(table.read_bytes()).hexdigest() if table.suffix == ".csv" else ""
