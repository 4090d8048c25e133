import numpy as np
import pytest
from scipy import stats

from fatlib import lives
from fatlib.goodness import goodness_of_fit


def test_the_aluminium_strips_of_birnbaum_and_saunders(validation):
    life = validation("lives_6061T6_21kpsi").kilocycles
    ks, ad, cvm, _ = goodness_of_fit("gumbel", life).values()
    assert [t.statistic for t in (ks, ad, cvm)] == pytest.approx(
        [0.07088, 0.7508, 0.1013], rel=5e-4
    )
    assert [t.p_value for t in (ks, ad, cvm)] == pytest.approx([0.23, 0.05, 0.11], abs=0.015)


def test_the_bootstrap_refits():
    sample = np.exp([1, 2, 3, 4, 5, 6, 7, 8, 20, 30])  # normal in its logarithm
    assert goodness_of_fit("lognormal", sample)["Kolmogorov-Smirnov"].p_value == pytest.approx(
        0.003, abs=0.002
    )


@pytest.mark.parametrize("law", ["gumbel", "weibull", "lognormal", "gev"])
def test_the_statistics_are_scipys_and_the_seed_fixes_the_p_values(law):
    life = np.random.default_rng(1).gumbel(10, 2, 40)
    cdf = lives.fit(law, life).law.cdf
    found = goodness_of_fit(law, life, resamples=19)
    u, i = np.sort(cdf(life)), np.arange(1, 41)
    expected = [
        stats.ks_1samp(life, cdf).statistic,
        -40 - np.mean((2 * i - 1) * (np.log(u) + np.log(1 - u[::-1]))),
        stats.cramervonmises(life, cdf).statistic,
        stats.chisquare(np.histogram(u, 9, (0, 1))[0]).statistic,
    ]
    assert [test.statistic for test in found.values()] == pytest.approx(expected)
    assert found == goodness_of_fit(law, life, resamples=19)


def test_with_run_outs_the_statistics_are_integrals_over_the_kaplan_meier_curve():
    rng = np.random.default_rng(2)
    life, stop = rng.gumbel(10, 2, 30), rng.uniform(9, 14, 30)
    life, runout = np.minimum(life, stop), life > stop
    assert runout[life.argmax()]
    law = lives.fit("gumbel", life, runout).law
    u = np.linspace(1e-9, law.cdf(life.max()), 400_001)
    gap = stats.ecdf(stats.CensoredData.right_censored(law.cdf(life), runout)).cdf.evaluate(u) - u
    weighted = [30 * np.trapezoid(gap**2 * weight, u) for weight in (1 / (u * (1 - u)), 1)]
    found = [test.statistic for test in goodness_of_fit("gumbel", life, runout, 19).values()]
    assert found[:3] == pytest.approx([np.abs(gap).max(), *weighted], rel=1e-3)


@pytest.mark.parametrize("stops", [(99, 99), (12, 12), (9, 16)], ids=["none", "one", "many"])
def test_a_true_law_is_rejected_as_often_as_the_level_says(stops):
    rng, rejected = np.random.default_rng(3), []
    for seed in range(400):
        life, stop = rng.gumbel(10, 2, 25), rng.uniform(*stops, 25)
        found = goodness_of_fit("gumbel", np.minimum(life, stop), life > stop, 49, seed)
        rejected.append([test.p_value <= 0.2 for test in found.values()])
    # Chance alone moves the share by up to 0.05. Stops that differ have to be estimated as well.
    slack = 0.05 if stops[0] == stops[1] else 0.08
    assert np.mean(rejected, axis=0) == pytest.approx([0.2] * 4, abs=slack)


def test_missing_negative_lives_need_not_count_against_a_wide_gumbel_distribution():
    rng, law = np.random.default_rng(0), stats.gumbel_r(0.3, 1)  # a quarter of it is negative
    samples = law.ppf(rng.uniform(law.cdf(0), 1, (60, 80)))

    def rejected(**options):
        tested = (goodness_of_fit("gumbel", each, resamples=199, **options) for each in samples)
        return np.mean([found["Anderson-Darling"].p_value < 0.05 for found in tested])

    assert rejected(only_positive=True) < rejected()
