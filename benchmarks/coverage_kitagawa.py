"""How often the intervals of ``analyses.kitagawa`` hold the truth."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.coverage_size import Intervals, each_covered
from benchmarks.measure import Figure
from fatlib import analyses
from fatlib._checks import Floats
from fatlib.kitagawa import ElHaddad

LIFE = 1e6  # at which the true strengths hold
# Each has the tests, the deviation of log10 strength, and for lives their exponent and stop.
LIMITS: list[Any] = [(5, 0.02), (10, 0.05), (30, 0.04)]
LIVES: list[Any] = [
    (10, 0.03, 6, np.inf),
    (12, 0.03, 12, 2e6),
    (24, 0.05, 6, 1e6),
    (40, 0.04, 10, 1e7),
]


def simulate(
    rng: np.random.Generator,
    strength: Callable[[Floats], Floats],
    n: int,
    sd: float,
    exponent: float | None = None,
    stop: float = np.inf,
) -> pd.DataFrame:
    """Defects of 30 to 600 µm. Four stress levels are set before a defect's size is known."""
    size = 30 * 20 ** rng.random(n)
    own = strength(size) * 10 ** rng.normal(0, sd, n)
    if exponent is None:
        return pd.DataFrame({"sqrt_area": size, "limit": own})
    stress = strength(np.array(130.0)) * np.resize([0.9, 1.05, 1.2, 1.4], n)
    life = LIFE * (own / stress) ** exponent
    return pd.DataFrame(
        {"sqrt_area": size, "stress": stress, "cycles": life.clip(max=stop), "runout": life > stop}
    )


def line(slope: float, plan: tuple[Any, ...], rng: np.random.Generator) -> Intervals:
    def strength(size: Floats) -> Floats:
        return 250 * (size / 100) ** slope

    found = analyses.kitagawa(simulate(rng, strength, *plan), reference_cycles=LIFE).results
    at = found["strength"]
    return {
        "slope": (slope, found["slope_interval"]),
        "strength on the line": (float(strength(at["size"])), at["interval"]),
    }


def curve(length: float, plan: tuple[Any, ...], rng: np.random.Generator) -> Intervals:
    truth = ElHaddad(330, length)
    found = analyses.kitagawa(simulate(rng, truth.strength, *plan), reference_cycles=LIFE).results
    spans = found["el_haddad_intervals"]
    return {
        "El Haddad's plain limit": (truth.plain_limit, spans["plain_limit"]),
        "El Haddad's length": (length, spans["length"]),
    }


def run(runs: int = 600) -> Iterator[Figure]:
    for name, plans in {"limits": LIMITS, "lives": LIVES}.items():
        for trial, truths in (
            (line, [-1 / 6, -1 / 2, -0.05, -1 / 6]),
            (curve, [200, 40, 600, 200]),
        ):
            trials = [partial(trial, *case) for case in zip(truths, plans, strict=False)]
            yield from each_covered(f"kitagawa from {name}", trials, runs)
