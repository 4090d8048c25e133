"""The encoding of a text file, from its first bytes."""

import codecs
import re
from typing import NamedTuple

from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.terms.spelling import fold
from fatlib.suite._reading.terms.vocabulary import SYNONYMS

_OTHER_SCRIPTS = ["cp1251", "cp1253", "gb18030", "cp932", "cp949", "big5"]
# Two Polish capitals, as in NAPRĘŻENIE, can be valid UTF-8 by chance.
_POLISH_PAIR = re.compile("(?<=[A-Z])[ĘÓ][ŻŁŚŹ]".encode("cp1250"))
# As Windows-1252 these Polish letters would be signs such as ³ and ¿ in the middle of a word.
_POLISH = re.compile(
    rb"[A-Za-z\xca\xea\xd3\xf3][\xb3\xb9\xbf\x9f\xa3\xaf][A-Za-z\xb9\xca\xea\xd3\xf3]|\x9c\xe6|\x8c\xc6"
)


class Encoding(NamedTuple):
    codec: str
    name: str
    is_a_guess: bool = False  # a code page, which nothing in a file names


def named(name: str) -> Encoding:
    try:
        "".encode(name)
    except LookupError:
        raise Refusal(say("bad_encoding_option", name=name)) from None
    return Encoding(name, name)


def detect(start: bytes) -> Encoding:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return Encoding("utf-32", "UTF-32")
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return Encoding("utf-16", "UTF-16")
    if _has_control_bytes(start):
        return _unmarked_utf16(start)
    if not _is_utf8(start):
        return _code_page(start)
    if not start.isascii() and _POLISH_PAIR.sub(b"", start).isascii():
        return _page("cp1250")
    return Encoding("utf-8-sig", "UTF-8")


def _has_control_bytes(start: bytes) -> bool:
    """More than a stray NUL."""
    head = start[:20_000].rstrip(b"\0")
    return len(re.findall(rb"[\0-\x08\x0e-\x19]", head)) > max(len(head) / 50, 2)


def _unmarked_utf16(start: bytes) -> Encoding:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) < len(start) / 4 or min(even, odd) > len(start) / 20:
        raise Refusal(say("not_text"))
    return Encoding("utf-16-le" if odd > even else "utf-16-be", "UTF-16")


def _is_utf8(start: bytes) -> bool:
    """The last character of a long file's start may be cut short."""
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start, final=len(start) < 2**20)
    except UnicodeDecodeError:
        return False
    return True


def _code_page(start: bytes) -> Encoding:
    lines = b"\n".join(line for line in start.splitlines() if not line.isascii())[:20_000]
    if page := _by_known_words(lines):
        return _page(page)
    text = start.decode(errors="replace")
    if len(re.findall(r"[^\x00-\x7f]", text)) > 2 * text.count("\ufffd"):
        return Encoding("utf-8-sig", str(say("damaged_utf8")))
    if re.search(rb"[\x80-\xff]{4}", lines) and (page := _by_frequencies(lines)):
        return _page(page)
    return _page("cp1250" if _POLISH.search(start) else "cp1252")


def _by_known_words(lines: bytes) -> str:
    """A header has too few letters for their frequencies to tell, but its words do."""

    def known(page: str) -> int:
        found = re.findall(r"[^\W\x00-\u03ff]{2,}", lines.decode(page, errors="replace"))
        return sum(fold(word) in SYNONYMS for word in found)

    best = max(["utf-8", *_OTHER_SCRIPTS], key=known)
    return best if known(best) and best != "utf-8" else ""


def _by_frequencies(lines: bytes) -> str:
    """Among Latin code pages the library often errs on a few names, so it gets only the others."""
    from charset_normalizer import from_bytes

    best = from_bytes(lines, cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else ""


def _page(codec: str) -> Encoding:
    return Encoding(codec, str(say("code_page", name=codec)), is_a_guess=True)
