"""Made-up files of "the authors' tests". No row here is a measurement.

Each is built, by algebra alone, to have the printed results. With ``off`` it is built otherwise.
"""

import numpy as np
import pandas as pd
from scipy.optimize import fsolve
from support import ROOT, rows


def beside(noise, *columns):
    """The part of ``noise`` that least squares on these columns leaves, so it moves no fit."""
    design = np.column_stack([np.ones_like(noise), *columns])
    return noise - design @ np.linalg.lstsq(design, noise)[0]


def noise(count, seed=0):
    return np.random.default_rng(seed).normal(size=count)


def with_rms(values, rms):
    return values * rms / np.sqrt(np.mean(values**2))


def points(off=False):
    parts = []
    for row in rows(ROOT / "data/mfsl_hcf/table01.csv"):
        a, b, c, f = (float(row[name]) for name in "abcf")
        area = np.geomspace(b / 2, 40 * f, 9)
        square = a / (f / area + 1) + b / area + c
        if off:  # it rises with size, and ever faster
            square = 0.5 / (300 * f / area + 1) + 0.2 / (f / area + 1) + 3
        parts.append(pd.DataFrame({"alloy": row["Alloy"], "area": area, "C": square**50}))
    return pd.concat(parts)


def tests(off=False, scatter=0.3, sizes=(3.0, 6, 12, 24, 30), each=12):
    size = np.repeat(sizes, each)
    stress = np.tile(np.linspace(330, 400, each), len(sizes))
    shares = np.random.default_rng(1).permutation((np.arange(len(size)) + 0.5) / len(size))
    ratio = np.maximum(1 - scatter * np.log(np.log(shares) / np.log(0.5)), 0.02)
    wobble = beside(np.log10(ratio), np.log(stress), np.log1p(1.9 / size), 1 / (size + 1.9))
    cycles = (759 / stress) ** 19.7 * (1 + 1.9 / size) ** (19.7 / 2) * 10**wobble
    if off:  # the loss grows with size, and the lives fall into two heaps
        heaps = np.where(shares > 0.5, 0.45, -0.45) + noise(len(size)) / 100
        cycles = (4000 / stress) ** 15 * size**-7 * 10 ** (heaps - (size / 19) ** 2)
    columns = {"diameter [mm]": size, "stress range [MPa]": stress, "cycles": cycles}
    return pd.DataFrame(columns | {"runout": 0})


def _staircase(count, mean, deviation):
    """An up-and-down sequence, at any start, for which the hand formulas give both."""
    for failed in np.random.default_rng(0).integers(2, size=(5000, count)):
        level = np.cumsum(1 - 2 * failed) - (1 - 2 * failed)
        by_failures = 2 * failed.sum() <= count
        counted = level[failed == by_failures]
        if len(counted) > 3:
            spread = counted.var()
            found = 16.2 * (spread + 0.029) if spread > 0.3 else 5.3
            if round(found, 1) == deviation:
                return 10 * (level - counted.mean() + by_failures - 0.5) + mean, failed
    raise AssertionError("no such sequence")


def sequences(off=False):
    parts = []
    for row in rows(ROOT / "data/defects/table02.csv"):
        count, limit = int(row["specimens"]), float(row["limit [MPa]"]) + 20 * off
        if row["deviation [MPa]"]:
            stress, failed = _staircase(count, limit, float(row["deviation [MPa]"]))
            stress = limit + (stress - limit) * (1 + off)
        else:  # three steps a specimen, about the mean
            last = limit + 5 + 10 * (np.arange(count) - (count - 1) / 2)
            stress, failed = np.add.outer(last, [-20, -10, 0]).ravel(), [0, 0, 1] * count
        columns = {"stress amplitude [MPa]": np.round(stress, 6), "failed": failed}
        parts.append(pd.DataFrame({"series": row["series"]} | columns))
    return pd.concat(parts)


def _section(area, stress, logs):
    columns = {"area [mm2]": area, "stress amplitude [MPa]": stress, "cycles": 10**logs}
    return pd.DataFrame(columns | {"runout": 0})


def flat_bars(off=False):
    parts, stress = [], np.repeat([72.0, 80, 88, 96], 3)
    for area, b, r_squared in [(28, 2.319, 0.97), (3.5, 2.374, 0.93)]:
        exponent = -0.078
        if off:
            exponent, b, r_squared = -0.15 if area == 28 else -0.05, b + 0.2, 0.85
            b -= 0.3 * (area == 3.5)
        logs = (np.log10(stress) - b) / exponent
        rms = logs.std() * np.sqrt(1 / r_squared - 1)
        parts.append(_section(area, stress, logs + with_rms(beside(noise(12), logs), rms)))
    return pd.concat(parts)


def profile(off=False, b=2.545):
    """Table 10 has 2.556 by Moore, and 2.534 by Shigley and Mischke."""
    stress = np.repeat([55.0, 65, 75, 85], 3)
    logs = (np.log10(stress) - b + 0.06 * off) / -0.136
    return _section(560, stress, logs + with_rms(beside(noise(12)), 0.05))


def constant_amplitude(off=False):
    """T of C1 and of C2 are both set, by the choice of two errors of the combined tests."""
    sigma = np.r_[np.linspace(160, 260, 8), np.zeros(4), np.linspace(100, 160, 12)]
    tau = np.r_[
        np.zeros(8), np.linspace(95, 140, 4), np.linspace(100, 160, 12) * np.tile([0.25, 0.5, 1], 4)
    ]
    bending, twisted, both = tau == 0, sigma == 0, sigma * tau > 0
    ratio = 10 ** ((23.8 - np.log10(2e6)) / 8 - (21.4 - np.log10(2e6)) / 7.7)
    shear = np.hypot(sigma / 2, tau)
    c1 = 23.8 - 8 * np.log10(sigma / 2 + shear)
    c2 = 23.8 - 8 * np.log10(ratio * shear + (2 - ratio) * sigma / 2)

    def logs(knobs):
        found = c2.copy()
        found[bending] += with_rms(beside(noise(8), c2[bending]), np.log10(1.94))
        found[twisted] = 21.4 - 7.7 * np.log10(tau[twisted])
        found[twisted] += 0.2 * beside(noise(4), found[twisted])
        found[both] += knobs[0] + knobs[1] * np.tile([1, -1], 6)
        return found

    def misses(knobs):
        found = [np.sqrt(np.mean((logs(knobs) - c)[~bending] ** 2)) for c in (c1, c2)]
        return np.subtract(found, np.log10([9.67, 2.67]))

    knobs = fsolve(misses, [0.1, 0.4])
    assert abs(misses(knobs)).max() < 1e-9
    life = 10 ** (2 * logs(knobs) - 7 if off else logs(knobs))
    return pd.DataFrame({"sigma_a [MPa]": sigma, "tau_a [MPa]": tau, "cycles": life, "runout": 0})


def lives(off=False):
    printed = {"bending": 1.94, "C1": 9.67, "C2": 2.67, "C3": 3.21, "bending variable": 1.43}
    printed |= {"C2 a = 0.5": 2.85, "C2 a = 1": 2.87, "C3 a = 0.5": 2.63, "C3 a = 1": 2.64}
    tested, parts = np.geomspace(2e4, 3e6, 12), []
    for i, (name, T) in enumerate(printed.items()):
        errors = with_rms(noise(12, i), np.log10(15 / T if off else T))
        columns = {"tested life": tested, "calculated life": tested * 10**errors}
        parts.append(pd.DataFrame({"series": name} | columns))
    return pd.concat(parts)


NAMES = {
    "mfsl_hcf": [points],
    "mfsl_vhcf": [tests],
    "defects": [sequences],
    "profiles": [flat_bars, profile],
    "bending_torsion": [constant_amplitude, lives],
}
