"""A user of each release, with that release's files, upgrades to today's code."""

import ast
import functools
import io
import json
import os
import subprocess
import sys
import zipfile
from fnmatch import fnmatch
from pathlib import Path

import pandas as pd
import probe
import pytest
from support import ROOT, contents, fatlib, read, rows, spawned, write

from fatlib import analyses

RELEASES = {
    "1.0.0": "ab23bc9",
    "1.1.0": "74dda61",
}
# Wrong results that were corrected since, as (release, pattern of the name): the reason.
CORRECTED = {
    ("1.0.0", "analyse staircase probit *_interval"): "the plain likelihood ratio covered 85 %",
    (
        "1.0.0",
        "analyse defects m_interval",
    ): "it took the polished limit as exact, and covered 89 %",
    ("1.1.0", "analyse sn curves knee limit*"): "with no run-out, any knee below the tests fitted",
    ("1.1.0", "analyse multiaxial scatter_interval"): "it jumped where the bias changed sign",
    ("1.1.0", "analyse history life_*"): "a record that repeats closes its half cycles",
}
# These are sentences and lists of exhibits. They must be there, and may be reworded.
PROSE = ("answer", "warnings", "reading", "figures", "tables")


class Release:
    def __init__(self, version, root):
        self.version, self.root = version, root
        self.code = {"PYTHONPATH": str(root / "code")}
        self.workspace = root / "workspace"

    def changed(self, then, now, same):
        """The names in ``then`` that are gone or changed in ``now``, and not as a correction."""
        excused = [pattern for version, pattern in CORRECTED if version == self.version]
        assert then
        return {
            name: (value, now.get(name, "gone"))
            for name, value in then.items()
            if name not in now
            or not (same(value, now[name]) or any(fnmatch(name, p) for p in excused))
        }


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    """The release's code, and apart from it the workspace that its user kept."""
    root = tmp_path_factory.mktemp("release")
    commit = RELEASES[request.param]
    try:
        archive = subprocess.check_output(["git", "archive", "--format=zip", commit], cwd=ROOT)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"this needs git, and a clone with the commit {commit}")
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        for name in files.namelist():
            if name.startswith(("fatlib/", "notebooks/", "data/", "figures/")):
                files.extract(name, root / ("code" if name.startswith("fatlib/") else "workspace"))
    return Release(request.param, root)


@pytest.fixture(scope="module")
def probed(release):
    """What the release's own code offers, and what it makes of its own examples."""
    command = [sys.executable, probe.__file__, release.workspace, release.root / "then"]
    answer = json.loads(subprocess.check_output(command, env=os.environ | release.code))
    assert Path(answer["code"]).is_relative_to(release.root / "code")
    return answer


def takes_the_same_calls(then, now):
    def positional(arguments):
        return [argument for argument in arguments if argument[1].startswith("POSITIONAL")]

    def is_kept(name, kind, default):
        return any(
            (n, k) in [(name, kind), (name, "POSITIONAL_OR_KEYWORD")] and default in (None, d)
            for n, k, d in now
        )

    old = [name for name, *_ in then]
    order = [name for name, *_ in positional(then)]
    return (
        all(is_kept(*argument) for argument in then)
        and [name for name, *_ in positional(now)][: len(order)] == order
        and all(d is not None or k.startswith("VAR") for n, k, d in now if n not in old)
    )


@pytest.mark.parametrize(
    ("now", "kept"),
    [("a b=1", True), ("a b=1 c=2", True), ("a=0 b=1", True), ("a b=1 c", False)]
    + [(now, False) for now in ("a", "a b=2", "a c=2 b=1", "x b=1", "a b")],
)
def test_a_break_in_the_arguments_would_be_seen(now, kept):
    def parsed(text):
        words = (word.partition("=") for word in text.split())
        return [[name, "POSITIONAL_OR_KEYWORD", default or None] for name, _, default in words]

    assert takes_the_same_calls(parsed("a b=1"), parsed(now)) == kept


def test_every_public_name_argument_and_option_is_still_there(release, probed):
    then, now = probed["surface"], probe.surface()
    assert {"fatlib.suite.Paper.check", "fatlib analyse --runout-at"} <= set(then)
    assert release.changed(then, now, takes_the_same_calls) == {}


def parameters(workspace):
    found = {}
    for path in workspace.glob("notebooks/**/*.ipynb"):
        for cell in json.loads(read(path))["cells"]:
            if "parameters" in cell["metadata"].get("tags", []):
                for line in ast.parse("".join(cell["source"])).body:
                    name = f"{path.relative_to(workspace).as_posix()} {line.targets[0].id}"
                    found[name] = repr(ast.literal_eval(line.value))
    return found


def test_every_notebook_parameter_is_still_there_with_its_default(release):
    assert release.changed(parameters(release.workspace), parameters(ROOT), str.__eq__) == {}


def verdicts(out):
    return {f"{c['paper']} {c['id']}": c["verdict"] for c in rows(out / "claims.csv")}


def test_its_papers_and_its_results_folder_give_the_verdicts_that_they_gave(release):
    home, out = release.workspace, release.workspace / "results"
    recorded = {
        f"{path.parent.name} {claim['id']}": claim["verdict"]
        for path in home.glob("data/*/record.csv")
        for claim in rows(path)
    }
    stored = ["mfsl_hcf", "profiles"]
    assert spawned("reproduce", *stored, cwd=home, **release.code).returncode == 0
    write(out / "notes.txt", "mine")
    before, columns = contents(out), list(rows(out / "claims.csv")[0])
    others = {path.parent.name for path in home.glob("data/*/paper.toml")} - set(stored)

    # First the report is built on what the release stored, and then that is replaced too.
    for papers in (others, stored):
        run = fatlib("reproduce", *papers, cwd=home)
        assert run.returncode == 0, run.stdout + run.stderr
        assert release.changed(recorded, verdicts(out), str.__eq__) == {}
        assert set(before) <= set(contents(out))
    assert list(rows(out / "claims.csv")[0])[: len(columns)] == columns
    assert read(out / "index.html").count('<article class="card">') == 5
    assert read(out / "notes.txt") == "mine"
    assert not list(out.rglob("*-edited*"))


def leaves(name, value):
    if isinstance(value, dict) and value and name.rpartition(" ")[2] not in PROSE:
        return {k: v for key in value for k, v in leaves(f"{name} {key}", value[key]).items()}
    return {name: type(value).__name__ if name.rpartition(" ")[2] in PROSE else value}


def close(then, now):
    if isinstance(then, list) and isinstance(now, list):
        return len(then) == len(now) and all(map(close, then, now))
    return now == (pytest.approx(then, rel=1e-6) if isinstance(then, float) else then)


@pytest.fixture
def analysed(probed):
    return probed["analyses"]


def test_its_analysis_notebooks_give_the_results_that_they_gave(release, analysed):
    now = probe.analyses(release.workspace, release.root / "now")
    assert release.changed(leaves("analyse", analysed), leaves("analyse", now), close) == {}


def test_todays_analyses_keep_every_key_and_its_meaning(release, analysed, tmp_path):
    for name, content in contents(release.workspace / "notebooks/analyses/examples").items():
        write(tmp_path / "notebooks/analyses/examples" / name, content.decode())
    for kind in analysed:
        name = f"notebooks/analyses/{kind}.ipynb"
        write(tmp_path / name, read(ROOT / name))
    with probe.without_pictures():  # nbval draws these notebooks' figures
        now = probe.analyses(tmp_path, tmp_path / "out")
    assert release.changed(leaves("analyse", analysed), leaves("analyse", now), close) == {}


def test_the_command_runs_its_analysis_notebook_into_a_folder_that_it_wrote(release):
    command = ["analyse", "sn", "notebooks/analyses/examples/sn.csv", "--runout-at", "1e6"]
    command += ["--columns", "stress,cycles", "--decimal", "point", "-p", "confidence", "0.9"]
    found = []
    for version in (functools.partial(spawned, **release.code), fatlib):
        run = version(*command, "--out", "mine", cwd=release.workspace)
        assert run.returncode == 0, run.stderr
        found.append(
            leaves("analyse sn", json.loads(read(release.workspace / "mine/results.json")))
        )
    assert found[0]["analyse sn runouts"] == 1
    assert release.changed(*found, close) == {}


def test_its_sn_results_serve_as_a_curve(release, analysed):
    stored, block = analysed["sn"], pd.DataFrame({"amplitude": [80], "count": [1000]})
    found = analyses.spectrum(block, curve=release.root / "then/sn")
    life = 10 ** stored["intercept"] / 80 ** stored["slope"]
    assert found.results["life_cycles"] == pytest.approx(life)
    assert "earlier version" in " ".join(found.answer)
