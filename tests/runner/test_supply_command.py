"""From the authors' spreadsheet to verdicts, in one command."""

import hashlib
import json
import shlex
import sys

import pandas as pd
import pytest
from support import ROOT, contents, fatlib, read, rows

sys.path.append(str(ROOT / "tests/notebooks"))
import made_up


@pytest.fixture
def workbook(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "from <the> authors.xlsx") as book:
        made_up.flat_bars().to_excel(book, sheet_name="bars", index=False)
        made_up.profile(off=True).to_excel(book, sheet_name="whole", index=False)
    return path


def test_a_workbook_gives_verdicts_and_leaves_the_record(workbook, tmp_path, page):
    before = [contents(ROOT / name) for name in ("data", "figures", "notebooks")]
    both = ["--supply", "flat_bars", workbook, "--supply", "profile", workbook, "--sheet", "whole"]
    wrong = fatlib("reproduce", "profiles", *both, cwd=tmp_path)
    assert wrong.returncode == 2
    assert "no series '560'" in wrong.stderr

    asked = fatlib("reproduce", "profiles", *both[3:], *both[:3], cwd=tmp_path)
    offers = [line for line in asked.stderr.splitlines() if "--sheet bars" in line]
    run = fatlib(*shlex.split(offers[0])[1:], cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    assert "9 claims judged on supplied data" in run.stdout
    assert [contents(ROOT / name) for name in ("data", "figures", "notebooks")] == before

    out = tmp_path / "results"
    claims = {claim["id"]: claim for claim in rows(out / "claims.csv")}
    assert [claims["table04/28/b"][key] for key in ("verdict", "basis")] == [
        "reproduced",
        "supplied",
    ]
    assert claims["slope"]["basis"] == "results"
    [safe] = [each for each in rows(out / "conclusions.csv") if each["id"] == "safe-side"]
    assert safe["follows"] == "no"
    assert safe["note"].startswith(f"Supplied: {workbook.name}")
    digest = hashlib.sha256(workbook.read_bytes()).hexdigest()
    for name in ("index.html", "04_profiles.html"):
        page.goto((out / name).as_uri())
        notice = page.locator(".notice").all_inner_texts()
        assert len(notice) == 1
        assert workbook.name in notice[0]
        assert digest in notice[0]
    assert digest in read(out / "provenance.json")
    cells = json.loads(read(out / "notebooks/04_profiles.ipynb"))["cells"]
    scope = {}
    exec("".join(next(c for c in cells if c["id"] == "injected-parameters")["source"]), scope)
    assert len(rows(out / "notebooks" / scope["supply"]["profile"])) == 12


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("profiles --supply profile x.csv --update", "combined with -p or --supply"),
        ("profiles --supply points x.csv", "Choose from: flat_bars, profile"),
        ("profiles -p supply points=x.csv", "Choose from: flat_bars, profile"),
        ("profiles --supply profile x.csv", "x.csv"),
        ("profiles --supply profile x.csv --digitised 1", "For 1 %, give 0.01"),
        ("defects --supply sequences x.csv --digitised 0.01", "no figure shows sequences"),
        ("profiles --digitised 0.01", "no file is supplied"),
        ("profiles --supply profile x.csv y.csv", "--supply profile y.csv"),
        ("profiles --sheet one", "Give --supply NAME FILE"),
    ],
)
def test_bad_usage_is_refused_before_any_work(tmp_path, words, message):
    run = fatlib("reproduce", *words.split(), cwd=tmp_path)
    assert (run.returncode, contents(tmp_path)) == (2, {})
    assert message in run.stderr
