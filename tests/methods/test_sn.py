import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats
from statsmodels.formula.api import ols

from fatlib import FatigueWarning, InputError
from fatlib.regression import life_on_stress
from fatlib.sn import compare_groups, fit_line

STRESS = [200, 200, 150, 150, 100, 100]
CYCLES = [1e5, 2e5, 8e5, 1.6e6, 6e6, 1e7]
RUNOUT = [0, 0, 0, 0, 0, 1]
LAWS = {"lognormal": stats.norm, "weibull": stats.gumbel_l}


def campaign(rng, scatter="lognormal", count=24, stop=6.9):
    stress = np.resize([200.0, 160, 130, 100], count)
    logs = 19 - 6 * np.log10(stress) + 0.2 * LAWS[scatter].rvs(size=count, random_state=rng)
    return stress, 10 ** np.minimum(logs, stop), logs > stop


def test_a_run_out_far_below_the_line_changes_nothing():
    for fit in (
        fit_line(STRESS, CYCLES, RUNOUT),
        fit_line([*STRESS, 10], [*CYCLES, 1e7], [*RUNOUT, 1]),
    ):
        assert (fit.line.slope, fit.sd) == pytest.approx((5.9645, 0.1832), abs=5e-5)


def test_the_laminate_panels_of_shimokawa_and_hamaguchi(validation):
    tests = validation("sn_laminate_panel")
    fit = fit_line(tests.stress_MPa, 1000 * tests.kilocycles, tests.runout)
    assert (fit.line.intercept, fit.line.slope) == pytest.approx((46.151, 16.051), abs=5e-4)
    assert fit.sd == pytest.approx(0.2269, abs=5e-5)


@pytest.mark.parametrize("scatter", LAWS)
@pytest.mark.parametrize("stop", [5.9, 6.9, 99])
def test_it_finds_the_optimum_of_a_plain_likelihood(scatter, stop):
    stress, cycles, runout = campaign(np.random.default_rng(1), scatter, stop=stop)
    law, x, y = LAWS[scatter], np.log10(stress / 150), np.log10(cycles)

    def misfit(p):
        model = p[0] - p[1] * x, abs(p[2])
        return -np.where(runout, law.logsf(y, *model), law.logpdf(y, *model)).sum()

    best = optimize.minimize(misfit, [6, 6, 0.3], method="Nelder-Mead", tol=1e-10)
    fit = fit_line(stress, cycles, runout, scatter)
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-8)
    assert (fit.line.slope, fit.sd) == pytest.approx((best.x[1], law.std(0, best.x[2])), rel=1e-5)
    for life, p in [(fit.line.life(150), 0.5), (fit.life(150, 0.1), 0.1)]:
        assert np.log10(life) == pytest.approx(law.ppf(p, best.x[0], best.x[2]), rel=1e-6)


def test_without_run_outs_the_intervals_are_the_exact_ones():
    stress, cycles, _ = campaign(np.random.default_rng(2), count=12, stop=99)
    fit, exact = fit_line(stress, cycles), life_on_stress(stress, cycles)
    assert fit.slope_interval(0.9) == pytest.approx(exact.slope_interval(0.9))
    centre = stats.gmean(stress)
    factor = stats.nct.ppf(0.95, 10, stats.norm.ppf(0.9) * 12**0.5) / 12**0.5
    assert fit.lower_life(centre) == pytest.approx(
        exact.line.life(centre) / 10 ** (factor * exact.sd)
    )


@pytest.mark.parametrize("scatter", LAWS)
def test_with_run_outs_the_bounds_keep_their_confidence(scatter):
    rng = np.random.default_rng(3)
    fits = [fit_line(*campaign(rng, scatter), scatter) for _ in range(1000)]
    truth = 10 ** (19 - 6 * np.log10(110) + 0.2 * LAWS[scatter].ppf(0.1))
    assert np.mean([fit.lower_life(110) < truth for fit in fits]) == pytest.approx(0.95, abs=0.02)
    spans = np.array([fit.slope_interval() for fit in fits])
    assert np.mean((spans[:, 0] < 6) & (spans[:, 1] > 6)) == pytest.approx(0.95, abs=0.02)


@given(st.integers(0, 10**6), st.sampled_from([1e-3, 1e6]), st.sampled_from(list(LAWS)))
def test_units_do_not_matter(seed, unit, scatter):
    stress, cycles, runout = campaign(np.random.default_rng(seed), scatter)
    one = fit_line(stress, cycles, runout, scatter)
    other = fit_line(stress * unit, cycles / unit, runout, scatter)
    assert other.lower_life(150 * unit) * unit == pytest.approx(one.lower_life(150), rel=1e-6)


def test_the_groups_tests_are_the_analysis_of_covariance():
    stress, cycles, _ = campaign(np.random.default_rng(4), stop=99)
    group = np.repeat(["a", "b", "c"], 8)
    frame = pd.DataFrame({"x": np.log10(stress), "y": np.log10(cycles), "g": group})
    one, parallel, free = (ols(f"y ~ {terms}", frame).fit() for terms in ("x", "x + g", "x * g"))
    found = compare_groups(stress, cycles, group)
    assert found.parallel.p_value == pytest.approx(free.compare_f_test(parallel)[1])
    assert len(compare_groups(stress[:16], cycles[:16], group[:16]).lines) == 2
    assert found.same_level.statistic == pytest.approx(parallel.compare_f_test(one)[0])
    assert np.log10(found.lines["c"].life(stress[-1])) == pytest.approx(
        parallel.fittedvalues.iloc[-1]
    )


@pytest.mark.parametrize(
    ("stress", "cycles", "runout", "message"),
    [
        ([100] * 6, CYCLES, RUNOUT, "two stress levels"),
        (STRESS, CYCLES, [1] * 6, "Every test is a run-out"),
        (STRESS, CYCLES, [0, 0, 1, 1, 1, 1], "no finite optimum"),
        ([200, 100, 50], [1e5, 1e6, 2e6], [0, 0, 1], "no finite optimum"),
        (STRESS, CYCLES, [0, 0, 0, 0, 0, 2], "true or false"),
        (STRESS, CYCLES[::-1], None, "life must fall"),
    ],
)
def test_data_that_fix_no_line(stress, cycles, runout, message):
    with pytest.raises(InputError, match=message):
        fit_line(stress, cycles, runout)


def test_points_on_a_line_give_the_line_with_a_warning():
    with pytest.warns(FatigueWarning, match="exactly on a line"):
        assert fit_line([100, 200, 400], [1024e3, 32e3, 1e3]).line.slope == pytest.approx(5)


def test_an_optimiser_that_stops_early_is_an_error(monkeypatch):
    monkeypatch.setattr("fatlib._censored._MOST_STEPS", 1)
    with pytest.raises(InputError, match="no finite optimum"):
        fit_line(STRESS, CYCLES, RUNOUT)
