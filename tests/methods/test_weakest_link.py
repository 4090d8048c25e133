import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fatlib import InputError
from fatlib.weakest_link import WeakestLink, heterogeneity


def test_one_reference_volume_is_weibulls_law():
    link, law = WeakestLink(22, 226, reference_volume=3), stats.weibull_min(22, scale=226)
    assert link.density([150, 226, 240]) == pytest.approx(law.pdf([150, 226, 240]))
    assert link.failure_probability(210, 3) == pytest.approx(law.cdf(210))
    assert link.failure_probability([210, 200], [3, 6]) == pytest.approx(
        1 - law.sf(210) * law.sf(200) ** 2
    )
    assert link.failure_probability(0, 1) == 0


def test_a_bent_beam_has_its_closed_form():
    depth = np.linspace(0, 1, 100_001)
    assert heterogeneity(depth, np.ones_like(depth), 22) == pytest.approx(1 / 23, rel=2e-4)


@given(st.floats(1, 100), st.sampled_from([1e-9, 1, 1e6, 1e12]), st.floats(1e-9, 0.999))
def test_the_limit_inverts_the_probability_in_any_unit(m, unit, p):
    stress, volume = np.array([0, 1e-5, 1, 2.1]), [4, 3, 2, 1e-3]
    link = WeakestLink(m, 226 * unit)
    with np.errstate(all="raise"):
        limit = link.fatigue_limit(stress, volume, p)
        assert link.failure_probability(limit * stress, volume) == pytest.approx(p, rel=1e-9)
    assert limit / unit == pytest.approx(WeakestLink(m, 226).fatigue_limit(stress, volume, p))
    assert link.failure_probability(1e30 * stress, volume) == 1


@pytest.mark.parametrize(
    ("stress", "volume", "message"),
    [
        ([1, -1], [1, 1], "clip compression"),
        ([1, 1], [1, 0], "volume must be positive"),
        ([1, 1], [1], "equally long"),
        ([0, 0], [1, 1], "No element"),
    ],
)
def test_senseless_elements_are_refused(stress, volume, message):
    with pytest.raises(InputError, match=message):
        WeakestLink(22, 226).fatigue_limit(stress, volume)
