"""The tests of a paper's statements, against statsmodels and against their own error rates."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

from fatlib import InputError, evidence

SIZE = np.repeat([3.0, 6, 12, 24, 30], 6)
STRESS = np.tile([300.0, 330, 360], 10)
MEDIAN = 1e8 * (STRESS / 330) ** -20


def lives(seed, factor=1.0):
    return MEDIAN * factor * 10 ** np.random.default_rng(seed).normal(0, 0.3, len(SIZE))


def test_the_misfit_is_the_f_test_of_least_squares():
    cycles = lives(0, 1.5)
    table = pd.DataFrame({"y": np.log10(cycles / MEDIAN), "x": np.log10(STRESS), "b": SIZE})
    peer = smf.ols("y ~ C(b) + x", table).fit()
    found = evidence.misfit(MEDIAN, STRESS, cycles, SIZE)
    assert found.p_value == pytest.approx(float(peer.f_test(np.eye(6)).pvalue))
    assert found.distance == pytest.approx(np.sqrt(np.mean(peer.fittedvalues**2) / peer.scale))


def test_a_true_curve_is_rejected_as_often_as_p_says_also_with_runouts():
    found = [
        evidence.misfit(MEDIAN, STRESS, c.clip(max=8e8), SIZE, c > 8e8)
        for c in map(lives, range(300))
    ]
    assert 0.02 < np.mean([each.p_value < 0.05 for each in found]) < 0.09


def test_the_largest_distance_bounds_the_true_one():
    found = [evidence.misfit(MEDIAN, STRESS, lives(seed, 10**0.3), SIZE) for seed in range(200)]
    assert np.mean([each.largest >= 1 for each in found]) > 0.95


def test_the_size_trend_is_a_broken_line_by_least_squares():
    cycles, x = lives(1, SIZE**-2), np.log10(SIZE / 12)
    table = pd.DataFrame(
        {"y": np.log10(cycles), "s": np.log10(STRESS), "x": x, "beyond": x.clip(0)}
    )
    found = evidence.size_trend(SIZE, cycles, STRESS)
    broken, straight = (smf.ols(f"y ~ s + {terms}", table).fit() for terms in ("x + beyond", "x"))
    assert found.knee == 12
    assert found.fading[1:] == pytest.approx(broken.conf_int().loc["beyond"].tolist())
    assert found.smaller[1:] == pytest.approx(broken.conf_int().loc["x"].tolist())
    assert found.overall[1:] == pytest.approx(straight.conf_int().loc["x"].tolist())


def test_an_exact_power_law_neither_fades_nor_steepens():
    size = np.geomspace(3, 700, 7)
    fading = evidence.size_trend(size, 1e29 * size**-0.9).fading
    assert fading.low < 0 < fading.high


def test_the_slope_gap_covers_zero_for_parallel_lines():
    gaps = [
        evidence.slope_gap(STRESS, lives(seed, 3.0 ** (SIZE > 6)), SIZE > 6) for seed in range(300)
    ]
    assert 0.91 < np.mean([gap.low < 0 < gap.high for gap in gaps]) < 0.99


def test_the_scatter_ratio_is_the_paired_t_test_in_any_order():
    rng = np.random.default_rng(0)
    tested = np.geomspace(1e4, 1e7, 20)
    first, second = rng.normal(0, [[0.3], [0.5]], (2, 20))
    found = evidence.scatter_ratio(
        (tested, tested * 10**first), (tested[::-1], (tested * 10**second)[::-1])
    )
    roots = np.sqrt(np.mean(first**2)), np.sqrt(np.mean(second**2))
    ends = stats.ttest_rel(second**2, first**2).confidence_interval()
    assert found.value == pytest.approx(10 ** (roots[1] - roots[0]))
    assert np.log10(found[1:]) * sum(roots) == pytest.approx(ends)


def test_the_explained_share_covers_the_true_one():
    rng, curve = np.random.default_rng(0), np.linspace(0, 3, 8)
    found = [evidence.explained_share(curve + rng.normal(0, 0.2, 8), curve) for _ in range(400)]
    truth = 1 - 0.04 / (curve.var() + 0.04)
    assert np.mean([share.low < truth < share.high for share in found]) > 0.92


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: evidence.size_trend([3, 3.02, 30, 30], [4, 3, 2, 1]), "three sizes"),
        (lambda: evidence.misfit([1] * 3, [1, 2, 3], [3, 2, 1], [1] * 3), "5 points"),
        (lambda: evidence.slope_gap([1, 2, 3, 4], [4, 3, 2, 1], [1, 1, 2, 2]), "no common range"),
        (
            lambda: evidence.scatter_ratio(([1, 2, 4], [1] * 3), ([9, 20, 40], [1] * 3)),
            "same tested",
        ),
    ],
)
def test_too_few_tests_are_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
