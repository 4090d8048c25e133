"""Clock times and time stamps, as seconds.

An ``order`` tells how to read what is ambiguous: "d/m/y" or "m/d/y" for a date that ends in its
year, and "hh:mm" or "mm:ss" for a time of two fields. Any other time is read under "hh:mm:ss".
"""

import re
from contextlib import suppress
from datetime import date
from functools import lru_cache

import numpy as np

from fatlib._checks import Floats
from fatlib.suite._reading.cells.types import Cell

ORDERS = ("hh:mm:ss", "d/m/y", "m/d/y", "hh:mm", "mm:ss")

_HOUR, _DAY = 3600, 86_400
_STAMP = re.compile(
    r"(?:(?P<date>\d{1,4}[-./年]\d{1,2}[-./月]\d{1,4})(?:[T_]|日 *|,? +))?"
    r"(?P<first>\d{1,4}):(?P<second>\d\d)(?::(?P<third>\d\d))?(?:[.,:](?P<fraction>\d+))?"
    r" ?(?P<half>[AaPp][Mm])? ?(?:Z|UTC|(?P<zone>[-+]\d\d):?(?P<zone_minutes>\d\d))?"
)


def is_stamp(cell: Cell) -> bool:
    return isinstance(cell, str) and _STAMP.fullmatch(cell) is not None


def seconds(cell: Cell, order: str) -> float:
    """From a fixed start; NaN if it is no time, or none under this order."""
    stamp = _STAMP.fullmatch(cell) if isinstance(cell, str) else None
    if not stamp:
        return np.nan
    days = _days(stamp["date"], order) if stamp["date"] else 0
    return days * _DAY + _time_of_day(stamp, order) - _zone(stamp)


def _time_of_day(stamp: re.Match[str], order: str) -> float:
    first, second = int(stamp["first"]), int(stamp["second"])
    fraction = float(f"0.{stamp['fraction']}") if stamp["fraction"] else 0.0
    if stamp["half"]:
        first = first % 12 + (12 if stamp["half"].lower() == "pm" else 0)
    if stamp["third"] or stamp["date"] or stamp["half"] or order == "hh:mm":
        return 3600 * first + 60 * second + int(stamp["third"] or 0) + fraction
    return 60 * first + second + fraction if stamp["fraction"] or order == "mm:ss" else np.nan


def _zone(stamp: re.Match[str]) -> int:
    if not stamp["zone"]:
        return 0
    offset = 3600 * abs(int(stamp["zone"])) + 60 * int(stamp["zone_minutes"])
    return -offset if stamp["zone"].startswith("-") else offset


@lru_cache(maxsize=64)
def _days(text: str, order: str) -> float:
    first, second, third = map(int, re.split(r"\D", text))
    fields = {"d/m/y": (third, second, first), "m/d/y": (third, first, second)}
    year, month, day = (first, second, third) if first > 31 else fields.get(order, (0, 0, 0))
    try:
        return (date(year if year > 99 else 2000 + year, month, day) - date(2000, 1, 1)).days
    except ValueError:
        return np.nan


def elapsed(times: Floats) -> Floats:
    """Seconds since the first time. A clock that falls back by most of its dial has gone round."""
    dial = _HOUR if times.max() < _HOUR else _DAY
    steps = np.diff(times, prepend=times[:1])
    rounds = np.cumsum((steps < -dial / 2) & (times < dial))
    return np.round(times - times[0] + dial * rounds, 6)


def all_seconds(stamps: np.ndarray, order: str) -> Floats:
    """For many stamps, as bytes. Those of one minute differ only in the seconds at their end."""
    start, colon, end = np.char.rpartition(np.char.strip(stamps), b":").T
    minutes, places = np.unique(start, return_inverse=True)
    texts = [f"{minute.decode(errors='replace')}:00.0" for minute in minutes]
    if (np.char.count(minutes, b":") == 1).all() and colon.all():
        with suppress(ValueError):
            return np.array([seconds(t, order) for t in texts])[places] + end.astype(float)
    return np.array([seconds(stamp.decode(errors="replace").strip(), order) for stamp in stamps])
