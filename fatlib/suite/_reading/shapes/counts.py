"""A row that counts specimens, or failures and survivals, becomes so many rows."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from fatlib.suite._reading import limits
from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.cells.types import Cell, Row, at, is_blank, text
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import both, say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms.kinds import Kind
from fatlib.suite._reading.terms.spelling import key


@dataclass(frozen=True, kw_only=True)
class Counted(Shape):
    """Each row stands for as many specimens as the column ``index`` says."""

    index: int

    def arrange(self, table: Table) -> Table:
        rows = zip(table.data, _counts(table, self.index), strict=True)
        data = _repeated(list(rows))
        return replace(table, data=data, roles={**table.roles, self.index: "specimens"})


@dataclass(frozen=True, kw_only=True)
class Tally(Shape):
    """Up to three columns count the specimens, failures and run-outs of each row."""

    columns: Mapping[str, int]
    is_life_table: bool = False  # its survivors are still being tested, until its last row

    def arrange(self, table: Table) -> Table:
        counts = {role: _counts(table, index) for role, index in self.columns.items()}
        if self.is_life_table:
            counts["runout"][:-1] = [0] * (len(table.data) - 1)
        rows: list[tuple[Row, int]] = []
        for place, (number, row) in enumerate(table.data):
            broke, lasted = _outcomes({role: own[place] for role, own in counts.items()})
            if min(broke, lasted) < 0:
                view = table.view([number], self.columns.values())
                raise Refusal(say("tally_disagrees", row=number), view)
            cells = [at(row, i) for i in range(table.width)]
            rows += [
                ((number, [*cells, "failure"]), broke),
                ((number, [*cells, "run-out"]), lasted),
            ]
        roles = dict.fromkeys(self.columns.values(), "specimens") | {table.width: "outcome"}
        header = [*map(table.name, range(table.width)), "counts"]
        return replace(table, header=header, data=_repeated(rows), roles={**table.roles, **roles})


def _outcomes(row: dict[str, int]) -> tuple[int, int]:
    """The failures and the run-outs. One is negative if the counts contradict each other."""
    if "failed" not in row:
        return row["specimens"] - row["runout"], row["runout"]
    if "runout" not in row:
        return row["failed"], row.get("specimens", row["failed"]) - row["failed"]
    adds_up = row.get("specimens", row["failed"] + row["runout"]) == row["failed"] + row["runout"]
    return (row["failed"], row["runout"]) if adds_up else (-1, -1)


def _repeated(rows: list[tuple[Row, int]]) -> list[Row]:
    if sum(count for _, count in rows) > limits.MOST_TESTS:
        raise Refusal(say("too_many_specimens", limit=limits.MOST_TESTS))
    return [row for row, count in rows for _ in range(count)]


def _counts(table: Table, index: int) -> list[int]:
    """The column as whole numbers, with a blank for none; empty if it holds anything else."""
    texts = list(map(_digits, table.column(index)))
    return list(map(int, texts)) if all(t.isdecimal() and len(t) < 10 for t in texts) else []


def _digits(cell: Cell) -> str:
    if is_blank(cell):
        return "0"
    return re.sub(r"[.,]0$", "", text(cell)) if is_value(cell) else "?"


def find(table: Table, given: Given) -> Shape | None:
    kind = given.kind
    if not kind.has_outcomes:
        return None
    _ask_about_frequencies(table, given)
    columns = _counting_columns(table, given)
    if _is_a_life_table(table, columns, kind):
        columns = {role: columns[role] for role in ("failed", "runout")}
        note = say("life_table", column=table.title(columns["runout"]))
        return Tally(columns=columns, is_life_table=True, reasons=(note, say("no_order")))
    if _is_a_tally(table, columns, kind):
        note = say("tallied", columns=both(map(table.title, columns.values())))
        return Tally(columns=columns, reasons=(note, say("no_order")))
    if "specimens" not in columns:
        return None
    index = columns["specimens"]
    reasons = [say("counted", column=table.title(index))]
    if max(_counts(table, index)) > 1 and "failed" in kind.required:
        reasons.append(say("no_order"))
    return Counted(index=index, reasons=tuple(reasons))


def _ask_about_frequencies(table: Table, given: Given) -> None:
    """Beside lives alone, a frequency may count them."""
    if given.kind.numbers != ["cycles"] or "specimens" in given.roles | given.absent:
        return
    for i in table.filled:
        is_vague = key(table.name(i)) in ("frequency", "freq") and i not in table.roles
        if is_vague and len(set(_counts(table, i))) > 1:
            answers = [
                Answer(say("it_counts"), table.option({i: "specimens"})),
                Answer(say("it_is_the_rate"), table.option({i: "skip"})),
            ]
            raise Refusal(say("frequency", column=table.title(i)), table.view((), [i]), answers)


def _counting_columns(table: Table, given: Given) -> dict[str, int]:
    """The columns of specimens, failures and run-outs that hold whole numbers, by role."""
    named = {table.role(i, given.kind): i for i in reversed(table.filled)}
    named |= {role: i for i, role in table.roles.items()}
    if "specimens" not in named and _n_counts_specimens(table, named, given.kind):
        named["specimens"] = named["cycles"]
    roles: list[str] = [
        r for r in ("specimens", "failed", "runout") if r in named.keys() - given.absent
    ]
    if "specimens" in roles and not _counts_specimens(table, named["specimens"], given):
        roles.remove("specimens")
    return {role: named[role] for role in roles if _counts(table, named[role])}


def _counts_specimens(table: Table, index: int, given: Given) -> bool:
    if "specimens" not in given.roles:
        return bool(_counts(table, index)) and not _numbers_the_specimens(table, index)
    if not _counts(table, index):
        raise Refusal(say("counts_not_whole", column=table.title(index)), table.view((), [index]))
    return True


def _n_counts_specimens(table: Table, named: dict[str, int], kind: Kind) -> bool:
    """In a staircase's tally, a small n is no life."""
    if "cycles" in kind.required or not {"cycles", "failed"} <= set(named):
        return False
    is_n = table.name(named["cycles"]) == "n" and bool(_counts(table, named["cycles"]))
    return is_n and max(_counts(table, named["failed"]), default=0) > 1


def _numbers_the_specimens(table: Table, index: int) -> bool:
    counts = _counts(table, index)
    if counts == list(range(1, len(counts) + 1)):
        return True
    if len(counts) > 3 and counts == sorted(set(counts)):
        answers = [
            Answer(say("it_counts"), table.option({index: "specimens"})),
            Answer(say("it_names_them"), table.option({index: "skip"})),
        ]
        raise Refusal(
            say("only_rises", column=table.title(index)), table.view((), [index]), answers
        )
    return False


def _is_a_life_table(table: Table, columns: dict[str, int], kind: Kind) -> bool:
    """Whether the survivors fall by each row's failures."""
    if kind.numbers != ["cycles"] or not {"failed", "runout"} <= set(columns):
        return False
    failed, left = _counts(table, columns["failed"]), _counts(table, columns["runout"])
    return len(left) > 2 and left[0] > 1 and [a - b for a, b in pairwise(left)] == failed[1:]


def _is_a_tally(table: Table, columns: dict[str, int], kind: Kind) -> bool:
    """Whether the outcomes are counts, and not a 0 or 1 for all specimens of a row."""
    flags = [index for role, index in columns.items() if role != "specimens"]
    is_plural = any(table.name(index).lower().endswith("s") for index in flags)
    has_partner = len(columns) > 1 or (
        is_plural and "failed" in columns and "cycles" in kind.required
    )
    if has_partner and any(max(_counts(table, index)) > 1 for index in flags):
        return True
    has_several = "specimens" in columns and max(_counts(table, columns["specimens"])) > 1
    return is_plural and has_several and "cycles" not in kind.required
