"""Numbers as they are displayed and stored."""

from __future__ import annotations

import math
import re
from typing import Any

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def settled(value: float) -> float:
    """``value`` without its last digits, which differ between machines.

    A value that lies half way between two displayed numbers is then rounded the same way on all.
    """
    return float(f"{value:.10g}")


def to_digits(value: float, digits: int) -> float:
    """Rounded to so many significant digits, in the same way on every machine.

    >>> to_digits(250_000 * (1 - 1e-12), 1) == to_digits(250_000 * (1 + 1e-12), 1)
    True
    """
    return float(f"{settled(value):.{digits}g}")


def significant(value: float, digits: int = 4) -> str:
    """``value`` to so many significant digits; whole numbers keep all theirs up to 10⁹."""
    if not math.isfinite(value):
        return str(value)
    value = settled(value)
    if value == 0:
        return "0"
    exponent = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    if not -5 <= exponent < 9:
        return f"{value:.{digits - 1}e}"
    return f"{value:.{max(digits - 1 - exponent, 0)}f}"


def about(value: float, digits: int = 3) -> str:
    """Format a number for a sentence, rounded and with commas between its thousands.

    Parameters
    ----------
    value : float
        The number, in any unit.
    digits : int, default 3
        The number of significant digits to keep. Trailing zeros after the point are dropped.

    Returns
    -------
    str
        The rounded number. A very large or very small one is written with an exponent.

    Examples
    --------
    >>> from fatlib.suite import about
    >>> about(705_432.1), about(0.0005337), about(2.5e13)
    ('705,000', '0.000534', '2.5e+13')
    """
    short = to_digits(value, digits)
    return f"{short:,.12g}" if abs(short) < 1e12 else f"{short:g}".replace("inf", "∞")


def plain(value: Any) -> Any:
    """As JSON holds it: an unbounded end of an interval, or a missing value, is null."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
