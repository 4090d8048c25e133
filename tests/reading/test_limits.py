"""Input past a limit is refused by the limit's name, within 2 GB of memory."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from reading_support import read_text, refusal
from support import FATLIB

from fatlib.suite._reading.decode import xlsx

ROW = "200,5000"


def capped(kind, path):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))

    env = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each thread reserves memory
    command = [*FATLIB, "read", kind, path]
    return subprocess.run(command, preexec_fn=cap, env=env, capture_output=True, encoding="utf-8")


@pytest.mark.skipif(sys.platform != "linux", reason="caps the memory")
@pytest.mark.parametrize(
    ("kind", "start", "piece", "times", "status", "words"),
    [
        (
            "sn",
            f"S,N\n{ROW}\n",
            "1," * 1000,
            90_000,
            2,
            "row 3 is longer than the limit of 100,000",
        ),
        ("history", "1\n2\n" * 6000, "1," * 1000, 90_000, 2, "row 12001 is longer than the limit"),
        ("sn", "S,N\n", ROW + ",1" * 6000 + "\n", 100, 2, "more columns than the limit of 5,000"),
        ("sn", "S,N\n", ROW + ",1" * 900 + "\n", 90_000, 2, "more cells than the limit"),
        ("sn", "S,N\n", ROW + "," * 16_000 + "\n", 10_000, 0, "0 of 10000 tests"),
    ],
    ids=["line", "later line", "columns", "cells", "padding"],
)
def test_a_huge_file(tmp_path, kind, start, piece, times, status, words):
    with (path := tmp_path / "t.csv").open("w", encoding="utf-8") as file:
        file.write(start)
        file.writelines([piece] * times)
    run = capped(kind, path)
    path.unlink()
    assert (run.returncode, words in run.stderr) == (status, True), run.stderr[-500:]


@pytest.mark.parametrize("title", ["note on the rig", "# rig 4, 30 Hz", "note 17 on the rig"])
def test_titles_up_to_the_limit(tmp_path, title):
    assert len(read_text(tmp_path, f"{title}\n" * 4000 + f"S,N\n{ROW}\n{ROW}")) == 2


def test_more_titles_are_refused_by_name_and_an_option_reads_past_them(tmp_path):
    text = "note on the rig\n" * 9000 + f"S,N\n{ROW}\n{ROW}"
    assert "limit of 4,000 lines of title" in refusal(read_text, tmp_path, text)
    assert len(read_text(tmp_path, text, header=9001)) == 2


def test_a_workbook_that_exhausts_the_memory_is_not_called_locked(tmp_path, monkeypatch):
    def exhaust(*_):
        raise MemoryError

    monkeypatch.setattr(xlsx, "sheets", exhaust)
    content = Path(__file__).with_name("faults").joinpath("suffix.xlsx").read_bytes()
    assert "more memory than is free" in refusal(read_text, tmp_path, content)
