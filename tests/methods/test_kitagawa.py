import numpy as np
import pytest
from scipy import optimize, stats

from fatlib.kitagawa import ElHaddad, fit_limits, fit_lives

CURVE = ElHaddad(330, 150)
SIZE = np.geomspace(20, 800, 18)
STRESS = np.resize([190.0, 230, 280], len(SIZE))
LIMIT = CURVE.strength(SIZE) * 10 ** np.random.default_rng(1).normal(0, 0.03, len(SIZE))
LIFE = 1e6 * (LIMIT / STRESS) ** 7


def test_the_line_of_limits_is_scipys():
    expected, fit = stats.linregress(np.log10(SIZE), np.log10(LIMIT)), fit_limits(SIZE, LIMIT)
    ends = stats.t.interval(0.9, 16, expected.slope, expected.stderr)
    assert fit.slope_interval(0.9) == pytest.approx(ends)
    assert fit.strength(1) == pytest.approx(10**expected.intercept)


def test_an_f_test_just_rejects_each_end_of_el_haddads_intervals():
    def squares(plain_limit, length):
        return np.sum(np.log(LIMIT / ElHaddad(plain_limit, length).strength(SIZE)) ** 2)

    fit = fit_limits(SIZE, LIMIT)
    most = squares(**vars(fit.el_haddad)) * (1 + stats.f.ppf(0.95, 1, 16) / 16)
    spans = fit.el_haddad_intervals()
    for end in spans["length"]:
        least = optimize.minimize_scalar(squares, bounds=(100, 900), args=(end,)).fun
        assert least == pytest.approx(most, rel=1e-6)
    for end in spans["plain_limit"]:
        least = optimize.minimize_scalar(lambda x, s=end: squares(s, x), bounds=(10, 900)).fun
        assert least == pytest.approx(most, rel=0.003)


def test_an_f_test_just_rejects_each_end_of_fiellers_interval():
    def squares(slope):
        return np.polyfit(np.log(STRESS / SIZE**slope), np.log(LIFE), 1, full=True)[1][0]

    fit = fit_lives(SIZE, STRESS, LIFE, reference_cycles=1e6)
    most = squares(fit.slope) * (1 + stats.f.ppf(0.95, 1, 15) / 15)
    assert list(map(squares, fit.slope_interval())) == pytest.approx([most] * 2)


def test_el_haddads_curve_from_run_outs_is_the_optimum_of_a_plain_likelihood():
    logs, runout = np.log10(LIFE.clip(max=3e6)), LIFE > 3e6
    assert runout.sum() > 3

    def misfit(p):
        law = stats.norm(6 + p[2] * np.log10(ElHaddad(*p[:2]).strength(SIZE) / STRESS), p[3])
        return -np.where(runout, law.logsf(logs), law.logpdf(logs)).sum()

    best = optimize.minimize(misfit, [330, 150, 7, 0.2], method="Nelder-Mead", tol=1e-5).x
    fit = fit_lives(SIZE, STRESS, 10**logs, runout, reference_cycles=1e6)
    assert list(vars(fit.el_haddad).values()) == pytest.approx(best[:2], rel=1e-4)
