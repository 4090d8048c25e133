"""What a header says: which role it names, in which unit and in which measure."""

import re
from dataclasses import dataclass
from functools import lru_cache

from fatlib.suite._reading.terms import units
from fatlib.suite._reading.terms.kinds import FLAGS, Kind
from fatlib.suite._reading.terms.spelling import fold, phrase, words
from fatlib.suite._reading.terms.units import Unit
from fatlib.suite._reading.terms.vocabulary import (
    EVERY_WORD,
    LISTS,
    MEASURES,
    PATTERNS,
    ROLES,
    SYNONYMS,
)

_WORD = re.compile(r"[^\W_]+")
_EAST_ASIAN = re.compile(r"[\u3040-\u30ff\u3400-\u9fff]+")
_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_BRACKETS = re.compile(r"[\[({](.*?)[\])}]")
_POWER = re.compile(
    r"[x×*·/]?\s*(?:\b|(?<=x))(?:10\s*(?:\^|\*\*)\s*-?(\d+)|1e\+?(\d+)|1(0{3,9})\b)"
    r"|[xх×*·]\s*10-?([3-9])\b"  # a superscript that was lost in copying
)
_LOG = re.compile(r"(?<![a-z])(log ?10|log|lg|ln)(?=[\W_]|[ns][fa]?\b|$)")
# Elsewhere an N is a number of cycles.
_NEWTONS = re.compile(r"[\[(/] ?n ?[\])]|/ ?n$|(load|force|kraft|last|amplitude).*[ _,]n$")
_SET_OFF = re.compile(r"(?:[\[({/,]|\b(?:in|en)\b)(.*)")
_UNIT_WORDS = frozenset(spelling for table in units.TABLES.values() for spelling in table)


@dataclass(frozen=True)
class Name:
    """A header, read as the title of one role."""

    has_key: bool  # one of the role's own words is there, among whatever others
    is_named: bool  # and outside brackets there is no unknown word
    is_weak: bool  # as "force" for a stress: it serves only if no column is named better
    unknown: str  # the words that are not known
    unit: Unit | None
    log: str  # "log", "log10" or "ln"
    measures: tuple[str, ...]
    is_load: bool  # it says load or force, and not stress

    @property
    def is_clear(self) -> bool:
        return self.is_named and not self.unknown

    @property
    def may_be_scaled(self) -> bool:
        """Whether its unknown words hold something like a power of ten."""
        return re.search(r"\b(x?10+\d?|x\d+|00+|e\d)\b", self.unknown) is not None

    @property
    def kept_unit(self) -> str:
        """The unit that the values stay in, if that is not the unit of the analyses."""
        if self.unit:
            return self.unit.name if self.unit.stands_for else ""
        return units.NO_UNIT if self.is_load else ""


@lru_cache(maxsize=20_000)
def plain(header: str) -> str:
    """The header in the vocabulary's own words."""
    text = _EAST_ASIAN.sub(r" \g<0> ", header[:200])
    text = fold(_WORD.sub(lambda word: _at_capitals(word[0]), text)).strip()
    for pattern, replacement in PATTERNS.items():
        text = re.sub(pattern, replacement, text)
    return _WORD.sub(lambda word: SYNONYMS.get(word[0], word[0]), text)


def _at_capitals(word: str) -> str:
    """In "CyclesToFailure" the capitals mark three words. In "kN" and "sMax" they do not."""
    is_known = fold(word) in EVERY_WORD or fold(word) in _UNIT_WORDS
    return word if is_known else _CAPITAL.sub(" ", word)


@lru_cache(maxsize=100_000)
def read(header: str, role: str) -> Name:
    """Read ``header`` as the title of the column ``role``."""
    entry, text = ROLES[role], plain(header)
    if role in FLAGS:  # what follows the name is a legend
        text = re.split(r"[\[(:]|[01]\s*[=/]", text)[0]
    text, log = _take_logarithm(text, role)
    text, unit = _take_unit(text, entry.unit)
    measures = MEASURES if entry.unit == "MPa" else {}
    known = entry.keys.union(entry.weak, entry.words, LISTS["filler"], *measures.values())
    every = words(text)
    found = known.intersection(every)
    has_key = bool(found & (entry.keys | entry.weak)) and not _is_a_force(header, role)
    return Name(
        has_key=has_key,
        is_named=has_key and known.issuperset(words(_BRACKETS.sub(" ", text))),
        is_weak=not found & entry.keys
        or bool(log)
        or _is_second_best(unit)
        or "cumulative" in found,
        unknown=" ".join(word for word in every if word not in known and word != "1"),
        unit=unit,
        log=log,
        measures=_measures(found) if measures else (),
        is_load=bool(measures and found & LISTS["loads"]) and "stress" not in found,
    )


def _is_second_best(unit: Unit | None) -> bool:
    """A force beside a stress, or reversals beside cycles."""
    return unit is not None and (bool(unit.stands_for) or unit.factor == 0.5)


def _is_a_force(header: str, role: str) -> bool:
    """Neither "Load [N]" nor "F [N]" is a number of cycles, though "N_f" is."""
    if role != "cycles":
        return False
    load = read(header, "stress")
    return load.has_key and load.unit is not None and bool(load.unit.stands_for)


def _take_logarithm(text: str, role: str) -> tuple[str, str]:
    sign = _LOG.search(text) if role in ("stress", "cycles", "constant") else None
    if not sign:
        return text, ""
    return text.replace(sign[0], " "), sign[1].replace("lg", "log10").replace(" ", "")


def _take_unit(text: str, usual: str) -> tuple[str, Unit | None]:
    """The text without its unit, and that unit with any power of ten that scales it."""
    spelling, unit = _find_unit(text, usual)
    before = ""
    if unit:
        *pieces, after = _around(text, spelling)
        before = " ".join(pieces)
        stand_in = " cycles " if usual == "cycles" else " "  # "kilocycles" names the column too
        text = f"{before}{stand_in}{after}"
    power = _POWER.search(text)
    if power and (usual == "cycles" or (unit and _scales(power, before, unit))):
        exponent = int(power[1] or power[2] or power[4] or len(power[3]))
        return text.replace(power[0], " "), (unit or Unit(usual)).times(10.0 ** min(exponent, 12))
    return text, unit


def _scales(power: re.Match[str], before: str, unit: Unit) -> bool:
    """The power in "10³ psi" scales the unit. That in "strength at 10⁷ MPa" is a life."""
    is_small = unit.factor < 0.01 or bool(unit.stands_for)
    return is_small and "-" not in power[0] and before.rstrip().endswith(power[0].strip())


def _around(text: str, spelling: str) -> list[str]:
    """The pieces of the text between the places where the unit stands."""
    if spelling == "%":
        return text.split("%")
    pattern = r"[\W_]+".join(map(re.escape, spelling.split()))
    return re.split(rf"(?<![^\W_]){pattern}(?![^\W_])", text)


def _find_unit(text: str, usual: str) -> tuple[str, Unit | None]:
    """The longest known unit in the text. One that converts goes before one that is kept."""
    table, whole = units.TABLES.get(usual, {}), f" {phrase(text)} "
    found = [unit for unit in table if f" {unit} " in whole and _is_placed_as_unit(unit, text)]
    if not found:
        return "", None
    best = max(found, key=lambda spelling: (not table[spelling].stands_for, len(spelling)))
    return best, table[best]


def _is_placed_as_unit(spelling: str, text: str) -> bool:
    """A short unit could be a symbol too, so it must end the header or stand in brackets."""
    if spelling == "n":
        return bool(_NEWTONS.search(text))
    if len(spelling) > 2 or spelling == "k" or not spelling.isascii():
        return True
    return phrase(text).endswith(f" {spelling}") or spelling in map(phrase, _BRACKETS.findall(text))


def _measures(found: frozenset[str]) -> tuple[str, ...]:
    def named(among: frozenset[str]) -> tuple[str, ...]:
        return tuple(name for name, signs in MEASURES.items() if among & signs)

    return named(found - {"a"}) or named(found)  # "a" is also a word of French and Italian


def role_of(header: str, kind: Kind) -> str:
    """The first of the kind's roles that a header names. A mean or a minimum stress is none."""
    if is_other_stress(header):
        return ""
    named = (role for role in kind.roles if read(header, role).is_named)
    return kind.titled(header) or next(named, "")


def is_other_stress(header: str) -> bool:
    """Whether it names a mean or a minimum stress. "Time [min]" does not."""
    is_named = read(header, "mean").is_named or read(header, "minimum").is_named
    return is_named and not read(header, "time").is_named


def is_strain(header: str) -> bool:
    unit = read(header, "stress").unit
    if unit and unit.name != "%":
        return unit.stands_for == "strain"
    every = words(plain(header))
    return "strain" in every and "stress" not in every


def is_other_quantity(header: str, role: str) -> bool:
    """Whether it names something that this role is not, by a word or by its unit."""
    every, unit = words(plain(header)), read(header, role).unit
    placed = {*every[1:][-1:], *map(phrase, _BRACKETS.findall(plain(header)))}
    has_other_unit = bool(placed & units.OF_OTHER_QUANTITIES) and not unit
    other_words = LISTS["other"].intersection(every)
    if unit and ROLES[role].unit == "MPa":  # a pressure in psi is a load all the same
        other_words -= LISTS["pressure"]
    other_words |= LISTS["lives" if role == "repeats" else "periods"].intersection(every)
    is_a_load = ROLES[role].unit == "cycles" and read(header, "stress").unit is not None
    return (
        bool(other_words)
        or has_other_unit
        or is_strain(header)
        or (is_a_load and not unit and not read(header, role).has_key)
    )


def unknown_unit(header: str, role: str) -> str:
    """Unknown words that stand where a unit would, if the header has no unit that we know."""
    name = read(header, role)
    if name.unit or not name.unknown:
        return ""
    set_off = _SET_OFF.search(plain(header))
    return " ".join(w for w in words(set_off[1] if set_off else "") if w in name.unknown.split())


def unit_in_prose(text: str, role: str) -> str:
    """A unit of this column, other than the usual one, that a line of prose mentions."""
    if role == "cycles" and (scale := re.search(r"(?:[x×]|\bin) ?(?:10\^[36]|1000)\b", fold(text))):
        return scale[0]
    table = units.TABLES.get(ROLES[role].unit, {})
    return next((w for w in words(text) if len(w) > 2 and w in table and table[w].factor != 1), "")
