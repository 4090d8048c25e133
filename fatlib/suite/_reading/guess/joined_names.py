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
    found, over, spanning = [], [""], ""
    for above, first, *below in zip_longest(upper, *parts, fillvalue=""):
        lower = [cell.strip("[]()") for cell in dict.fromkeys(below) if cell not in ("", first)]
        spanning = first or _carried_on(spanning, lower, kind)
        cells = [spanning, *lower] if spanning else lower
        over.append(above or (over[-1] if cells else ""))
        found.append(_name(cells or [""], "" if is_title else over[-1], kind))
    return tuple(found), tuple(over[1:])


def _name(cells: list[str], above: str, kind: Kind) -> str:
    """What stands above a name begins it, if the two make a known name together."""
    name = " ".join([cells[0], *(f"[{cell}]" for cell in cells[1:])])
    longer = f"{above} {name}".strip()
    return longer if above and above != cells[0] and _is_known(longer, kind) else name


def _carried_on(name: str, lower: list[str], kind: Kind) -> str:
    """The name on the left, if it makes sense with what stands below the blank."""
    return name if lower and _is_known(f"{name} {lower[0]}", kind) else ""


def _is_known(name: str, kind: Kind) -> bool:
    stem = re.sub(r"(?i)\b((specimen|sample|test) )?\d\b", "", name)
    return any(names.read(stem, role).is_clear for role in (*kind.roles, "mean", "minimum"))
