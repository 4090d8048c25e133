"""The roles that the user gives with --columns."""

import re
from dataclasses import replace

from fatlib import InputError
from fatlib.suite._reading.table import Table, key
from fatlib.suite._reading.vocabulary import Kind


def _words(kind: Kind) -> dict[str, str]:
    """What --columns calls each role."""
    own = {role: role for role in kind.roles if role not in ("outcome", "specimens")}
    own |= {title: role for title, role in kind.titles if title.isalpha() and len(title) > 1}
    own |= {"c": "constant"} if "constant" in own else {}
    own |= {"series": "group"} if "group" in own else {}
    if kind.has_outcomes:
        own["count"] = "specimens"
    elif kind.is_history:
        own["stress"] = "sigma"
    elif own.pop("repeats", None):
        own |= {"count": "repeats", "range": "stress", "amplitude": "stress"}
    return own | {"skip": "skip"}


def words_used(text: str) -> set[str]:
    return set(re.findall(r"(?:^|,)\s*(\w+)\s*(?==|,|$)", text.lower()))


def _pairs(text: str, kind: Kind) -> list[tuple[str, str]]:
    """Each role of --columns, with the column that it names; with none if they go in order."""
    words = _words(kind)
    cut = rf"(?i),(?=\s*(?:{'|'.join(words)})\s*=)" if "=" in text else ","
    pairs = [part.partition("=")[::2] for part in re.split(cut, text) if text]
    for word, name in pairs:
        if word.strip().lower() not in words or bool(name.strip()) != ("=" in text):
            raise InputError(
                f"--columns takes {', '.join(words)}, each as ROLE=COLUMN or all in the file's "
                f"order; not {word!r}."
            )
    return [(words[word.strip().lower()], name.strip()) for word, name in pairs]


def with_aliases(kind: Kind, text: str) -> Kind:
    """The names in --columns help to find the header."""
    return replace(kind, aliases=frozenset(key(name) for _, name in _pairs(text, kind) if name))


def given(text: str, table: Table, kind: Kind) -> Table:
    """With the roles of --columns. In order, columns that are wholly blank need no name."""
    pairs = _pairs(text, kind)
    if kind.aliases or not pairs:
        found = [(i, role) for role, name in pairs for i in table.locate(name)]
        if len(dict(found)) < len(set(found)):
            raise InputError("--columns gives one column two roles. Give it one.")
        return replace(table, given=_titled(table, kind, dict(found)) | dict(found))
    roles = [role for role, _ in pairs]
    if missing := [role for role in kind.numbers if role not in roles]:
        raise InputError(f"--columns must also name {' and '.join(missing)}.")
    # The last column of a history's cycles.csv needs no name, since older files do not have it.
    but_the_unit = [i for i in table.filled if i < table.width - 1 or table.name(i) != "unit"]
    for places in (list(range(table.width)), table.filled, but_the_unit):
        places = [i for i in places if table.origin.get(i) != []]
        if len(places) == len(roles):
            return replace(table, given=dict(zip(places, roles, strict=True)))
    raise InputError(
        f"--columns has {len(roles)} names, and the file {len(table.filled)} columns: "
        f"{table.listing()}. Name each, with skip for one to leave out, or give only those that "
        "matter, as ROLE=COLUMN."
    )


def _titled(table: Table, kind: Kind, taken: dict[int, str]) -> dict[int, str]:
    """Each column with one of the kind's own titles, unless another is named for its role too."""
    named = {i: table.role(i, kind) for i in table.filled} | taken
    roles = list(named.values())
    return {i: r for i, r in named.items() if kind.titled(table.name(i)) and roles.count(r) == 1}
