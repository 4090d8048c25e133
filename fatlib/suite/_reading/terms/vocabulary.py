"""The words of ``vocabulary.toml``, folded as the words of a file are."""

import tomllib
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from fatlib.suite._reading.terms.spelling import fold

_FILE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Role:
    """The file's comments explain each field."""

    keys: frozenset[str]
    weak: frozenset[str]
    words: frozenset[str]
    unit: str
    least: str


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


def _role(keys: str, words: str = "", weak: str = "", unit: str = "", least: str = "") -> Role:
    return Role(_words(keys), _words(weak), _words(words), unit, least)


ROLES = {name: _role(**entry) for name, entry in _FILE["columns"].items()}
MEASURES = {name: _words(text) for name, text in _FILE["measures"].items()}
OUTCOMES = {name: _words(text) for name, text in _FILE["outcomes"].items()}
LISTS = {name: _words(text) for name, text in _FILE["lists"].items()}
PATTERNS: dict[str, str] = _FILE["patterns"]


def _synonyms() -> dict[str, str]:
    listed = {word: plain for plain, text in _FILE["synonyms"].items() for word in _words(text)}
    joined = {
        first + second: f"{listed.get(first, first)} {listed.get(second, second)}"
        for firsts, seconds in _FILE["compounds"]["pairs"]
        for first, second in product(_words(firsts), _words(seconds))
    }
    return joined | listed


SYNONYMS = _synonyms()
EVERY_WORD = frozenset(SYNONYMS).union(
    *(role.keys | role.weak | role.words for role in ROLES.values()), *MEASURES.values()
)
