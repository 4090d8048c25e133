"""The reproduce command, on papers small enough to break in every way."""

import json
import os
import signal
import subprocess
import sys
import time
import tomllib

import psutil
import pytest
from support import FATLIB, ROOT, contents, fatlib, read, replace, rows, spawned, toy_paper, write

OUTDATED = "lines.linewidth: 9\ntext.latex.unicode: True"


def test_a_failing_notebook_is_named_and_costs_nothing_else(tmp_path):
    toy_paper(toy_paper(tmp_path, "good"), "bad")
    assert fatlib("reproduce", cwd=tmp_path).returncode == 0
    before = contents(tmp_path / "results")
    toy_paper(tmp_path, "bad", extra="1 / 0")
    run = fatlib("reproduce", cwd=tmp_path)
    assert run.returncode == 1
    assert "01_bad.ipynb failed in code cell 3" in run.stderr
    assert "ZeroDivisionError" in run.stderr
    assert "01_good: done" in run.stderr
    after = contents(tmp_path / "results")
    for name in ("claims.csv", "01_bad.html", "notebooks/01_bad.ipynb", "papers/bad.json"):
        assert after[name] == before[name]
    assert "bad failed in the latest run" in read(tmp_path / "results/index.html")


@pytest.mark.parametrize("way_out", ["import sys; sys.exit(0)", "import os; os._exit(0)"])
def test_a_notebook_that_stops_early_has_failed(tmp_path, way_out):
    run = fatlib("reproduce", cwd=toy_paper(tmp_path, extra=way_out))
    assert run.returncode == 1
    assert "failed in code cell 3" in run.stderr


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_an_interrupt_leaves_no_kernel_and_no_results(tmp_path):
    started = tmp_path / "started"
    toy_paper(tmp_path, extra=f"import time; open({str(started)!r}, 'w'); time.sleep(600)")
    run = subprocess.Popen([*FATLIB, "reproduce"], cwd=tmp_path, stderr=subprocess.PIPE, text=True)
    while not started.exists():
        assert run.poll() is None
        time.sleep(0.05)
    kernels = psutil.Process(run.pid).children(recursive=True)
    run.send_signal(signal.SIGINT)
    _, errors = run.communicate(timeout=60)
    assert run.returncode == 130
    assert "Traceback" not in errors
    assert kernels
    assert not psutil.wait_procs(kernels, timeout=10)[1]
    assert not (tmp_path / "results").exists()


def test_files_that_are_not_ours_survive(tmp_path):
    out = toy_paper(tmp_path) / "results"
    write(out / "index.html", "mine")
    refused = fatlib("reproduce", cwd=tmp_path)
    assert refused.returncode == 2
    assert "did not write it" in refused.stderr
    (out / "index.html").rename(out / "notes.html")
    write(out / "figures/toy/mine.png", "mine")
    assert fatlib("reproduce", cwd=tmp_path).returncode == 0
    write(out / "claims.csv", "annotated")
    assert fatlib("reproduce", cwd=tmp_path).returncode == 0
    assert read(out / "notes.html") == read(out / "figures/toy/mine.png") == "mine"
    assert read(out / "claims-edited1.csv") == "annotated"


def test_a_what_if_is_marked_and_is_no_failure(tmp_path):
    toy_paper(tmp_path, extra="assert flag is False")
    run = fatlib("reproduce", "-p", "side", "3", "-p", "flag", "false", cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    assert "was reproduced (4.000), and is now differs (9.000)" in run.stdout
    assert rows(tmp_path / "results/claims.csv")[0]["note"].startswith("What-if run")
    assert "is a what-if run" in read(tmp_path / "results/index.html")


def test_update_records_a_change_that_a_plain_run_refuses(tmp_path):
    replace(toy_paper(tmp_path) / "notebooks/01_toy.ipynb", "side = 2.0", "side = 2.5")
    sources = contents(tmp_path / "notebooks"), contents(tmp_path / "data")
    assert fatlib("reproduce", cwd=tmp_path).returncode == 1
    assert (contents(tmp_path / "notebooks"), contents(tmp_path / "data")) == sources
    assert fatlib("reproduce", "--update", cwd=tmp_path).returncode == 0
    assert rows(tmp_path / "data/toy/record.csv")[0]["verdict"] == "differs"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-p", "sdie", "3"], "Did you mean 'side'"),
        (["-p", "side", "wide"], "takes a number"),
        (["-p", "side", "nan"], "takes a number"),
        (["-p", "flag", "maybe"], "true or false"),
        (["other"], "Choose from: toy"),
        (["--update", "-p", "side", "3"], "combined with -p"),
        (["--out", "data/toy/paper.toml"], "not a writable folder"),
    ],
)
def test_bad_usage_exits_2_with_a_remedy(tmp_path, arguments, message):
    run = fatlib("reproduce", *arguments, cwd=toy_paper(tmp_path))
    assert run.returncode == 2
    assert message in run.stderr
    assert "Traceback" not in run.stderr


def test_the_users_set_up_changes_nothing(tmp_path):
    """Braces in the path, a foreign kernel, start-up files, a matplotlibrc, an ASCII locale."""
    check = (
        "import sys, matplotlib\nfrom fatlib import plots\n"
        f"assert sys.executable == {sys.executable!r} and 'spoilt' not in dir()\n"
        "assert matplotlib.rcParams['lines.linewidth'] == 1.5\nprint('σ µm')"
    )
    root = toy_paper(tmp_path / "a {b} c", extra=check)
    kernel = {"argv": ["no-such-python"], "language": "python", "display_name": "foreign"}
    write(tmp_path / "jupyter/kernels/python3/kernel.json", json.dumps(kernel))
    start_up = write(tmp_path / "ipython/profile_default/startup/00.py", "spoilt = True")
    env = {
        "JUPYTER_PATH": str(tmp_path / "jupyter"),
        "IPYTHONDIR": str(tmp_path / "ipython"),
        "PYTHONSTARTUP": str(start_up),
        "MATPLOTLIBRC": str(write(tmp_path / "matplotlibrc", OUTDATED)),
        "MPLCONFIGDIR": str(write(tmp_path / "mpl/stylelib/a.mplstyle", OUTDATED).parents[1]),
        "MPLBACKEND": "no-such-backend",
        "PYTHONWARNINGS": "error::UserWarning",
        "LC_ALL": "C",
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
    }
    run = spawned("reproduce", "--out", "{out}", cwd=root, **env)
    assert run.returncode == 0, run.stderr
    assert "σ µm" in read(root / "{out}/01_toy.html")
    assert "Bad key" not in read(root / "{out}/01_toy.html")


def test_an_error_behind_a_slider_fails_a_headless_run(tmp_path):
    slider = "from fatlib.suite import explore\nexplore(lambda x=0: 1 / x, x=(0, 5, 1))"
    run = fatlib("reproduce", cwd=toy_paper(tmp_path, extra=slider))
    assert run.returncode == 1
    assert "ZeroDivisionError" in run.stderr


def test_an_outdated_matplotlibrc_does_not_fail_nbval(tmp_path):
    notebook = "notebooks/analyses/staircase.ipynb"
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", notebook]
    env = os.environ | {"MATPLOTLIBRC": str(write(tmp_path / "matplotlibrc", OUTDATED))}
    subprocess.run([*command, "-p", "no:cacheprovider"], cwd=ROOT, env=env, check=True)


def test_the_workspace_is_sought_upward_and_named(tmp_path):
    run = fatlib("reproduce", "toy", cwd=toy_paper(tmp_path) / "data/toy")
    assert run.returncode == 0, run.stderr
    assert f"Workspace: {tmp_path}\n" in run.stderr


@pytest.mark.skipif(os.name == "nt" or os.geteuid() != 0, reason="needs root to make a stranger")
def test_a_strangers_notebooks_in_a_public_folder_above_are_not_run(tmp_path):
    toy_paper(tmp_path).chmod(0o1777)
    os.chown(tmp_path / "notebooks", 12345, -1)
    (tmp_path / "mine").mkdir()
    run = fatlib("reproduce", cwd=tmp_path / "mine")
    assert (run.returncode, "FATLIB_HOME" in run.stderr) == (2, True)


def test_a_notebook_imports_a_module_beside_it(tmp_path):
    write(toy_paper(tmp_path, extra="from helper import side") / "notebooks/helper.py", "side = 2")
    run = spawned("reproduce", cwd=tmp_path, PYTHONSAFEPATH="1")
    assert run.returncode == 0, run.stderr
    assert "notebooks/helper.py" in read(tmp_path / "results/provenance.json")


CELL = {"cell_type": "code", "id": "a", "metadata": {}, "source": "1"}
FRAME = {"metadata": {}, "nbformat": 4, "nbformat_minor": 5}


@pytest.mark.parametrize(
    ("content", "status"),
    [
        ("", 2),
        ('{"cells": [', 2),
        ([], 2),
        ({"cells": [1]}, 2),
        ({"cells": [CELL | {"metadata": None}]}, 2),
        ({"cells": [CELL]}, 1),
        (FRAME | {"cells": []}, 1),
        (FRAME | {"cells": [CELL | {"cell_type": "markdown"}]}, 1),
        (FRAME | {"cells": [CELL | {"source": None}]}, 1),
        (FRAME | {"cells": [CELL], "nbformat": 9}, 1),
    ],
)
def test_an_empty_or_broken_notebook_is_named_without_a_traceback(tmp_path, content, status):
    text = content if isinstance(content, str) else json.dumps(content)
    write(toy_paper(tmp_path) / "notebooks/01_toy.ipynb", text)
    run = fatlib("reproduce", cwd=tmp_path)
    assert "Traceback" not in run.stderr
    assert (run.returncode, "01_toy.ipynb" in run.stderr) == (status, True)


def test_update_keeps_a_notebooks_own_metadata(tmp_path):
    own = {"authors": [{"name": "A group"}], "jupytext": {"formats": "ipynb,py"}}
    notebook = toy_paper(tmp_path) / "notebooks/01_toy.ipynb"
    write(notebook, json.dumps(json.loads(read(notebook)) | {"metadata": own}))
    assert fatlib("reproduce", "--update", cwd=tmp_path).returncode == 0
    stored = json.loads(read(notebook))["metadata"]
    assert {name: stored.get(name) for name in own} == own
    assert "papermill" not in stored


def test_the_version(tmp_path):
    version = tomllib.loads(read(ROOT / "pyproject.toml"))["project"]["version"]
    assert spawned("--version", cwd=tmp_path).stdout == f"fatlib {version}\n"
