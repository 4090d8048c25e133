"""Simulated laboratories: a material, a test programme, and the ways to write its results down."""

import warnings
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from fatlib import FatigueWarning, suite

SHAPES = ("line", "knee", "two_slopes", "curved")
# The mean stress of a test, as a constant part and a multiple of the amplitude. The constant is
# in units of the fatigue strength. A programme with two entries alternates between them.
PROGRAMMES = {
    "R = -1": [(0, 0)],
    "R = 0.1": [(0, 11 / 9)],
    "R = 0.5": [(0, 3)],
    "R = -3": [(0, -0.5)],
    "R = 10": [(0, -11 / 9)],
    "one mean": [(0.8, 0)],
    "one compressive mean": [(-0.4, 0)],
    "one minimum": [(0.3, 1)],
    "two ratios": [(0, 0), (0, 11 / 9)],
}
PER_MPA = {"MPa": 1, "ksi": 1 / 6.894757293168361, "kN": 0.05}  # the section is 50 mm²
SPELLINGS = list(product(("amplitude", "range", "maximum"), ("mean", "minimum", "R"), PER_MPA))
_TITLES = {
    "stress": ["stress amplitude", "stress range", "Smax", "mean stress", "Smin"],
    "load": ["load amplitude", "load range", "Fmax", "mean load", "Fmin"],
}


@dataclass
class Laboratory:
    """``tests`` has amplitude and mean in MPa, cycles, runout and perhaps group."""

    shape: str
    programme: str
    tests: pd.DataFrame
    sd: float  # of log10 N, above the knee
    rng: np.random.Generator

    def failed_levels(self):
        """Each level at which all specimens failed: its cycle, count and median life."""
        levels = self.tests.groupby(["amplitude", "mean"], as_index=False).agg(
            runouts=("runout", "sum"),
            specimens=("cycles", "size"),
            count=("cycles", lambda lives: np.exp(np.log(lives).mean())),
        )
        return levels[levels.runouts == 0]

    def spelling(self):
        return SPELLINGS[self.rng.integers(len(SPELLINGS))]


def laboratory(seed):
    rng = np.random.default_rng([2026, seed])
    shape, programme = SHAPES[seed % len(SHAPES)], list(PROGRAMMES)[seed % len(PROGRAMMES)]
    slope, strength, sd = rng.uniform(4, 10), rng.uniform(60, 300), rng.uniform(0.07, 0.2)
    settings, gamma = PROGRAMMES[programme], rng.uniform(0.35, 0.75)
    levels = np.geomspace(10 ** (1.5 / slope), rng.uniform(0.85, 0.97), rng.integers(5, 8))
    levels = np.repeat(levels, rng.integers(3, 5) if len(settings) == 1 else 4)
    constant, multiple = np.resize(settings, (len(levels), 2)).T
    amplitude = strength * levels
    if len(settings) > 1:
        amplitude /= (1 + multiple) ** (1 - gamma)
    z = rng.normal(size=len(levels))
    relative = levels * 10 ** (-sd / slope * z)  # the stress over the specimen's own strength
    life = 1e6 * relative**-slope
    if shape == "knee":
        life[levels < np.exp(0.04 * rng.normal(size=len(levels)))] = np.inf
    elif shape == "two_slopes":
        life = np.maximum(life, 1e6 * relative ** (-3 * slope))
    elif shape == "curved":
        life = 1e6 * ((levels - 0.7) / 0.4) ** (-slope / 2.5) * 10 ** (sd * z)
    stop = rng.choice([1e7, 1e8])
    tests = pd.DataFrame(
        {"amplitude": amplitude, "mean": constant * strength + multiple * amplitude}
    )
    tests = tests.assign(cycles=np.minimum(life, stop).round(), runout=life > stop)
    if rng.random() < 0.25:
        tests["group"] = rng.permutation(np.resize(["batch A", "batch B"], len(tests)))
    return Laboratory(shape, programme, tests, sd, rng)


def through_the_reader(kind, rows, spelling, folder, noise=0.0):
    """Write the cycles of ``rows`` to a file in this spelling, and read it as a user's file.

    ``noise`` is the error of each mean stress, as a fraction of the cycle's largest magnitude.
    """
    measure, second, unit = spelling
    amplitude = rows.amplitude * PER_MPA[unit]
    mean = rows["mean"] * PER_MPA[unit]
    mean = mean + noise * (amplitude + mean.abs())
    names = ("amplitude", "range", "maximum", "mean", "minimum")
    values = amplitude, 2 * amplitude, mean + amplitude, mean, mean - amplitude
    titles = _TITLES["load" if unit == "kN" else "stress"]
    columns = {n: (f"{t} [{unit}]", v) for n, t, v in zip(names, titles, values, strict=True)}
    columns["R"] = "stress ratio", (mean - amplitude) / (mean + amplitude)
    table = pd.DataFrame(dict([columns[measure], columns[second]]))
    for name in ("count",) if kind == "spectrum" else ("cycles", "runout", "group"):
        if name in rows:
            table[name] = rows[name]
    table.to_csv(folder / f"{kind}.csv", index=False, float_format="%.9g")
    with warnings.catch_warnings(action="ignore", category=FatigueWarning):
        return suite.read(kind, folder / f"{kind}.csv")
