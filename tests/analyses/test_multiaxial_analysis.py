import numpy as np
import pandas as pd
import pytest
from support import ROOT

from fatlib import InputError, analyses, suite

GIVEN = {"bending_slope": 8, "bending_limit": 150, "torsion_limit": 90}
NAMES = {"sigma_a_MPa": "sigma_a", "tau_a_MPa": "tau_a"}
BENT = pd.DataFrame({"sigma_a": [150, 300], "tau_a": 0, "cycles": [4e6, 1e6 / 256]})


def test_zhao_and_jiangs_tests(validation):
    chosen = "runout == 0 and retested == 0 and cycles >= 1000"
    bars = validation("meanstress_zhao_jiang_7075T651").query("kind == 'round' and table == '2'")
    tubes = validation("multiaxial_zhao_jiang_7075T651").query("path in ['a', 'c']")
    tests = pd.concat([bars.assign(tau_a_MPa=0), tubes]).query(chosen).rename(columns=NAMES)
    found = analyses.multiaxial(tests[["sigma_a", "tau_a", "cycles"]])
    scatter, path_c = found.results["scatter"], found.results["scatter_by_loading"]["In phase"]
    assert (scatter["C1"], scatter["C2"]) == pytest.approx((12.43, 2.695), rel=4e-4)
    assert (path_c["C1"], path_c["C2"]) == pytest.approx((1.902, 2.706), rel=4e-4)
    assert found.answer[0].startswith("C2 and C3 agree, and best predict the 18 lives")


def test_susmel_and_petrones_tests():
    tests = suite.read("multiaxial", ROOT / "notebooks/analyses/examples/multiaxial.csv")
    before = tests.copy()
    found = analyses.multiaxial(tests).results
    limits = found["bending_limit"], found["torsion_limit"]
    assert limits == pytest.approx((132.8, 76.4), abs=0.05)
    in_phase = found["scatter_by_loading"]["In phase"]
    assert (in_phase["C1"], in_phase["C2"]) == pytest.approx((3.753, 1.968), abs=5e-4)
    assert found["scatter_interval"][0] < found["scatter"][found["best"]]
    assert found["scatter_interval"][1] > found["scatter"][found["best"]]
    assert tests.equals(before)


def test_bending_alone_ranks_no_criterion_and_one_test_has_no_interval():
    found = analyses.multiaxial(BENT, **GIVEN)
    assert "cannot rank the criteria" in found.answer[0]
    assert "T = 2.00" in found.answer[0]
    found = analyses.multiaxial(BENT.assign(runout=[1, 0]), **GIVEN)
    assert found.results["scatter_interval"] is None
    assert "2.00 times too long, which is unsafe" in found.answer[0]


def test_the_best_criterions_scatter_is_covered():
    # In phase, C2 weighs the radius and the centre of Mohr's circle.
    sigma, tau = np.linspace(60, 200, 8), np.linspace(130, 60, 8)
    equivalent = 150 / 90 * np.hypot(sigma / 2, tau) + (2 - 150 / 90) * sigma / 2
    median, rng, hits = 2e6 * (150 / equivalent) ** 8, np.random.default_rng(1), []
    for errors in rng.normal(0.1, 0.2, (150, 8)):
        tests = pd.DataFrame({"sigma_a": sigma, "tau_a": tau, "cycles": median * 10**errors})
        low, high = analyses.multiaxial(tests, **GIVEN).results["scatter_interval"]
        hits.append(low < 10 ** np.hypot(0.1, 0.2) < high)
    assert np.mean(hits) >= 0.92


@pytest.mark.parametrize(
    ("table", "parameters", "message"),
    [
        (BENT.assign(sigma_a=[150, 0]), GIVEN, "Test 2 has no load"),
        (BENT.assign(tau_a=80), {}, r"pure bending \(0\) do not determine an S-N line"),
        (BENT, GIVEN | {"torsion_limit": None}, "or give -p torsion_limit"),
        (BENT, GIVEN | {"torsion_limit": 200}, "not swapped"),
        (BENT, GIVEN | {"bending_slope": -8}, "bending_slope must be positive"),
        (BENT.assign(runout=True), GIVEN, "at least one test that failed"),
        (BENT.assign(phase=np.nan), GIVEN, "phase must be finite"),
    ],
)
def test_what_cannot_give_an_answer_says_why(table, parameters, message):
    with pytest.raises(InputError, match=message):
        analyses.multiaxial(table, **parameters)
