"""A header between spaces, which do not show where a name ends or which cells are blank."""

import re

from fatlib.suite._reading.given import Given
from fatlib.suite._reading.terms import names, units
from fatlib.suite._reading.terms.kinds import Kind
from fatlib.suite._reading.terms.spelling import key

_LONGEST_NAME = 6  # words


def regrouped(tokens: list[str], width: int, given: Given) -> list[str]:
    """Names that were cut at their own spaces, put together until they match the data's width."""
    found = _with_their_units(tokens[1:] if tokens[0] in ("#", "%") else tokens, width)
    if len(found) > max(100, 2 * width):  # a line of prose
        return found
    _join_known(found, width, given)
    _join_unknown(found, width, given)
    return found


def _with_their_units(tokens: list[str], width: int) -> list[str]:
    found: list[str] = []
    for token in tokens:
        is_index = token.isdecimal() and len(tokens) > width  # as in "Life 1"
        if found and (is_index or _continues(found[-1], token)):
            found[-1] += f" {token}"
        else:
            found.append(token)
    return found


def _continues(name: str, token: str) -> bool:
    is_open = len(re.findall(r"[\[(]", name)) > len(re.findall(r"[\])]", name))
    return is_open or (token[:1] in "[(/" and name[:1] not in "[(")


def _is_known(name: str, given: Given) -> bool:
    is_of_the_mean = names.is_other_stress(name) and "mean" in given.kind.columns
    return bool(names.role_of(name, given.kind)) or is_of_the_mean or key(name) in given.names


def _join_known(found: list[str], width: int, given: Given) -> None:
    """Take the longest known name that starts at each word."""
    for start in range(len(found)):
        furthest = min(start + 1 + len(found) - width, len(found), start + _LONGEST_NAME)
        for end in range(furthest, start + 1, -1):
            if _is_known(name := " ".join(found[start:end]), given):
                found[start:end] = [name]
                break


def _join_unknown(found: list[str], width: int, given: Given) -> None:
    """Then join neighbours that are both unknown."""
    for i in range(len(found) - 1, 0, -1):
        if len(found) > width and not any(_is_known(name, given) for name in found[i - 1 : i + 1]):
            found[i - 1 : i + 1] = [" ".join(found[i - 1 : i + 1])]


def under_their_names(row: list[str], header: list[str], kind: Kind) -> list[str]:
    """A row of units with blanks. A unit suits only the column of its quantity."""
    roles = {i: role for i, name in enumerate(header) if (role := names.role_of(name, kind))}
    placed = [""] * len(header)
    for unit in filter(units.is_unit, row):
        suited = [i for i, role in roles.items() if names.read(f"x {unit}", role).unit]
        if len(suited) != 1:
            return row
        placed[suited[0]] = unit
    return placed if any(placed) else row
