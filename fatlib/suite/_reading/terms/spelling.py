"""Text in one spelling, so that case, accents and Greek letters make no difference."""

import re
import unicodedata
from functools import lru_cache

_SPELT = {
    "σ": " sigma ",
    "τ": " tau ",
    "δ": " delta ",
    "∆": " delta ",
    "φ": " phi ",
    "ϕ": " phi ",
    "ε": " epsilon ",
    "μ": "u",
    "ł": "l",
    "ø": " d ",
    "⌀": " d ",
}
_POWER_OF_LENGTH = re.compile(r"\b([ucm]?m|in)(?:\^|\*\*|\^?[-−])([23])\b")
_PER_LENGTH = re.compile(r"\b([km]?n|lbf?) ?/ ?(m|mm|in|ft)\b")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def superscript(text: str) -> str:
    return text.translate(_RAISED)


def with_carets(text: str) -> str:
    """Write 10⁶ as 10^6."""
    return re.sub(r"(?<=10)[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda m: f"^{m[0].translate(_LOWERED)}", text)


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Lower case and no accents, with Greek letters spelt out.

    m^2 and m-2 become m2, as m² does. N/m gets a word for its slash, to tell it from N·m.
    """
    if text.isascii() and text.isalnum():  # most cells are so, which is worth a short cut
        return text.lower()
    plain = unicodedata.normalize("NFKD", with_carets(text)).casefold()
    spelt = "".join(_SPELT.get(c, c) for c in plain if not unicodedata.combining(c))
    return _PER_LENGTH.sub(r"\1 per \2", _POWER_OF_LENGTH.sub(r"\1\2", spelt))


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+|%", fold(text))


def phrase(text: str) -> str:
    """The words alone, without punctuation."""
    return " ".join(words(text))


def key(text: str) -> str:
    """The folded text, with its punctuation."""
    return " ".join(fold(text).split())
