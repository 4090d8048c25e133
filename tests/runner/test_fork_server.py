"""With more notebooks than cores, kernels are forks of a server. Nothing else may differ."""

import json
import signal
import subprocess
import sys
import time

import psutil
import pytest
from support import FATLIB, read, spawned, toy_paper, write

from fatlib.suite._runner.execute import workers

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="optional: only Linux forks")
KEYS = [f"toy{i}" for i in range(workers() + 1)]
LOOK_AROUND = """
import builtins, os, sys
import beside, numpy, psutil
from matplotlib import pyplot
assert not hasattr(builtins, "left_behind")
builtins.left_behind = True
pyplot.plot([1, 2])
print(beside.name, os.path.basename(os.getcwd()), pyplot.get_backend(), sys.path)
with open(os.environ["FATLIB_HOME"] + "/seen", "a") as seen:
    print("fork_server" in str(psutil.Process().cmdline()), numpy.random.random(), file=seen)
"""


def outputs(path):
    return [cell["outputs"] for cell in json.loads(read(path))["cells"]]


def test_a_fork_behaves_as_an_ordinary_kernel_does(tmp_path):
    for key in KEYS:
        toy_paper(tmp_path, key, LOOK_AROUND)
    write(tmp_path / "notebooks/beside.py", "name = 'mine'")
    run = spawned("reproduce", "--out", "forked", cwd=tmp_path)
    assert (run.returncode, run.stdout[:7]) == (0, "Report:"), run.stderr
    assert spawned("reproduce", KEYS[-1], "--out", "alone", cwd=tmp_path).returncode == 0
    forked, drawn = zip(*map(str.split, read(tmp_path / "seen").splitlines()), strict=True)
    assert forked == ("True",) * len(KEYS) + ("False",)
    assert len(set(drawn)) == len(drawn)
    name = f"notebooks/01_{KEYS[-1]}.ipynb"
    assert "image/png" in read(tmp_path / "forked" / name)
    own, usual = (str(outputs(tmp_path / out / name)) for out in ("forked", "alone"))
    assert own == usual


def test_a_fork_that_dies_is_named_and_the_others_finish(tmp_path):
    for key in KEYS:
        toy_paper(tmp_path, key, "import os; os._exit(3)" if key == KEYS[0] else "pass")
    run = spawned("reproduce", cwd=tmp_path)
    assert run.returncode == 1
    assert f"01_{KEYS[0]}.ipynb failed in code cell 3" in run.stderr
    assert len(list(tmp_path.glob("results/papers/*.json"))) == len(KEYS) - 1


@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGTERM, 9])
def test_no_process_outlives_the_command(tmp_path, blow):
    for key in KEYS:
        toy_paper(tmp_path, key, "open('started', 'w').close()\nwhile True: pass")
    run = subprocess.Popen([*FATLIB, "reproduce"], cwd=tmp_path, stderr=subprocess.DEVNULL)
    while not (tmp_path / "notebooks/started").exists():
        assert run.poll() is None
        time.sleep(0.05)
    family = psutil.Process(run.pid).children(recursive=True)
    run.send_signal(blow)
    run.wait(timeout=20)
    _, alive = psutil.wait_procs(family, timeout=5)
    alive = [each for each in alive if each.status() != psutil.STATUS_ZOMBIE]
    for process in alive:
        process.kill()
    assert not alive
