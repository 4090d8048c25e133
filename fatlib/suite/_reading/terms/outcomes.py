"""What a cell or a header says about whether a test failed."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from fatlib.suite._reading.cells.types import Cell, text
from fatlib.suite._reading.terms.spelling import words
from fatlib.suite._reading.terms.vocabulary import OUTCOMES

YES, NO, STOPPED = OUTCOMES["yes"], OUTCOMES["no"], OUTCOMES["stopped"]
# Short signs mean something only beside their partner. In each pair, a failure comes first.
FAILED_OR_NOT = [("x", "o"), ("×", "○"), ("f", "nf"), ("r", "nr"), ("fail", "pass")]

_NOT_FAILED = re.compile(f"({'|'.join(OUTCOMES['not'])})({'|'.join(OUTCOMES['failure'])})")


@lru_cache(maxsize=4096)
def key(cell: Cell) -> str:
    """The cell in the one spelling under which it is looked up."""
    plain = re.sub(r"^([01])(?:[.,]0*)?(?:[eE][-+]?0+)?$", r"\1", text(cell))
    if re.match(r"[-+.]?\d", plain):
        return plain
    every = words(plain)
    telling = "".join(w for w in every if w not in OUTCOMES["idle"] and not w[0].isdigit())
    if is_runout(telling) is not None:  # as in "test stopped at 2e6 cycles"
        return telling
    return "".join(every) or plain.strip("-–")


def is_runout(word: str) -> bool | None:
    """None if it tells no outcome. "No failure", in any language, is a run-out."""
    if word in OUTCOMES["runout"] or word in STOPPED or _NOT_FAILED.fullmatch(word):
        return True
    return False if word in OUTCOMES["failure"] else None


def mentions_a_runout(cell: Cell) -> bool:
    parts = words(text(cell))
    runs = ("".join(parts[i : i + n]) for n in (1, 2, 3, 4) for i in range(len(parts)))
    return any(is_runout(run) and run not in STOPPED for run in runs)


def are_in_words(cells: Sequence[Cell]) -> bool:
    """Whether a column tells outcomes by its cells alone, whatever its header says."""
    distinct = {cell for cell in cells if _may_be_a_word(cell)}
    keys = set(map(key, distinct)) - {""}
    if keys and all(is_runout(word) is not None for word in keys):
        return True
    if keys in map(set, FAILED_OR_NOT):
        return True
    return any(is_runout(key(cell)) or mentions_a_runout(cell) for cell in distinct)


def _may_be_a_word(cell: Cell) -> bool:
    """A cell that ends in a digit is a number or a label, unless it is like "stopped at 2e6"."""
    return isinstance(cell, str) and (
        not cell[-1:].isdigit() or (" " in cell and key(cell).isalpha())
    )


def is_two_valued(cells: Sequence[Cell]) -> bool:
    """Whether it holds only 0 and 1, yes and no, or the like."""
    return all(key(cell) in YES or key(cell) in NO or not key(cell) for cell in cells) and any(
        map(key, cells)
    )


def by_legend(header: str, role: str) -> str:
    """The role of a column, given any legend in its header, as in "Status (1 = run-out)".

    A legend that is not understood gives "outcome", so that the user is asked.
    """
    legend = re.sub(r"0 ?[/|-] ?1|1 ?[/|-] ?0", "", header)
    if not re.search(r"\b[01]\b", legend):
        return role
    found = set()
    for digit, word in _entries(legend):
        lasted = is_runout(word)
        if word in YES | NO and role != "outcome":
            lasted = (word in YES) == (role == "runout")
        if lasted is not None:
            found.add("runout" if lasted == (digit == "1") else "failed")
    return found.pop() if len(found) == 1 else "outcome"


def _entries(legend: str) -> list[tuple[str, str]]:
    """Each digit with its word, from "(1 = failure, ...)" or "(failure = 1, ...)"."""
    parts = re.split(r"\b([01])\b", re.split(r"[\[(]", legend, maxsplit=1)[-1])
    has_digits_first = not parts[0].strip(" :") or "(" not in legend
    texts = parts[2::2] if has_digits_first else parts[:-1:2]
    return list(zip(parts[1::2], map(key, texts), strict=True))


def says_runout(sentence: str) -> bool:
    """Whether a footnote says so, as "specimen did not fail" does. "Not a run-out" does not."""
    if is_runout(key(sentence)):
        return True
    parts = words(sentence)
    denied = (b for a, b in pairwise(w for w in parts if w != "a") if a in OUTCOMES["not"])
    has_failed = any(word in OUTCOMES["failure"] for word in parts) and not _denies_failure(parts)
    return (
        mentions_a_runout(sentence)
        and not has_failed
        and not any(w.startswith("run") for w in denied)
    )


def _denies_failure(parts: list[str]) -> bool:
    return any(_NOT_FAILED.fullmatch(a + b) for a, b in pairwise(parts))
