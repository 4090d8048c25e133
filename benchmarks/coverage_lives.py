"""How often the intervals of the kinds lives, staircase and multiaxial hold the truth."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.coverage import Trial, covered
from benchmarks.measure import Figure
from fatlib import InputError, analyses, lives, staircase
from fatlib._checks import Floats
from fatlib._numerals import plain
from fatlib.analyses._lives import choose
from fatlib.basquin import Basquin
from fatlib.multiaxial import criterion
from fatlib.scatter import scatter_factor

Found = dict[str, tuple[float, Sequence[float | None] | None]]  # by name: a truth and its interval
Campaign = Callable[[np.random.Generator], Found]

LAWS = [
    lives.Lognormal(12, 0.3),
    lives.Lognormal(12, 0.8),
    lives.Weibull(1.5, 1e5),
    lives.Weibull(4, 1e5),
    lives.Gumbel(1e5, 3e4),
]
ERRORS: dict[str, Callable[[np.random.Generator, int], Floats]] = {  # of mean 0 and deviation 1
    "normal": lambda rng, n: rng.normal(size=n),
    "Student's, 5 degrees": lambda rng, n: rng.standard_t(5, n) * 0.6**0.5,
    "of Weibull lives": lambda rng, n: (np.euler_gamma - rng.gumbel(size=n)) * 6**0.5 / np.pi,
}


def some_lives(law: lives.Distribution, count: int, runouts: float) -> Campaign:
    """Tests are stopped at the life that the share ``runouts`` outlasts."""
    stop = law.quantile(1 - runouts) if runouts else np.inf
    truths = {"10 % life": (0.1, law.quantile(0.1)), "median life": (0.5, law.quantile(0.5))}

    def campaign(rng: np.random.Generator) -> Found:
        life = law.quantile(rng.uniform(1e-9, 1, count))
        tests = pd.DataFrame({"cycles": np.minimum(life, stop), "runout": life > stop})
        choice = choose(tests, 0.1)  # all of the analysis but its slow tests of fit
        return {
            k: (float(true), plain(choice.interval(p, 0.95))) for k, (p, true) in truths.items()
        }

    return campaign


def a_staircase(count: int, step: float, start: float) -> Campaign:
    """``step`` and ``start``, above the mean, are in deviations. The levels fall at random."""

    def campaign(rng: np.random.Generator) -> Found:
        first = 300 + 10 * (start + step * rng.uniform(-0.5, 0.5))
        stress, failed = staircase.simulate(300, 10, first, 10 * step, count, rng)
        found = analyses.staircase(pd.DataFrame({"stress": stress, "failed": failed})).results
        return {
            "limit": (300, found["mean_interval"]),
            "limit, assuming a standard deviation of at most 2 steps where unbounded": (
                300,
                found["mean_interval_if_step_suits"] or found["mean_interval"],
            ),
            "standard deviation": (10, found["sd_interval"]),
        }

    return campaign


def some_errors(law: str, count: int, bias: float) -> Trial:
    """``bias`` is in deviations of the error."""

    def trial(rng: np.random.Generator) -> tuple[float, Any]:
        logs = 0.2 * (ERRORS[law](rng, count) + bias)
        found = scatter_factor(10**logs, np.ones(count))
        return 10 ** (0.2 * np.hypot(1, bias)), plain(found.interval())

    return trial


def bending_with_torsion(truth: str, law: str, count: int, bias: float, fitted: bool) -> Campaign:
    """``count`` tests have torsion. If the lines are ``fitted``, half of those are in pure torsion,
    and 8 more in pure bending. ``bias`` is that of the combined tests, in deviations.

    The true T is what the chosen criterion, as calibrated, would have on new tests at these loads.
    """
    line, rule, sd = Basquin.through(150, 2e6, 8), criterion(truth, 150, 90), 0.2
    pure, bent = (count // 2, 8) if fitted else (0, 0)
    mixed = count - pure
    angle = np.concatenate(
        [np.resize([0.25, 0.8, 0.5], mixed), np.full(pure, np.pi / 2), [0] * bent]
    )
    phase = np.concatenate([np.resize([0, 60], mixed), np.zeros(pure + bent)])
    level = np.concatenate([np.linspace(160, 250, n) for n in (mixed, pure, bent)])
    sigma, tau = np.cos(angle).round(9), np.sin(angle)
    scale = level / rule.amplitude(sigma, tau, phase)
    loads = {"sigma_a": sigma * scale, "tau_a": tau * scale, "phase": phase}
    centre = np.log10(line.life(level)) + sd * bias * (np.arange(len(level)) < mixed)
    given: dict[str, Any] = {"bending_slope": 8, "bending_limit": 150, "torsion_limit": 90}

    def campaign(rng: np.random.Generator) -> Found:
        tests = pd.DataFrame(loads | {"cycles": 10 ** (centre + sd * ERRORS[law](rng, len(level)))})
        found = analyses.multiaxial(tests, **({} if fitted else given))
        off = centre - np.log10(found.tables["lives"][found.results["best"]].to_numpy())
        true = 10 ** np.sqrt(np.mean(off[:count] ** 2) + sd**2)
        return {"T of the best criterion": (true, found.results["scatter_interval"])}

    return campaign


def each_covered(kind: str, campaigns: Iterable[Campaign], runs: int) -> Iterator[Figure]:
    """Each interval is judged on the same runs. The first must not cover too often either."""

    @cache
    def simulated(campaign: Campaign, seed: int) -> Found | None:
        try:
            return campaign(np.random.default_rng(seed))
        except InputError:
            return None

    def trial(campaign: Campaign, name: str) -> Trial:
        return lambda rng: (simulated(campaign, rng.integers(2**62)) or {}).get(name, (0, None))

    campaigns = list(campaigns)
    for i, name in enumerate(campaigns[0](np.random.default_rng(0))):
        trials = [trial(campaign, name) for campaign in campaigns]
        yield from covered(f"{kind}, {name}", trials, runs, None if i else 99)


def run() -> Iterator[Figure]:
    sizes = [(10, 0), (10, 0.3), (20, 0), (20, 0.5), (50, 0.3)]
    yield from each_covered("Lives", (some_lives(law, *s) for law in LAWS for s in sizes), 800)
    stairs = [(15, 0.5, 2), (15, 1, 0), (15, 2, -3), (20, 0.5, 0), (20, 1.5, 2)]
    stairs += [(30, 0.5, -2), (30, 1, 2), (30, 2, 0)]
    yield from each_covered("Staircase", (a_staircase(*case) for case in stairs), 600)
    errors = (some_errors(e, n, b) for e in ERRORS for n in (8, 12, 20) for b in (0, 1, -1, -3))
    yield from covered("T of one prediction", errors, 2000, 99)
    normal, heavy, skewed = ERRORS
    tests = [
        ("C2", normal, 8, 0, False),
        ("C3", heavy, 12, 1, False),
        ("C1", skewed, 20, -1, False),
    ]
    tests += [("C2", normal, 12, 0, True), ("C3", skewed, 16, -2, True), ("C2", heavy, 20, 0, True)]
    yield from each_covered("Multiaxial", (bending_with_torsion(*case) for case in tests), 400)
