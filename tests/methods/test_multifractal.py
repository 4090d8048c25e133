import numpy as np
import pytest
from scipy import optimize

from fatlib import FatigueWarning, InputError
from fatlib.multifractal import AreaLaw, fit_area_law

LAW = AreaLaw(a=-0.3, b=1.5, c=3.9, f=300)
AREAS = np.geomspace(2, 5000, 12)


def test_the_asymptotes_cross_at_the_transition_area():
    assert LAW.floor == pytest.approx(3.6**0.5)
    assert LAW.reduced(1e-9) == pytest.approx(LAW.floor * (LAW.transition_area / 1e-9) ** 0.5)
    assert LAW.reduced(300) ** 2 == pytest.approx(-0.15 + 0.005 + 3.9)
    assert LAW.life_ratio(300, np.inf) == pytest.approx((3.755 / 3.6) ** 50)


@pytest.mark.parametrize("unit", [1, 1e-6])
def test_exact_points_give_the_constants_back_in_any_unit(unit):
    law = fit_area_law(AREAS * unit, LAW.reduced(AREAS)).law
    assert (law.a, law.b / unit, law.c, law.f / unit) == pytest.approx((-0.3, 1.5, 3.9, 300), 1e-5)


def test_the_fit_and_its_errors_agree_with_scipy():
    square = LAW.reduced(AREAS) ** 2 + np.random.default_rng(1).normal(0, 0.005, 12)
    best, covariance = optimize.curve_fit(
        lambda x, a, b, c, f: a / (f / x + 1) + b / x + c, AREAS, square, [-0.3, 1.5, 3.9, 300]
    )
    fit = fit_area_law(AREAS, np.sqrt(square))
    assert list(vars(fit.law).values()) == pytest.approx(best, rel=1e-4)
    assert fit.errors == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)
    assert np.ptp(fit.f_interval()) == pytest.approx(2 * 2.306 * fit.errors[3], rel=0.02)


def test_too_few_or_too_close_sizes_are_reported():
    with pytest.raises(InputError, match="4 different areas"):
        fit_area_law([1, 1, 2, 2, 3], [2, 2, 1.9, 1.9, 1.8])
    close = np.linspace(100, 110, 6)
    with pytest.warns(FatigueWarning, match="cannot determine f"):
        fit_area_law(close, LAW.reduced(close) + 1e-3 * np.array([1, -1, 1, -1, 1, -1]))
