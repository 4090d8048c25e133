import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import ROOT

from fatlib import InputError, analyses, lives, suite
from fatlib.analyses._lives import choose

COUNTS = ROOT / "tests/reading/faults/counts.csv"
TEN = pd.DataFrame({"cycles": [21, 25, 28, 30, 33, 36, 41, 47, 58, 80]})


def test_counts_are_specimens_in_a_file_and_in_a_table():
    found = analyses.lives(pd.read_csv(COUNTS))
    assert found.results == analyses.lives(suite.read("lives", COUNTS)).results
    assert (found.results["n"], found.results["runouts"]) == (45, 30)
    assert found.results["weibull"] == pytest.approx({"shape": 2.5188, "scale": 565878}, rel=2e-5)
    assert "The 50 % life is extrapolated beyond the failures." in found.warnings


def test_the_interval_spans_the_laws_that_the_tests_cannot_tell_apart():
    found = analyses.lives(TEN, confidence=0.9, probability=0.05)
    logs = np.log(TEN.cycles)
    factor = stats.nct.ppf(0.05, 9, stats.norm.isf(0.05) * 10**0.5) / 10**0.5
    low = lives.fit("weibull", TEN.cycles).quantile_interval(0.05, 0.9)[0]
    high = np.exp(logs.mean() - factor * logs.std())
    assert found.results["quantile_interval"] == pytest.approx([low, high])
    assert f"(90 % confidence interval: {low:.3g} to {high:.3g})" in found.answer[0]
    assert "span those of the Weibull and lognormal distributions" in found.answer[1]


@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("weibull", lives.Weibull(3, 1e5)),
        ("lognormal", lives.Lognormal(12, 1)),
        ("gumbel", lives.Gumbel(1e5, 1e4)),
    ],
)
def test_many_lives_leave_one_law(name, law):
    tests = pd.DataFrame({"cycles": law.quantile((np.arange(300) + 0.5) / 300), "runout": False})
    choice = choose(tests, 0.1)
    assert (choice.best, choice.spanned) == (name, [name])
    low, high = choice.interval(0.1, 0.95)
    assert low < law.quantile(0.1) < high


def test_the_published_lives_with_run_outs(validation):
    alloy = validation("lives_T7987_runouts").rename(columns={"kilocycles": "cycles"})
    found = analyses.lives(alloy).results
    assert found["lognormal"] == pytest.approx({"mu": 5.12788, "sigma": 0.32761}, abs=1e-5)
    low, high = found["median_interval"]
    assert low < np.exp(5.12788) < high


def test_a_gev_fit_with_no_maximum_is_not_shown():
    found = analyses.lives(pd.DataFrame({"cycles": [1, 7, 9, 9.7, 9.9, 10]}))
    assert "no maximum" in found.warnings[0]
    assert (
        list(found.fits) == list(found.tables["laws"].index) == ["Gumbel", "Weibull", "Lognormal"]
    )


def test_the_short_life_of_few_tests_is_covered():
    rng, hits = np.random.default_rng(1), []
    for law in (lives.Weibull(2, 1e5), lives.Lognormal(12, 0.6)):
        for life in law.quantile(rng.random((200, 12))):
            stop = law.quantile(0.85)
            tests = pd.DataFrame({"cycles": np.minimum(life, stop), "runout": life > stop})
            low, high = choose(tests, 0.1).interval(0.1, 0.95)
            hits.append(low < law.quantile(0.1) < high)
    assert 0.92 <= np.mean(hits) <= 0.99


@pytest.mark.parametrize(
    ("table", "parameters", "message"),
    [
        (TEN.assign(runout=TEN.cycles > 28), {}, "at least 4 failures; here are 3"),
        (TEN.assign(count=1.5), {}, "count must be a whole number"),
        (TEN.assign(count=0), {}, "add up to 0"),
        (TEN.assign(count=1e12), {}, "add up to 1e"),
        (TEN.assign(cycles=5), {}, "no scatter"),
        (TEN.rename(columns={"cycles": "N"}), {}, "no column 'cycles'"),
        (TEN, {"probability": 10}, "probability must be between"),
        (TEN, {"confidence": 95}, "confidence must be between"),
    ],
)
def test_what_cannot_give_an_answer_says_why(table, parameters, message):
    with pytest.raises(InputError, match=message):
        analyses.lives(table, **parameters)
