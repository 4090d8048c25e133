import numpy as np
import pytest
from scipy import optimize, stats

from fatlib import FatigueWarning, InputError
from fatlib.staircase import dixon_mood, intervals, locati, probit, simulate


def test_the_gears_of_gorla_and_others(validation):
    gears = validation("staircase_gears").query("material == 951")
    found = dixon_mood(gears.load_kN, gears.failed)
    assert (round(found.mean, 3), found.counted, found.step) == (36.786, "survivals", 1)
    # The survivals lie 0, 0, 1, 1, 2, 2 and 3 steps up: N = 7, A = 9, B = 19.
    assert found.sd == pytest.approx(1.62 * ((7 * 19 - 9**2) / 7**2 + 0.029))


@pytest.mark.parametrize("material", [751, 951])
def test_probit_finds_the_maximum_on_the_gears(validation, material):
    gears = validation("staircase_gears").query(f"material == {material}")
    load, failed = gears.load_kN.to_numpy(), gears.failed.to_numpy()

    def misfit(p):
        return -stats.bernoulli.logpmf(failed, stats.norm.cdf(load, *p)).sum()

    best = optimize.minimize(misfit, [load.mean(), 2], method="Nelder-Mead", tol=1e-9)
    fit = probit(load, failed)
    assert (fit.mean, fit.sd) == pytest.approx(best.x, rel=1e-5)
    assert fit.probability(fit.mean + fit.sd) == pytest.approx(0.841345)
    flat = -stats.bernoulli.logpmf(failed, failed.mean()).sum()
    limit = 3.8415 * (1 + 14 / len(load))
    assert np.isinf(fit.sd_interval()[1]) == (2 * (flat - best.fun) < limit)
    low = fit.sd_interval()[0]
    at_low = optimize.minimize_scalar(lambda mean: misfit([mean, low]), (fit.mean - 0.1, fit.mean))
    assert 2 * (at_low.fun - best.fun) == pytest.approx(limit, abs=1e-3)


def test_a_long_staircase_finds_the_truth_and_the_intervals_meet_walds():
    stress, failed = simulate(137, 9.5, 140, 10, 20_000, np.random.default_rng(1))
    fit = probit(stress, failed)
    for found in (dixon_mood(stress, failed), fit):
        assert found.mean == pytest.approx(137, abs=0.3)
        assert found.sd == pytest.approx(9.5, rel=0.04)
    z = (stress - fit.mean) / fit.sd
    weight = stats.norm.pdf(z) ** 2 / (stats.norm.cdf(z) * stats.norm.sf(z))
    slopes = np.array([np.ones_like(z), z]) / fit.sd
    errors = np.sqrt(np.diag(np.linalg.inv(slopes * weight @ slopes.T)))
    widths = np.ptp([fit.mean_interval(), fit.sd_interval()], axis=1)
    assert widths == pytest.approx(2 * 1.96 * errors, rel=0.01)


def test_a_step_too_large_is_reported():
    stress, failed = [110, 100, 110, 100, 110], [1, 0, 1, 0, 1]
    with pytest.warns(FatigueWarning, match="do not rely on the standard deviation"):
        assert not dixon_mood(stress, failed).sd_is_valid
    with pytest.raises(InputError, match="no maximum"):
        probit(stress, failed)


def test_a_sequence_that_is_no_staircase_is_reported():
    with pytest.warns(FatigueWarning, match="Test 2 is not one step down"):
        dixon_mood([120, 130, 120, 110, 100, 110, 120], [1, 1, 1, 1, 0, 0, 0])
    with pytest.raises(InputError, match="equal step"):
        dixon_mood([120, 110, 97, 110], [1, 1, 0, 0])
    with pytest.raises(InputError, match="both failures and survivals"):
        dixon_mood([120, 110], [1, 1])
    with pytest.raises(InputError, match="which outcome"):
        probit([120, 110, 100, 110], [0, 0, 1, 1])


def test_the_step_rule_of_the_defects_paper():
    assert locati([160, 170], step=10).tolist() == [155, 165]


@pytest.mark.parametrize(
    ("stress", "failed"),
    [
        simulate(137, 9.5, 140, 10, 30, np.random.default_rng(2)),
        ([110, 100] * 8, [1, 0] * 8),
        ([110, 120, 110, 100] * 5, [0, 1, 1, 0] * 5),
    ],
    ids=["overlap", "a gap", "one level with both outcomes"],
)
@pytest.mark.parametrize("largest_sd", [np.inf, 4])
def test_the_intervals_are_those_of_a_search_over_a_grid(stress, failed, largest_sd):
    stress, failed = np.array(stress), np.array(failed, dtype=bool)
    means = np.linspace(90, 160, 1401)
    sds = np.geomspace(0.02, min(largest_sd, 200), 300)
    deviance = np.zeros((len(means), len(sds)))
    for level in np.unique(stress):
        z, here = (level - means[:, None]) / sds, failed[stress == level]
        deviance -= 2 * (here.sum() * stats.norm.logcdf(z) + (~here).sum() * stats.norm.logsf(z))
    deviance = (deviance - deviance.min()) / stats.chi2.ppf(0.9, 1)
    found = intervals(stress, failed, 0.9, largest_sd)
    inside = means[deviance.min(axis=1) < 1 + (7 if np.isinf(largest_sd) else 14) / len(stress)]
    assert found.mean == pytest.approx(inside[[0, -1]], abs=0.1)
    inside = sds[deviance.min(axis=0) < 1 + 14 / len(stress)]
    assert found.sd == pytest.approx(inside[[0, -1]], rel=0.04, abs=0.021)


def test_outcomes_with_no_trend_bound_nothing():
    found = intervals([120, 110, 100, 110], [0, 0, 1, 1])
    assert (found.mean, found.sd) == ((-np.inf, np.inf), (0, np.inf))


@pytest.mark.parametrize(
    "convert",
    [
        lambda i: (20 + i) * 6.894757,
        lambda i: np.round((20 + i) * 6.894757),
        lambda i: np.round((40.4 + i) * 4.448),
        lambda i: np.round(0.4 + 0.0125 * i, 3),
        lambda i: 200 + 10 * i + 0.2 * np.sin(np.arange(len(i))),
    ],
    ids=["ksi", "ksi, rounded", "kip, rounded", "three decimals", "as measured"],
)
def test_equal_steps_stay_equal_when_rounded_or_converted(convert):
    index = np.array([0, 1, 2, 3, 4, 5, 4, 3, 2, 3, 4, 3, 2, 1, 2, 3])
    failed, stress = np.diff(index, append=2) < 0, convert(index)
    step, first = np.polyfit(index, stress, 1)
    exact = dixon_mood(first + step * index, failed)
    assert dixon_mood(stress, failed).mean == pytest.approx(exact.mean, abs=0.05 * step)


def test_levels_with_one_left_out_are_not_equal_steps():
    with pytest.raises(InputError, match="equal step"):
        dixon_mood([150, 190, 200, 190, 200, 210, 200], [0, 0, 1, 0, 0, 1, 1])
