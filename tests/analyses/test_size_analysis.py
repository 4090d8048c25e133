import json
import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from support import ROOT

from fatlib import InputError, analyses, size_factor, suite
from fatlib.analyses._size_target import _CORRELATIONS
from fatlib.size_law import SizeLaw, fit_size_law

LAW = SizeLaw(900, 10, 2)


def simulated(seed, sizes=(3, 8, 20), each=6, law=LAW, sd=0.2, stop=np.inf):
    size = np.repeat(np.array(sizes, dtype=float), each)
    median = np.tile(np.geomspace(5e4, 3e6, each), len(sizes))
    life = median * 10 ** np.random.default_rng(seed).normal(0, sd, len(size))
    tests = pd.DataFrame({"size": size, "stress": law.strength(median, size)})
    return tests.assign(cycles=life.clip(max=stop), runout=life > stop)


@pytest.fixture
def tomaszewski(outside):
    tests = pd.read_csv(outside / "independent/size_tomaszewski_316L.csv")
    tests = tests[(tests.R == -1) & tests.note.isna()]
    tests = tests.rename(columns={"area_mm2": "area", "stress_amplitude_MPa": "stress"})
    return lambda direction: tests[tests.build_direction == direction]


@pytest.mark.parametrize(
    ("direction", "exponent", "ratios", "l_ch", "power", "p", "errors"),
    [
        ("W", 5.3034, [1.0765, 1.0856], 0.3524, -0.0295, [0.78, 0.012, 0.043], [-16.7, -6.3, 2.9]),
        (
            "L",
            5.0524,
            [1.2178, 1.2363],
            1.2919,
            -0.0758,
            [0.013, 0.0012, 0.0064],
            [-3.1, 6.1, 14.2],
        ),
    ],
)
def test_tomaszewskis_areas(tomaszewski, direction, exponent, ratios, l_ch, power, p, errors):
    found = analyses.size(tomaszewski(direction), target=2)
    results = found.results
    assert found.fits["levels"].exponent == pytest.approx(exponent, abs=5e-5)
    assert [level["ratio"] for level in results["levels"]] == pytest.approx([*ratios, 1], abs=5e-5)
    assert (results["l_ch"], results["power"]) == pytest.approx((l_ch, power), abs=5e-5)
    tested = [results[key] for key in ("parallel", "lack_of_fit", "power_lack_of_fit")]
    assert [float(f"{value:.2g}") for value in tested] == p
    predicted = [
        results["predictions"][name] for name in ("Moore", "Shigley and Mischke", "Heywood")
    ]
    assert 100 * (1 - np.divide(predicted, ratios[0])) == pytest.approx(errors, abs=0.05)
    assert results["extrapolated"] == ["Moore", "Shigley and Mischke"]
    assert "fails its goodness-of-fit test" in found.answer[0]
    assert ("not parallel" in found.answer[0]) == (direction == "L")


@pytest.mark.parametrize(("notch", "l_ch", "p"), [(0, 1.94, 0.063), (1, 10.4, 0.006)])
def test_chens_volumes(outside, notch, l_ch, p):
    tests = pd.read_csv(outside / "independent/defects_size_chen_AlSi10Mg.csv")
    tests = tests.assign(volume=tests.V80_mm3, stress=tests.stress_max_MPa * tests.Kt**notch)
    found = analyses.size(tests, target=1e4)
    assert float(f"{found.results['l_ch']:.3g}") == l_ch
    assert found.results["size_effect"] == pytest.approx(p, abs=5e-4)
    assert list(found.results["predictions"]) == ["multifractal", "power law"]
    if not notch:
        assert found.results["intervals"]["l_ch"] == pytest.approx([0, 4.53], abs=0.005)
        assert "cannot determine" in found.answer[2]


def test_the_tests_of_fit_are_the_f_tests_of_statsmodels():
    tests = simulated(1, (3, 6, 12, 24))
    logs = np.log10(tests[["size", "stress", "cycles"]]).set_axis(["b", "s", "n"], axis=1)
    power, free, own = (smf.ols(f"n ~ {x}", logs).fit() for x in ("s + b", "s + C(b)", "s * C(b)"))
    results = analyses.size(tests).results
    assert results["power_lack_of_fit"] == pytest.approx(free.compare_f_test(power)[1])
    assert results["parallel"] == pytest.approx(own.compare_f_test(free)[1])


def test_a_diameter_its_area_and_its_cube_give_one_answer():
    tests = simulated(2, stop=2e6)
    found = [
        analyses.size(tests.drop(columns="size").assign(**{name: of(tests["size"])}), target=of(40))
        for name, of in [
            ("size", lambda d: d),
            ("area", lambda d: np.pi * d**2 / 4),
            ("volume", lambda d: d**3),
        ]
    ]
    diameter, area, volume = (each.results for each in found)
    for other in area, volume:
        for key in ("l_ch", "lack_of_fit"):
            assert other[key] == pytest.approx(diameter[key], rel=1e-5)
        for law, ends in diameter["prediction_intervals"].items():
            assert other["prediction_intervals"][law] == pytest.approx(ends, rel=1e-5)
    assert area["predictions"] == pytest.approx(diameter["predictions"])
    assert volume["power"] * 3 == pytest.approx(diameter["power"])


def test_predictions_and_their_cautions():
    exact = simulated(0, sd=0)
    found = analyses.size(exact, target=100)
    predictions = found.results["predictions"]
    assert predictions["multifractal"] == pytest.approx((1.02 / 1.1) ** 0.5)
    assert predictions["Shigley and Mischke"] == pytest.approx(5**-0.097)
    assert found.results["extrapolated"] == [
        "multifractal",
        "power law",
        "Moore",
        "Heywood",
        "Roark",
    ]
    assert "outside its stated diameters of 3.2 to 48 mm" in found.answer[-1]
    inside = analyses.size(exact, target=20).results
    assert (set(inside["predictions"].values()), inside["extrapolated"]) == ({1}, [])
    huge = analyses.size(exact, target=500)
    assert "Roark" not in huge.results["predictions"]
    assert any("Roark gives no value" in warning for warning in huge.warnings)
    assert analyses.size(exact).results["predictions"] is None


@pytest.mark.parametrize("name", _CORRELATIONS)
def test_the_stated_ranges_are_those_of_the_formulas(name):
    factor, least, most = _CORRELATIONS[name]
    assert factor.__name__ in size_factor.__all__
    for diameter in filter(None, [least * 0.99, least, most, most * 1.01]):
        with warnings.catch_warnings(record=True, action="always") as caught:
            factor(diameter)
        assert bool(caught) != (least <= diameter <= most)


def test_two_sizes_test_no_law():
    found = analyses.size(simulated(3, (3, 20)))
    assert found.results["lack_of_fit"] is None
    assert found.results["parallel"] is not None
    assert "Two sizes cannot test the law's shape. Test a third." in found.warnings


def test_a_size_that_outlasts_the_law_with_only_run_outs_counts_against_it():
    tests = simulated(4)
    tests.loc[tests["size"] == 8, ["cycles", "runout"]] = 1e7, True
    found = analyses.size(tests)
    assert [level["size"] for level in found.results["levels"]] == [3, 20]
    assert found.results["lack_of_fit"] < 1e-3


def test_many_sizes_get_the_law_and_no_test_of_it():
    found = analyses.size(simulated(5, np.linspace(3, 20, 16), each=2))
    assert found.results["lack_of_fit"] is None
    assert any("Round the sizes" in warning for warning in found.warnings)


def test_with_no_floor_in_sight_none_is_printed():
    found = analyses.size(simulated(6, law=SizeLaw(0.9, 10, 1e7)))
    assert found.results["intervals"]["l_ch"][1] is None
    assert "with no upper bound" in found.answer[2]
    assert "MPa" not in found.answer[2]


def test_least_squares_keeps_its_estimate_and_takes_in_the_run_outs_for_its_intervals():
    tests = simulated(7, each=10, sd=0.3, stop=1e6)
    found = analyses.size(tests, method="least_squares").results
    plain, sound = (
        fit_size_law(*tests.T.values, method) for method in ("least_squares", "lognormal")
    )
    assert found["exponent"] == plain.law.exponent
    assert found["intervals"]["exponent"][1] == sound.intervals()["exponent"][1]
    assert found["intervals"]["exponent"][1] > plain.intervals()["exponent"][1]


def test_the_intervals_cover_the_truth():
    hits, truth = [], LAW.strength(1, 3) / LAW.strength(1, 20)
    for seed in range(60):
        found = analyses.size(simulated(seed, each=4), target=3).results
        spans = found["levels"][0]["interval"], found["prediction_intervals"]["multifractal"]
        hits.append([low < truth < high for low, high in spans])
    assert np.mean(hits, axis=0).min() >= 0.87  # 95 %, less three standard errors


def test_the_example_gives_plain_results():
    found = analyses.size(suite.read("size", ROOT / "notebooks/analyses/examples/size.csv"))
    low, high = json.loads(json.dumps(found.results, allow_nan=False))["intervals"]["l_ch"]
    assert low < 1.9 < high
    assert "passes its goodness-of-fit test" in found.answer[0]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda t: t.drop(columns="size"), {}, "one column of 'size'"),
        (lambda t: t.assign(area=1), {}, "one column of 'size'"),
        (lambda t: t.assign(size=3), {}, "2 sizes or more"),
        (lambda t: t, {"target": -1}, "target must be positive"),
        (lambda t: t, {"reference_cycles": 0}, "reference_cycles must be positive"),
        (lambda t: t, {"confidence": 95}, "confidence must be between"),
    ],
)
def test_what_is_refused(change, options, message):
    with pytest.raises(InputError, match=message):
        analyses.size(change(simulated(1)), **options)
