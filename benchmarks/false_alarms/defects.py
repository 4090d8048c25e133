"""The claims that we judge by the scattered limits of AA7050, and the two independent tests."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.false_alarms.cases import SCATTERS, Case, Generator, Names, differs, fails

_MURAKAMI = -1 / 6


def cases(names: Names) -> Iterator[Case]:
    yield from _claims(names)
    for kind, scatter in SCATTERS.items():
        truth = f"Murakami's slope, {kind} scatter"
        yield Case("size/316L", truth, partial(_steel, names, scatter))
        yield Case("size/AlSi10Mg", truth, partial(_aluminium, names, scatter))


def _claims(names: Names) -> Iterator[Case]:
    """One interpretation of the model is true. As in the notebook, all 12 are judged."""
    table, pitted = names["table"], names["pitted"]
    model = names["by_plate"]["10 mm plate"]
    perfect = table.limit.astype(float)
    perfect[pitted.index] = model.limit(pitted.diameter, pitted.defects)
    perfect[names["mixed"].name] = model.mixed_limit(*names["mixture"])
    # The paper's other statement: two parallel lines of slope −1/10, about 20 MPa apart.
    lines = table.limit.astype(float)
    lines[pitted.index] = np.where(pitted.defects > 1, 120, 140) * (pitted.diameter / 400) ** -0.1

    def in_each(value: Callable[..., float], limit: pd.Series) -> pd.Series:
        series, found = names["series"], {}
        tests = series.diameter, series.defects, limit[series.index]
        for (follows, fixed_on, plate), each in names["readings"].items():
            anchor = series.index.get_loc(fixed_on)
            again = names["defects"].calibrate(each.pits, *tests, each.link.m, anchor)
            found[follows, fixed_on, plate] = value(again, fixed_on, limit)
        return pd.Series(found)

    of_lines = {
        "same-slope": names["slopes_apart"],
        "low-sensitivity": names["against_murakami"],
        "high-sensitivity": names["drop_in_deviations"],
    }
    of_model: dict[str, Callable[[pd.Series], Any]] = {
        "many-small": names["one_large_over_many_small"],
        "agreement": partial(in_each, lambda m, _, limit: names["rms"](names["errors"](m, limit))),
        "relevant": partial(in_each, lambda m, _, limit: names["against_size_alone"](m, limit)),
        "all-specimens": partial(in_each, names["worst_in_standard_errors"]),
    }
    methods = {"normal means": _normal_means, "staircase and Locati tests": _as_tested}
    for truth, limits, tests in [
        ("the published slope and drop", lines, of_lines),
        ("a perfect model", perfect, of_model),
    ]:
        for claim, value in tests.items():
            for method, measure in methods.items():
                judge = partial(_judge, names, claim, value, partial(measure, names, limits))
                yield Case(claim, f"{truth}, {method}", judge)


def _judge(names: Names, claim: str, value: Any, measure: Any, rng: Generator) -> bool:
    return differs(names, claim, value(measure(rng)))


def _normal_means(names: Names, limits: pd.Series, rng: Generator) -> pd.Series:
    """What our thresholds assume."""
    return limits * (1 + rng.normal(0, names["uncertainty"]))


def _as_tested(names: Names, limits: pd.Series, rng: Generator) -> pd.Series:
    """Strengths from the paper's own Weibull distribution, measured in steps of 10 MPa."""
    m, step, found = names["m"], names["step"], {}
    for name, row in names["table"].iterrows():
        strengths = limits[name] * (rng.exponential(size=int(row.specimens)) / np.log(2)) ** (1 / m)
        if pd.isna(row.deviation):
            found[name] = np.mean(step * np.ceil(strengths / step) - step / 2)
            continue
        levels, failed = [step * round(limits[name] / step)], []
        for strength in strengths:
            failed.append(strength <= levels[-1])
            levels.append(levels[-1] + (-step if failed[-1] else step))
        found[name] = names["staircase"].dixon_mood(levels[:-1], failed).mean
    return pd.Series(found)


def _steel(names: Names, scatter: Any, rng: Generator) -> bool:
    rows = names["merot"]
    noise = 10 ** (names["others"]["316L"]["all tests"].sd * scatter(rng, len(rows)))
    rows = rows.assign(strength_1e6_MPa=600 * rows.sqrt_area_um**_MURAKAMI * noise)
    return fails(names, "size/316L", names["with_intervals"](names["steel_fits"](rows)))


def _aluminium(names: Names, scatter: Any, rng: Generator) -> bool:
    rows, fit = names["chen"], names["others"]["AlSi10Mg"]["nominal stress"]
    strength = 400 * rows.defect_diameter_um**_MURAKAMI * 10 ** (fit.sd * scatter(rng, len(rows)))
    rows = rows.assign(cycles=2e5 * (strength / rows.stress_max_MPa) ** fit.exponent)
    return fails(names, "size/AlSi10Mg", names["with_intervals"](names["aluminium_fits"](rows)))
