"""What a header says: which column it names, in which unit and which measure."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

_ALL = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))
COLUMNS = _ALL["columns"]
OUTCOMES = {name: set(words.split()) for name, words in _ALL["outcomes"].items()}
FLAGS = ("runout", "failed", "outcome")

_SPELT = {"σ": " sigma ", "τ": " tau ", "δ": " delta ", "∆": " delta ", "φ": " phi ", "ϕ": " phi "}
_SPELT |= {"μ": "u", "ł": "l", "ø": " d ", "⌀": " d "}
_POWER = re.compile(
    r"[x×*·/]?\s*(?:\b|(?<=x))(?:10\s*(?:\^|\*\*)\s*-?(\d+)|1e\+?(\d+)|1(0{3,9})\b)"
)
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


@dataclass(frozen=True)
class Kind:
    columns: tuple[str, ...]
    required: tuple[str, ...]
    fewest: int

    @property
    def has_outcomes(self) -> bool:
        return any(name in FLAGS for name in self.columns)

    @property
    def values(self) -> list[str]:
        """The columns other than the outcome."""
        return [name for name in self.columns if name not in FLAGS]

    @property
    def numbers(self) -> list[str]:
        """The columns of numbers that must be there."""
        return [name for name in self.required if name not in FLAGS]

    @property
    def roles(self) -> list[str]:
        return self.values + list(FLAGS) * self.has_outcomes


KINDS = {
    name: Kind(
        tuple(entry["columns"].replace("?", "").split()),
        tuple(column for column in entry["columns"].split() if "?" not in column),
        entry["fewest"],
    )
    for name, entry in _ALL["kinds"].items()
}


@dataclass(frozen=True)
class Meaning:
    """``doubt`` holds what was in brackets and is neither a known unit nor a known word."""

    is_named: bool
    factor: float
    has_unit: bool
    measures: tuple[str, ...]
    doubt: str


def raised_to_caret(text: str) -> str:
    return re.sub(r"(?<=10)[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda m: f"^{m[0].translate(_RAISED)}", text)


def fold(text: str) -> str:
    """Lower case and no accents, with Greek letters spelt out."""
    plain = unicodedata.normalize("NFKD", raised_to_caret(text)).casefold()
    return "".join(_SPELT.get(c, c) for c in plain if not unicodedata.combining(c))


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+|%", fold(text))


@cache
def meaning(header: str, role: str) -> Meaning:
    """Read ``header`` as the title of the column ``role``."""
    column = COLUMNS[role]
    text = re.sub(r"\bn\s?°|\bn\.\s*$", "no", fold(header[:200]))
    text = re.sub(r"\br\s*=\s*[-−]?[\d.,]+", "", text)
    for pattern, plain in _ALL["spellings"].items():
        text = re.sub(pattern, plain, text)
    if role in FLAGS:  # what follows the name is a legend
        text = re.split(r"[\[(:]|[01]\s*[=/]", text)[0]
    factor, has_unit = 1.0, False
    if role == "cycles" and (power := _POWER.search(text)):
        factor = 10.0 ** min(int(power[1] or power[2] or len(power[3])), 12)
        text = text.replace(power[0], " ")
    outside = " ".join(words(re.sub(r"[\[({].*?[\])}]", " ", text)))
    whole = " ".join(words(text))
    units = _ALL["units"].get(column.get("units"), {})
    for unit in sorted(units, key=len, reverse=True):
        # A short unit must end the header; a long one may also be glued to the name.
        pattern = rf"(?<=.)\b{unit}$" if len(unit) < 3 else rf"{unit}\b"
        if unit == "k" or " " in unit:
            pattern = rf"\b{unit}\b"
        if re.search(pattern, whole):
            factor, has_unit = factor * units[unit], True
            stand_in = " cycles " if role == "cycles" else " "
            outside, whole = (re.sub(pattern, stand_in, part) for part in (outside, whole))
            break
    keys = column["keys"].split()
    known = [*keys, *column["words"].split(), *COLUMNS["filler"].split()]
    measures = _ALL["measures"] if column.get("units") == "stress" else {}
    known += " ".join(measures.values()).split()
    pieces = {word: _split(word, tuple(known)) for word in whole.split()}
    found = {piece for parts in pieces.values() for piece in parts}
    return Meaning(
        is_named=bool(found & set(keys)) and all(pieces.get(word) for word in outside.split()),
        factor=factor,
        has_unit=has_unit or factor != 1,
        measures=_measures(found, measures),
        doubt=" ".join(word for word, parts in pieces.items() if not parts and word != "1"),
    )


def mentions_a_unit(text: str, role: str) -> str:
    """A unit of this column, other than the usual one, that a line of prose names."""
    units = _ALL["units"].get(COLUMNS[role].get("units"), {})
    if role == "cycles" and (scale := re.search(r"(?:[x×]|\bin) ?(?:10\^[36]|1000)\b", fold(text))):
        return scale[0]
    return next((w for w in words(text) if len(w) > 2 and units.get(w, 1) != 1), "")


def is_unit(text: str) -> bool:
    return any(" ".join(words(text)) in units for units in _ALL["units"].values())


def _measures(found: set[str], measures: dict[str, str]) -> tuple[str, ...]:
    def named(among: set[str]) -> tuple[str, ...]:
        return tuple(name for name, signs in measures.items() if among & set(signs.split()))

    return named(found - {"a"}) or named(found)  # "a" is also a word of French and Italian


@cache
def _split(word: str, known: tuple[str, ...]) -> tuple[str, ...]:
    """A word as known words run together, as in "Spannungsamplitude"; empty if it is not."""
    if word in known:
        return (word,)
    for start in sorted((k for k in known if len(k) > 1 and word.startswith(k)), key=len)[::-1]:
        if len(word) - len(start) > 1 and (rest := _split(word[len(start) :], known)):
            return (start, *rest)
    return ()
