"""The independent tests of the three criteria."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.false_alarms.cases import SCATTERS, Case, Generator, Names, fails

_THRESHOLD = np.log10(3.21)


def cases(names: Names) -> Iterator[Case]:
    yield from _calibrated(names)
    sets = {
        "c1/LY12CZ": (names["ly12"], names["by_phase"]),
        "c2/LY12CZ": (names["ly12"], names["by_phase"]),
        "c1/limits": (names["twisted"], names["by_metal"]),
        "c2/limits": (names["mixed"], names["by_metal"]),
    }
    for trial, (rows, choices) in sets.items():
        for kind, scatter in SCATTERS.items():
            judge = partial(_on_the_threshold, names, trial, rows, choices, scatter)
            yield Case(trial, f"T is exactly 3.21, {kind} scatter", judge)


def _on_the_threshold(
    names: Names,
    trial: str,
    rows: pd.DataFrame,
    choices: Callable[..., Any],
    scatter: Any,
    rng: Generator,
) -> bool:
    criteria = ["C1"] if trial.startswith("c1") else ["C2", "C3"]
    calculated = rows.cycles * 10 ** (-_THRESHOLD * scatter(rng, len(rows)))
    return fails(
        names, trial, choices(rows.assign(**dict.fromkeys(criteria, calculated)), criteria)
    )


def _calibrated(names: Names) -> Iterator[Case]:
    """Susmel and Petrone's tests, with both S-N lines fitted anew in every run."""
    rows = names["tests"]
    is_pure = rows.kind.isin(["Bending", "Torsion"])
    own = rows.groupby("kind").apply(lambda part: names["judged"](part, "C2")["T"])
    for trial, choices in names["choices_of"].items():
        name, kinds = next(iter(choices.values()))
        own_scatter = np.where(rows.kind.isin(kinds), _THRESHOLD, np.log10(rows.kind.map(own)))
        truths = {
            # C2 is true, with the scatter of Table 5. That makes C1 as wrong as the paper says.
            "the published scatter": (rows.C2, np.log10(np.where(is_pure, 1.94, 2.67))),
            "T is exactly 3.21": (rows[name], own_scatter),
        }
        for (truth, (median, sd)), kind in product(truths.items(), SCATTERS):
            judge = partial(_refitted, names, trial, median, sd, SCATTERS[kind])
            yield Case(trial, f"{truth}, {kind} scatter", judge)


def _refitted(names: Names, trial: str, median: Any, sd: Any, scatter: Any, rng: Generator) -> bool:
    rows = names["tests"].assign(cycles=median * 10 ** (sd * scatter(rng, len(median))))
    choices = names["choices_of"][trial].items()
    return fails(
        names, trial, {choice: names["T_calibrated"](*how, rows) for choice, how in choices}
    )
