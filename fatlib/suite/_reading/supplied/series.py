"""Which of a paper's series a name means."""

import re
from functools import lru_cache

from fatlib.suite._reading.cells.numbers import is_number
from fatlib.suite._reading.cells.parts import possible_values
from fatlib.suite._reading.digitised.set_names import size_in
from fatlib.suite._reading.supplied.wanted import Wanted
from fatlib.suite._reading.terms.spelling import fold

_NOMINAL = 0.05  # a machined section misses its drawing by less
_TOKEN = re.compile(r"[^\W\d_]+|\d+(?:\.\d+)?")
_DEFECTS = re.compile(r"(\d+) *(?:defect|hole|pit)s?")


def named(label: str, wanted: Wanted) -> str | None:
    """The series that the whole ``label`` spells, or else the one that it mentions."""
    return spelt(label, wanted) or mentioned(label, wanted)[0]


def spelt(label: str, wanted: Wanted) -> str | None:
    for name, others in wanted.series.items():
        if _key(label) in map(_key, (name, *others)):
            return name
        if is_number(name) and _is_nominally(label, float(name)):
            return name
    return None


def mentioned(label: str, wanted: Wanted) -> tuple[str | None, str]:
    """The series with the longest spelling within ``label``, and the rest of the label.

    There is none if the rest has a word that belongs to other series, as in "C2 variable".
    """
    text = fold(label)
    apart = {figure.apart for figure in wanted.figures}
    spellings = {n: (n, *others) for n, others in wanted.series.items() if n not in apart}
    found = [
        (len(match[0]), name, f"{text[: match.start()]} {text[match.end() :]}")
        for name, texts in spellings.items()
        for spelling in texts
        if len(spelling) > 1 and (match := _pattern(spelling).search(text))
    ]
    if not found:
        return None, label
    _, name, rest = max(found)
    words = {n: set(_TOKEN.findall(fold(" ".join(texts)))) for n, texts in spellings.items()}
    foreign = {word for own in words.values() for word in own - words[name] if word.isalpha()}
    has_another = any(_pattern(other).search(rest) for _, other, _ in found if other != name)
    if has_another or foreign.intersection(_TOKEN.findall(rest)):
        return None, label
    return name, rest


@lru_cache(maxsize=1024)
def _pattern(spelling: str) -> re.Pattern[str]:
    """Its words and numbers in their order, with any signs between them, or none."""
    tokens = _TOKEN.findall(fold(spelling))
    parts = [_number(token) if token[0].isdigit() else re.escape(token) for token in tokens]
    before = r"(?<!\d)(?<!\d[.,])" if tokens[0][0].isdigit() else r"(?<![a-z])"
    after = r"(?!\d|[.,]\d)" if tokens[-1][0].isdigit() else r"(?![a-z])"
    return re.compile(before + r"[\W_]*".join(parts) + after)


def _number(token: str) -> str:
    """A file's name may have 0.5 as 0_5 or 05, and 7 as 07."""
    whole, _, fraction = token.partition(".")
    if not fraction:
        return rf"0?{whole}(?:[.,]0+)?"
    return rf"0[.,_]?{fraction}" if whole == "0" else rf"{whole}[.,_]{fraction}"


def _is_nominally(label: str, size: float) -> bool:
    """A label may give the size as it was measured."""
    values = possible_values(label) or possible_values(_key(label))
    if not values and (found := size_in(label)) and found.role == "area":
        values = [found.value]
    return bool(values) and abs(max(values) - size) <= _NOMINAL * size


@lru_cache(maxsize=4096)
def _key(label: str) -> str:
    """The same for "22 × 400", "22x400 µm" and "Ø400, 22 defects"; and for "28" and "28,0 mm²"."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", re.sub("[×*]", "x", fold(label)))
    if len(_DEFECTS.findall(text)) == 1 and len(re.findall(r"\d+", text)) == 2:
        count, diameter = _DEFECTS.findall(text)[0], re.findall(r"\d+", _DEFECTS.sub("", text))[0]
        return f"{count}x{diameter}"
    text = re.sub(r"(?<=\d) *(defect|hole|pit)s? *(of )? *(d )? *(?=\d)", "x", text)
    text = re.sub(r"(?<=x) *d *(?=\d)", "", text)
    text = re.sub(r"^fig(ure)?\W*0?", "fig", text)
    text = re.sub(r"(?<=\d) ?(mm\^?2|um)\b|(?<=\d)\.0+(?!\d)|\.(?!\d)|(?<!\d)\.", "", text)
    return re.sub(r"[^\w.]|_", "", text)
