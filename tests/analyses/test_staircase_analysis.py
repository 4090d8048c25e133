import numpy as np
import pandas as pd
import pytest
from support import ROOT

from fatlib import InputError, analyses, suite
from fatlib.staircase import simulate

FAULTS = ROOT / "tests/reading/faults"
TALLY = pd.DataFrame(
    {"stress": [150, 160, 170, 180], "failures": [0, 2, 5, 3], "survivals": [2, 4, 2, 0]}
)


def of(stress, failed):
    return analyses.staircase(pd.DataFrame({"stress": stress, "failed": failed}))


def test_counts_a_level_in_each_form():
    counted = TALLY.melt("stress", value_name="count").eval("failed = variable == 'failures'")
    for table in (suite.read("staircase", FAULTS / "tally.csv"), TALLY, counted):
        found = analyses.staircase(table)
        results = found.results
        assert (results["n"], results["method"]) == (18, "dixon_mood")
        assert (results["mean"], results["sd"]) == pytest.approx((165.0, 8.570), abs=5e-4)
        probit = results["probit"]
        assert (probit["mean"], probit["sd"]) == pytest.approx((164.49, 7.899), abs=5e-3)
        assert not any("one step down" in warning for warning in found.warnings)


def test_counts_that_no_staircase_gives_are_left_to_the_probit_fit():
    found = analyses.staircase(TALLY.assign(failures=[1, 6, 8, 10], survivals=[9, 4, 2, 0]))
    assert found.results["method"] == "probit"
    assert "No staircase gives these counts" in found.warnings[0]


def test_unequal_steps_are_left_to_the_probit_fit():
    found = analyses.staircase(pd.read_csv(FAULTS / "unevenstair.csv")).results
    assert (found["method"], "dixon_mood" in found) == ("probit", False)
    assert (found["mean"], found["sd"]) == pytest.approx((232.97, 9.589), abs=5e-3)


@pytest.mark.parametrize(
    ("scale", "mean", "sd"), [(1, "0.4425", "0.0247"), (1e3, "442.5", "24.7"), (1e4, "4425", "247")]
)
def test_the_digits_suit_the_size(scale, mean, sd):
    tests = pd.read_csv(FAULTS / "digits.csv")
    answer = " ".join(of(scale * tests["load level"], tests.failed).answer)
    assert f"limit of {mean} MPa" in answer
    assert f"about {sd} MPa" in answer


def test_outcomes_that_do_not_overlap_still_bound_the_limit():
    found = of([110, 100] * 8, [1, 0] * 8).results
    assert "probit" not in found
    assert found["mean_interval"] == pytest.approx([100, 110], abs=0.01)
    assert found["sd_interval"][0] is None
    found = of([60, 100, 130, 100, 115, 100, 115, 100, 115], [0, 0, 1, 0, 1, 0, 1, 0, 1]).results
    assert (found["method"], found["mean"], found["sd"]) == ("midpoint", 107.5, None)


def test_an_open_interval_is_explained_on_the_gears(validation):
    gears = validation("staircase_gears").query("material == 951")
    found = of(gears.load_kN, gears.failed)
    assert found.results["mean"] == pytest.approx(36.786, abs=5e-4)
    assert found.results["mean_interval"] == [None, None]
    low, high = found.results["mean_interval_if_step_suits"]
    assert gears.load_kN.min() - 1 < low < 36.63 < high < gears.load_kN.max() + 1
    assert "unbounded at both ends" in found.answer[0]
    assert "at most 2 steps" in found.answer[1]


def test_a_staircase_that_has_not_settled_is_reported():
    found = of([120, 110, 120, *range(110, 200, 10)], [1, 0, 1] + [0] * 9)
    assert any("has not settled" in warning for warning in found.warnings)


def test_the_limit_and_the_deviation_are_covered():
    rng, hits = np.random.default_rng(1), []
    for count, step, start in [(15, 10, 304), (20, 5, 318), (30, 15, 280)] * 80:
        found = of(*simulate(300, 10, start, step, count, rng)).results
        ends = np.array([found["mean_interval"], found["sd_interval"]], dtype=float)
        hits.append(~((ends[:, 0] > [300, 10]) | (ends[:, 1] < [300, 10])))
    limit, deviation = np.mean(hits, axis=0)
    assert 0.92 <= limit <= 0.99
    assert deviation >= 0.92


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (TALLY.assign(failures=0), "both failures and survivals"),
        (TALLY.assign(failures=-1), "failures must be a whole number"),
        (TALLY.drop(columns="survivals"), "no column 'survivals'"),
        (TALLY[["stress"]], "no column 'failed'"),
        (TALLY.assign(stress=[190, 170, 160, 120]), "which outcome"),
        (TALLY.assign(failures=[90, 90, 90, 91], survivals=[10, 10, 10, 9]), "lower stresses"),
    ],
)
def test_what_cannot_give_an_answer_says_why(table, message):
    with pytest.raises(InputError, match=message):
        analyses.staircase(table)
