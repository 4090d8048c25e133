"""The curves with a fatigue limit, against a published fit and against plain integration."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from fatlib import InputError, _limit_terms, suite
from fatlib.fatigue_limit import MODELS, fit_limit


def fitted(path, model):
    tests = suite.read("sn", path)
    return fit_limit(tests.stress, tests.cycles, tests.runout, model)


def test_pascual_and_meekers_printed_fit(outside):
    fit = fitted(outside / "validation/sn_laminate_panel.csv", "random_limit")
    found = fit.intercept - np.log(1000), fit.slope, fit.sd, np.log(fit.limit), fit.limit_sd
    assert found == pytest.approx((30.272, 5.100, 0.289, 5.366, 0.031), abs=1e-3)
    assert fit.log_likelihood == pytest.approx(-86.221, abs=5e-4)
    lives = np.array([6136, 2963, 884, 144, 38]) * 1e3  # their 5 % lives; the last has two digits
    assert fit.strength(lives, 0.05) == pytest.approx([270, 280, 300, 340, 380], rel=1.5e-3)


@pytest.mark.parametrize(
    ("file", "likelihood", "slope", "limit"),
    [
        ("as-saved/fatigue-data-fractures.csv", -37.304, 8.952, 294.45),
        ("validation/sn_laminate_panel.csv", -96.136, 15.572, 261.13),
    ],
)
def test_the_knee(outside, file, likelihood, slope, limit):
    fit = fitted(outside / file, "knee")
    assert (fit.log_likelihood, fit.slope) == pytest.approx((likelihood, slope), abs=5e-4)
    assert fit.limit == pytest.approx(limit, rel=1e-4)


@pytest.mark.parametrize(("w", "tau"), [(0.3, 0.01), (0.01, 0.1), (0.1, 0.05)])
@pytest.mark.parametrize("runout", [False, True])
def test_the_quadrature_holds_whichever_scatter_is_narrower(w, tau, runout):
    stress, limit, excess = 230, 200, 33

    def integrand(gamma):
        z = np.log((stress - gamma) / excess) / w
        life = stats.norm.sf(z) if runout else stats.norm.pdf(z) / w
        return life * stats.lognorm.pdf(gamma, tau, scale=limit)

    exact, _ = integrate.quad(integrand, 100, stress, points=[stress - excess, limit], limit=200)
    exact += runout * stats.lognorm.sf(stress, tau, scale=limit)
    tests = np.log([stress]), np.log([excess]), np.array([runout])
    [log], _ = _limit_terms.random_limit(*tests, w, np.log(limit), tau)
    assert np.exp(log) == pytest.approx(exact, rel=1e-4)


def campaign(seed):
    rng = np.random.default_rng(seed)
    stress = np.resize([320.0, 270, 235, 210, 200, 190], 36)
    life = 1e6 * (stress / 200) ** -7 * np.exp(0.45 * rng.normal(size=36))
    runout = stress < 200 * np.exp(0.05 * rng.normal(size=36))
    return stress, np.where(runout, 1e7, life), runout


@pytest.mark.parametrize("model", MODELS)
def test_the_gradient_is_that_of_the_likelihood(model):
    fit = fit_limit(*campaign(1), model, mean=np.resize([0.0, 0, 20, 40, 10], 36))
    point = fit._peaks[0] + [0.01, 0.1, 0.2, -0.01, 0.2, -0.05]
    numeric = optimize.approx_fprime(point, lambda at: fit._likelihood(at)[0], 1e-7)
    assert fit._likelihood(point)[1] == pytest.approx(numeric, rel=2e-3, abs=2e-3)


@pytest.mark.parametrize("seed", range(2))
def test_the_interval_ends_where_a_plain_profile_has_fallen_as_far(seed):
    stress, life, runout = campaign(seed)
    fit, failures = fit_limit(stress, life, runout), (~runout).sum()

    def misfit(point, limit):
        median = point[0] - point[1] * np.log(stress / 200)
        law = stats.norm(median, abs(point[2]))
        above = stats.norm.cdf(np.log(stress / limit) / abs(point[3]))
        y = np.log(life)
        return -np.log(np.where(runout, 1 - above * law.cdf(y), above * law.pdf(y))).sum()

    allowed = failures / 2 * np.log1p(stats.f.ppf(0.95, 1, failures - 4) / (failures - 4))
    for end in fit.limit_interval():
        profile = optimize.minimize(misfit, [13.8, 7, 0.45, 0.06], (end,), "Nelder-Mead").fun
        assert fit.log_likelihood + profile == pytest.approx(allowed, abs=0.01)


def test_a_limit_between_two_levels_is_put_in_the_middle():
    stress, life, _ = campaign(2)
    kept = (stress > 220) | (stress == 190)
    fit = fit_limit(stress[kept], np.where(stress == 190, 1e9, life)[kept], stress[kept] == 190)
    assert fit.limit == pytest.approx(np.sqrt(190 * 235))
    low, high = fit.limit_interval()
    assert low < 191 and high > 225


def test_too_few_failures_are_refused():
    with pytest.raises(InputError, match="at least 7 failures"):
        fit_limit([200, 200, 150, 150, 100], [1e5, 2e5, 8e5, 2e6, 1e7], [0, 0, 0, 0, 1])


def test_a_knee_that_no_test_touches_is_not_placed_by_chance():
    stress = np.repeat([100.0, 130, 170, 220], 4)
    cycles = 1e6 * (100 / stress) ** 6 * 10 ** np.random.default_rng(0).normal(0, 0.1, 16)
    fits = [fit_limit(stress * (1 + e * np.sin(stress)), cycles) for e in (0, 1e-12, -1e-12)]
    assert [fit.limit for fit in fits] == pytest.approx([fits[0].limit] * 3, rel=1e-9)
    assert not fits[0].shows_a_limit
