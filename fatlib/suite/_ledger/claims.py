"""Reading what a paper publishes: its tables and its claims."""

import operator
import re
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from fatlib import InputError
from fatlib._numerals import is_number
from fatlib.suite._ledger.stored import read_csv, read_stored

TESTS = {
    "at_least": operator.ge,
    "above": operator.gt,
    "at_most": operator.le,
    "below": operator.lt,
}


BASES = ("data", "results", "identity")


@dataclass(frozen=True)
class Limits:
    """A stored test, such as (("at_most", 1.5),). All its parts must hold."""

    parts: tuple[tuple[str, float], ...] = ()

    @classmethod
    def take(cls, entry: dict[str, Any]) -> "Limits":
        """Remove the test's keys from ``entry``."""
        parts = tuple((name, entry.pop(name)) for name in TESTS if name in entry)
        if not all(isinstance(limit, int | float) for _, limit in parts):
            raise InputError(
                "an acceptance threshold needs a reason, and must be a number without quotes"
            )
        return cls(parts)

    def __bool__(self) -> bool:
        return bool(self.parts)

    def __str__(self) -> str:
        return " and ".join(f"{name.replace('_', ' ')} {limit:.10g}" for name, limit in self.parts)

    def holds(self, value: float) -> bool:
        return all(TESTS[name](value, limit) for name, limit in self.parts)

    def could_hold(self, low: float, high: float) -> bool:
        """Whether the test holds anywhere from ``low`` to ``high``."""
        middle = sum(limit for _, limit in self.parts) / len(self.parts)
        return any(map(self.holds, (low, min(max(middle, low), high), high)))

    def margin(self, value: float) -> float:
        """How far within the nearest limit; negative beyond it."""
        return min(abs(value - x) * (1 if TESTS[n](value, x) else -1) for n, x in self.parts)


@dataclass(frozen=True)
class Supplied:
    """The requests whose data would settle a claim, and the test that words are then held to."""

    by: tuple[str, ...] = ()
    quantity: str = ""
    tests: Limits = field(default_factory=Limits)
    reason: str = ""


@dataclass(frozen=True)
class Claim:
    """A published number, or a statement with the test that we hold it to.

    With both a test and something ``missing``, the test can refute the claim but not confirm it.
    """

    id: str
    location: str
    quantity: str
    printed: str
    tests: Limits = field(default_factory=Limits)
    reason: str = ""  # why the test has this threshold
    missing: str = ""  # what the paper would have to print for a check
    conclusion: bool = False  # whether a conclusion falls with this claim
    basis: str = ""  # one of BASES; a claim file need not say
    supplied: Supplied = field(default_factory=Supplied)

    def with_data(self) -> "Claim":
        """As it is judged once that data is there."""
        own = self.supplied
        changes: dict[str, Any] = {"tests": own.tests, "reason": own.reason, "missing": ""}
        return replace(self, **changes, quantity=own.quantity or self.quantity, basis="supplied")


@dataclass(frozen=True)
class PrintedTable:
    """A table as published. The first column names the rows; a header may end in a [unit]."""

    header: list[str]
    rows: list[list[str]]

    @classmethod
    def read(cls, path: Path) -> "PrintedTable":
        header, *rows = read_csv(path)
        return cls(header, rows)

    @property
    def names(self) -> list[str]:
        return [re.sub(r"\s*\[.*\]$", "", title) for title in self.header]


def title(name: str) -> str:
    """The paper's own name for "fig08" or "table07"; empty for an exhibit of ours."""
    match = re.fullmatch(r"(fig|table)(\d+)", name)
    return f"{'Fig.' if match[1] == 'fig' else 'Table'} {int(match[2])}" if match else ""


def cell_id(table: str, row: str, column: str) -> str:
    return f"{table}/{row}/{column}"


def read_claims(folder: Path) -> dict[str, Claim]:
    """The claims of ``claims.toml`` in order, with each table entry expanded into its cells."""
    path = folder / "claims.toml"
    claims: dict[str, Claim] = {}
    for entry in read_stored(path).get("claim", []) if path.exists() else []:
        try:
            for single in _cells(entry, folder) if "table" in entry else [entry]:
                claim = _claim(single)
                if claim.id in claims:
                    raise InputError("its id is used twice; give each claim its own")
                claims[claim.id] = claim
        except InputError as error:
            raise InputError(f"{path}, {entry.get('id', entry.get('table'))}: {error}") from None
    return claims


def _cells(entry: dict[str, Any], folder: Path) -> list[dict[str, Any]]:
    shared = dict(entry)
    name = shared.pop("table")
    table = PrintedTable.read(folder / f"{name}.csv")
    by_row = {row[0]: dict(zip(table.names, row, strict=True)) for row in table.rows}
    rows, columns = shared.pop("rows", list(by_row)), shared.pop("columns", table.names[1:])
    if unknown := (set(rows) - set(by_row)) | (set(columns) - set(table.names)):
        raise InputError(f"{name}.csv has no row or column {sorted(unknown, key=str)}")
    titles = dict(zip(table.names, table.header, strict=True))
    quantity = str(shared.get("quantity", ""))
    return [
        shared
        | {
            "id": cell_id(name, row, column),
            "printed": by_row[row][column],
            "quantity": quantity.replace("{row}", row).replace("{column}", titles[column]),
        }
        for row in rows
        for column in columns
        if by_row[row][column]
    ]


def check_keys(entry: dict[str, Any], known: set[str], texts: tuple[str, ...]) -> None:
    if unknown := set(entry) - known:
        raise InputError(f"unknown keys {sorted(unknown)}; use {sorted(known)}")
    for name in texts:
        if not (isinstance(entry.get(name), str) and entry[name]):
            raise InputError(f"give {name} as text in quotes")


def _claim(entry: dict[str, Any]) -> Claim:
    known = {each.name for each in fields(Claim)} - {"tests"} | set(TESTS)
    check_keys(entry, known, ("id", "location", "quantity", "printed"))
    rest = dict(entry)
    tests = Limits.take(rest)
    if "supplied" in rest:
        rest["supplied"] = _supplied(rest["supplied"], is_number(entry["printed"]))
    claim = Claim(**rest, tests=tests)
    if tests and is_number(claim.printed):
        raise InputError("a published number is judged by its digits; remove the threshold")
    if not (is_number(claim.printed) or claim.missing or (tests and claim.reason)):
        raise InputError(f"a claim in words needs a reason and a number for one of {list(TESTS)}")
    if claim.basis not in ("", *BASES):
        raise InputError(f"the basis {claim.basis!r} is unknown; choose from {', '.join(BASES)}")
    return claim


def _supplied(entry: Any, is_of_a_number: bool) -> Supplied:
    if not (isinstance(entry, dict) and isinstance(entry.get("by"), list) and entry["by"]):
        raise InputError('supplied needs the names of requests, as supplied.by = ["tests"]')
    of_words = set() if is_of_a_number else {"quantity", "reason", *TESTS}
    check_keys(entry, {"by", *of_words}, () if is_of_a_number else ("quantity", "reason"))
    rest: dict[str, Any] = entry | {"by": tuple(entry["by"])}
    if not (tests := Limits.take(rest)) and not is_of_a_number:
        raise InputError(f"supplied needs a number for one of {list(TESTS)}")
    return Supplied(**rest, tests=tests)
