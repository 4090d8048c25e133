"""The folder that `analyse` leaves can be mailed."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from contextlib import chdir
from unittest import mock

import pytest
from support import contents, fatlib, read, replace, write

TESTS = (
    "Lot 7\nstress range [ksi];cycles;group\n29;1e5;=a\n29;2e5;b\n21,7;8e5;=a\n21,7;1,6e6;b\n"
    "14,5;6e6;=a\n14,5;>1e7;b\n"
)


def rerun(notebook, out):
    with chdir(notebook.parent), mock.patch.dict(os.environ, FATLIB_OUT=str(out)):
        scope = {}
        for cell in json.loads(read(notebook))["cells"]:
            if cell["cell_type"] == "code":
                exec("".join(cell["source"]), scope)
    return results(out)


def results(out):
    """Without the exhibits, which name the cells of a kernel."""
    return json.loads(read(out / "results.json")) | {"figures": None, "tables": None}


def test_the_notebook_reruns_anywhere_and_shows_no_private_path(tmp_path):
    file = write(tmp_path / "private-folder/tests.csv", TESTS)
    assert fatlib("analyse", "sn", file, "--out", "out", cwd=tmp_path).returncode == 0
    shutil.rmtree(file.parent)
    mailed = (tmp_path / "out").rename(tmp_path / "mailed")
    for name, content in contents(mailed).items():
        assert b"private-folder" not in content, name
        assert os.fsencode(tmp_path.parents[-2]) + b"/" not in content, name
    assert rerun(mailed / "sn.ipynb", tmp_path / "again") == results(mailed)

    replace(mailed / "as-read.csv", ",800000,", ",900000,")
    edited = rerun(mailed / "sn.ipynb", tmp_path / "edited")
    assert edited["slope"] != results(mailed)["slope"]
    assert (edited["measure"], edited["runouts"]) == ("range", 1)
    assert any("edited" in note for note in edited["reading"])


@pytest.mark.skipif(os.name == "nt", reason="needs /dev/stdin")
def test_the_file_is_read_once_so_it_may_be_a_pipe(tmp_path):
    command = [sys.executable, "-m", "fatlib", "analyse", "sn", "/dev/stdin", "--out", "out"]
    subprocess.run(command, cwd=tmp_path, input=TESTS.encode(), check=True)
    digest = json.loads(read(tmp_path / "out/provenance.json"))["sha256"]["stdin"]
    assert digest == hashlib.sha256(TESTS.encode()).hexdigest()


def test_a_very_long_history_is_pointed_at_and_not_copied(tmp_path):
    file = write(tmp_path / "private-folder/long.csv", "stress\n" + "0\n" * 10**6 + "100\n")
    run = fatlib("analyse", "history", file, "--out", "out", cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    assert sum(map(len, contents(tmp_path / "out").values())) < 10**6
    for text in (
        run.stderr,
        read(tmp_path / "out/index.html"),
        read(tmp_path / "out/history.ipynb"),
    ):
        assert "put long.csv beside" in text
        assert "private-folder" not in text
    shutil.copy(file, tmp_path / "out")
    assert rerun(tmp_path / "out/history.ipynb", tmp_path / "again")["largest_range"] == 100
