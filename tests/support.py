"""What several test files need: the command line, and a small paper to run it on."""

import contextlib
import csv
import io
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from unittest import mock

from fatlib.suite._cli import main

ROOT = Path(__file__).resolve().parents[1]
FATLIB = [sys.executable, "-m", "fatlib"]


def fatlib(*arguments, cwd):
    """Call a command in this process, which has loaded the libraries already.

    Its notebooks still run in real kernels. The top conftest.py says how they start.
    """
    words, stdout, stderr = list(map(str, arguments)), io.StringIO(), io.StringIO()
    with (
        contextlib.chdir(cwd),
        contextlib.redirect_stdout(stdout),
        contextlib.redirect_stderr(stderr),
        mock.patch.object(signal, "signal"),  # pytest keeps its own handlers
    ):
        try:
            status = main(words)
        except SystemExit as stop:  # argparse ends so after --help or bad usage
            status = stop.code
    return subprocess.CompletedProcess(words, status, stdout.getvalue(), stderr.getvalue())


def spawned(*arguments, cwd, **env):
    """Run a command in a process of its own, exactly as a user does."""
    return subprocess.run(
        [*FATLIB, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | env,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )


def read(path):
    return path.read_text(encoding="utf-8")


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="")
    return path


def replace(path, old, new):
    assert old in read(path)
    write(path, read(path).replace(old, new))


def rows(path):
    return list(csv.DictReader(read(path).splitlines()))


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def copy_of(folder, *names):
    for name in names:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    return folder


def write_notebook(path, parameters, *sources):
    cells = [
        {
            "cell_type": "code",
            "id": f"c{i}",
            "metadata": {"tags": ["parameters"] if i == 0 else []},
            "source": source,
            "outputs": [],
            "execution_count": None,
        }
        for i, source in enumerate([parameters, *sources])
    ]
    write(path, json.dumps({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5}))


def toy_paper(root, key="toy", extra="pass"):
    """A paper with one claim: a side of 2.0 gives an area of 4.0."""
    write(root / f"data/{key}/paper.toml", f'format = 1\ntitle = "{key}"\ncitation = "None"\n')
    claim = 'id = "area"\nlocation = "Eq. 1"\nquantity = "Area"\nprinted = "4.0"\n'
    write(root / f"data/{key}/claims.toml", f"format = 1\n[[claim]]\n{claim}")
    write(root / f"data/{key}/record.csv", "id,recomputed,verdict\narea,4.000,reproduced\n")
    write_notebook(
        root / f"notebooks/01_{key}.ipynb",
        "side = 2.0\nflag = True",
        f"from fatlib.suite import Paper\npaper = Paper({key!r})",
        extra,
        "paper.check('area', side**2)",
        "paper.ledger()",
    )
    return root
