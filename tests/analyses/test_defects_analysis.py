import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from support import ROOT

from fatlib import InputError, analyses, pit, suite
from fatlib.defects import Model, Pits, fit_modulus, modulus_interval
from fatlib.weakest_link import WeakestLink

PITS = Pits(pit.solve(0.33))
EXAMPLE = suite.read("defects", ROOT / "notebooks/analyses/examples/defects.csv")


def test_the_papers_modulus_lies_in_the_interval_of_its_series():
    found = analyses.defects(EXAMPLE)
    low, high = found.results["m_interval"]
    assert low < 22 < found.results["weibull_m"] < high
    assert "12 pitted series and 1 polished" in found.answer[1]
    assert ["AA7050" in warning for warning in found.warnings] == [True]


def test_counts_of_one_pit_give_the_modulus_of_a_weakest_link():
    count = np.array([1, 5, 22, 44])
    series = pd.DataFrame({"diameter": 400, "count": count, "limit": 137 * count ** (-1 / 22)})
    found = analyses.defects(series, depth=30, layer="face")
    assert found.results["weibull_m"] == pytest.approx(22, rel=1e-4)
    assert "30 µm of the flat face" in found.answer[1]
    assert any("no polished series" in warning for warning in found.warnings)


def test_a_modulus_at_the_end_of_the_search_is_no_answer():
    series = pd.DataFrame({"diameter": 200, "count": [1, 5, 20, 40], "limit": [150, 149, 152, 153]})
    found = analyses.defects(series)
    assert (found.results["weibull_m"], found.results["m_interval"][1]) == (None, None)
    assert "cannot determine" in found.answer[0]
    assert "with no upper bound" in found.answer[0]


def test_an_f_test_with_a_free_polished_limit_just_rejects_each_end():
    diameter, count, limit = EXAMPLE[["diameter", "count", "limit"]].to_numpy().T

    def squares(m):
        volume = count * PITS.volume(diameter, m)

        def errors(p):
            return np.log(limit) - p[0] + np.log(np.exp(p[1]) + volume) / m

        return 2 * optimize.least_squares(errors, [5, 0]).cost

    least = optimize.minimize_scalar(squares, bounds=(15, 40)).fun
    most = least * (1 + stats.f.ppf(0.95, 1, 10) / 10)
    ends = modulus_interval(PITS, diameter, count, limit)
    assert list(map(squares, ends)) == pytest.approx([most] * 2, rel=1e-5)


def test_the_interval_covers_the_truth_when_the_polished_series_scatters():
    diameter, count = [0, *[60, 150] * 6], [0, *np.repeat([1, 5, 20], 4)]
    truth = Model(PITS, WeakestLink(12, 200), float(PITS.volume(200, 12))).limit(diameter, count)
    limits = truth * np.exp(np.random.default_rng(1).normal(0, 0.04, (40, len(truth))))
    spans = [modulus_interval(PITS, diameter, count, limit) for limit in limits]
    assert np.mean([low < 12 < high for low, high in spans]) >= 0.85  # less three standard errors
    assert fit_modulus(PITS, diameter, count, truth).model.link.m == pytest.approx(12, rel=1e-4)


@pytest.mark.parametrize(
    ("series", "message"),
    [(EXAMPLE.drop(columns="count"), "no column 'count'"), (EXAMPLE.head(3), "3 pitted series")],
)
def test_what_is_refused(series, message):
    with pytest.raises(InputError, match=message):
        analyses.defects(series)
