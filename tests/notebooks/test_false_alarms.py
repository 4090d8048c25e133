"""A short run of the benchmark of false alarms. The manual has the table of the full one."""

import functools
import re
import tomllib

import numpy as np
import pytest
from scipy import stats
from support import ROOT, read

from benchmarks import false_alarms
from fatlib.suite._ledger import claims

RUNS = 20
cases = functools.cache(false_alarms.cases)


@pytest.mark.parametrize("key", false_alarms.PAPERS)
def test_a_paper_that_is_right_is_seldom_spoken_against(key):
    """Together, a paper's cases may raise as many alarms as a rate of 5 % makes plausible."""
    one_each = {case.test: case for case in cases(key)}
    rates = [false_alarms.rate(case, RUNS) for case in one_each.values()]
    runs = RUNS * len(rates)
    assert np.mean(rates) / 100 * runs <= stats.binom.ppf(0.99, runs, 0.05)


def test_every_independent_test_is_simulated_and_has_its_rate_in_the_manual():
    manual = read(ROOT / "docs/benchmarks.md")
    for path in ROOT.glob("data/*/conclusions.toml"):
        key, conclusions = path.parent.name, tomllib.loads(read(path))["conclusion"]
        trials = {trial["id"] for each in conclusions for trial in each.get("trial", [])}
        simulated = {case.test for case in cases(key)} if key in false_alarms.PAPERS else set()
        assert trials <= simulated
        assert simulated == set(re.findall(rf"^\| `{key}` \| `([^`]+)`", manual, re.M))


def test_a_threshold_that_a_perfect_model_misses_would_be_caught(monkeypatch):
    case = next(case for case in cases("defects") if case.test == "agreement")
    monkeypatch.setitem(claims.TESTS, "at_most", lambda value, limit: value <= limit / 2.5)
    assert false_alarms.rate(case, RUNS) > 25
