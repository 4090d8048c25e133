"""How often the intervals of ``analyses.size`` hold the truth, and its tests reject a true law."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.coverage import covered
from benchmarks.measure import Figure
from fatlib import InputError
from fatlib.analyses._outcome import drafting
from fatlib.analyses._size import _answer
from fatlib.size_law import SizeLaw

Intervals = dict[str, tuple[float, Sequence[float | None] | None]]  # the truth, and its interval

TARGET = 100.0  # mm
# Each has the law, the diameters, the tests a size, the deviation of log10 N, the stop, the method.
CASES = [
    (SizeLaw(759, 19.7, 1.9), (3, 6, 12, 24, 30), 8, 0.25, 3e6, "lognormal"),
    (SizeLaw(2400, 5.3, 0.35), (1.6, 3.2, 6.4), 4, 0.15, np.inf, "lognormal"),
    (SizeLaw(900, 10, 5), (4, 16), 6, 0.3, 1.5e6, "lognormal"),
    (SizeLaw(900, 10, 0), (3, 8, 20), 6, 0.3, 1.5e6, "lognormal"),
    (SizeLaw(900, 6, 20), (3, 6, 12), 3, 0.45, np.inf, "lognormal"),
    (SizeLaw(900, 10, 2), (3, 8, 20), 4, 0.25, np.inf, "weibull"),
    (SizeLaw(759, 19.7, 1.9), (3, 8, 20), 8, 0.4, 1.5e6, "weibull"),
    (SizeLaw(900, 10, 2), (3, 8, 20), 10, 0.3, 1.5e6, "least_squares"),
]
# The same, with the power of the diameter in place of the law.
POWER_CASES = [
    (-0.06, (1.6, 3.2, 6.4), 4, 0.15, np.inf, "lognormal"),
    (-0.15, (3, 8, 20), 8, 0.3, 1.5e6, "lognormal"),
    (-0.1, (3, 8, 20), 5, 0.3, 3e6, "weibull"),
]


def each_covered(
    kind: str, trials: Sequence[Callable[[np.random.Generator], Intervals]], runs: int
) -> Iterator[Figure]:
    """``covered`` for each interval of trials that give several, from one set of runs."""
    cases: list[list[Intervals]] = []
    for seed, trial in enumerate(trials):
        rng = np.random.default_rng([2026, seed])
        cases.append([{} for _ in range(runs)])
        for found in cases[-1]:
            with suppress(InputError):
                found |= trial(rng)

    def replay(name: str, left: Iterator[Intervals], _: np.random.Generator) -> Any:
        return next(left).get(name, (0.0, None))

    for name in dict.fromkeys(name for case in cases for found in case for name in found):
        having = [case for case in cases if any(name in found for found in case)]
        yield from covered(
            f"{kind}, {name}", [partial(replay, name, iter(c)) for c in having], runs
        )


def analyse(
    rng: np.random.Generator,
    strength: Callable[..., Any],
    exponent: float,
    diameters: Sequence[float],
    each: int,
    sd: float,
    stop: float,
    method: str,
) -> dict[str, Any]:
    """Each size is tested at median lives of 5·10⁴ to 3·10⁶. ``strength`` is that at one cycle.

    Only the bootstrap test of the scatter's law is left out, on which nothing else rests.
    """
    size = np.repeat(np.array(diameters, dtype=float), each)
    median = np.tile(np.geomspace(5e4, 3e6, each), len(diameters))
    if method == "weibull":
        z = np.log(rng.exponential(size=len(size)) / np.log(2)) * np.sqrt(6) / np.pi
    else:
        z = rng.normal(size=len(size))
    life = median * 10 ** (sd * z)
    tests = pd.DataFrame({"size": size, "stress": strength(size) / median ** (1 / exponent)})
    tests = tests.assign(cycles=life.clip(max=stop), runout=life > stop)
    with drafting(tests) as draft:
        _answer(draft, tests, 0.95, method, TARGET)
        return draft.done("size").results


def multifractal(case: tuple[Any, ...], seen: list[Any], rng: np.random.Generator) -> Intervals:
    law, diameters = case[:2]
    strength = partial(law.strength, 1)
    found = analyse(rng, strength, law.exponent, *case[1:])
    seen.append(found)
    spans = {name: (value, found["intervals"][name]) for name, value in vars(law).items()}
    largest = strength(diameters[-1])
    spans["loss of strength"] = (
        1 - largest / strength(diameters[0]),
        found["strength_loss_interval"],
    )
    spans["multifractal prediction"] = (
        strength(TARGET) / largest,
        found["prediction_intervals"]["multifractal"],
    )
    if levels := found["levels"]:
        truth = strength(levels[0]["size"]) / strength(levels[-1]["size"])
        spans["strength ratio without a size law"] = truth, levels[0]["interval"]
    return spans


def power_law(case: tuple[Any, ...], rng: np.random.Generator) -> Intervals:
    power, diameters = case[:2]
    found = analyse(rng, lambda size: 1000 * size**power, 8, *case[1:])
    truth = (TARGET / diameters[-1]) ** power
    return {"power law's prediction": (truth, found["prediction_intervals"]["power law"])}


def run(runs: int = 500) -> Iterator[Figure]:
    seen: list[list[Any]] = [[] for _ in CASES]
    trials = [partial(multifractal, *pair) for pair in zip(CASES, seen, strict=True)]
    yield from each_covered("size", [*trials, *(partial(power_law, c) for c in POWER_CASES)], runs)
    for key, name in {"lack_of_fit": "a true law fails", "parallel": "parallel lines fail"}.items():
        cases = [[found[key] < 0.05 for found in case if found[key] is not None] for case in seen]
        most = max(100 * float(np.mean(case)) for case in cases if case)
        yield Figure(f"size: % of runs in which {name} the test, the most", most, at_most=8)
