"""Whatever befalls a command, a folder is wholly old or wholly new."""

import os
import subprocess
import sys
import time

import pytest
from support import FATLIB, ROOT, contents, fatlib, replace, rows, toy_paper, write

TABLE = "import pandas\npaper.table('sides', 'Sides.', pandas.DataFrame({'side': [side]}))"
EXAMPLE = ROOT / "notebooks/analyses/examples/staircase.csv"
# The command, with something done to it as it puts its second file in place.
STRUCK = """
import contextlib, os, signal, sys
sys.modules["rfc3987_syntax"] = None  # main() skips this slow import too
from fatlib.suite._cli import main
from fatlib.suite._runner import execute

execute._launcher = lambda _: contextlib.nullcontext({kernel})

def watch(event, arguments, placed=[]):
    if event == "os.rename" and os.path.basename(arguments[1]) in {names}:
        placed.append(1)
        if len(placed) == 2:
            {blow}

sys.addaudithook(watch)
sys.exit(main())
"""
BLOWS = {
    "a full disk": ("raise OSError(28, 'No space left on device')", 2),
    "Ctrl-C": ("signal.raise_signal(signal.SIGINT)", 130),
}


@pytest.fixture
def struck(kernel_command):
    def run(blow, names, *arguments, cwd):
        program = STRUCK.format(names=names, blow=blow, kernel=kernel_command)
        command = [sys.executable, "-c", program, *arguments]
        return subprocess.run(command, cwd=cwd, capture_output=True, text=True)

    return run


@pytest.fixture
def home(tmp_path):
    assert fatlib("reproduce", cwd=toy_paper(tmp_path, extra=TABLE)).returncode == 0
    write(tmp_path / "results/notes.txt", "mine")
    return tmp_path


def test_a_file_in_the_way_of_a_folder_changes_nothing(home):
    (home / "results/tables/toy").rename(home / "moved")
    write(home / "results/tables/toy", "mine")
    before = contents(home)
    run = fatlib("reproduce", "-p", "side", "3", cwd=home)
    assert contents(home) == before
    assert run.returncode == 2
    assert "toy is in the way" in run.stderr


@pytest.mark.parametrize("blow", BLOWS)
def test_a_struck_update_changes_neither_the_record_nor_the_results(home, struck, blow):
    replace(home / "notebooks/01_toy.ipynb", "side = 2.0", "side = 2.5")
    before = contents(home)
    run = struck(BLOWS[blow][0], {"claims.csv", "index.html"}, "reproduce", "--update", cwd=home)
    assert run.returncode == BLOWS[blow][1], run.stderr
    assert {name: text for name, text in contents(home).items() if text} == {
        name: text for name, text in before.items() if text
    }


def test_a_struck_analysis_leaves_the_earlier_one(tmp_path, struck):
    command = ["analyse", "staircase", EXAMPLE, "--out", "out"]
    assert fatlib(*command, cwd=tmp_path).returncode == 0
    before = contents(tmp_path)
    names = {"results.json", "index.html"}
    run = struck(BLOWS["a full disk"][0], names, *command, "-p", "confidence", "0.9", cwd=tmp_path)
    assert (run.returncode, contents(tmp_path)) == (2, before)


def test_the_run_after_a_kill_puts_it_right_even_if_its_notebook_fails(home, struck):
    before = contents(home / "results")
    struck("os._exit(9)", {"claims.csv", "index.html"}, "reproduce", "-p", "side", "3", cwd=home)
    assert contents(home / "results") != before
    assert fatlib("reproduce", cwd=toy_paper(home, extra="1 / 0")).returncode == 1
    assert contents(home / "results") == before


def test_a_plain_run_undoes_an_update_that_was_killed(home, struck):
    replace(home / "notebooks/01_toy.ipynb", "side = 2.0", "side = 2.5")
    before = contents(home / "data"), contents(home / "notebooks")
    names = {"record.csv", "01_toy.ipynb"}
    assert struck("os._exit(9)", names, "reproduce", "--update", cwd=home).returncode == 9
    assert fatlib("reproduce", cwd=home).returncode == 1
    assert (contents(home / "data"), contents(home / "notebooks")) == before


def test_a_struck_copy_can_be_made_again(tmp_path, struck):
    run = struck(BLOWS["Ctrl-C"][0], {"paper.toml"}, "copy", "mine", cwd=tmp_path)
    assert run.returncode == 130
    assert fatlib("copy", "mine", cwd=tmp_path).returncode == 0
    assert contents(tmp_path / "mine/data") == contents(ROOT / "data")


def test_two_runs_into_one_folder_keep_the_claims_of_both(tmp_path):
    meet = (
        "import glob, time\nopen('{0}.here', 'w')\n"
        "while len(glob.glob('*.here')) < 2:\n    time.sleep(0.02)"
    )
    for key in ("one", "two"):
        toy_paper(tmp_path, key, extra=meet.format(key))
    runs = [subprocess.Popen([*FATLIB, "reproduce", key], cwd=tmp_path) for key in ("one", "two")]
    try:
        assert [run.wait(120) for run in runs] == [0, 0]
    finally:
        for run in runs:
            run.terminate()
    assert [claim["paper"] for claim in rows(tmp_path / "results/claims.csv")] == ["one", "two"]


def test_a_run_waits_for_a_folder_in_use(home):
    from filelock import FileLock

    with FileLock(home / "results/.fatlib-lock"):
        command = [*FATLIB, "reproduce", "-p", "side", "3"]
        run = subprocess.Popen(command, cwd=home, stderr=subprocess.PIPE, text=True)
        assert any("Waiting for another run" in line for line in run.stderr)
        time.sleep(0.5)
        assert rows(home / "results/claims.csv")[0]["verdict"] == "reproduced"
    run.communicate(timeout=120)
    assert rows(home / "results/claims.csv")[0]["verdict"] == "differs"


def test_a_notebook_edited_during_an_update_is_kept(tmp_path):
    edit = "with open('01_toy.ipynb', 'a') as file:\n    file.write('   ')"
    assert fatlib("reproduce", "--update", cwd=toy_paper(tmp_path, extra=edit)).returncode == 0
    assert (tmp_path / "notebooks/01_toy-edited1.ipynb").read_bytes().endswith(b"}   ")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such groups")
def test_results_take_the_group_of_their_folder(tmp_path):
    others = {12345} if os.geteuid() == 0 else set(os.getgroups()) - {os.getegid()}
    if not others:
        pytest.skip("this user is in one group only")
    (shared := toy_paper(tmp_path, extra=TABLE) / "shared").mkdir()
    os.chown(shared, -1, group := others.pop())
    shared.chmod(0o2775)
    assert fatlib("reproduce", "--out", "shared/out", cwd=tmp_path).returncode == 0
    assert fatlib("copy", "shared/copy", cwd=tmp_path).returncode == 0
    assert {path.stat().st_gid for path in shared.rglob("*")} == {group}
