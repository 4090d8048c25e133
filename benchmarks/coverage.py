"""How often the intervals that the analyses print hold the truth, in seeded simulations."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

import numpy as np

from benchmarks.measure import Figure
from fatlib import InputError

Trial = Callable[[np.random.Generator], tuple[float, Sequence[float | None] | None]]


def covered(
    name: str, trials: Iterable[Trial], runs: int, at_most: float | None = None
) -> list[Figure]:
    """Each trial is one truth and sample size, and gives the true value and a 95 % interval.

    An end that is None is open, and covers. A run that is refused, or gives no interval, is
    counted apart.
    """
    shares, opened, given = [], 0, 0
    for seed, trial in enumerate(trials):
        rng, hits = np.random.default_rng([2026, seed]), []
        for _ in range(runs):
            with suppress(InputError):
                truth, ends = trial(rng)
                if ends is not None:
                    low, high = ends
                    hits.append((low is None or low <= truth) and (high is None or truth <= high))
                    opened += low is None or high is None
        shares.append(100 * float(np.mean(hits)))
        given += len(hits)
    cases = f"{len(shares)} cases of {runs} runs"
    return [
        Figure(f"{name}: coverage in %, the lowest of {cases}", min(shares), at_least=92),
        Figure(f"{name}: coverage in %, the highest", max(shares), at_most=at_most),
        Figure(f"{name}: % of intervals that are unbounded", 100 * opened / given),
        Figure(f"{name}: % of runs with no interval", 100 - 100 * given / (runs * len(shares))),
    ]
