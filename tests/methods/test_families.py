"""The curves with two slopes and with growing scatter, against plainly written likelihoods."""

import numpy as np
import pytest
from scipy import optimize, stats

from fatlib import InputError, _families, _two_slopes
from fatlib._censored import NORMAL, SMALLEST
from fatlib._growing_scatter import GrowingScatter
from fatlib.sn import fit_line

SCIPY = {NORMAL: stats.norm, SMALLEST: stats.gumbel_l}


def campaign(seed, count=24):
    stress = np.resize([320.0, 270, 235, 205, 190, 175], count)
    relative = stress / 200 / np.exp(0.04 * np.random.default_rng(seed).normal(size=count))
    life = 1e6 * np.maximum(relative**-5, relative**-22)
    return stress, np.minimum(life, 1e7), life > 1e7, np.zeros(count)


def plain_likelihood(law, tests, knee_cycles, knee_stress, first, second, scale):
    stress, cycles, runout, _ = tests
    slope = np.where(cycles < knee_cycles, first, second)
    z = np.log(stress / knee_stress * (cycles / knee_cycles) ** (1 / slope)) / scale
    return np.where(runout, SCIPY[law].logsf(z), SCIPY[law].logpdf(z) - np.log(slope * scale)).sum()


@pytest.mark.parametrize("law", SCIPY, ids=["lognormal", "weibull"])
def test_no_general_optimiser_finds_a_better_curve(law):
    tests = campaign(1)
    curve = _two_slopes.fit(law, *tests)
    scale = curve.strength_sd / law.sd
    at_the_knee = curve.knee_stress * np.exp(-scale * SCIPY[law].median())
    ours = curve.knee_cycles, at_the_knee, *curve.slopes, scale
    assert plain_likelihood(law, tests, *ours) == pytest.approx(curve.fit.log_likelihood)
    for knee in (4e5, 1e6, 2e6):
        start = np.log([knee, 200, 5, 22, 0.04])
        found = optimize.minimize(
            lambda logs: -plain_likelihood(law, tests, *np.exp(logs)), start, method="Nelder-Mead"
        )
        assert -found.fun < curve.fit.log_likelihood + 1e-3


def test_many_tests_recover_the_truth():
    curve = _two_slopes.fit(NORMAL, *campaign(2, 6000))
    found = *curve.slopes, curve.knee_stress, curve.knee_cycles, curve.strength_sd
    assert found == pytest.approx((5, 22, 200, 1e6, 0.04), rel=0.06)


def test_the_bound_lies_where_a_plain_profile_has_fallen_to_the_floor():
    tests = campaign(3)
    fit = _two_slopes.fit(NORMAL, *tests).fit
    bound = fit.least_strength(1e6, 0.1, fit.log_likelihood - 2)

    def misfit(logs, knee):
        first, second, scale = np.exp(logs)
        median = bound * np.exp(-scale * stats.norm.ppf(0.1))
        at_the_knee = median * (1e6 / knee) ** (1 / (first if knee > 1e6 else second))
        return -plain_likelihood(NORMAL, tests, knee, at_the_knee, first, second, scale)

    knees = np.exp(fit.held[fit.values > fit.log_likelihood - 2] + fit.family.centre[1])
    profile = [optimize.minimize(misfit, np.log([5, 22, 0.04]), (knee,)).fun for knee in knees]
    assert -min(profile) == pytest.approx(fit.log_likelihood - 2, abs=1e-3)


@pytest.mark.parametrize(("law", "name"), [(NORMAL, "lognormal"), (SMALLEST, "weibull")])
def test_scatter_that_does_not_grow_gives_the_censored_line(law, name):
    stress, cycles, runout, lift = campaign(4)
    fit = _families.fit(GrowingScatter(law, stress, cycles, runout, lift))
    line = fit_line(stress, cycles, runout, name).log_likelihood
    of_ln = line - (~runout).sum() * np.log(np.log(10))
    assert fit.values[fit.held == 0][0] == pytest.approx(of_ln)


def test_the_growth_of_scatter_is_recovered():
    stress = np.resize([320.0, 250, 200], 3000)
    sd = 0.2 * 3 ** (np.log(320 / stress) / np.log(320 / 200))
    cycles = 1e6 * (stress / 200) ** -8 * np.exp(sd * np.random.default_rng(5).normal(size=3000))
    fit = _families.fit(GrowingScatter(NORMAL, stress, cycles, stress < 0, 0 * stress))
    assert np.exp(fit.held[0]) == pytest.approx(3, rel=0.08)


def test_too_few_lives_give_no_two_slopes():
    with pytest.raises(InputError, match="more failures"):
        _two_slopes.fit(NORMAL, *campaign(1, 4))
