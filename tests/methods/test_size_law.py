import numpy as np
import pytest
from scipy import optimize, stats
from statsmodels.regression.linear_model import OLS

from fatlib import FatigueWarning, InputError
from fatlib.size_law import SizeLaw, fit_levels, fit_size_law

LAW = SizeLaw(759, 19.7, 1.9)
SIZE = np.repeat([3.0, 6, 12, 24, 30], 8)
STRESS = LAW.strength(np.tile(np.geomspace(1e6, 1e10, 8), 5), SIZE)


def lives(seed, law=LAW):
    return law.life(STRESS, SIZE) * 10 ** np.random.default_rng(seed).normal(0, 0.3, len(SIZE))


def test_the_curves_of_the_paper():
    sizes = [3, 6, 12, 24, 30, np.inf]
    assert LAW.strength(1, sizes) == pytest.approx([970, 870.9, 816.9, 788.5, 782.7, 759], abs=0.05)
    assert LAW.life(265.1, np.inf) == pytest.approx(1e9, rel=0.004)
    assert LAW.life(300, 12) / LAW.life(300, 30) == pytest.approx(2.32, abs=0.005)


@pytest.mark.parametrize("method", ["least_squares", "lognormal", "weibull"])
def test_lives_with_no_scatter_give_the_constants_back(method):
    fit = fit_size_law(SIZE, STRESS, LAW.life(STRESS, SIZE).round(), method=method)
    assert list(vars(fit.law).values()) == pytest.approx([759, 19.7, 1.9], rel=1e-5)


def test_least_squares_and_its_intervals_agree_with_scipy():
    def model(_, *constants):
        return np.log10(SizeLaw(*constants).life(STRESS, SIZE))

    cycles = lives(1)
    best, covariance = optimize.curve_fit(model, SIZE, np.log10(cycles), [759, 19.7, 1.9])
    fit = fit_size_law(SIZE, STRESS, cycles, method="least_squares")
    assert list(vars(fit.law).values()) == pytest.approx(best, rel=1e-5)
    wald = 2 * stats.t.ppf(0.975, 37) * np.sqrt(np.diag(covariance))
    assert np.ptp(list(fit.intervals().values()), axis=1) == pytest.approx(wald, rel=0.02)
    assert fit.size_effect.p_value < 1e-9
    assert min(fit.aic, key=fit.aic.get) == "multifractal"


def test_weibull_scatter_finds_the_optimum_of_a_plain_likelihood():
    cycles = lives(2)
    logs, runout = np.log10(np.minimum(cycles, 1e9)), cycles > 1e9

    def misfit(p):
        median = np.log10(SizeLaw(*np.abs(p[:3])).life(STRESS, SIZE))
        law = stats.gumbel_l(median - p[3] * np.log(np.log(2)), p[3])
        return -np.where(runout, law.logsf(logs), law.logpdf(logs)).sum()

    best = optimize.minimize(misfit, [759, 19.7, 1.9, 0.3], method="Nelder-Mead", tol=1e-6)
    fit = fit_size_law(SIZE, STRESS, 10**logs, runout, "weibull")
    expected = [*best.x[:3], stats.gumbel_l.std(0, best.x[3])]
    assert [*vars(fit.law).values(), fit.sd] == pytest.approx(expected, rel=1e-4)


def test_the_intervals_cover_the_truth_with_run_outs():
    hits = []
    for seed in range(150):
        cycles = lives(seed)
        spans = fit_size_law(SIZE, STRESS, np.minimum(cycles, 1e9), cycles > 1e9).intervals()
        hits.append([low < getattr(LAW, name) < high for name, (low, high) in spans.items()])
    assert np.mean(hits, axis=0) == pytest.approx([0.95] * 3, abs=0.045)


def test_data_that_cannot_fix_l_ch_say_so():
    with pytest.warns(FatigueWarning, match="consistent with no size effect"):
        fit = fit_size_law(SIZE, STRESS, lives(1, SizeLaw(759, 19.7, 0)))
    assert fit.intervals()["l_ch"][0] == 0
    assert min(fit.aic, key=fit.aic.get) == "no size effect"
    with pytest.warns(FatigueWarning, match="no asymptote"):
        fit = fit_size_law(SIZE, STRESS, lives(1, SizeLaw(0.759, 19.7, 1e7)))
    assert fit.power == pytest.approx(-0.5, abs=0.03)
    assert fit.intervals()["strength_inf"][0] == 0


def test_the_yarn_of_picciotto_is_a_power_law_at_one_load(validation):
    yarn = validation("size_yarn_lengths")
    with pytest.raises(InputError, match="two stress levels"):
        fit_size_law(yarn.length, np.full(len(yarn), 100), yarn.life)
    # With a known exponent, each life can be moved to another stress, and the trend must survive.
    stress = np.resize([100, 200], len(yarn))
    fit = fit_size_law(yarn.length, stress, yarn.life * (100 / stress) ** 10)
    assert fit.power * fit.law.exponent == pytest.approx(-1.057, abs=0.005)


def test_one_size_is_refused():
    with pytest.raises(InputError, match="2 sizes or more"):
        fit_size_law(np.full(40, 3), STRESS, lives(1))


def test_a_step_between_two_sizes_is_the_ratio_of_their_levels():
    rng = np.random.default_rng(3)
    size, stress = np.repeat([2.0, 8, 32], 10), np.tile(np.geomspace(200, 400, 10), 3)
    cycles = 1e5 * (300 / stress / size**0.05) ** 6 * 10 ** rng.normal(0, 0.1, 30)
    ratio, low, high = fit_levels(size, stress, cycles).step(2, 8)
    # At each end of Fieller's interval, a t test that the two levels are equal gives p = 0.05.
    design = np.column_stack([np.log10(stress), size == 2, size == 8, size == 32])
    fit = OLS(np.log10(cycles), design).fit()
    p_values = [float(fit.t_test([np.log10(r), 1, -1, 0]).pvalue) for r in (ratio, low, high)]
    assert p_values == pytest.approx([1, 0.05, 0.05], abs=1e-6)
    with pytest.raises(InputError, match="Choose from: 2, 8, 32"):
        fit_levels(size, stress, cycles).step(2, 9)
