"""`fatlib analyse history` on long CSV files, against pandas doing only the reading and writing."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import Figure, process, seconds


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        file, out = Path(scratch, "history.csv"), Path(scratch, "out")
        runs = {}
        for power in (2, 6, 7):
            stress = np.random.default_rng(1).normal(0, 60, 10**power).round(3)
            pd.DataFrame({"stress": stress}).to_csv(file, index=False)
            command = sys.executable, "-m", "fatlib", "analyse", "history", file, "--out", out
            runs[power] = min(process(*command) for _ in range(2))
        cycles = pd.read_csv(out / "cycles.csv")
        floor = seconds(lambda: (pd.read_csv(file), cycles.to_csv(out / "x", index=False)), 2)
    fixed = runs[2][0]
    ours, shorter = runs[7][0] - fixed, runs[6][0] - fixed
    yield Figure(
        "History, 10^7 samples: ratio of our net time to pandas' time", ours / floor, at_most=2
    )
    yield Figure(
        "History: ratio of the net times for 10^7 and 10^6 samples", ours / shorter, at_most=20
    )
    yield Figure("History, 10^7 samples: peak memory [MB]", runs[7][1], at_most=1000)
