"""Proof of each claim's basis: spoil what a paper prints, and see which claims fall.

Only the cells that a verdict depends on are run, in this process and with nothing drawn.
"""

import contextlib
import csv
import fnmatch
import functools
import io
import itertools
import re
import tomllib
import warnings
from collections import Counter
from unittest import mock

import numpy as np
import pytest
from support import ROOT, copy_of, fatlib, read, replace, rows, write

from benchmarks.statements import needed
from fatlib import pit
from fatlib.suite import Paper
from fatlib.suite._ledger.book import Book
from fatlib.suite._ledger.claims import PrintedTable, cell_id, read_claims
from fatlib.suite._pages import display

KEYS = sorted(path.parent.name for path in ROOT.glob("data/*/claims.toml"))
NUMBER = re.compile(r"\d+\.?\d*")
# The factor on each number of a group: drawn from a range, or drifting from one to the next.
SPOILS = [(0.3, 0.3), 0.8, (3, 3), (0.5, 2), *[(0.5, 2), (0.2, 5)] * 8, (0.05, 0.05)]


def needed_for(key, claims):
    return needed(key, lambda line: any(fnmatch.filter(claims, pattern) for pattern in line.checks))


class Spoiler:
    def __init__(self, key, home):
        self.key, self.folder = key, home / "data" / key
        self.claims = read_claims(self.folder)
        self.texts = {path.name: read(path) for path in self.folder.iterdir()}
        self.rng = np.random.default_rng(0)

    def groups(self):
        """Each table's inputs, its results, and each number in the text; then single columns."""
        judged = {name for name, claim in self.claims.items() if not claim.missing}
        broad, columns = [], []
        for name in [n[:-4] for n in sorted(self.texts) if re.fullmatch(r"(table|fig)\d+\.csv", n)]:
            table = PrintedTable.read(self.folder / f"{name}.csv")
            ids = [{cell_id(name, row[0], column) for row in table.rows} for column in table.names]
            cells = set().union(*ids[1:])
            broad += [cells - judged, cells & judged]
            for j in range(1, len(table.names)):  # and, of each column, the rows of one kind
                [(usual, count)] = Counter(row[j] for row in table.rows).most_common(1)
                rows_of = [row[0] for row in table.rows if row[j] == usual and usual and count > 4]
                columns += [
                    {cell_id(name, r, c) for r in rows_of} - judged for c in table.names[1:]
                ]
            columns += [part for column in ids[1:] for part in (column - judged, column & judged)]
        for name, claim in self.claims.items():
            if NUMBER.fullmatch(claim.printed) and not name.startswith("table"):
                broad.insert(0, {name})
        return list(filter(None, broad)), list(filter(None, columns))

    def spoil(self, group, factors):
        drift = (factors**i for i in itertools.count(1))

        def wrong(text):
            def one(number):
                is_drift = isinstance(factors, float)
                factor = next(drift) if is_drift else np.exp(self.rng.uniform(*np.log(factors)))
                value = float(number[0]) * factor
                return f"{value:.{len(number[0].partition('.')[2])}f}"

            return NUMBER.sub(one, text)

        for name, text in self.texts.items():
            if name == "claims.toml":
                for claim in group:
                    old = re.escape(f'id = "{claim}"') + r'(?:\n.+)*?\nprinted = "'
                    text = re.sub(rf"({old})([^\"]+)", lambda m: m[1] + wrong(m[2]), text)
            elif any(claim.startswith(f"{name[:-4]}/") for claim in group):
                table = PrintedTable.read(ROOT / "data" / self.key / name)
                csv.writer(buffer := io.StringIO()).writerows(
                    [
                        table.header,
                        *(
                            [
                                wrong(cell) if cell_id(name[:-4], row[0], column) in group else cell
                                for column, cell in zip(table.names, row, strict=True)
                            ]
                            for row in table.rows
                        ),
                    ]
                )
                text = buffer.getvalue()
            write(self.folder / name, text)

    def run(self, wanted):
        """Wrong numbers may stop a step, and the steps after it then give no verdict."""

        def check(paper, claim, *inputs, **notes):
            if claim in wanted:
                Book.check(paper, claim, *inputs, **notes)

        with mock.patch.object(Paper, "check", check):
            return self._run(needed_for(self.key, wanted), read_claims(self.folder))

    def _run(self, lines, claims):
        scope = {}
        for line in lines:
            with contextlib.suppress(Exception):
                exec(line, scope)
            for name in set(claims) & set(line.co_names) if "paper" not in scope else ():
                scope[name] = float(claims[name].printed)  # a parameter that starts as printed
        return dict(scope["paper"]._verdicts)


@pytest.fixture
def spoiler(tmp_path, monkeypatch):
    monkeypatch.setenv("FATLIB_HOME", str(copy_of(tmp_path, "data")))
    monkeypatch.setattr(pit, "solve", functools.cache(pit.solve))
    monkeypatch.setattr(pit.Field, "__hash__", object.__hash__)
    monkeypatch.setattr(pit.Field, "__eq__", object.__eq__)
    monkeypatch.setattr(pit.Field, "layer", functools.cache(pit.Field.layer))
    monkeypatch.setattr(display, "show_html", lambda *_: None)
    monkeypatch.setattr(Paper, "table", lambda *_, **__: None)
    with warnings.catch_warnings(action="ignore"):
        yield lambda key: Spoiler(key, tmp_path)


def survivors(spoiler):
    """The claims that no spoiling of anything but their own printed value makes differ.

    One that differs already must move. An identity must stand through all of them.
    """
    sound = spoiler.run(spoiler.claims)
    recorded = rows(ROOT / "data" / spoiler.key / "record.csv")
    judged = {c["id"]: c["verdict"] for c in recorded if c["verdict"] != "unverifiable"}
    assert {name: sound[name].verdict for name in judged} == judged
    identities = {name for name in judged if spoiler.claims[name].basis == "identity"}
    standing, (broad, columns) = set(judged) - identities, spoiler.groups()
    for group in broad * bool(identities):
        spoiler.spoil(group, SPOILS[0])
        found = spoiler.run(identities - group)
        assert "differs" not in {verdict.verdict for verdict in found.values()}, group
    groups = [*map(set, dict.fromkeys(map(frozenset, broad + columns)))]
    # The broad groups fell most claims, so they get every kind of spoiling before the rest.
    rounds = [(f, len(broad)) for f in SPOILS[:4]] + [(f, None) for f in SPOILS]
    for turn, (factors, reach) in enumerate(rounds):
        for group in [g for g in groups if not reach or g in broad]:
            if wanted := standing - group:
                spoiler.spoil(group, factors)
                found = spoiler.run(wanted)
                moved = {name for name in wanted if found.get(name) != sound[name]}
                standing -= {n for n in moved if n in found and found[n].verdict == "differs"}
                if (turn or len(group) > 1) and not moved & standing:  # none that is left reads it
                    groups.remove(group)
    return standing


@pytest.mark.parametrize("key", KEYS)
def test_every_claim_that_counts_can_fall(spoiler, key):
    assert survivors(spoiler(key)) == set()


def test_an_identity_that_passes_for_evidence_would_be_caught(spoiler, tmp_path):
    replace(tmp_path / "data/mfsl_vhcf/claims.toml", '"identity"', '"results"')
    assert survivors(spoiler("mfsl_vhcf")) >= {"eq4", "asymptote/small", "not-constant"}


def test_every_judged_claim_has_a_basis_and_every_paper_its_conclusions(results):
    for claim in rows(results / "claims.csv"):
        allowed = {""} if claim["verdict"] == "unverifiable" else {"data", "results", "identity"}
        assert claim["basis"] in allowed, claim
    found = rows(results / "conclusions.csv")
    for key in KEYS:
        declared = tomllib.loads(read(ROOT / "data" / key / "conclusions.toml"))["conclusion"]
        assert 3 <= len(declared) == sum(row["paper"] == key for row in found) <= 6
    assert all(row["note"] for row in found)


def test_if_the_count_of_pits_has_no_effect_that_conclusion_falls(tmp_path, undrawn):
    table = copy_of(tmp_path, "notebooks", "data", "figures") / "data/defects/table02.csv"
    series = rows(table)
    single = {row["diameter [µm]"]: row["limit [MPa]"] for row in series if row["defects"] == "1"}
    for row in series:
        row["limit [MPa]"] = single.get(row["diameter [µm]"], row["limit [MPa]"])
    write(table, "\n".join(map(",".join, [series[0], *(row.values() for row in series)])))
    run = fatlib("reproduce", "defects", cwd=tmp_path)
    assert re.search(r"conclusion count was \(yes, .*is now \(no, ", run.stdout), run.stderr
    follows = {row["id"]: row["follows"] for row in rows(tmp_path / "results/conclusions.csv")}
    assert (run.returncode, follows["size"], follows["largest"]) == (1, "yes", "no")
