"""A workbook's number as its format shows it, by the grammar of ECMA-376, Part 1.

A format has up to four sections, of which a number takes one, by its sign or by a condition. A
section may scale the number, put text around it, or make a date of it. Its rounding is not
applied, since the stored digits are the better value.

The library ssf implements this grammar, but it was last released in 2020, and it returns rounded
text, from which the number and its scale would have to be parsed again.
"""

import operator
import re
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from fatlib.suite._reading.cells.types import DASHES, Cell, Formatted, Scaled, text

EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)

_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|_(?P<space>.)|\*(?P<fill>.)|\[(?P<bracket>[^\]]*)\]'
    r"|(?P<digits>(?i:general|standard|g/標準|g/通用格式)|[0#?]+(?:[.,/]+[0#?]+|[Ee][-+][0#]+|/\d+)*\.?"
    r"|\.[0#?]+(?:[Ee][-+][0#]+)?)(?P<commas>,*)"
    r"|(?P<time>(?i:am/pm|a/p|[ymdhs]+))|(?P<percent>%)|(?P<at>@)|(?P<end>;)|(?P<literal>.)"
)
_CONDITION = re.compile(r"(<=|>=|<>|!=|<|>|=) ?(-?[\d.]+(?:[eE][-+]?\d+)?)")
_DECORATION = re.compile(
    r"(?i)black|blue|cyan|green|magenta|red|white|yellow|brown|gr[ae]y|color ?\d+|(db|nat)num.*|~.*"
)
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
    "!=": operator.ne,
}


class _Token(NamedTuple):
    kind: str  # digits, time, percent, at, literal, condition or unknown
    text: str
    commas: int = 0  # after digits, each divides the number by 1000


@dataclass(frozen=True)
class _Section:
    condition: tuple[str, float] | None
    before: str
    after: str
    scale: float
    has_digits: bool
    time_fields: str  # the letters y, m, d, h and s that it shows
    is_understood: bool

    def holds_for(self, number: float) -> bool:
        return not self.condition or _COMPARISONS[self.condition[0]](number, self.condition[1])


def shown(number: float, code: str, epoch: datetime = EPOCH_1900) -> Cell:
    """The cell that a user sees. A date or a time becomes text, in the order of ISO 8601."""
    section = next((s for s in _sections(code) if s.holds_for(number)), None)
    if section is None:
        return number
    if not section.is_understood:
        return _formatted(number, "", f" {code}")
    if section.time_fields:
        return _moment(number, section.time_fields, epoch)
    if not section.has_digits:
        return _in_place_of(number, section.before.strip())
    return _with_text(number, section)


def _with_text(number: float, section: _Section) -> Cell:
    before, after = section.before.lstrip(), section.after.rstrip()
    if number <= 0:  # these only stand for its sign, or for a zero
        before, after = re.sub(r"[-−(]\s*", "", before), re.sub(r"\s*[-)]$", "", after)
    value = number if section.scale == 1 else float(f"{number * section.scale:.15g}")
    if section.scale < 1 and not after:
        value = Scaled(value)
        value.divisor = round(1 / section.scale)
    return _formatted(value, before, after) if before.strip("+ ") or after else value


def _formatted(number: float, before: str, after: str) -> Formatted:
    cell = Formatted(f"{before}{text(number)}{after}")
    cell.number, cell.before, cell.after = number, before, after
    return cell


def _in_place_of(number: float, word: str) -> Cell:
    """A section with no digits hides the number, as a dash for zero or "run-out" for 10⁷."""
    if not word or word in DASHES:
        return number
    cell = Formatted(word)
    cell.number, cell.before, cell.after = number, "", f" {word}"
    return cell


def _moment(days: float, fields: str, epoch: datetime) -> Cell:
    if not 0 <= days < 2_900_000:  # a spreadsheet shows no date beyond the year 9999
        return "#####"
    moment = epoch + timedelta(milliseconds=round(days * 86_400_000))
    if not set(fields) & set("hs"):
        return moment.date().isoformat()[: 10 if "d" in fields else 7 if "m" in fields else 4]
    stamp = moment.isoformat(" ", "milliseconds").removesuffix(".000")
    if set(fields) & set("yd") or days >= 400:
        return stamp
    return f"{(moment - epoch) // timedelta(hours=1):02}{stamp[13:]}"


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[_Section]:
    """The sections for numbers, each with its condition. The first that holds is taken."""
    groups: list[list[_Token]] = [[]]
    for match in _TOKEN.finditer(code):
        if match["end"]:
            groups.append([])
        else:
            groups[-1].append(_token(match))
    numeric = [group for group in groups[:3] if not any(token.kind == "at" for token in group)]
    sections = list(map(_section, numeric)) if code else []
    usual = {2: [(">=", 0.0)], 3: [(">", 0.0), ("<", 0.0)]}.get(len(sections), [])
    for i, condition in enumerate(usual):
        sections[i] = replace(sections[i], condition=sections[i].condition or condition)
    return sections


def _token(match: re.Match[str]) -> _Token:
    if match["digits"]:
        return _Token("digits", match["digits"], len(match["commas"]))
    kind = match.lastgroup or ""
    if kind == "bracket":
        return _in_brackets(match[kind])
    if kind in ("time", "percent", "at"):
        return _Token(kind, match[kind])
    return _Token("literal", {"space": " ", "fill": ""}.get(kind, match[kind]))


def _in_brackets(content: str) -> _Token:
    if _CONDITION.fullmatch(content):
        return _Token("condition", content)
    if re.fullmatch(r"(?i)h+|m+|s+", content):  # an elapsed time
        return _Token("time", "h")
    if content.startswith("$"):  # a currency's sign, then its locale
        return _Token("literal", content[1:].partition("-")[0])
    return _Token("literal", "") if _DECORATION.fullmatch(content) else _Token("unknown", content)


def _section(tokens: list[_Token]) -> _Section:
    kinds = [token.kind for token in tokens]
    digits = [i for i, kind in enumerate(kinds) if kind == "digits"]
    first, last = (digits[0], digits[-1]) if digits else (len(tokens), len(tokens))
    # Letters that follow the digits are a unit that was typed without quotes.
    times = [token.text.lower() for token in tokens[:first] if token.kind == "time"]
    # Only what groups the digits may stand between them.
    is_one_number = not _text(tokens[first:last]).strip(" \u00a0\u202f'’")
    commas = tokens[last].commas if digits else 0
    return _Section(
        condition=_condition(tokens),
        before=_text(tokens[:first]),
        after=_text(tokens[last:]),
        scale=(100 if "percent" in kinds else 1) / 1000**commas,
        has_digits=bool(digits),
        time_fields="".join(times),
        is_understood="unknown" not in kinds and (is_one_number or bool(times)),
    )


def _text(tokens: list[_Token]) -> str:
    return "".join(token.text for token in tokens if token.kind in ("literal", "percent", "time"))


def _condition(tokens: list[_Token]) -> tuple[str, float] | None:
    for token in tokens:
        if token.kind == "condition" and (found := _CONDITION.fullmatch(token.text)):
            return found[1], float(found[2])
    return None
