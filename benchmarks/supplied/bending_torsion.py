"""14 tests each in bending and in torsion, and 50 or 49 with torsion in each of Figs 7 to 13."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.supplied.figure import Axis, digitised, either_way, sn_sets
from benchmarks.supplied.route import Case, Study

LINES = {"bending": ("σ", 8.0, 23.8), "torsion": ("τ", 7.7, 21.4)}
FIGURES = {  # the cell of Table 5, with its T
    7: ("C1/constant amplitude", 9.67),
    8: ("C2/constant amplitude", 2.67),
    9: ("C3/constant amplitude", 3.21),
    10: ("C2/a = 0.5", 2.85),
    11: ("C2/a = 1", 2.87),
    12: ("C3/a = 0.5", 2.63),
    13: ("C3/a = 1", 2.64),
}
BENDING = {  # the number of tests in bending alone, their T, and the number of the other tests
    "constant amplitude": (14, 1.94, 50),
    "variable amplitude": (12, 1.43, 49),
}
LIVES = Axis(1e3, 1e9)


def _factor(errors: Any) -> float:
    return float(10 ** np.sqrt(np.mean(errors**2)))


def constant_amplitude(rng: Any, wrong: str = "") -> Study:
    published: dict[str, float] = {}
    sets: dict[str, Any] = {}
    for name, (sign, slope, intercept) in LINES.items():
        stress = np.round(10 ** ((intercept - np.linspace(4.5, 6.3, 7).repeat(2)) / slope))
        x = np.log10(stress)
        y = intercept - slope * x + rng.normal(0, np.log10(1.94), len(x))
        fitted = np.polyfit(x, y, 1)
        published |= {f"table03/m{sign}/value": -fitted[0], f"table03/A{sign}/value": fitted[1]}
        if name == "bending":
            T = _factor(y - np.polyval(fitted, x))
            published["table05/bending alone/constant amplitude"] = T
        sets |= sn_sets(name, stress, 10**y, 1e8)
    if wrong.startswith("table05"):
        published[wrong] *= 1.5
    elif wrong:
        published[wrong] += published["table03/mσ/value"] * np.log10(either_way(1.08, rng))
    files = {"fig3.csv": digitised(sets, Axis(1e3, 1e8), Axis(60, 400), rng)}
    return Study(published, files, (wrong, "table03/mσ/value") if wrong else ())


def lives(rng: Any, is_off: bool = False) -> Study:
    """The criteria share the scatter of the tests, and each adds an error of its own."""
    published, files = {}, {}
    for case, (count, T, others) in BENDING.items():
        tested, scatter = 10 ** rng.uniform(4.3, 6.5, count + others), np.log10(T)
        shared = rng.normal(0, scatter, count + others)
        published[f"table05/bending alone/{case}"] = _factor(shared[:count])
        for number, (cell, T) in FIGURES.items():
            if (number < 10) == case.startswith("constant"):
                own = rng.normal(0.7, 0.7, others) * np.sqrt(np.log10(T) ** 2 - scatter**2)
                errors = shared + np.r_[np.zeros(count), own]
                published[f"table05/{cell}"] = _factor(errors[count:])
                both = np.split(np.array([tested, tested * 10**errors]), [count], axis=1)
                sets = {"bending": tuple(both[0]), "with torsion": tuple(both[1])}
                files[f"fig{number}.csv"] = digitised(sets, LIVES, LIVES, rng)
    wrong = [str(rng.choice(list(published)))] if is_off else []
    return Study(published | {claim: 1.5 * published[claim] for claim in wrong}, files, (*wrong,))


_lines = partial(Case, "bending_torsion", "constant_amplitude", "Fig. 3")
_lives = partial(Case, "bending_torsion", "lives", "Figs 7 to 13")
CASES = [
    _lines("The paper is right", constant_amplitude, is_right=True, runs=60),
    _lines(
        "Strength 8 % off",
        partial(constant_amplitude, wrong="table03/Aσ/value"),
        can_reach_target=False,
    ),
    _lines(
        "T 1.5 times", partial(constant_amplitude, wrong="table05/bending alone/constant amplitude")
    ),
    _lives("The paper is right", lives, ("c2-c3", "ranking", "threshold"), is_right=True, runs=60),
    _lives("One T 1.5 times", partial(lives, is_off=True)),
]
