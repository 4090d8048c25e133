"""Units, as ``units.toml`` lists them."""

import tomllib
from dataclasses import dataclass, replace
from pathlib import Path

from fatlib.suite._reading.terms.spelling import words
from fatlib.suite._reading.terms.vocabulary import SYNONYMS

NO_UNIT = "file units"


@dataclass(frozen=True)
class Unit:
    """How to bring a column's values into the unit ``name``: undo ``log``, then apply ``factor``.

    ``stands_for`` is "load" or "strain" for a unit that is kept in place of MPa. ``clock`` is the
    order of the fields in a column of clock times.
    """

    name: str
    factor: float = 1.0
    log: str = ""
    stands_for: str = ""
    clock: str = ""
    is_squared: bool = False  # the column has areas, and their roots are wanted

    def times(self, factor: float) -> "Unit":
        return replace(self, factor=self.factor * factor)


UNKNOWN = Unit(NO_UNIT, stands_for="load")


_FILE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def _spelt(text: str) -> str:
    """A header's words are replaced by their synonyms, and so are those of a longer unit."""
    every = words(text)
    return " ".join(SYNONYMS.get(word, word) for word in every) if every[1:] else "".join(every)


def _table(usual: str) -> dict[str, Unit]:
    lines = [(line, Unit(usual, size)) for line, size in _FILE["sizes"][usual].items()]
    for quantity, kept in _FILE["kept"].items() if usual == "MPa" else ():
        lines += [(line, Unit(line.split(",")[0], stands_for=quantity)) for line in kept]
    return {_spelt(spelling): unit for line, unit in lines for spelling in line.split(",")}


# Both go by the unit of the analyses. The first has every spelling, and the second the usual ones.
TABLES = {usual: _table(usual) for usual in _FILE["sizes"]}
SPELLINGS = {usual: [line.split(",")[0] for line in _FILE["sizes"][usual]] for usual in TABLES}
OF_OTHER_QUANTITIES = frozenset(_FILE["other"]["units"].split())


def find(text: str, usual: str) -> Unit | None:
    """The unit that ``text`` spells, if it can be one of a column whose usual unit is ``usual``."""
    return TABLES.get(usual, {}).get(_spelt(text))


def in_a_cell(text: str, usual: str) -> Unit | None:
    """The same for what follows a number, as the M of 1.26M."""
    size = _FILE["signs"].get(usual, {}).get(text)
    return Unit(usual, size) if size else find(text, usual)


def is_unit(text: str, *usual: str) -> bool:
    """Whether it is nothing but a unit, of these quantities or of any."""
    return any(find(text, name) for name in usual or TABLES)
