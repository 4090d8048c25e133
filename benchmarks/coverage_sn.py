"""The intervals of the S-N analysis, and how often it reports a limit where there is none."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.coverage import covered
from benchmarks.measure import Figure
from fatlib import InputError
from fatlib.analyses._sn_curve import Curve, fit_curve
from fatlib.analyses._sn_means import Rule, with_means

RUNS = 500
LIMIT, STOP, GAMMA = 200.0, 1e7, 0.6
LEVELS = [320.0, 270, 235, 210, 200, 190]


def lives(truth: str, spread: float, stress: Any, rng: np.random.Generator) -> Any:
    """``spread`` is the deviation of ln limit, or for a line that of ln N."""
    z, limit = rng.normal(size=len(stress)), LIMIT * np.exp(spread * rng.normal(size=len(stress)))
    if truth == "knee":
        return np.where(stress > limit, 1e6 * (stress / LIMIT) ** -7 * np.exp(0.45 * z), np.inf)
    if truth == "random_limit":
        return 5e4 * (np.maximum(stress - limit, 1e-9) / 120) ** -1.6 * np.exp(0.3 * z)
    z = np.log(rng.exponential(size=len(stress)) / np.log(2)) / 1.28 if truth == "weibull" else z
    return STOP * (stress / LIMIT) ** -10 * np.exp(spread * z)


def campaign(truth: str, spread: float, count: int, means: bool, seed: int) -> pd.DataFrame:
    stress = np.resize(LEVELS, count)
    life = lives(
        truth,
        spread,
        stress,
        np.random.default_rng([len(truth), count, seed, round(1000 * spread)]),
    )
    tests = pd.DataFrame(
        {"stress": stress, "cycles": np.minimum(life, STOP), "runout": life > STOP}
    )
    if means:
        ratio = np.where(np.arange(count) // len(LEVELS) % 2, 0.1, -1)
        tests = tests.assign(stress=stress * ((1 - ratio) / 2) ** (1 - GAMMA), ratio=ratio)
    return with_means(tests, "amplitude")


@cache
def _curves(truth: str, spread: float, count: int, means: bool) -> list[Curve]:
    """By the analysis's own choice of model. The costly fits serve all that is judged on them."""
    curves = []
    for seed in range(RUNS):
        with suppress(InputError):
            curves.append(
                fit_curve(campaign(truth, spread, count, means, seed), Rule(), "lognormal")
            )
    return curves


def _true_strength(truth: str, spread: float) -> float:
    """At which 10 % fail by 10^6 cycles, from simulated specimens and not from our formulas."""
    low, high = 100.0, 400.0
    for _ in range(20):
        stress = np.full(200_000, middle := (low + high) / 2)
        share = np.mean(lives(truth, spread, stress, np.random.default_rng(0)) < 1e6)
        low, high = (middle, high) if share < 0.1 else (low, middle)
    return low


def _limit(curve: Curve, _: float) -> Any:
    low, high = curve.limit_interval(0.95) if curve.best else (0, 0)
    return LIMIT, curve.best and (low or None, high if high < np.inf else None)


def _design(curve: Curve, strength: float) -> Any:
    if curve.best:
        return strength, (curve.design_strength(1e6, 0.1, 0.95) or None, np.inf)
    return 1e6, (float(curve.lower_life(strength, 0.1, 0.95)), np.inf)


def _slope(curve: Curve, _: float) -> Any:
    return 10, None if curve.best else curve.slope_interval(0.95)


def _gamma(curve: Curve, _: float) -> Any:
    return GAMMA, curve.gamma_interval(0.95)


def _trial(judge: Any, curves: Iterator[Curve], strength: float, _: object) -> Any:
    if (curve := next(curves, None)) is None:
        raise InputError("This campaign was refused.")
    return judge(curve, strength)


LINES = [("line", 0.3, 12), ("line", 0.6, 18), ("line", 0.45, 36), ("weibull", 0.45, 24)]
LIMITS = [
    ("knee", 0.03, 18),
    ("knee", 0.07, 36),
    ("knee", 0.12, 12),
    ("random_limit", 0.1, 12),
    ("random_limit", 0.03, 18),
    ("random_limit", 0.06, 36),
]
MEANS = [("line", 0.45, 24, True), ("knee", 0.04, 36, True)]


def run() -> Iterator[Figure]:
    lines, limits = ([(*case, False) for case in cases] for cases in (LINES, LIMITS))
    shown = {case: 100 * np.mean([bool(c.best) for c in _curves(*case)]) for case in lines + limits}
    name = "S-N: % of straight lines with run-outs that are given a limit, the most"
    yield Figure(name, max(shown[case] for case in lines), at_most=8)
    yield Figure("S-N: % of true limits that are found, the least", min(shown[c] for c in limits))
    for name, judge, cases in [
        ("S-N slope", _slope, [*lines, MEANS[0]]),
        ("Fatigue limit", _limit, [*limits, MEANS[1]]),
        ("Design curve at 10^6 cycles", _design, lines[:3] + limits + MEANS),
        ("Walker's γ", _gamma, MEANS),
    ]:
        trials = [
            partial(_trial, judge, iter(_curves(*case)), _true_strength(*case[:2]))
            for case in cases
        ]
        yield from covered(name, trials, RUNS)
