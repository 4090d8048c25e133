import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from support import ROOT

from fatlib import InputError
from fatlib.basquin import Basquin
from fatlib.regression import life_on_stress, stress_on_life

TABLE = pd.read_csv(ROOT / "data/profiles/table03.csv", index_col=1).iloc[:, 1:].stack().dropna()
STRESS, CYCLES = TABLE.index.get_level_values(0).to_numpy(), TABLE.to_numpy()


def test_the_e739_line_of_the_profiles_paper():
    fit = life_on_stress(STRESS, CYCLES)
    assert (fit.line.slope, fit.line.intercept) == pytest.approx((7.1727, 18.9301), abs=5e-5)
    assert fit.slope_interval() == pytest.approx((6.432, 7.913), abs=5e-4)
    assert (fit.r_squared, fit.sd) == pytest.approx((0.9712, 0.08454), rel=1e-4)
    lack = fit.lack_of_fit()
    assert (lack.degrees, round(lack.statistic, 2), round(lack.p_value, 3)) == ((4, 9), 4.42, 0.030)


def test_the_papers_own_direction():
    fit = stress_on_life(STRESS, CYCLES)
    assert (fit.exponent, fit.intercept) == pytest.approx((-0.13540, 2.61804), abs=5e-6)
    assert fit.line.strength(1e6) == pytest.approx(10 ** (fit.intercept + 6 * fit.exponent))


def test_the_bands_follow_their_closed_forms():
    fit, x, n = life_on_stress(STRESS, CYCLES), np.log10(STRESS), len(STRESS)
    leverage = 1 / n + (np.log10(60) - x.mean()) ** 2 / np.sum((x - x.mean()) ** 2)
    working_hotelling = np.sqrt(2 * stats.f.ppf(0.9, 2, n - 2) * leverage)
    next_specimen = stats.t.ppf(0.95, n - 2) * np.sqrt(1 + leverage)
    for band, half in [
        (fit.confidence_band, working_hotelling),
        (fit.prediction_band, next_specimen),
    ]:
        expected = fit.line.life(60) * 10 ** (fit.sd * half * np.array([-1, 1]))
        assert np.ravel(band(60, 0.9)) == pytest.approx(expected)
    error = stats.linregress(x, np.log10(CYCLES)).intercept_stderr
    assert np.ptp(fit.intercept_interval(0.9)) == pytest.approx(2 * stats.t.ppf(0.95, 13) * error)


@pytest.mark.parametrize(
    ("stress", "cycles", "message"),
    [
        ([100, 100, 100], [1e5, 2e5, 3e5], "two levels"),
        ([100, 90], [1e5, 2e5], "at least 3"),
        ([100, 90, 80], [1e5, 0, 3e5], "position 1"),
        ([100, 90, 80], [3e5, 2e5, 1e5], "life must fall"),
        ([100, 90, 80], [1e5, 2e5], "equally long"),
    ],
)
def test_data_that_fix_no_line(stress, cycles, message):
    with pytest.raises(InputError, match=message):
        life_on_stress(stress, cycles)


@given(st.floats(1, 30), st.floats(10, 1000), st.floats(0.5, 2))
def test_a_scaled_line_is_parallel_and_life_inverts_strength(slope, stress, factor):
    line = Basquin.through(100, 1e6, slope)
    assert line.life(100) == pytest.approx(1e6)
    assert line.scaled(factor).strength(line.life(stress)) == pytest.approx(factor * stress)
