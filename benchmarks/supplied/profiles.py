"""Flat bars with three tests at each of five stresses, and twelve tests of the whole profile."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.supplied.figure import Axis, digitised, either_way, sn_sets
from benchmarks.supplied.route import Case, Study

BARS = {"28": (2.319, 0.1), "3.5": (2.374, 0.15)}  # b, and a scatter that gives about Table 4's R²
STOP = 1e7
AXES = Axis(1e4, 2e7), Axis(40, 120)


def flat_bars(rng: Any, is_off: bool = False) -> Study:
    published: dict[str, float] = {}
    sets: dict[str, Any] = {}
    wrong = rng.choice(list(BARS))
    in_stress = rng.random() < 0.5
    for area, (b, scatter) in BARS.items():
        stress = np.round(10**b * np.geomspace(4e4, 2e6, 5).repeat(3) ** -0.078)
        y = np.log10(stress)
        x = (y - b) / -0.078 + rng.normal(0, scatter, len(stress))
        slope = np.polyfit(x, y, 1)[0] if in_stress else 1 / np.polyfit(y, x, 1)[0]
        level = y.mean() - slope * x.mean()
        if is_off and area == wrong:
            level += np.log10(either_way(1.08, rng))
        values = {"exponent": slope, "b": level, "R²": np.corrcoef(x, y)[0, 1] ** 2}
        published |= {f"table04/{area}/{name}": value for name, value in values.items()}
        sets |= sn_sets(f"{area} mm2", stress, 10**x, STOP)
    claims = (f"table04/{wrong}/b",) if is_off else ()
    return Study(published, {"bars.csv": digitised(sets, *AXES, rng)}, claims)


def profile(rng: Any, is_off: bool = False) -> Study:
    """If the paper is right, the true line is the one that it calls safe, Shigley and Mischke's."""
    stress = np.repeat([50.0, 60, 70, 80], 3)
    b = 2.534 - (np.log10(1.08) if is_off else 0)
    cycles = 10 ** ((np.log10(stress) - b) / -0.136 + rng.normal(0, 0.1, len(stress)))
    export = digitised(sn_sets("560 mm2", stress, cycles, STOP), *AXES, rng)
    return Study({}, {"profile.csv": export}, ("safe-side",) if is_off else ())


_bars = partial(Case, "profiles", "flat_bars", "one S-N diagram")
_whole = partial(Case, "profiles", "profile", "one S-N diagram")
CASES = [
    _bars("The paper is right", flat_bars, ("formulas",), is_right=True, runs=60),
    _bars("Strength 8 % off in one line", partial(flat_bars, is_off=True)),
    _whole("The paper is right", profile, ("safe-side",), is_right=True, runs=60),
    _whole("The profile is 8 % weaker", partial(profile, is_off=True)),
]
