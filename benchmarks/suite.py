"""The suite against its floor: as many notebooks that only import and save as many figures."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import nbformat

from benchmarks.measure import Figure, process
from fatlib.suite._runner.execute import workers

IMPORTS = "import numpy, pandas, scipy.stats\nfrom matplotlib import pyplot"
FIGURE = """
figure, axes = pyplot.subplots()
axes.loglog([1e4, 1e7], [200, 80])
figure.savefig("{0}.png")
figure.savefig("{0}.pdf")
pyplot.close(figure)
"""
RUNNER = """
import glob, sys, papermill
from concurrent.futures import ThreadPoolExecutor

def run(path):
    papermill.execute_notebook(path, path + ".out", kernel_name="python3", progress_bar=False)

list(ThreadPoolExecutor(int(sys.argv[1])).map(run, glob.glob("*.ipynb")))
"""


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        folder, ours, floor = Path(scratch), [], []
        for _ in range(2):
            ours.append(
                process(sys.executable, "-m", "fatlib", "reproduce", "--out", folder / "out")
            )
            for paper in (folder / "out/figures").iterdir():
                figures = [FIGURE.format(f"{paper.name}-{png.stem}") for png in paper.glob("*.png")]
                cells = [nbformat.v4.new_code_cell(source) for source in (IMPORTS, *figures)]
                about = {"language_info": {"name": "python"}}
                nbformat.write(
                    nbformat.v4.new_notebook(cells=cells, metadata=about),
                    folder / f"{paper.name}.ipynb",
                )
            floor.append(process(sys.executable, "-c", RUNNER, str(workers()), cwd=folder))
    yield Figure("All papers: ratio of time to baseline", min(ours)[0] / min(floor)[0], at_most=1.5)
    yield Figure("All papers: time [s]", min(ours)[0])
    yield Figure(
        "All papers: peak memory of the largest process [MB]",
        max(mb for _, mb in ours),
        at_most=1000,
    )
