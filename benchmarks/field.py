"""The pit's stress field, in a fresh process with its imports."""

import sys
from collections.abc import Iterator

from benchmarks.measure import Figure, process


def run() -> Iterator[Figure]:
    solve = "from fatlib import pit; pit.solve(0.33).layer(400, 50)"
    time, memory = min(process(sys.executable, "-c", solve) for _ in range(3))
    imports, _ = min(process(sys.executable, "-c", "from fatlib import pit") for _ in range(3))
    yield Figure("Pit stress field: time to start Python, solve and integrate [s]", time, at_most=3)
    yield Figure("Pit stress field: ratio of that time to the time of the imports", time / imports)
    yield Figure("Pit stress field: peak memory [MB]", memory, at_most=500)
