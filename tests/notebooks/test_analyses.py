"""From a user's file to a page, through the command line."""

import json
import warnings

import numpy as np
import pytest
from support import ROOT, contents, fatlib, read, rows, spawned, write

from fatlib import FatigueWarning, analyses, suite
from fatlib.size_law import SizeLaw

EXAMPLES = ROOT / "notebooks/analyses/examples"
SET_D = "stress,cycles\n200,1e5\n200,2e5\n150,8e5\n150,1.6e6\n100,6e6\n100,>1e7\n"


@pytest.fixture
def analyse(tmp_path):
    def run(kind, file, *options):
        file = write(tmp_path / "tests.csv", file) if isinstance(file, str) else file
        before = file.read_bytes()
        done = fatlib("analyse", kind, file, "--out", "out", *options, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        assert file.read_bytes() == before
        results = json.loads(read(tmp_path / "out/results.json"))
        page = read(tmp_path / "out/index.html")
        assert page.index('class="answer"') < page.index("How the file") < page.index("<figure>")
        assert (tmp_path / f"out/{kind}.ipynb").exists()
        if not options:  # the command and the call give one answer
            with warnings.catch_warnings(action="ignore", category=FatigueWarning):
                called = getattr(analyses, kind)(suite.read(kind, file))
            assert results["answer"] == called.answer
            assert set(called.results) <= set(results)
        return results

    return run


def test_sn_with_hostile_names(analyse, tmp_path):
    names = ["=1+1", r"$\bad{$ <script>"]
    lines = [f"{line},{names[i % 2]}" for i, line in enumerate(SET_D.splitlines()[1:])]
    file = write(tmp_path / "{a} <b> & 'c'.csv", "\n".join(["stress range,cycles,group", *lines]))
    found = analyse("sn", file)
    assert (found["n"], found["runouts"], found["measure"]) == (6, 1, "range")
    assert (found["slope"], found["sd"]) == pytest.approx((5.9645, 0.1832), abs=5e-5)
    assert list(found["groups"]) == names
    page = read(tmp_path / "out/index.html")
    assert "&lt;script&gt;" in page
    assert "{a} &lt;b&gt; &amp;" in page
    assert rows(tmp_path / "out/tables/groups.csv")[0]["Group"] == "'=1+1"
    assert {"'=1+1", names[1]} <= {row["series"] for row in rows(tmp_path / "out/figures/sn.csv")}
    assert r"\$\textbackslash{}bad\{\$" in read(tmp_path / "out/tables/groups.tex")


def test_a_knee_is_reported(analyse, outside):
    found = analyse("sn", outside / "as-saved/fatigue-data-fractures.csv")
    assert (found["slope"], found["failures_only"]["slope"]) == pytest.approx(
        (24.075, 8.63), abs=5e-3
    )
    assert "fatigue limit of 293.8 MPa" in found["answer"][0]


def test_kitagawa(analyse):
    found = analyse("kitagawa", EXAMPLES / "kitagawa.csv")
    assert found["slope"] == pytest.approx(-0.2087, abs=5e-5)


def test_two_commands_lead_from_tests_and_a_record_to_a_life(analyse, tmp_path):
    line = analyse("sn", SET_D.replace("stress", "stress range"))
    (tmp_path / "out").rename(tmp_path / "tested")
    found = analyse("history", "100\n-100\n" * 500 + "100\n", "-p", "curve", "tested/results.json")
    life = 10 ** (line["intercept"] - line["slope"] * np.log10(200))
    assert found["damage"] == pytest.approx(500 / life)
    # The folder can be mailed: it holds the curve, and no path to it.
    assert json.loads(read(tmp_path / "out/curve.json")) == line
    assert str(tmp_path) not in read(tmp_path / "out/history.ipynb")
    (tmp_path / "out").rename(tmp_path / "counted")
    again = analyse("spectrum", tmp_path / "counted/cycles.csv", "-p", "curve", "tested")
    assert again["damage"] == pytest.approx(found["damage"])


def test_lives(analyse):
    found = analyse("lives", "kilocycles\n21\n25\n28\n30\n33\n36\n41\n47\n58\n80\n")
    logs = np.log(1000 * np.array([21, 25, 28, 30, 33, 36, 41, 47, 58, 80]))
    assert found["gev"]["shape"] == pytest.approx(0.3069, abs=5e-5)
    assert found["lognormal"] == pytest.approx({"mu": logs.mean(), "sigma": logs.std()})
    assert (set(found["gumbel"]), set(found["weibull"])) == (
        {"location", "scale"},
        {"shape", "scale"},
    )
    assert "multiplied by 1000" in " ".join(found["reading"])


def test_size(analyse):
    law = SizeLaw(759, 19.7, 1.9)
    tests = [(b, s, law.life(s, b) * k) for b in (3, 8, 30) for s in (300, 380) for k in (0.5, 2)]
    found = analyse("size", "size,stress,cycles\n" + "".join(f"{b},{s},{n}\n" for b, s, n in tests))
    assert {name: found[name] for name in vars(law)} == pytest.approx(vars(law), rel=1e-5)


def test_staircase(analyse, validation):
    gears = validation("staircase_gears").query("material == 951").to_csv(index=False)
    found = analyse("staircase", gears, "--columns", "skip,skip,stress,failed")
    assert (found["mean"], found["sd"]) == pytest.approx((36.786, 1.766), abs=5e-4)
    assert (found["unit"], "36.79 kN" in found["answer"][0]) == ("kN", True)


def test_defects(analyse):
    series = "".join(f"400,{n},{137 * n ** (-1 / 22)}\n" for n in (1, 5, 22, 44))
    found = analyse("defects", f"diameter,count,limit\n{series}")
    assert found["weibull_m"] == pytest.approx(22, rel=1e-4)
    assert any("AA7050" in warning for warning in found["warnings"])


def test_multiaxial(analyse):
    in_phase = [
        line
        for line in read(EXAMPLES / "multiaxial.csv").splitlines()
        if not line[0].isdigit() or abs(int(line.split(",")[2])) < 20
    ]
    found = analyse("multiaxial", "\n".join(in_phase))
    assert found["scatter"] == pytest.approx({"C1": 12.19, "C2": 1.841, "C3": 1.841}, rel=4e-4)


def test_history(analyse, tmp_path):
    curve = ["-p", "slope", "5", "-p", "limit", "100", "-p", "limit_cycles", "1e6"]
    found = analyse("history", "100\n-100\n" * 1000 + "100\n", *curve)
    assert (found["cycles"], found["damage"], found["warnings"]) == (1000, pytest.approx(0.001), [])
    assert rows(tmp_path / "out/cycles.csv")[0] == {
        "range": "200",
        "mean": "0",
        "count": "0.5",
        "unit": "MPa",
    }
    # Torsion at its limit is as harmful as bending at its own, and replaces the earlier results.
    found = analyse("history", "sigma,tau\n" + "0,91.0001\n0,-91.0001\n" * 10 + "0,91.0001")
    assert found["damage"] == pytest.approx(10 / 2e6, rel=1e-4)
    assert sum("the paper's value" in warning for warning in found["warnings"]) == 3
    assert analyse("history", "stress\n5\n5\n5\n")["damage"] == 0


def test_a_saved_history(analyse, outside):
    found = analyse("history", outside / "as-saved/long_series.csv")
    assert (found["cycles"], found["largest_range"]) == (2363.5, 4950)


def test_read_prints_the_table_and_nothing_else(tmp_path):
    write(tmp_path / "a.txt", "Groupe;σa;N\n@é;200,5;>1e7\n")
    done = spawned("read", "sn", "a.txt", cwd=tmp_path, PYTHONIOENCODING="ascii")
    assert done.stdout == "stress,cycles,runout,group\n200.5,10000000,1,'@é\n"
    assert "Run-outs: 1 of 1" in done.stderr


@pytest.mark.parametrize(
    ("text", "options", "message", "kernel"),
    [
        (None, [], "does not exist", False),
        ("", [], "is empty", False),
        (SET_D.replace("8e5", "many"), [], "row 4", False),
        (SET_D.replace("8e5", "0"), [], "row 4", False),
        ("stress,cycles\n200,1e5\n100,1e6\n", [], "too few tests", False),
        (SET_D, ["-p", "confidnce", "0.9"], "Did you mean 'confidence'", False),
        (SET_D, ["-p", "file", "other.csv"], "no parameter 'file'", False),
        (SET_D, ["--runout-at", "-1"], "must be positive", False),
        (SET_D, ["--columns", "stress,life"], "not 'life'", False),
        (SET_D, ["-p", "confidence", "95"], "between 0 and 1", True),
        ("stress,cycles\n200,1e5\n200,2e5\n200,3e5\n", [], "two stress levels", True),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(tmp_path, text, options, message, kernel):
    if text is not None:
        write(tmp_path / "tests.csv", text)
    before = contents(tmp_path)
    done = fatlib("analyse", "sn", "tests.csv", *options, cwd=tmp_path)
    assert done.returncode == 2
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert ("sn: failed in" in done.stderr) == kernel
    assert contents(tmp_path) == before


def test_other_results_and_the_users_file_are_not_replaced(analyse, tmp_path):
    analyse("history", EXAMPLES / "history.csv")
    before = contents(tmp_path)
    again = ["analyse", "history", "out/cycles.csv", "--columns", "stress,skip,skip"]
    for command, message in [(again, "would be replaced"), (["reproduce"], "another command")]:
        done = fatlib(*command, "--out", "out", cwd=tmp_path)
        assert (done.returncode, message in done.stderr) == (2, True)
    assert contents(tmp_path) == before
