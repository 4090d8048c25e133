import numpy as np
import pytest
from scipy import stats

from fatlib import FatigueWarning, InputError
from fatlib.lives import GEV, Gumbel, Weibull, fit, median_ranks

TEN = np.array([21, 25, 28, 30, 33, 36, 41, 47, 58, 80])
SCIPY = {
    "gumbel": (stats.gumbel_r, {}),
    "gev": (stats.genextreme, {}),
    "weibull": (stats.weibull_min, {"floc": 0}),
    "lognormal": (stats.lognorm, {"floc": 0}),
}


@pytest.mark.parametrize("unit", [1e-6, 1, 1e3, 1e9])
def test_every_fit_is_the_same_in_any_unit(unit):
    assert fit("gev", TEN * unit).law.shape == pytest.approx(0.3069, abs=5e-5)
    for law in SCIPY:
        life = fit(law, TEN * unit, TEN > 50).law.quantile([0.1, 0.9]) / unit
        assert life == pytest.approx(fit(law, TEN, TEN > 50).law.quantile([0.1, 0.9]), rel=1e-6)


@pytest.mark.parametrize("law", SCIPY)
def test_run_outs_agree_with_scipy_where_it_is_right(law):
    life = np.random.default_rng(1).gumbel(3, 0.7, 60)
    life, runout = np.minimum(life, 4), life > 4
    theirs, fixed = SCIPY[law]
    theirs = theirs(*theirs.fit(stats.CensoredData.right_censored(life, runout), **fixed))
    ours = fit(law, life, runout)
    assert ours.law.cdf([2, 3, 5]) == pytest.approx(theirs.cdf([2, 3, 5]), abs=2e-4)
    likelihood = np.where(runout, theirs.logsf(life), theirs.logpdf(life)).sum()
    assert ours.aic == pytest.approx(2 * (3 if law == "gev" else 2) - 2 * likelihood, abs=1e-4)


def test_the_published_lives(validation):
    gumbel = fit("gumbel", validation("lives_6061T6_21kpsi").kilocycles).law
    assert (gumbel.location, gumbel.scale) == pytest.approx((1208.96, 371.24), abs=0.005)
    levels = validation("lives_6061T6_three_levels").groupby("max_stress_kpsi").kilocycles
    scales = [fit("gumbel", life / life.median()).law.scale for _, life in levels]
    assert scales == pytest.approx([0.262, 0.154, 0.163], abs=5e-4)
    alloy = validation("lives_T7987_runouts")
    lognormal = fit("lognormal", alloy.kilocycles, alloy.runout).law
    assert (lognormal.mu, lognormal.sigma) == pytest.approx((5.12788, 0.32761), abs=1e-5)


def test_the_median_has_students_interval():
    logs = np.log(TEN)
    exact = np.exp(stats.t.interval(0.9, 9, logs.mean(), stats.sem(logs)))
    assert fit("lognormal", TEN).quantile_interval(0.5, 0.9) == pytest.approx(exact)
    low, high = fit("gumbel", TEN).quantile_interval(0.5)
    assert low < fit("gumbel", TEN).law.quantile(0.5) < high


def test_a_negative_life_is_never_returned():
    def median_of_one(scale):
        return Gumbel(1 + scale * np.log(np.log(2)), scale)

    assert [median_of_one(b).cdf(0) for b in (0.5, 1)] == pytest.approx([0.0060, 0.152], abs=5e-4)
    assert median_of_one(0.832).quantile(0.1) > 0
    for law in (median_of_one(0.834), GEV(0.1, 0.5, 1)):
        with pytest.raises(InputError, match="below zero"):
            law.quantile([0.1, 0.5])


def test_a_gev_fit_on_a_bound_warns():
    with pytest.warns(FatigueWarning, match="no maximum"):
        fit("gev", [1, 7, 9, 9.7, 9.9, 10])


def test_ranks_follow_bernard_and_johnson():
    assert median_ranks(TEN[::-1])[1] == pytest.approx((np.arange(1, 11) - 0.3) / 10.4)
    runout = np.array([1, 0, 0, 1, 0, 1, 1, 0, 0, 1], dtype=bool)
    rank, ranks = 0, []
    for i in np.flatnonzero(~runout):
        rank += (11 - rank) / (1 + 10 - i)
        ranks.append(rank)
    life, share = median_ranks(TEN, runout)
    assert life.tolist() == TEN[~runout].tolist()
    assert share == pytest.approx((np.array(ranks) - 0.3) / 10.4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit("weibull", [5, 5, 5]), "no scatter"),
        (lambda: fit("gumbel", [1, 2, 3], [1, 1, 1]), "at least 2 failures"),
        (lambda: fit("normal", TEN), "one of gumbel"),
        (lambda: fit("gumbel", [1, -2, 3]), "position 1"),
        (lambda: Gumbel(1, 0), "scale must be positive"),
        (lambda: Weibull(-1, 1), "must be positive"),
    ],
)
def test_senseless_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
