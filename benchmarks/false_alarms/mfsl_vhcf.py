"""The independent tests of the multifractal law at very high cycles."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.false_alarms.cases import SCATTERS, Case, Generator, Names, fails
from fatlib import lives, sn

_RESAMPLES = 999  # for each simulated sample


def cases(names: Names) -> Iterator[Case]:
    for name, rows in names["others"].items():
        # The mildest truth that the statement allows: a fall too small to matter.
        level = sn.fit_line(rows.stress, rows.cycles, rows.runout).line.life(rows.stress)
        fit = names["fitted"](rows)
        for kind, scatter in SCATTERS.items():
            draw = partial(_scattered, rows, level, fit.sd, scatter)
            judge = partial(_judge, names, f"falls/{name}", names["size_exponent"], draw)
            yield Case(f"falls/{name}", f"almost no size effect, {kind} scatter", judge)
        if rows.b.nunique() > 2:
            median = fit.law.life(rows.stress, rows.b)
            draws = {"lognormal": partial(_scattered, rows, median, fit.sd, SCATTERS["lognormal"])}
            draws["Gumbel"] = partial(_gumbel, rows, median, _fitted_gumbel(names, rows))
            for kind, draw in draws.items():
                judge = partial(_judge, names, f"fits/{name}", names["lack_of_fit"], draw)
                yield Case(f"fits/{name}", f"the fitted law, {kind} scatter", judge)
    for name, rows in names["samples"].items():
        median = rows.cycles / names["normalised"](rows)
        truths = {"the fitted Gumbel distribution": _fitted_gumbel(names, rows)}
        truths["Gumbel with β = 0.5"] = names["gumbel"](0.5)
        for truth, distribution in truths.items():
            draw = partial(_gumbel, rows, median, distribution)
            yield Case(f"gumbel/{name}", truth, partial(_judge_gumbel, names, name, draw))


def _fitted_gumbel(names: Names, rows: pd.DataFrame) -> lives.Distribution:
    return lives.fit("gumbel", names["normalised"](rows), rows.runout).law


def _scattered(rows: pd.DataFrame, median: Any, sd: float, scatter: Any, rng: Generator) -> Any:
    return _stopped(rows, median * 10 ** (sd * scatter(rng, len(rows))))


def _gumbel(rows: pd.DataFrame, median: Any, law: lives.Distribution, rng: Generator) -> Any:
    """No specimen has a negative life, so that part of the distribution is left out."""
    return _stopped(rows, median * law.quantile(rng.uniform(law.cdf(0), 1, len(rows))))


def _stopped(rows: pd.DataFrame, cycles: Any) -> pd.DataFrame:
    stop = 1e9 if rows.runout.any() else np.inf
    return rows.assign(cycles=np.minimum(cycles, stop), runout=cycles > stop)


def _judge(
    names: Names, trial: str, test: Callable[..., Any], draw: Callable[..., Any], rng: Generator
) -> bool:
    choices = names["stress_choices"](draw(rng))
    return fails(names, trial, {choice: test(rows) for choice, rows in choices.items()})


def _judge_gumbel(names: Names, name: str, draw: Callable[..., Any], rng: Generator) -> bool:
    p_value = names["corrected_p"](draw(rng), _RESAMPLES, rng.integers(2**31))
    return fails(names, f"gumbel/{name}", p_value)
