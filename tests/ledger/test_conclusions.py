"""A conclusion's answers follow from its claims, its readings and its trials."""

import json

import pandas as pd
import pytest
from support import fatlib, read, replace, rows, toy_paper, write

from fatlib import InputError
from fatlib.suite import Paper

CLAIMS = {
    "data": 'basis = "data"\nabove = 1\nreason = "r"',
    "more": 'basis = "results"\nabove = 1\nreason = "r"',
    "identity": 'basis = "identity"\nabove = 1\nreason = "r"',
    "needed": 'basis = "results"\nabove = 1\nreason = "r"\nmissing = "the lives"',
    "missing": 'missing = "the lives"',
    "bare": 'above = 1\nreason = "r"',
}
CONCLUSION = 'format = 1\n[[conclusion]]\nid = "c"\nlocation = "l"\nstatement = "s"\n'
TRIAL = '[[conclusion.trial]]\nid = "{}"\ntests = "Steel"\nin_scope = false\nquantity = "q"\n'
TRIAL += 'below = 3\nreason = "r"\n'


@pytest.fixture
def paper(tmp_path, monkeypatch):
    def resting_on(names, more=""):
        monkeypatch.setenv("FATLIB_HOME", str(tmp_path))
        monkeypatch.setenv("FATLIB_OUT", str(tmp_path))
        head = 'location = "l"\nquantity = "q"\nprinted = "words"'
        used = [name for name in CLAIMS if name in names]
        claims = "".join(f'[[claim]]\nid = "{n}"\n{head}\n{CLAIMS[n]}\n' for n in used)
        write(tmp_path / "data/p/paper.toml", 'format = 1\ntitle = "T"\ncitation = "C"\n')
        write(tmp_path / "data/p/claims.toml", f"format = 1\n{claims}")
        write(tmp_path / "data/p/conclusions.toml", f"{CONCLUSION}rests_on = {list(names)}\n{more}")
        return Paper("p")

    return resting_on


def closed(ledger, tmp_path):
    ledger.ledger()
    stored = json.loads(read(tmp_path / "papers/p.json"))
    return stored["conclusions"][0], stored["claims"]


def readings(choice, *values):
    return pd.Series(values, pd.Index(list("abc")[: len(values)], name=choice))


@pytest.mark.parametrize(
    ("values", "follows", "agree"),
    [
        ({"data": 2}, "yes", ""),
        ({"data": 0}, "no", ""),
        ({"identity": 2}, "open", ""),
        ({"identity": 0}, "no", ""),
        ({"data": 2, "identity": 2}, "yes", ""),
        ({"data": 2, "missing": None}, "open", ""),
        ({"data": 0, "missing": None}, "no", ""),
        ({"needed": 2}, "open", ""),
        ({"needed": 0}, "no", ""),
        ({"data": readings("x", 2, 3)}, "yes", "2 of 2"),
        ({"data": readings("x", 0, 0)}, "no", "2 of 2"),
        ({"data": readings("x", 2, 2, 0)}, "open", "2 of 3"),
        ({"needed": readings("x", 2, 0, 0)}, "open", "1 of 3"),
        ({"data": readings("x", 2, 0), "more": 0}, "no", "2 of 2"),
        ({"data": readings("x", 2, 2), "more": readings("y", 2, 2, 0)}, "open", "4 of 6"),
        # Each claim holds in some reading, but no reading has both.
        ({"data": readings("x", 2, 0), "more": readings("x", 0, 2)}, "no", "2 of 2"),
    ],
)
def test_follows_is_computed(paper, tmp_path, values, follows, agree):
    ledger = paper(values)
    for name, value in values.items():
        ledger.cannot_check(name) if value is None else ledger.check(name, value)
    found, _ = closed(ledger, tmp_path)
    assert (found["follows"], found["readings"], found["elsewhere"]) == (follows, agree, "untried")


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ((5, 2), ("2", "reproduced", "data")),
        ((5, 0), ("0", "unverifiable", "")),
        ((0, -3), ("-3", "differs", "data")),
    ],
)
def test_a_verdict_stands_only_if_all_readings_give_it(paper, tmp_path, values, expected):
    (ledger := paper(["data"])).check("data", readings("x", *values))
    _, [claim] = closed(ledger, tmp_path)
    assert (claim["recomputed"], claim["verdict"], claim["basis"]) == expected


@pytest.mark.parametrize(
    ("values", "elsewhere"), [((1, 2), "holds"), ((1, 4), "mixed"), ((3, 4), "fails")]
)
def test_elsewhere_is_computed(paper, tmp_path, values, elsewhere):
    ledger = paper(["missing"], TRIAL.format("a") + TRIAL.format("b"))
    ledger.cannot_check("missing")
    ledger.trial("a", values[0], 7)
    with pytest.raises(InputError, match="needs b first"):
        ledger.ledger()
    ledger.trial("b", values[1], 9)
    found, _ = closed(ledger, tmp_path)
    assert (found["follows"], found["elsewhere"]) == ("open", elsewhere)
    assert "Steel: 7 tests, outside the paper's scope" in found["tests"]


HOLDS, FAILS, SPANS = (2, 1, 2.9), (4, 3.1, 5), (2, 1, float("inf"))


@pytest.mark.parametrize("in_scope", [True, False])
@pytest.mark.parametrize(
    ("results", "together", "elsewhere"),
    [
        ([], "untried", "untried"),
        ([HOLDS], "holds", "holds"),
        ([HOLDS, SPANS], "holds", "mixed"),
        ([FAILS, SPANS], "fails", "mixed"),
        ([HOLDS, FAILS, SPANS], "mixed", "mixed"),
        ([SPANS, (4, 2.9, 5)], "inconclusive", "mixed"),
    ],
)
def test_tests_are_summed_up_by_scope(paper, tmp_path, in_scope, results, together, elsewhere):
    trials = "".join(TRIAL.format(i) for i in range(len(results)))
    ledger = paper(["missing"], trials.replace("false", str(in_scope).lower()))
    ledger.cannot_check("missing")
    for i, (value, *span) in enumerate(results):
        ledger.trial(str(i), value, 7, span)
    found, _ = closed(ledger, tmp_path)
    own, other = ["in_scope", "out_of_scope"][:: 1 if in_scope else -1]
    assert (found[own], found[other], found["elsewhere"]) == (together, "untried", elsewhere)


@pytest.mark.parametrize(
    ("choices", "together"),
    [
        ([HOLDS, HOLDS], "holds"),
        ([FAILS, 4], "fails"),
        ([HOLDS, FAILS], "inconclusive"),
        ([FAILS, SPANS], "inconclusive"),
    ],
)
def test_our_choices_make_one_test_that_needs_them_all(paper, tmp_path, choices, together):
    ledger = paper(["missing"], TRIAL.format("a"))
    ledger.cannot_check("missing")
    ledger.trial("a", dict(zip(["first step", "second step"], choices, strict=True)), 7)
    found, _ = closed(ledger, tmp_path)
    assert found["out_of_scope"] == together
    assert [c["name"] for c in found["trials"][0]["choices"]] == ["first step", "second step"]


def test_an_interval_that_reaches_past_both_thresholds_is_inconclusive(paper, tmp_path):
    ledger = paper(["missing"], TRIAL.format("a") + "above = 2\n")
    ledger.cannot_check("missing")
    ledger.trial("a", 4, 7, (1, 5))
    assert closed(ledger, tmp_path)[0]["out_of_scope"] == "inconclusive"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({}, 7), "no value"),
        ((2, 7, (float("nan"), 3)), "Check the inputs"),
        (({"x": HOLDS}, 7, (1, 2)), "its own interval"),
    ],
)
def test_a_faulty_result_of_a_test_is_explained(paper, arguments, message):
    with pytest.raises(InputError, match=message):
        paper(["missing"], TRIAL.format("a")).trial("a", *arguments)


@pytest.mark.parametrize(
    ("value", "follows"),
    [(1.1, "yes"), (0.9, "open"), (0.7, "no"), (readings("x", 0.7, 0.9), "open")],
)
def test_a_miss_within_the_tests_scatter_does_not_refute(paper, tmp_path, value, follows):
    (ledger := paper(["data"])).check("data", value, margin=0.2)
    assert closed(ledger, tmp_path)[0]["follows"] == follows


@pytest.mark.parametrize(
    ("names", "more", "message"),
    [
        (["data"], 'follows = "yes"', "unknown keys"),
        (["other"], "", "no claim in claims.toml"),
        ([], "", "rests_on as a list"),
        (["bare"], "", "give that claim its basis"),
        (["data"], TRIAL.format("a") * 2, "used twice"),
        (["data"], TRIAL.format("a").replace("below = 3", ""), "a trial needs"),
    ],
)
def test_a_faulty_file_of_conclusions_is_explained(paper, names, more, message):
    with pytest.raises(InputError, match=message):
        paper(names, more)


def test_a_conclusion_that_moves_fails_the_run(tmp_path):
    home = toy_paper(tmp_path) / "data/toy"
    replace(home / "claims.toml", 'printed = "4.0"', 'printed = "4.0"\nbasis = "data"')
    write(home / "conclusions.toml", f'{CONCLUSION}rests_on = ["area"]')
    assert fatlib("reproduce", "--update", cwd=tmp_path).returncode == 0
    [row] = rows(tmp_path / "results/conclusions.csv")
    assert (
        ",".join(row)
        == "paper,id,statement,follows,readings,elsewhere,tests,note,in_scope,out_of_scope"
    )
    replace(home / "claims.toml", '"data"', '"identity"')
    run = fatlib("reproduce", cwd=tmp_path)
    assert run.returncode == 1
    assert (
        "conclusion c was (yes, untried, untried, untried), and is now (open, untried,"
        in run.stdout
    )
    assert run.stdout.endswith("0 differ, 0 unverifiable; 1 identity counted separately\n")
