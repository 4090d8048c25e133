"""Print the named benchmarks, or all, as a Markdown table. Exit 1 if a target is missed."""

import os
import sys
from importlib import import_module

SPEED = ("field", "fitting", "knee", "counting", "history", "suite")
COVERAGE = tuple(f"coverage_{kind}" for kind in ("sn", "lives", "size", "kitagawa", "defects"))
NAMES = (*SPEED, *COVERAGE, "pooling_sn", "false_alarms", "supplied")

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"There is no benchmark {unknown.pop()!r}. Choose from: {', '.join(NAMES)}.")
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # for every contender alike
    print("| Measure | Value | Target |\n|---|---:|---|")
    missed = False
    for name in sys.argv[1:] or NAMES:
        for figure in import_module(f"benchmarks.{name}").run():
            print(figure, flush=True)
            missed |= not figure.is_met
    sys.exit(missed)
