"""Kinds of file that were once misread. The files are made up; the values were computed apart."""

import json
import shlex
import warnings
from pathlib import Path

import pytest
from support import fatlib, read, write

from fatlib import FatigueWarning, InputError, lives, rainflow, sn, staircase, suite

FAULTS = Path(__file__).with_name("faults")


def table(name, kind="sn", **options):
    with warnings.catch_warnings(action="ignore", category=FatigueWarning):
        return suite.read(kind, FAULTS / name, **options)


@pytest.mark.parametrize(
    ("name", "options", "tests", "runouts", "slope"),
    [
        ("loneN.csv", {"columns": "cycles=Revolutions"}, 5, 0, 11.183),
        ("remedy.csv", {}, 8, 3, 10.4994),
        ("flagheader.csv", {}, 8, 3, 8.0928),
        ("unmarked.csv", {"runout_at": 2e6}, 9, 4, 10.3222),
        ("mixed.csv", {"where": "sig_mean=0"}, 4, 0, 7.977),
        ("mixed.csv", {"where": {"sig_mean": 120.0}}, 4, 0, 7.7758),
        ("marks.csv", {}, 6, 1, 10.6935),
        ("wide.csv", {}, 9, 0, 8.5946),
        ("threedecimals.txt", {}, 6, 1, 11.0136),
        ("superscript.xlsx", {}, 9, 2, 12.873),
        ("blankformula.xlsx", {}, 9, 2, 12.873),
    ],
)
def test_the_line(name, options, tests, runouts, slope):
    found = table(name, **options)
    assert (len(found), found.runout.sum()) == (tests, runouts)
    line = sn.fit_line(found.stress, found.cycles, found.runout).line
    assert line.slope == pytest.approx(slope, abs=6e-4)


@pytest.mark.parametrize(
    ("name", "cycles", "largest"), [("unitsrow.txt", 4.5, 381), ("machine.dat", 3.5, 230)]
)
def test_the_history(name, cycles, largest):
    counted = rainflow.count(table(name, "history").stress)
    assert (counted.counts.sum(), counted.ranges.max()) == (cycles, largest)


def test_counts_of_specimens():
    found = table("counts.csv", "lives")
    law = lives.fit("weibull", found.cycles, found.runout).law
    assert (len(found), found.runout.sum()) == (45, 30)
    assert (law.shape, law.scale) == pytest.approx((2.5188, 565878), rel=3e-5)


def test_counts_a_level(tmp_path):
    assert (
        fatlib(
            "analyse", "staircase", FAULTS / "tally.csv", "--out", tmp_path, cwd=tmp_path
        ).returncode
        == 0
    )
    found = json.loads(read(tmp_path / "results.json"))
    assert (found["mean"], found["sd"]) == pytest.approx((165.0, 8.570), abs=5e-4)
    assert not any("one step down" in warning for warning in found["warnings"])
    tests = table("tally.csv", "staircase")
    probit = staircase.probit(tests.stress, tests.failed)
    assert (probit.mean, probit.sd) == pytest.approx((164.49, 7.899), abs=5e-3)


@pytest.mark.parametrize(
    ("name", "kind", "message"),
    [
        ("loneN.csv", "sn", "(?s)specimen number.*--columns cycles=Revolutions"),
        ("uncalculated.xlsx", "sn", "row 2.*never calculated.*save it"),
        ("firstgap.csv", "staircase", "row 2: .*'n/a'"),
    ],
)
def test_the_refusal(name, kind, message):
    with pytest.raises(InputError, match=message):
        table(name, kind)


@pytest.mark.parametrize(
    ("name", "remedy"),
    [("unmarked.csv", "--runout-at 2000000")],
)
def test_the_warning(name, remedy):
    with pytest.warns(FatigueWarning, match=remedy):
        suite.read("sn", FAULTS / name)


def test_a_pasted_command_works_and_newtons_stay_newtons(tmp_path):
    text = read(FAULTS / "remedy.csv").replace("Cycles", "Reps").replace("Failure type", "Status")
    write(tmp_path / "my tests.csv", text)
    refused = fatlib(
        "analyse", "sn", "my tests.csv", "-p", "confidence", "0.9", "--out", "o", cwd=tmp_path
    )
    assert refused.returncode == 2
    first = next(line for line in refused.stderr.splitlines() if line.startswith("    fatlib "))
    done = fatlib(*shlex.split(first)[1:], cwd=tmp_path)
    assert "Run-outs: 3 of 8 tests" in done.stderr
    assert "slope 10.50 (90 % confidence interval" in done.stdout
    for name in ("index.html", "figures/sn.csv", "as-read.csv"):
        assert "MPa" not in read(tmp_path / "o" / name)
    assert "[N]" in read(tmp_path / "o/figures/sn.csv")


def test_when_a_fit_fails_the_readers_warnings_still_show(tmp_path):
    write(tmp_path / "t.csv", "S,N,Temperature\n100,1e4,300\n110,2e4,300\n200,1e6,20\n210,3e6,20\n")
    run = fatlib("analyse", "sn", "t.csv", cwd=tmp_path)
    assert run.returncode == 2
    assert "--where Temperature=" in run.stderr
