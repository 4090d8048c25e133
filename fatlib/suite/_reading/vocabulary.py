"""What a header says: which column it names, in which unit and which measure."""

import re
import tomllib
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path

_ALL = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))
COLUMNS = _ALL["columns"]
OUTCOMES = {name: set(words.split()) for name, words in _ALL["outcomes"].items()}
FLAGS = ("runout", "failed", "outcome")
OF_THE_MEAN = ("mean", "ratio", "minimum")  # each tells it, with the stress
NO_UNIT = "file units"

_SPELT = {"σ": " sigma ", "τ": " tau ", "δ": " delta ", "∆": " delta ", "φ": " phi ", "ϕ": " phi "}
_SPELT |= {"μ": "u", "ł": "l", "ø": " d ", "⌀": " d "}
_POWER = re.compile(
    r"[x×*·/]?\s*(?:\b|(?<=x))(?:10\s*(?:\^|\*\*)\s*-?(\d+)|1e\+?(\d+)|1(0{3,9})\b)"
)
_LOG = re.compile(r"(?<![a-z])(log ?10|log|lg|ln)(?=[\W_]|[ns][fa]?\b|$)")
_NEWTONS = re.compile(r"[\[(/] ?n ?[\])]?$|(load|force|kraft|last|amplitude).*[ _,]n$")
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


@dataclass(frozen=True)
class Kind:
    columns: tuple[str, ...]
    required: tuple[str, ...]
    fewest: int
    titles: tuple[tuple[str, str], ...] = ()  # headers that name a role in this kind alone
    aliases: frozenset[str] = frozenset()  # headers that the user has named, folded

    @property
    def is_history(self) -> bool:
        return "time" in self.columns

    @property
    def is_long(self) -> bool:
        """A history, or the cycles that were counted in one."""
        return self.is_history or "repeats" in self.columns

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

    def titled(self, header: str) -> str:
        return dict(self.titles).get(" ".join(words(re.sub(r"[\[(].*", "", header[:200]))), "")

    @property
    def roles(self) -> list[str]:
        return self.values + [*FLAGS, "specimens"] * self.has_outcomes


def _forms(columns: str, fewest: int, titles: Mapping[str, list[str]] = {}) -> list[Kind]:
    own = tuple((title, role) for role in titles for title in titles[role])
    choices = product(*(word.split("|") for word in columns.split()))
    lists = ("+".join(choice).split("+") for choice in choices)
    return [
        Kind(
            tuple(c.rstrip("?") for c in each), tuple(c for c in each if "?" not in c), fewest, own
        )
        for each in lists
    ]


FORMS = {name: _forms(**entry) for name, entry in (_ALL["kinds"] | _ALL["supplied"]).items()}
KINDS = {name: FORMS[name][0] for name in _ALL["kinds"]}


@dataclass(frozen=True)
class Meaning:
    """How well a header names one role, and what it says of the values."""

    has_key: bool  # one of the role's own words is there, among whatever others
    is_named: bool  # and outside brackets, no unknown word
    is_weak: bool  # as "force" for a stress: it serves only if no column is named better
    doubt: str  # the words that are not known
    factor: float  # to the unit of the analyses
    has_unit: bool
    own_unit: str  # one that cannot be converted, such as kN
    log: str  # "log", "log10" or "ln", if the values are logarithms
    measures: tuple[str, ...]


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
    factor, has_unit, own_unit, log = 1.0, False, "", ""
    if role in ("stress", "cycles", "constant") and (sign := _LOG.search(text)):
        log, text = sign[1].replace("lg", "log10").replace(" ", ""), text.replace(sign[0], " ")
    if role in ("cycles", "repeats") and (power := _POWER.search(text)):
        factor = 10.0 ** min(int(power[1] or power[2] or len(power[3])), 12)
        text = text.replace(power[0], " ")
    outside = " ".join(words(re.sub(r"[\[({].*?[\])}]", " ", text)))
    whole = " ".join(words(text))
    units = _ALL["units"].get(column.get("units"), {})
    loads = _ALL["loads"] if column.get("units") == "stress" else {}
    for unit in [*sorted(units, key=len, reverse=True), *sorted(loads, key=len, reverse=True)]:
        # A short unit must end the header; a long one may also be glued to the name.
        pattern = rf"(?<=.)\b{unit}$" if len(unit) < 3 else rf"{unit}\b"
        if unit == "k" or " " in unit:
            pattern = rf"\b{unit}\b"
        if re.search(pattern, whole) and (unit != "n" or _NEWTONS.search(text)):
            factor, has_unit, own_unit = factor * units.get(unit, 1), True, loads.get(unit, "")
            stand_in = " cycles " if role == "cycles" else " "
            outside, whole = (re.sub(pattern, stand_in, part) for part in (outside, whole))
            break
    keys, weak = set(column["keys"].split()), set(column.get("weak", "").split())
    known = [*sorted(keys | weak), *column["words"].split(), *COLUMNS["filler"].split()]
    measures = _ALL["measures"] if column.get("units") == "stress" else {}
    known += " ".join(measures.values()).split()
    pieces = {word: _split(word, tuple(known)) for word in whole.split()}
    found = {piece for parts in pieces.values() for piece in parts}
    is_load = role == "cycles" and (load := meaning(header, "stress")).has_key and load.own_unit
    has_key = bool(found & (keys | weak)) and not is_load
    if loads and not has_unit and found & set(COLUMNS["loads"].split()) and "stress" not in found:
        own_unit = NO_UNIT
    return Meaning(
        has_key=has_key,
        is_named=has_key and all(pieces.get(word) for word in outside.split()),
        is_weak=not found & keys or bool(log or (own_unit and has_unit)) or factor == 0.5,
        doubt=" ".join(word for word, parts in pieces.items() if not parts and word != "1"),
        factor=factor,
        has_unit=has_unit or factor != 1,
        own_unit=own_unit,
        log=log,
        measures=_measures(found, measures),
    )


def role_of(header: str, kind: Kind) -> str:
    """The first of the kind's roles that a header names. A mean or a least stress is none."""
    if is_other_stress(header):
        return ""
    named = (role for role in kind.roles if meaning(header, role).is_named)
    return kind.titled(header) or next(named, "")


def is_other_stress(header: str) -> bool:
    is_named = meaning(header, "mean").is_named or meaning(header, "minimum").is_named
    return is_named and not meaning(header, "time").is_named


def mentions_a_unit(text: str, role: str) -> str:
    """A unit of this column, other than the usual one, that a line of prose names."""
    units = _ALL["units"].get(COLUMNS[role].get("units"), {})
    if role == "cycles" and (scale := re.search(r"(?:[x×]|\bin) ?(?:10\^[36]|1000)\b", fold(text))):
        return scale[0]
    return next((w for w in words(text) if len(w) > 2 and units.get(w, 1) != 1), "")


def is_unit(text: str, *of: str) -> bool:
    """Whether it is nothing but a unit, of these quantities or of any."""
    tables = _ALL["units"] | {"loads": _ALL["loads"]}
    return any(" ".join(words(text)) in tables[name] for name in of or tables)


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
