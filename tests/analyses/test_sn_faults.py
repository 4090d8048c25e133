"""Ordinary files that once gave a wrong or an unsafe answer, each with its right value."""

import warnings
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fatlib import FatigueWarning, InputError, analyses, suite
from fatlib._numerals import about

FAULTS = Path(__file__).with_name("faults")
LINE = {"slope": 5, "limit": 100}


def read(kind, name):
    with warnings.catch_warnings(action="ignore", category=FatigueWarning):
        return suite.read(kind, FAULTS / f"{name}.csv")


@cache
def sn(name):
    return analyses.sn(read("sn", name))


def load(name, **parameters):
    return analyses.spectrum(read("spectrum", f"{name}-load"), curve=sn(name), **parameters)


def says(found, text):
    return text in " ".join(found.answer)


def own_slopes(name):
    return {group: line["slope"] for group, line in sn(name).results["own_lines"].items()}


@pytest.mark.parametrize(
    ("name", "parameters", "damage"),
    [
        ("smin", {}, 0.965),
        ("jitter", {}, 1.056),
        ("cutoff", {}, 4.636),
        ("twice", {"mean_stress": "swt"}, 0.989),
        ("maxR", {}, 1.007),
    ],
)
def test_the_damage_of_a_load_like_the_tests(name, parameters, damage):
    assert load(name, **parameters).results["damage"] == pytest.approx(damage, abs=5e-4)


@pytest.mark.parametrize(
    ("name", "slope", "strength"),
    [
        ("smin", 6.037, 150.9),
        ("jitter", 5.789, 89.2),
        ("constmin", 5.886, 90.9),
        ("compression-max", 20.483, 162.7),
    ],
)
def test_the_line(name, slope, strength):
    found = sn(name).results
    assert found["curves"]["line"]["slope"] == pytest.approx(slope, abs=5e-4)
    assert found["strength"] == pytest.approx(strength, abs=0.05)
    assert (found["walker_gamma"] is None) == (name != "smin")


def test_a_gamma_that_is_held_to_its_range_gets_the_line_that_goes_with_it():
    amplitude, ratio = np.resize([120.0, 100, 80], 12), np.repeat([-1, 0.1], 6)
    cycles = 1e6 * (amplitude / 90) ** -6 * np.where(ratio > 0, 2, 1) * 1.1 ** np.sin(range(12))
    found = analyses.sn(pd.DataFrame({"stress": amplitude, "ratio": ratio, "cycles": cycles}))
    slope, intercept = np.polyfit(np.log10(amplitude), np.log10(cycles), 1)
    line = found.results["curves"]["line"]
    assert found.results["walker_gamma"] == 1
    assert (line["slope"], line["intercept"]) == pytest.approx((-slope, intercept))
    assert found.answer[0].startswith("No curve fits")


def test_a_second_slope_does_not_bend_the_line_within_the_tests():
    block = pd.DataFrame({"amplitude": [90], "count": [4e7]})
    found = analyses.spectrum(block, curve=sn("cutoff"), second_slope="haibach")
    assert found.results["damage"] == pytest.approx(0.90, abs=5e-3)


def test_a_load_is_converted_to_the_compressive_mean_of_the_tests():
    """The line is straight in amplitude. One that is straight in SWT's stress gives 0.659."""
    line, same_damage = sn("testmean").results, 50 + np.hypot(50, 200)  # a (a − 100) = 200²
    expected = 1e5 / 10 ** (line["intercept"] - line["slope"] * np.log10(same_damage))
    found = load("testmean")
    assert found.results["damage"] == pytest.approx(expected, rel=1e-4)
    assert found.results["damage"] == pytest.approx(0.659, rel=0.02)
    assert says(found, "a mean of -100 MPa")


def test_compression_is_not_pooled_with_tension():
    assert own_slopes("compress") == pytest.approx({"R = -1": 5.56, "R = 10": 5.47}, abs=5e-3)
    assert sn("compress").results["for_damage"] is None


def test_a_negative_maximum_gives_amplitudes():
    found = sn("compression-max")
    assert found.results["for_damage"]["tested"]["amplitudes"] == [153, 216]
    assert found.results["measure"] == "amplitude"
    service = analyses.spectrum(read("spectrum", "smin-load"), curve=found)
    assert says(service, "probably far too long")


def test_groups_with_a_knee_stay_apart():
    assert sn("groupsknee").results["model"] is None
    assert own_slopes("groupsknee") == pytest.approx({"polished": 6.42, "anodised": 5.26}, abs=6e-3)


def test_long_runouts_do_not_tilt_the_line_of_a_few_failures():
    found = sn("steep").results
    assert found["for_damage"]["slope"] == pytest.approx(8.15, abs=5e-3)
    assert 185 < found["fatigue_limit"] < 200 and 185 < found["strength"] < 200


def test_two_slopes_get_no_limit():
    found = sn("twoslope").results
    assert (found["model"], found["fatigue_limit"]) == ("two_slopes", None)
    assert (found["woehler"]["k_1"], found["woehler"]["k_2"]) == pytest.approx((5, 22), rel=0.2)
    assert found["cautious_strength"] <= found["design_strength"] < 200  # half fail at 200


def test_a_knee_between_the_levels_lowers_the_cautious_strength():
    assert sn("missedknee").results["cautious_strength"] == pytest.approx(194.7, rel=0.03)


def test_growing_scatter_is_remarked():
    assert says(sn("fan"), "scatter of life grows")


def test_a_curvature_with_no_runout_gives_the_curve_and_no_limit():
    found = sn("curved").results
    assert (found["model"], found["fatigue_limit"]) == ("random_limit", None)
    assert found["curves"]["line"]["aic"] - found["curves"]["random_limit"]["aic"] > 40
    for stress, median in read("sn", "curved").groupby("stress").cycles.median().items():
        block = pd.DataFrame({"amplitude": [stress], "count": [median]})
        assert analyses.spectrum(block, curve=found).results["damage"] == pytest.approx(1, abs=0.2)


def test_a_slope_that_the_tests_do_not_fix_is_not_handed_on():
    found = sn("kneeslope")
    assert says(found, "slope 1.59 (95 % confidence interval")
    assert found.results["for_damage"] is found.results["woehler"] is None
    with pytest.raises(InputError, match="do not determine the S-N slope"):
        analyses.spectrum(read("spectrum", "smin-load"), curve=found)


def test_a_limit_that_the_tests_do_not_locate_is_not_reported():
    found = sn("limit-unfixed")
    assert found.results["fatigue_limit"] is found.results["curves"]["knee"]["limit"] is None
    assert says(found, "below about 300")


def test_a_strength_far_beyond_the_longest_test_is_marked():
    found = sn("shortlives")
    assert says(found, "extrapolated beyond the tests")
    assert found.results["cautious_strength"] < 0.7 * found.results["design_strength"]


def test_a_record_that_repeats_closes_its_residue():
    found = analyses.history(read("history", "residue"), **LINE)
    assert found.results["life_repeats"] == pytest.approx(51_370, abs=5)
    assert 1 / found.results["damage"] == pytest.approx(96_700, abs=50)
    assert says(analyses.spectrum(found.tables["cycles"], **LINE), "51,400 repeats")


def test_the_gaps_of_a_log_are_no_time_without_load():
    found = analyses.history(read("history", "gaps"), **LINE, threshold=0)
    assert found.results["life_hours"] == pytest.approx(58.8, abs=0.05)
    assert says(found, "gaps in time: 4")


@pytest.mark.parametrize(
    ("name", "parameters", "damage"),
    [("specR", {"mean_stress": "swt"}, 0.0561), ("specneg", {}, 0.005029)],
)
def test_a_spectrum_in_any_spelling(name, parameters, damage):
    found = analyses.spectrum(read("spectrum", name), **LINE, **parameters)
    assert found.results["damage"] == pytest.approx(damage, rel=1e-3)


def test_a_compressive_mean_is_not_said_to_shorten_life():
    found = analyses.history(read("history", "tension-warning"), **LINE)
    text = " ".join(found.answer + found.warnings)
    assert "Compression lengthens life" in text and "that shortens" not in text


def test_a_plain_specimen_has_a_defect_size_of_zero():
    found = analyses.kitagawa(read("kitagawa", "plain")).results["el_haddad"]
    values = [value for value in found.values() if isinstance(value, float)]
    assert values[:2] == pytest.approx([299.3, 101.0], abs=0.05)


@pytest.mark.parametrize(
    ("kind", "text", "column"),
    [
        ("history", "Sigma x,Sigma y,Tau xy\n120,220,20\n-120,-220,-20\n120,220,20", "'Sigma y'"),
        ("spectrum", "Step,amplitude,Cycles,Blocks\n1,150,5,100\n2,120,20,400", "'Blocks'"),
    ],
)
def test_numbers_that_were_not_read_are_named_in_the_answer(kind, text, column, tmp_path):
    (tmp_path / "load.csv").write_text(text, encoding="utf-8")
    found = getattr(analyses, kind)(suite.read(kind, tmp_path / "load.csv"), **LINE)
    assert says(found, f"not read, in column {column}.")


def test_the_readers_warnings_travel_with_the_curve(tmp_path):
    tests = pd.read_csv(FAULTS / "cutoff.csv").assign(temperature=np.resize([20, 150], 15))
    tests.to_csv(tmp_path / "tests.csv", index=False)
    with pytest.warns(FatigueWarning, match="temperature"):
        curve = analyses.sn(suite.read("sn", tmp_path / "tests.csv")).results
    assert says(analyses.spectrum(read("spectrum", "cutoff-load"), curve=curve), "'temperature'")


def answer_for(tests, **load):
    curve = analyses.sn(pd.DataFrame(tests))
    return analyses.spectrum(pd.DataFrame(load), curve=curve)


def test_one_long_life_does_not_hide_the_tests_beside_the_load():
    stress, cycles = [330, 300, 270, 240, 210, 200], [5e4, 9e4, 1.6e5, 3.4e5, 7e5, 6e7]
    tests = {"stress": stress, "cycles": cycles}
    found = answer_for(tests, amplitude=[210], count=[1])
    assert found.results["life_cycles"] > 3e6 and says(found, "the life is only 700,000 repeats")


def test_a_flat_slope_does_not_hide_its_own_extrapolation():
    stress = np.resize([220.0, 210, 200], 9)
    cycles = 1e6 * (stress / 220) ** -20 * 1.2 ** np.sin(range(9))
    found = answer_for({"stress": stress, "cycles": cycles}, amplitude=[215, 150], count=[1, 100])
    assert says(found, "With a slope of 5 there")


def test_a_mean_stress_above_the_tests_is_said_to_rest_on_the_rule():
    load = pd.DataFrame({"amplitude": [50], "ratio": [0.7], "count": [1]})
    found, sensitive = (
        analyses.spectrum(load, curve=sn("twice"), **rule)
        for rule in ({}, {"mean_stress": "walker", "walker_gamma": 0.3})
    )
    assert says(found, f"γ = 0.3, the life is {about(sensitive.results['life_repeats'])} repeats")


def test_a_ratio_that_was_tested_at_one_level_is_named():
    tests = read("sn", "smin").iloc[:8]
    assert says(analyses.sn(tests), "failures at R = 0.1 cover only a small part")
    assert not says(sn("smin"), "only a small part")


@pytest.mark.parametrize(
    ("kind", "text", "remark"),
    [
        ("spectrum", "amplitude,mean,count\n100,150,1\n80,,10\n60,,90", "has no number in row 3"),
        ("spectrum", "range,count\n58,1", "no unit of stress, so it is taken to be in MPa"),
        ("history", "time,stress [MPa]\n0,0\n5,200\n10,-200", "taken to be in seconds"),
    ],
)
@pytest.mark.filterwarnings("ignore::fatlib.FatigueWarning")
def test_what_a_file_leaves_open_stands_in_the_answer(kind, text, remark, tmp_path):
    (tmp_path / "load.csv").write_text(text, encoding="utf-8")
    assert says(getattr(analyses, kind)(suite.read(kind, tmp_path / "load.csv"), **LINE), remark)


@pytest.mark.parametrize(
    ("step", "most", "remarks"),
    [(0.1, 200, []), (0.1, 140, ["saturated"]), (1.7, 200, ["per cycle"])],
)
def test_a_record_that_may_miss_its_peaks(step, most, remarks):
    stress = np.clip(180 * np.sin(step * np.arange(3000)), -most, most)
    found = analyses.history(pd.DataFrame({"stress": stress}), **LINE)
    assert [remark for remark in ("saturated", "per cycle") if says(found, remark)] == remarks


def test_the_threshold_does_not_hide_an_extrapolation():
    stress = np.resize([340.0, 290, 250], 9)
    cycles = 1e6 * (stress / 200) ** -9 * 1.2 ** np.sin(range(9))
    found = answer_for({"stress": stress, "cycles": cycles}, amplitude=[300, 80], count=[10, 5e4])
    assert says(found, "With a slope of 5 and no threshold")


def test_goodmans_rule_serves_a_load_that_the_tests_ratio_would_take_past_the_strength():
    load = pd.DataFrame({"amplitude": [200], "mean": [0], "count": [1]})
    found = analyses.spectrum(load, curve=sn("jitter"), mean_stress="goodman", ultimate=500)
    line, same_damage = sn("jitter").results, 200 / (1 + 3 * 200 / 500)  # at a mean of 3 a
    life = 10 ** line["intercept"] / same_damage ** line["slope"]
    assert found.results["life_cycles"] == pytest.approx(life, rel=1e-3)
