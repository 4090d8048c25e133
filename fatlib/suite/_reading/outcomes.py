"""Which tests are run-outs, from all the ways in which people mark them."""

import re
from functools import lru_cache

from fatlib import InputError
from fatlib.suite._reading.numbers import Cell
from fatlib.suite._reading.vocabulary import OUTCOMES, words

_MARK = r" ?(?:\+|→|->|\(?(?:RO|DL|NR|run.?out)\)?)"
_MARKED = re.compile(rf"(?i)(?:>=?|≥) ?(.+?)(?:{_MARK})?|(.*\d){_MARK}")
_NOT_FAILED = re.compile(f"({'|'.join(OUTCOMES['not'])})({'|'.join(OUTCOMES['failure'])})")
# Short signs mean something only beside their partner.
_YES_NO = [("t", "f"), ("s", "n"), ("o", "n"), ("w", "f"), ("v", "f"), ("t", "n")]
_FAILED_RAN_OUT = [
    ("x", "o"),
    ("×", "○"),
    ("f", "nf"),
    ("r", "nr"),
    ("fail", "pass"),
]
# These could as well be batches or positions, so they need a header that names the outcome.
_INITIALS = [("f", "s"), ("f", "r"), ("b", "d")]
_IN_A_NAMED_COLUMN = {
    "f": False,
    "s": True,
    "c": True,
    "dl": True,
    "nr": True,
    "nf": True,
    "stopped": True,
}


def unmarked(cell: Cell) -> tuple[Cell, bool]:
    """A life without its mark, as in ">1e7", and whether it had one."""
    found = isinstance(cell, str) and len(cell) < 64 and _MARKED.fullmatch(cell)
    return (found[1] or found[2], True) if found else (cell, False)


@lru_cache(maxsize=4096)
def _key(cell: Cell) -> str:
    text = f"{cell:g}" if isinstance(cell, float) else re.sub(r"^([01])[.,]0*$", r"\1", cell)
    return text if re.match(r"[-+.]?\d", text) else "".join(words(text)) or text.strip("-–")


def _word(key: str) -> bool | None:
    """Whether a cell says run-out or failure. "No failure", in any language, is a run-out."""
    if key in OUTCOMES["runout"] or _NOT_FAILED.fullmatch(key):
        return True
    return False if key in OUTCOMES["failure"] else None


def _mentions_a_runout(cell: Cell) -> bool:
    parts = words(str(cell))
    return any(_word("".join(parts[i : i + n])) for n in (1, 2, 3, 4) for i in range(len(parts)))


def has_words(cells: list[Cell]) -> bool:
    """Whether a column that no header marks as the outcome tells it all the same."""
    distinct = {cell for cell in cells if isinstance(cell, str) and not cell[-1:].isdigit()}
    keys = set(map(_key, distinct)) - {""}
    is_all_words = bool(keys) and all(_word(key) is not None for key in keys)
    return (
        is_all_words
        or any(keys == set(pair) for pair in _FAILED_RAN_OUT)
        or any(_word(_key(c)) or _mentions_a_runout(c) for c in distinct)
    )


def is_two_valued(cells: list[Cell]) -> bool:
    allowed = OUTCOMES["yes"] | OUTCOMES["no"] | {""}
    return all(_key(cell) in allowed for cell in cells) and any(map(_key, cells))


def by_legend(header: str, role: str) -> str:
    """The role of a column, given any legend in its header, as in "Status (1 = run-out)".

    A legend that is not understood leaves it open, so that the user is asked.
    """
    if not re.search(r"\b[01]\b", legend := re.sub(r"0 ?[/|-] ?1|1 ?[/|-] ?0", "", header)):
        return role
    parts = re.split(r"\b([01])\b", re.split(r"[\[(]", legend, maxsplit=1)[-1])
    digits_first = not parts[0].strip(" :") or "(" not in legend
    texts = parts[2::2] if digits_first else parts[:-1:2]
    found = set()
    for digit, key in zip(parts[1::2], map(_key, texts), strict=True):
        is_runout = _word(key)
        if key in OUTCOMES["yes"] | OUTCOMES["no"] and role != "outcome":
            is_runout = (key in OUTCOMES["yes"]) == (role == "runout")
        if is_runout is not None:
            found.add("runout" if is_runout == (digit == "1") else "failed")
    return found.pop() if len(found) == 1 else "outcome"


def runouts(
    cells: list[Cell], rows: list[int], role: str, title: str, remedy: str, warnings: list[str]
) -> list[bool | None]:
    """Whether each test is a run-out; None where the column is silent.

    ``role`` is "runout" or "failed" if the header says what a yes means, "outcome" if it does not,
    and "" for a column of remarks.
    """
    keys = [_key(cell) for cell in cells]
    present = set(keys) - {""}
    yes, no = set(OUTCOMES["yes"]), set(OUTCOMES["no"])
    told = {key: _word(key) for key in present}
    if pair := next((pair for pair in _YES_NO if present == set(pair)), None):
        yes, no = {pair[0]}, {pair[1]}
    elif pair := next((pair for pair in _FAILED_RAN_OUT + _INITIALS if present == set(pair)), None):
        told = {pair[0]: False, pair[1]: True}
    elif role and present <= {"x", "*"} and present:  # ticks, and blanks for no
        yes, no, present = present, {""}, present | {""}
    elif role:
        told |= {key: _IN_A_NAMED_COLUMN[key] for key in present & set(_IN_A_NAMED_COLUMN)}
    if role == "outcome" and present & (yes | no):
        raise InputError(
            f"{title} holds {' and '.join(sorted(present - {''})[:4])}, and people mark a run-out "
            f"both ways round. {remedy}"
        )
    if role in ("runout", "failed"):
        told |= {key: (key in yes) == (role == "runout") for key in present & (yes | no)}
    # A blank says nothing where only run-outs are marked, or among remarks. Else it is a gap.
    may_be_blank = not role or (False not in told.values() and role != "failed")
    remarks = []
    for key, cell, row in zip(keys, cells, rows, strict=True):
        if told.get(key) is None and (key or not may_be_blank):
            if role or _mentions_a_runout(cell):
                what = f"holds {str(cell)[:40]!r}" if cell != "" else "is empty"
                raise InputError(
                    f"row {row}: {title} {what}, which does not say plainly whether the test "
                    "failed. Write failure or run-out there."
                )
            remarks.append(row)
    if not role and False in told.values() and "" in keys:
        remarks += [row for key, row in zip(keys, rows, strict=True) if not key]
    if remarks:
        warnings.append(
            f"In {title}, {len(remarks)} rows, from row {min(remarks)} on, name no outcome. They "
            "count as failures unless they are marked elsewhere."
        )
    return [told.get(key) for key in keys]
