import numpy as np
import pandas as pd
import pytest

from fatlib import InputError, analyses, suite
from fatlib.regression import life_on_stress
from fatlib.scatter import scatter_factor

CURVE = {"slope": 5, "limit": 100, "limit_cycles": 1e6}


def table(measure=None, **columns):
    frame = pd.DataFrame(columns)
    frame.attrs = {"measure": measure}
    return frame


@pytest.mark.parametrize(
    "levels",
    [
        table(range=[400, 900], count=[2.5, 0]),
        table(amplitude=[200], count=[2.5]),
        table(range=[400], amplitude=[200], count=[2.5]),
        table("range", stress=[400], count=[2.5]),
        table("amplitude", stress=[200], count=[2.5]),
    ],
)
def test_a_range_is_twice_an_amplitude(levels):
    found = analyses.spectrum(levels, **CURVE).results
    assert (found["damage"], found["largest_range"]) == pytest.approx((8e-5, 400))


@pytest.mark.parametrize(
    ("levels", "message"),
    [
        (table(stress=[200], count=[1]), "Name its column range or amplitude"),
        (table("maximum", stress=[200], count=[1]), "Name its column range or amplitude"),
        (table(range=[200], amplitude=[200], count=[1]), "not twice"),
        (table(range=[200]), "no column 'count'"),
        (table(range=[-200], count=[1]), "range must be zero or more"),
        (table(range=[200], count=[np.nan]), "count must be zero or more"),
        (table(range=[200], count=[0]), "Every count is 0"),
    ],
)
def test_refusals(levels, message):
    with pytest.raises(InputError, match=message):
        analyses.spectrum(levels, **CURVE)


def test_a_rule_without_means_is_pointed_out():
    found = analyses.spectrum(table(amplitude=[50], count=[1000]), **CURVE, mean_stress="swt")
    assert found.results["damage"] == pytest.approx(3.125e-5)
    assert found.warnings == [
        "The spectrum has no column of mean stress, so each mean is taken as 0."
    ]


def test_a_historys_cycles_do_the_damage_of_the_history(tmp_path):
    record = pd.DataFrame({"stress": np.random.default_rng(1).normal(30, 60, 3000)})
    parameters = CURVE | {"mean_stress": "swt", "second_slope": "haibach"}
    history = analyses.history(record, **parameters)
    history.tables["cycles"].to_csv(tmp_path / "cycles.csv", index=False, float_format="%.12g")
    spectrum = analyses.spectrum(suite.read("spectrum", tmp_path / "cycles.csv"), **parameters)
    for key in ("cycles", "damage", "damage_without_threshold", "cycles_dropped"):
        assert spectrum.results[key] == pytest.approx(history.results[key], rel=1e-9)


def test_the_spectrum_tests_of_agerskov(validation):
    tests, levels = validation("spectrum_lives"), validation("spectrum_levels")
    constant, varying = tests.query("spectrum == 'CA'"), tests.query("spectrum != 'CA'")
    line = life_on_stress(constant.scale, constant.cycles).line
    curve = {"slope": line.slope, "intercept": line.intercept, "measure": "range", "unit": "MPa"}
    loads = (levels.assign(range=scale * levels.relative_level) for scale in varying.scale)
    lives = [analyses.spectrum(s, curve=curve, threshold=0).results["life_cycles"] for s in loads]
    found = scatter_factor(varying.cycles, lives).T, np.median(varying.cycles / lives)
    assert found == pytest.approx((1.958, 0.525), abs=5e-4)


def test_the_spectrum_tests_of_wei_on_the_curve_of_zhao_and_jiang(validation):
    tests, cycles = (validation(f"spectrum_wei_7075T6_{name}") for name in ("lives", "cycles"))
    line = {"slope": 5.7222, "intercept": 18.4717, "mean_stress": "walker", "walker_gamma": 0.4753}
    curve = {"for_damage": line, "measure": "amplitude", "unit": "MPa"}
    top, bottom = cycles.stress_max_MPa, cycles.stress_min_MPa
    levels = table(range=top - bottom, mean=(top + bottom) / 2, count=cycles.cycles_per_pass)
    damage = [
        analyses.spectrum(levels[cycles.history == name], curve=curve, threshold=0).results[
            "damage"
        ]
        for name in tests.history
    ]
    sums = tests.reversals_to_failure / tests.points_per_pass * damage
    assert list(sums) == pytest.approx([3.855, 0.787, 2.626, 2.675, 2.828, 1.983], rel=1e-3)
    assert pytest.approx(2.566, rel=1e-3) == scatter_factor(sums, np.ones(6)).T
