"""The whole answer from S-N tests: its choice of curve, of groups and of mean-stress rule."""

import numpy as np
import pandas as pd
import pytest
from support import ROOT

from fatlib import InputError, analyses, suite
from fatlib.analyses._load import Rule
from fatlib.analyses._sn_curve import fit_curve
from fatlib.analyses._sn_series import series_of

FAULTS = ROOT / "tests/reading/faults"


def table_of(stress, life, stop=1e7, **more):
    columns = {"stress": stress, "cycles": np.minimum(life, stop), "runout": life > stop}
    return pd.DataFrame(columns | more)


def curve_of(table):
    return fit_curve(series_of(table, "", Rule()), "lognormal")


def line(rng, count=18, slope=10):
    stress = np.resize([320.0, 270, 235, 210, 200, 190], count)
    return stress, 1e7 * (stress / 200) ** -slope * np.exp(0.45 * rng.normal(size=count))


def knee(rng, count=24):
    stress, life = line(rng, count, 7)
    return stress, np.where(stress > 200 * np.exp(0.04 * rng.normal(size=count)), life / 10, np.inf)


def test_real_tests_with_a_limit(outside):
    found = analyses.sn(suite.read("sn", outside / "as-saved/fatigue-data-fractures.csv"))
    results = found.results
    likelihoods = [curve["log_likelihood"] for curve in results["curves"].values()]
    assert likelihoods == pytest.approx([-42.516, -37.304, -37.037, -37.701], abs=5e-4)
    assert results["curves"]["line"]["aic"] == pytest.approx(2 * (3 + 42.516), abs=1e-3)
    assert (results["model"], round(results["fatigue_limit"], 1)) == ("random_limit", 293.8)
    assert (results["slope"], results["failures_only"]["slope"]) == pytest.approx(
        (24.075, 8.63), abs=5e-3
    )
    low, high = results["fatigue_limit_interval"]
    assert low < 294.6 < high  # pyLife's limit
    assert results["design_strength"] < results["strength"]
    assert "293.8 MPa" in found.answer[0] and "knee" in found.answer[0]
    assert results["for_damage"]["slope"] == pytest.approx(8.952, abs=5e-4)


def test_tests_that_show_no_limit_are_told_so_and_what_to_test():
    found = analyses.sn(table_of(*line(np.random.default_rng(0))))
    assert (found.results["model"], found.results["fatigue_limit"]) == ("line", None)
    assert "no fatigue limit" in found.answer[2] and "Test more" in found.answer[2]


def test_curvature_with_no_runout_is_no_limit():
    stress = np.resize([320.0, 270, 235, 210], 20)
    life = 5e4 * ((stress - 200) / 120) ** -1.6 * np.exp(0.1 * np.sin(np.arange(20)))
    found = analyses.sn(table_of(stress, life))
    assert (found.results["p_limit"] < 0.001, found.results["fatigue_limit"]) == (True, None)
    assert found.results["model"] == "random_limit"


def test_a_limit_is_seldom_invented_and_its_interval_holds():
    rng = np.random.default_rng(5)
    curves = [curve_of(table_of(*line(rng))) for _ in range(30)]
    assert sum(curve.model != "line" for curve in curves) <= 4  # 8 % give more once in ten
    curves = [curve_of(table_of(*knee(rng))) for _ in range(20)]
    ends = np.array([curve.limit_interval(0.95) for curve in curves])
    assert np.sum((ends[:, 0] < 200) & (ends[:, 1] > 200)) >= 17
    assert np.median(np.ptp(ends, axis=1)) < 50


def test_groups_that_differ_each_get_their_own_answer():
    found = analyses.sn(suite.read("sn", FAULTS / "groups.csv"))
    slopes = {name: line["slope"] for name, line in found.results["own_lines"].items()}
    assert slopes == pytest.approx({"welded": 2.9498, "plain": 11.1415}, abs=5e-5)
    assert found.results["model"] is found.results["for_damage"] is None
    text = " ".join(found.answer)
    assert "slope 2.95" in text and f"{found.results['slope']:.2f}" not in text


def test_sound_groups_are_answered_though_their_pool_rises():
    stress, life = line(np.random.default_rng(1), 12, 5)
    table = table_of(
        np.r_[stress, 3 * stress], np.r_[life, 90 * life], 1e12, group=[*"a" * 12, *"b" * 12]
    )
    found = analyses.sn(table).results
    assert found["slope"] is found["intercept"] is None
    assert found["own_lines"]["a"]["slope"] == pytest.approx(found["own_lines"]["b"]["slope"])


@pytest.mark.parametrize(("factor", "model"), [(1, "line"), (30, None), (1e9, None)])
def test_a_group_at_one_level_can_still_reject_the_pool(factor, model):
    stress, life = line(np.random.default_rng(2))
    other = stress == 270
    table = table_of(stress, np.where(other, factor, 1) * life, group=np.where(other, "b", "a"))
    assert analyses.sn(table).results["model"] == model


def test_groups_that_agree_are_pooled():
    found = analyses.sn(table_of(*line(np.random.default_rng(3), 24), group=[*"a" * 12, *"b" * 12]))
    assert (found.results["model"], list(found.results["own_lines"])) == ("line", ["a", "b"])
    assert "pooled" in found.answer[-1]


def test_zhao_and_jiangs_mean_stresses(validation):
    rows = validation("meanstress_zhao_jiang_7075T651").query(
        "table == '2' and kind != 'round' and not runout and not retested and cycles >= 1000"
    )
    table = rows.rename(columns={"sigma_a_MPa": "stress", "sigma_m_MPa": "mean"})
    found = analyses.sn(table, ultimate=561).results
    rules = found["mean_stress_rules"]
    expected = {"none": 3.552, "goodman": 2.604, "swt": 1.729, "walker": 1.720}
    assert {name: rule["T"] for name, rule in rules.items()} == pytest.approx(expected, abs=5e-4)
    own = found["curves"]["line"]
    walker = found["n"], own["intercept"], own["slope"], found["walker_gamma"]
    assert walker == pytest.approx((68, 18.4717, 5.7222, 0.4753), abs=5e-5)


def test_two_means_are_never_pooled_unawares():
    table = suite.read("sn", FAULTS / "mixed.csv")
    found = analyses.sn(table)
    slopes = [line["slope"] for line in found.results["own_lines"].values()]
    assert slopes == pytest.approx([7.977, 7.7758], abs=5e-5)
    assert "Walker" in found.answer[-1]
    assert any("no correction" in w for w in analyses.sn(table, mean_stress="none").warnings)


@pytest.mark.parametrize(("measure", "per_amplitude"), [("range", 2), ("maximum", None)])
def test_the_measure_of_stress_does_not_change_gamma(measure, per_amplitude):
    stress, life = line(np.random.default_rng(4), 24)
    ratio = np.repeat([-1, 0.1], 12)
    amplitude = stress * ((1 - ratio) / 2) ** 0.4
    table = table_of(amplitude * (per_amplitude or 2 / (1 - ratio)), life, 1e12, ratio=ratio)
    table.attrs["measure"] = measure
    plain = analyses.sn(table_of(amplitude, life, 1e12, mean=amplitude * (1 + ratio) / (1 - ratio)))
    assert analyses.sn(table).results["walker_gamma"] == pytest.approx(
        plain.results["walker_gamma"]
    )
    low, high = plain.results["walker_gamma_interval"]
    assert 0.4 < low < 0.6 < high < 0.8


def test_means_that_differ_only_among_the_runouts_fix_no_gamma():
    table = table_of(*line(np.random.default_rng(0)))
    found = analyses.sn(table.assign(mean=50 * table.runout))
    assert found.results["walker_gamma"] is None
    assert "the usual value of 0.5 is assumed" in " ".join(found.answer)


def test_one_ratio_needs_no_correction():
    found = analyses.sn(table_of(*line(np.random.default_rng(0)), ratio=0.1))
    assert found.results["walker_gamma"] is None
    assert "all at R = 0.1" in found.answer[0]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"runout": True}, {}, "Every test is a run-out"),
        ({"stress": 200}, {}, "two stress levels"),
        ({"cycles": -1}, {}, "must be positive"),
        ({"ratio": 1}, {}, "other than 1"),
        ({}, {"mean_stress": "swt"}, "mean or ratio"),
        ({"mean": 50}, {"mean_stress": "goodman"}, "tensile strength"),
        ({"mean": 50}, {"mean_stress": "walker"}, "two mean stresses"),
        ({"ratio": 10}, {"mean_stress": "swt"}, "No test reaches tension"),
        ({}, {"reference_cycles": 0}, "must be positive"),
    ],
)
def test_what_can_give_no_answer_says_why(change, options, message):
    with pytest.raises(InputError, match=message):
        analyses.sn(table_of(*line(np.random.default_rng(0))).assign(**change), **options)
