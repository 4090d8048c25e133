import json

import numpy as np
import pandas as pd
import pytest
from support import ROOT

from fatlib import InputError, analyses, suite

EXAMPLE = ROOT / "notebooks/analyses/examples/kitagawa.csv"
SIZE = np.geomspace(30, 600, 12)


def limits(slope, sd=0.02, seed=1):
    noise = 10 ** np.random.default_rng(seed).normal(0, sd, len(SIZE))
    return pd.DataFrame({"sqrt_area": SIZE, "limit": 250 * (SIZE / 100) ** slope * noise})


def lives(seed, stop=np.inf):
    stress = np.resize([220.0, 260, 300], len(SIZE))
    life = 1e6 * (limits(-1 / 6, 0.03, seed).limit / stress) ** 8
    tests = pd.DataFrame({"diameter": SIZE, "stress": stress})
    return tests.assign(cycles=life.clip(upper=stop), runout=life > stop)


def test_merots_limits(outside):
    tests = pd.read_csv(outside / "independent/defects_merot_316L.csv").query(
        "environment == 'air' and R == -1 and batch != 'small volume' and specimen != 'D2' "
        "and crack_origin != 'microstructure' and failed_in_first_block == 0"
    )
    tests = tests.rename(columns={"sqrt_area_um": "sqrt_area", "strength_1e6_MPa": "limit"})
    found = analyses.kitagawa(tests)
    assert (found.results["n"], found.results["slope"]) == pytest.approx((45, -0.1646), abs=5e-5)
    assert found.results["slope_interval"] == pytest.approx([-0.214, -0.116], abs=5e-4)
    assert "compatible with Murakami's −1/6, but not with the −1/2" in found.answer[0]
    natural = tests[tests.crack_origin != "machined hemisphere"][["sqrt_area", "limit"]]
    assert suite.read("kitagawa", EXAMPLE).to_numpy() == pytest.approx(natural.to_numpy())


def test_the_example_is_merots_tests_without_the_machined_defects():
    found = analyses.kitagawa(suite.read("kitagawa", EXAMPLE))
    results = json.loads(json.dumps(found.results, allow_nan=False))
    assert results["slope"] == pytest.approx(-0.2087, abs=5e-5)
    assert results["el_haddad"] == pytest.approx(
        {"plain_limit": 334.18, "length": 203.04}, abs=0.005
    )
    assert "compatible with neither" in found.answer[0]


def test_chens_lives(outside):
    tests = pd.read_csv(outside / "independent/defects_size_chen_AlSi10Mg.csv")
    tests = tests.rename(columns={"defect_diameter_um": "diameter", "stress_max_MPa": "stress"})
    results = analyses.kitagawa(tests).results
    assert results["slope"] == pytest.approx(-0.1748, abs=5e-5)
    assert results["slope_interval"] == pytest.approx([-0.249, -0.096], abs=5e-4)
    notched = analyses.kitagawa(tests.assign(stress=tests.stress * tests.Kt)).results
    assert notched["slope"] == pytest.approx(-0.243, abs=5e-4)


def test_the_reference_life_moves_the_strengths_and_not_the_slope():
    near, far = (analyses.kitagawa(lives(1), reference_cycles=life) for life in (1e6, 1e9))
    assert far.results["slope_interval"] == pytest.approx(near.results["slope_interval"])
    ratio = near.results["strength"]["median"] / far.results["strength"]["median"]
    assert ratio == pytest.approx(1000 ** (1 / near.results["exponent"]))
    assert [any("S-N line" in w for w in each.warnings) for each in (near, far)] == [False, True]


@pytest.mark.parametrize(
    ("slope", "advice", "agrees"),
    [(-0.5, "smaller defects or none", [False, True]), (0, "larger defects", [False, False])],
)
def test_tests_on_one_arm_of_the_curve_cannot_fix_it(slope, advice, agrees):
    found = analyses.kitagawa(limits(slope, sd=0))
    assert found.results["el_haddad"] is None
    assert list(found.results["compatible"].values()) == agrees
    assert "cannot determine El Haddad's curve" in found.answer[-1]
    assert advice in found.answer[-1]


def test_specimens_with_no_defect_fix_the_curve_and_leave_the_slope():
    plain = pd.DataFrame({"sqrt_area": 0, "limit": [1490, 1510]})
    without, found = (
        analyses.kitagawa(t) for t in (limits(-0.5), pd.concat([limits(-0.5), plain]))
    )
    assert found.results["slope_interval"] == without.results["slope_interval"]
    assert found.results["el_haddad"]["plain_limit"] == pytest.approx(1500, rel=0.01)


def test_no_slope_is_given_where_stress_has_no_clear_effect():
    tests = lives(1)
    found = analyses.kitagawa(tests.assign(cycles=tests.cycles * np.resize([30, 1 / 30], 12)))
    assert (found.results["slope"], found.results["slope_interval"]) == (None, [None, None])
    assert "unbounded at both ends" in found.answer[0]


def test_the_slopes_interval_covers_the_truth_with_run_outs():
    spans = [analyses.kitagawa(lives(seed, 2e6)).results["slope_interval"] for seed in range(60)]
    hits = [low < -1 / 6 < high for low, high in spans]
    assert np.mean(hits) >= 0.87  # 95 %, less three standard errors


@pytest.mark.parametrize(
    ("tests", "message"),
    [
        (limits(0).drop(columns="sqrt_area"), "one column for the defect's size"),
        (limits(0).drop(columns="limit"), "no column 'limit'"),
        (limits(0).head(2), "at least 3 limits"),
        (limits(0).assign(sqrt_area=50), "2 sizes or more"),
        (limits(0).assign(sqrt_area=np.nan), "sqrt_area must be zero or more"),
        (lives(1).drop(columns="stress"), "no column 'stress'"),
        (lives(1).assign(stress=200), "two stress levels"),
        (lives(1).assign(runout=True), "Every test is a run-out"),
        (lives(1).assign(stress=lambda t: 1e4 / t.stress), "does not fall as stress rises"),
    ],
)
def test_what_is_refused(tests, message):
    with pytest.raises(InputError, match=message):
        analyses.kitagawa(tests)
