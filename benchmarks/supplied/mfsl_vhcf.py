"""Five sizes, with two tests at each of six stresses, and the paper's own kind of scatter."""

from functools import partial
from typing import Any

import numpy as np
from scipy import optimize

from benchmarks.supplied.figure import Axis, digitised, either_way, sn_sets
from benchmarks.supplied.route import Case, Study

SIZES, STOP = (3, 6, 12, 24, 30), 1e10
BETA = 0.5  # Gumbel's scale of N/N50, which makes the standard deviation of log N about 0.27
CONSTANTS = ("strength_inf", "exponent", "l_ch")


def _size_factor(size: Any, fades: bool) -> Any:
    """The published law, or the power law that has its strengths at 3 and 30 mm."""
    if fades:
        return np.sqrt(1 + 1.9 / size)
    small, large = _size_factor(np.array([3, 30]), True)
    return small * (large / small) ** np.log10(size / 3)


def _tests(rng: Any, fades: bool) -> tuple[Any, Any, Any]:
    size, median = np.repeat(SIZES, 12), np.tile(np.geomspace(2e6, 6e9, 6).repeat(2), 5)
    strength = 759 * _size_factor(size, fades)
    stress = 5 * np.round(strength / median ** (1 / 19.7) / 5)
    ratio = rng.gumbel(1 + BETA * np.log(np.log(2)), BETA, 2 * len(size))
    return size, stress, (strength / stress) ** 19.7 * ratio[ratio > 0][: len(size)]


def _authors_fit(size: Any, stress: Any, cycles: Any, in_stress: bool) -> Any:
    """Least squares on the failures, of log N or of log stress."""

    def misses(c: Any) -> Any:
        in_life = c[1] * np.log(c[0] * np.sqrt(1 + c[2] / size) / stress) - np.log(cycles)
        return in_life[cycles < STOP] / (c[1] if in_stress else 1)

    return optimize.least_squares(misses, [759, 19.7, 1.9], bounds=(0, np.inf), xtol=1e-12).x


def study(rng: Any, sizes: tuple[int, ...], wrong: str = "", fades: bool = True) -> Study:
    size, stress, cycles = _tests(rng, fades)
    fitted = _authors_fit(size, stress, cycles, in_stress=rng.random() < 0.5)
    published = dict(zip(CONSTANTS, fitted, strict=True))
    if wrong:
        published[wrong] *= 2 if wrong == "l_ch" else either_way(1.08, rng)
    files = {
        f"{b}mm.csv": digitised(
            sn_sets(f"{b} mm", stress[size == b], cycles[size == b], STOP),
            Axis(1e5, 1e11),
            Axis(200, 600),
            rng,
        )
        for b in sizes
    }
    return Study(published, files, ("all-sizes",) if wrong else ())


def _cases(source: str, sizes: tuple[int, ...], runs: int) -> list[Case]:
    case = partial(Case, "mfsl_vhcf", "tests", source)
    own = partial(study, sizes=sizes)
    return [
        case("The paper is right", own, ("fades", "fits", "gumbel"), is_right=True, runs=runs),
        case("Strength 8 % off", partial(own, wrong="strength_inf")),
        case("l_ch doubled", partial(own, wrong="l_ch")),
    ]


_ALL = "a figure of each of 5 sizes"
_POWER_LAW = partial(study, sizes=SIZES, fades=False)
CASES = [
    *_cases(_ALL, SIZES, 100),
    Case(
        "mfsl_vhcf",
        "tests",
        _ALL,
        "A power law of size",
        _POWER_LAW,
        ("fades",),
        runs=60,
        does_not_fade=True,
    ),
    *_cases("Figs 1 and 2", (3, 30), 60),
]
