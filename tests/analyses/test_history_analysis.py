import json
import math
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from support import ROOT

from fatlib import InputError, analyses, suite

CURVE = {"slope": 5, "limit": 100, "limit_cycles": 1e6}
# The same line, as an sn analysis gives it.
LINE = {"slope": 5, "intercept": 16, "measure": "amplitude", "limit": 100, "mean_stress": "none"}


def constant(amplitude, mean=0, **attrs):
    """1000 cycles."""
    table = pd.DataFrame({"stress": np.resize([mean + amplitude, mean - amplitude], 2001)})
    table.attrs = attrs
    return table


def sn(unit="MPa", **changes):
    return {"unit": unit, "measure": None, "for_damage": LINE | changes}


def damage(table, **parameters):
    return analyses.history(table, **parameters).results["damage"]


def warns(found, text):
    return any(text in warning for warning in found.warnings)


def test_the_answer_gives_the_life_and_what_it_rests_on():
    found = analyses.history(constant(100).assign(time=np.linspace(0, 36, 2001)), **CURVE)
    lives = [found.results[f"life_{name}"] for name in ("repeats", "cycles", "hours")]
    assert lives == pytest.approx([1000, 1e6, 10])
    assert "1,000 repeats of it: 1,000,000 cycles, or 10 hours" in found.answer[1]
    assert "shortens the life by about 22 %" in found.answer[1]
    assert "drops no cycle" in found.answer[2]
    assert "slope 5, through an amplitude of 100 MPa at 1,000,000 cycles" in found.answer[3]
    assert found.warnings == []


def test_time_may_be_dates():
    table = constant(100).assign(time=pd.date_range("2020-01-01", periods=2001, freq="min"))
    assert analyses.history(table, **CURVE).results["duration"] == 120_000


@pytest.mark.parametrize("asked", ["haibach", "Haibach", "true", "yes", "9", 9, 9.0, True])
def test_the_second_slope(asked):
    found = analyses.history(constant(50), **CURVE, second_slope=asked)
    assert found.results["damage"] == pytest.approx(1.953e-6, rel=1e-4)
    assert "shortens the life by about 36 %" in found.answer[1]  # 1 − 1.05⁻⁹


@pytest.mark.parametrize("asked", ["", "no", None, False])
def test_no_second_slope(asked):
    assert damage(constant(50), **CURVE, second_slope=asked) == pytest.approx(3.125e-5)


def test_what_the_threshold_drops_is_said():
    table = suite.read("history", ROOT / "tests/reading/faults/threshold.csv")
    found = analyses.history(table, slope=3, limit=80)
    assert found.results["damage"] == pytest.approx(1.5e-6, rel=0.04)
    assert found.results["damage_without_threshold"] == pytest.approx(2.2907e-5, rel=1e-4)
    assert found.results["cycles_dropped"] == 400
    assert "drops 400 of" in found.answer[2]
    assert warns(found, "93 % of the damage")


def test_a_load_wholly_below_the_threshold_still_gets_a_life():
    found = analyses.history(constant(10), **CURVE)
    assert (found.results["damage"], found.results["life_repeats"]) == (0, None)
    assert "the life 100,000,000 repeats" in found.answer[1]


def test_rounding_does_not_drop_a_cycle_on_the_threshold():
    table = pd.DataFrame({"stress": [128.2, 28.2, 128.2]})
    assert np.ptp(table.stress) < 100
    assert damage(table, **CURVE) == pytest.approx(3.125e-8)


@pytest.mark.parametrize(
    ("rule", "equivalent"),
    [
        ({}, 100),
        ({"mean_stress": "swt"}, 200),
        ({"mean_stress": "goodman", "ultimate": 900}, 150),
        ({"mean_stress": "walker", "walker_gamma": 0.75}, 100 * math.sqrt(2)),
    ],
)
def test_mean_stress(rule, equivalent):
    found = analyses.history(constant(100, 300), **CURVE, **rule)
    assert found.results["damage"] == pytest.approx(1e-3 * (equivalent / 100) ** 5)
    assert warns(found, "mean stress of about 300 MPa") == (not rule)


def test_cycles_in_compression_are_not_blamed_on_the_threshold():
    found = analyses.history(constant(100, -200), **CURVE, mean_stress="swt")
    assert (found.results["damage"], found.results["cycles_dropped"]) == (0, 0)
    assert warns(found, "never reach tension do no damage: 1,000")


def test_torsion_at_its_limit_harms_as_bending_does_at_its_own():
    table = pd.DataFrame({"sigma": 0.0, "tau": constant(60).stress})
    assert damage(table, **CURVE, torsion_limit=60) == pytest.approx(1e-3)


def test_a_curve_may_be_a_file_a_folder_a_dict_or_an_outcome(tmp_path):
    file = tmp_path / "results.json"
    file.write_text(json.dumps(sn() | {"kind": "sn"}), encoding="utf-8")
    for curve in (file, str(file), tmp_path, sn(), analyses.Outcome(sn())):
        found = analyses.history(constant(200), curve=curve)
        assert found.results["damage"] == pytest.approx(0.032)
        assert found.results["curve"]["limit_cycles"] == pytest.approx(1e6)
        assert found.warnings == []


def test_a_curve_in_ranges_is_halved():
    curve = sn(measure="range", limit=200, intercept=16 + 5 * math.log10(2))
    assert damage(constant(50), curve=curve, second_slope=True) == pytest.approx(1.953e-6, 1e-4)


def test_the_results_of_release_1_0_0_serve_as_a_curve():
    old = {"kind": "sn", "slope": 5, "intercept": 16, "measure": "range", "unit": "MPa"}
    found = analyses.history(constant(50), curve=old)
    assert found.results["damage"] == pytest.approx(1e-3)
    assert warns(found, "no fatigue limit")


def test_the_curves_mean_stress_rule_is_followed_unless_another_is_chosen():
    curve, table = sn(mean_stress="walker", walker_gamma=0.75), constant(100, 300)
    assert damage(table, curve=curve) == pytest.approx(1e-3 * 2**2.5)
    assert damage(table, curve=curve, walker_gamma=0.5) == pytest.approx(0.032)
    assert damage(table, curve=curve, mean_stress="swt") == pytest.approx(0.032)
    assert damage(table, curve=curve, mean_stress="ignore") == pytest.approx(1e-3)


@pytest.mark.parametrize(
    ("table", "parameters", "text"),
    [
        (constant(200), {"curve": sn(measure=None)}, "taken as an amplitude"),
        (constant(200), {"curve": sn("file units")}, "names no unit"),
        (constant(200), {"curve": sn(), "limit_cycles": 1e7}, "limit_cycles is not used"),
        (constant(200), {"curve": sn(), "mean_stress": "swt"}, "fully reversed tests"),
        (constant(200), {"curve": sn(mean_stress="walker"), "mean_stress": "swt"}, "fitted with"),
        (constant(90), {"curve": sn()}, "No cycle reaches the fatigue limit"),
        (constant(300), CURVE, "under 10⁴ cycles"),
        (constant(100), CURVE | {"ultimate": 500}, "ultimate is not used"),
        (constant(100, -50), CURVE | {"mean_stress": "goodman", "ultimate": 500}, "as beneficial"),
        (constant(100, 50), CURVE | {"mean_stress": "goodman", "ultimate": 140}, "break at once"),
        (constant(100).assign(time=np.arange(2001) % 7), CURVE, "does not always increase"),
    ],
)
def test_warnings(table, parameters, text):
    assert warns(analyses.history(table, **parameters), text)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"curve": sn(), "slope": 5}, "either curve"),
        ({"curve": sn("kN")}, "in kN and the load in MPa"),
        ({"curve": sn(measure="maximum")}, "maximum stress"),
        ({"curve": sn(slope=-2)}, "slope must be positive"),
        ({"curve": sn() | {"for_damage": None}}, "--where"),
        ({"curve": sn() | {"kind": "size"}}, "of 'size', not of sn"),
        ({"curve": analyses.Outcome({"mean": 3})}, "no results of an sn"),
        ({"curve": "no such file"}, "Cannot read the curve"),
        ({"curve": __file__}, "not a JSON file"),
        (CURVE | {"second_slope": "steep"}, "must be haibach"),
        (CURVE | {"second_slope": 3}, "no less than the first"),
        (CURVE | {"mean_stress": "gerber"}, "must be one of"),
        (CURVE | {"mean_stress": "goodman"}, "Give it as ultimate"),
        (CURVE | {"mean_stress": "walker"}, "Give walker_gamma"),
        (CURVE | {"threshold": -1}, "threshold must be zero or more"),
        (CURVE | {"slope": 5000, "limit": 1}, "far above the curve"),
    ],
)
def test_refusals(parameters, message):
    with pytest.raises(InputError, match=message):
        analyses.history(constant(100), **parameters)


def test_the_papers_limit_is_not_taken_for_a_load_in_newtons():
    with pytest.raises(InputError, match="give limit in N"):
        analyses.history(constant(100, unit="N"))


def test_a_long_history_takes_little_more_room_than_its_samples():
    table = pd.DataFrame({"stress": np.random.default_rng(1).normal(0, 60, 10**6)})
    tracemalloc.start()
    found = analyses.history(table, **CURVE, mean_stress="swt", second_slope=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3 * table.stress.nbytes
    drawn = found.tables["spectrum"]
    assert drawn.damage.sum() == pytest.approx(found.results["damage_without_threshold"])
    assert drawn.cycles.sum() == found.results["cycles"]
