"""The curve as others take it: in pyLife's terms, and through its stored form."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from test_sn_faults import read, sn

from fatlib import InputError, analyses


def cycles_by(woehler, amplitude):
    """The definition of pyLife's parameters. The benchmark ``knee`` asks pyLife itself."""
    slope = np.where(amplitude < woehler["SD"], woehler.get("k_2", np.inf), woehler["k_1"])
    return woehler["ND"] * (amplitude / woehler["SD"]) ** -slope


@pytest.mark.parametrize(
    ("name", "per_amplitude"), [("maxR", 2 / 0.9), ("twoslope", 1), ("steep", 1)]
)
def test_woehlers_parameters_draw_our_curve(name, per_amplitude):
    found = sn(name)
    lives = np.geomspace(5e4, 2.5e5 if name == "steep" else 1e7, 7)
    amplitude = found.fits["curves"][""].strength(lives) / per_amplitude
    assert cycles_by(found.results["woehler"], amplitude) == pytest.approx(lives, rel=1e-3)
    assert ("k_2" in found.results["woehler"]) == (found.results["fatigue_limit"] is None)


def test_woehlers_parameters_of_a_line():
    found = sn("jitter").results
    woehler, spread = found["woehler"], 10 ** (np.ptp(stats.norm.ppf([0.1, 0.9])) * found["sd"])
    assert (woehler["SD"], woehler["ND"]) == pytest.approx((found["strength"], 1e6))
    assert (woehler["TN"], woehler["TS"] ** woehler["k_2"]) == pytest.approx((spread, spread))


def test_ranges_keep_their_measure_but_not_in_woehlers_parameters():
    table = read("sn", "cutoff")
    table["stress"] *= 2
    table.attrs["measure"] = "range"
    ranges, amplitudes = analyses.sn(table).results, sn("cutoff").results
    assert ranges["woehler"] == pytest.approx(amplitudes["woehler"])
    assert ranges["cautious_strength"] == pytest.approx(2 * amplitudes["cautious_strength"], 1e-4)
    assert ranges["for_damage"]["intercept"] == pytest.approx(ranges["intercept"])


def test_maxima_at_one_mean_give_the_curve_of_their_amplitudes():
    table = read("sn", "constmin")
    table["stress"] += table["mean"]
    table.attrs["measure"] = "maximum"
    maxima, amplitudes = analyses.sn(table).results, sn("constmin").results
    assert maxima["strength"] == pytest.approx(2 * amplitudes["strength"] + 20)
    assert maxima["woehler"] == pytest.approx(amplitudes["woehler"])


@pytest.mark.parametrize("name", ["smin", "testmean", "twoslope", "curved", "steep"])
def test_a_stored_curve_gives_the_same_answer(name):
    load = pd.DataFrame({"amplitude": [90, 200, 300], "mean": [150, 0, 20], "count": [1e5, 50, 1]})
    stored = json.loads(json.dumps(sn(name).results, allow_nan=False))
    assert (
        analyses.spectrum(load, curve=stored).answer
        == analyses.spectrum(load, curve=sn(name)).answer
    )


def test_a_damaged_curve_is_refused():
    stored = sn("smin").results["for_damage"] | {"tested": {"colour": "red"}}
    with pytest.raises(InputError, match="damaged"):
        analyses.spectrum(read("spectrum", "smin-load"), curve={"for_damage": stored})


def test_a_tie_keeps_the_limit_and_names_the_other_shape(validation):
    panel = validation("sn_laminate_panel")
    found = analyses.sn(panel.assign(stress=panel.stress_MPa, cycles=1000 * panel.kilocycles))
    assert found.results["model"] == "random_limit"
    assert found.results["fatigue_limit"] == pytest.approx(np.exp(5.366), rel=2e-3)
    assert "A curve with two slopes" in " ".join(found.answer)
