"""The reading options, checked and parsed for one kind of file."""

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from fatlib._checks import one_of, positive
from fatlib.suite._reading.cells.numbers import MARKS
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.options import Options
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.spans import Spans
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms.kinds import FORMS, Kind
from fatlib.suite._reading.terms.spelling import key

NONE = "none"  # in --header and in --columns: there is no such thing
TURNING = "turning point"  # the measure of a cycle that is given by its two ends, in any order

_EVERY_ROLE = {role for forms in FORMS.values() for form in forms for role in form.columns}
_SEPARATORS = {
    "tab": "\t",
    "\\t": "\t",
    "space": " ",
    "comma": ",",
    "semicolon": ";",
    NONE: "",
}


class Named(NamedTuple):
    """One entry of --columns. ``column`` is empty if the entries go in the file's order."""

    role: str
    column: str
    measure: str = ""


class Label(NamedTuple):
    """A column that holds one ``value`` throughout, which the name of a sheet or a file gives."""

    role: str
    title: str
    value: str | float


@dataclass(frozen=True)
class Given:
    """What the user has settled. ``header``, ``rows`` and ``separator`` are None if left open."""

    kind: Kind
    options: Options
    columns: tuple[Named, ...]
    absent: frozenset[str]  # the roles that no column has
    units: dict[str, str]  # by role or by column
    header: Spans | None
    rows: Spans | None
    separator: str | None
    label: Label | None = None

    @classmethod
    def parse(cls, options: Options, kind: Kind) -> "Given":
        if options.decimal:
            one_of("--decimal", options.decimal, MARKS)
        if options.runout_at is not None:
            positive("--runout-at", options.runout_at)
        named = _columns(options.columns, kind)
        return cls(
            kind,
            options,
            tuple(each for each in named if each.column != NONE),
            frozenset(each.role for each in named if each.column == NONE),
            _units(options.unit, kind),
            _header(options.header),
            _spans(options.rows, "--rows") if options.rows else None,
            _separator(options.separator),
        )

    def without(self, role: str) -> "Given":
        return replace(self, absent=self.absent | {role})

    def unit_of(self, role: str, table: Table, index: int) -> str:
        """The text that --unit gives for this column, by its role, its header or its number."""
        for name, unit in self.units.items():
            if name not in (*self.kind.roles, *self.kind.extra, "stress") and index in table.locate(
                name
            ):
                return unit
        is_the_load = role in ("limit", "sigma", "tau", "sigma_a", "tau_a")
        return self.units.get(role) or (self.units.get("stress", "") if is_the_load else "")

    @cached_property
    def roles(self) -> frozenset[str]:
        return frozenset(each.role for each in self.columns)

    @cached_property
    def names(self) -> frozenset[str]:
        """The headers that --columns names. They help to find the header."""
        columns = (each.column for each in self.columns)
        return frozenset(key(name) for name in columns if name.strip("#0123456789"))

    @property
    def is_in_order(self) -> bool:
        """Whether --columns gives a role to every column, in the file's order."""
        return bool(self.columns) and not self.columns[0].column

    @property
    def first_row(self) -> int:
        """The row before which, by --header and --rows, no data can stand."""
        return max((spans.first for spans in (self.rows, self.header) if spans), default=1)

    @property
    def measure(self) -> str:
        return next((each.measure for each in self.columns if each.measure), "")


def _vocabulary(kind: Kind) -> dict[str, Named]:
    """The words that --columns takes."""
    roles = {role: role for role in kind.roles if role not in ("outcome", "specimens", "repeats")}
    roles |= {title: role for title, role in kind.titles if title.isalpha() and len(title) > 1}
    others = {"c": "constant", "series": "group", "stress": "sigma"}
    others["count"] = "repeats" if kind.is_spectrum else "specimens"
    roles |= {word: role for word, role in others.items() if role in kind.roles}
    found = {word: Named(role, "") for word, role in roles.items()}
    return found | _measures(kind) | {"skip": Named("skip", "")}


def _measures(kind: Kind) -> dict[str, Named]:
    """The words that name a measure as well as a role."""
    if kind.is_history:
        return {"maximum": Named("sigma", "", "maximum"), "minimum": Named("minimum", "")}
    if "stress" not in kind.columns:
        return {}
    found = {word: Named("stress", "", word) for word in ("range", "amplitude", "maximum")}
    if kind.is_spectrum:
        found |= {"from": Named("stress", "", TURNING), "to": Named("minimum", "")}
    return found


def _columns(text: str, kind: Kind) -> list[Named]:
    words = _vocabulary(kind)
    has_names = "=" in text
    # A header may hold a comma, so only one that is followed by a role starts a new entry.
    between = rf"(?i),(?=\s*(?:{'|'.join([*words, *_EVERY_ROLE])})\s*=)" if has_names else ","
    found = []
    for entry in re.split(between, text) if text else ():
        word, _, column = (part.strip() for part in entry.partition("="))
        if word.lower() not in words or bool(column) != has_names:
            raise Refusal(say("unknown_role", roles=", ".join(words), word=word))
        found.append(words[word.lower()]._replace(column=column))
    return _with_maximum_beside(found) if "maximum" in kind.extra else found


def _with_maximum_beside(named: list[Named]) -> list[Named]:
    """Beside an amplitude or a range, a maximum is no second stress: it tells the mean."""
    if not any(each.role == "stress" and each.measure != "maximum" for each in named):
        return named
    return [Named("maximum", e.column) if e.measure == "maximum" else e for e in named]


def _units(text: str, kind: Kind) -> dict[str, str]:
    words, found = _vocabulary(kind), {}
    for entry in re.split(r",(?=[^,=]+=)", text) if text else ():
        name, _, unit = (part.strip() for part in entry.partition("="))
        if not (name and unit):
            raise Refusal(say("bad_unit_option", entry=entry))
        word = name.lower()
        role = words[word].role if word in words and word != "stress" else word
        found[role if word in (*words, "stress") else name] = unit
    return found


def _header(text: str) -> Spans | None:
    if not text:
        return None
    if text.lower() == NONE:
        return Spans()
    spans = _spans(text, "--header")
    if spans.last == math.inf:
        raise Refusal(say("bad_rows_option", option="--header", text=text))
    return spans


def _spans(text: str, option: str) -> Spans:
    ranges = [_range(part.strip()) for part in text.split(",")]
    is_rising = all(before[1] < after[0] for before, after in pairwise(ranges))
    if not (is_rising and all(1 <= first <= last for first, last in ranges)):
        raise Refusal(say("bad_rows_option", option=option, text=text))
    return Spans(tuple(ranges))


def _range(text: str) -> tuple[int, float]:
    """The first and the last row; a first row of 0 if the text is no range."""
    if re.fullmatch(r"[0-9]{1,12}", text):
        return int(text), int(text)
    if found := re.fullmatch(r"([0-9]{0,12}) ?: ?([0-9]{0,12})", text):
        return int(found[1] or 1), int(found[2]) if found[2] else math.inf
    return 0, 0


def _separator(text: str) -> str | None:
    if not text:
        return None
    separator = _SEPARATORS.get(text.lower(), text)
    if len(separator) > 1 or separator in ('"', "\n", "\r"):
        raise Refusal(say("bad_separator_option", text=text))
    return separator
