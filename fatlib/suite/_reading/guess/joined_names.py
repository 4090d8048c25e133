"""One name a column, from a header of several rows."""

import re
from itertools import zip_longest

from fatlib.suite._reading.terms import names
from fatlib.suite._reading.terms.kinds import Kind


def joined(
    parts: list[list[str]], upper: list[str], kind: Kind
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The names, and what stands over each. A blank goes on from its left, as a merged cell does.

    ``parts`` are the row of names and the rows below it, and ``upper`` is the row above.
    """
    is_title = not any(upper[1:])
    found: list[str] = []
    over = [""]
    spanning = ""
    for above, first, *below in zip_longest(upper, *parts, fillvalue=""):
        lower = [cell.strip("[]()") for cell in dict.fromkeys(below) if cell not in ("", first)]
        spanning = first or _carried_on(spanning, lower, kind)
        first, *lower = [spanning, *lower] if spanning else lower or [""]
        over.append(above or (over[-1] if first else ""))
        name = " ".join([first, *(f"[{cell}]" for cell in lower)])
        begins_it = not is_title and over[-1] != first and _is_known(f"{over[-1]} {name}", kind)
        found.append(f"{over[-1]} {name}".strip() if begins_it else name)
    return tuple(found), tuple(over[1:])


def _carried_on(name: str, lower: list[str], kind: Kind) -> str:
    """The name on the left, if it makes sense with what stands below the blank."""
    return name if lower and _is_known(f"{name} {lower[0]}", kind) else ""


def _is_known(name: str, kind: Kind) -> bool:
    stem = re.sub(r"(?i)\b((specimen|sample|test) )?\d\b", "", name)
    return any(names.read(stem, role).is_clear for role in (*kind.roles, "mean", "minimum"))
