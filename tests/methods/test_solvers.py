"""The two solvers that the fits share."""

import numpy as np
import pytest
from scipy import stats

from fatlib._censored import LARGEST, NORMAL, SMALLEST
from fatlib._profile import Profile, crossings


@pytest.mark.parametrize(
    ("law", "peer"), [(NORMAL, stats.norm), (SMALLEST, stats.gumbel_l), (LARGEST, stats.gumbel_r)]
)
def test_each_laws_terms_are_its_logarithms_and_their_derivatives(law, peer):
    z, h = np.linspace(-2.5, 2.5, 11), 1e-4
    for terms, log in [(law.failure, peer.logpdf), (law.runout, peer.logsf)]:
        below, at, above = log(z - h), log(z), log(z + h)
        expected = [at, (above - below) / (2 * h), (above - 2 * at + below) / h**2]
        assert np.array(terms(z)) == pytest.approx(np.array(expected), abs=1e-5)
    assert (law.mean, law.sd) == pytest.approx((peer.mean(), peer.std()))
    assert law.quantile(law.cdf(z)) == pytest.approx(z)
    assert law.cdf(z) == pytest.approx(peer.cdf(z))


def test_a_parabola_has_its_known_minimum_and_interval():
    profile = Profile.scan(lambda x: np.log(x / 7) ** 2, 1, 100)
    assert profile.best == pytest.approx(7)
    assert not profile.is_on_a_bound
    assert profile.interval(1) == pytest.approx((7 / np.e, 7 * np.e))
    assert profile.interval(2.5**2) == pytest.approx((0, 7 * np.exp(2.5)))
    assert crossings(lambda x: (x - 3) ** 2, 3, 0.1, 0.95) == pytest.approx(
        stats.norm.interval(0.95, 3)
    )


@pytest.mark.parametrize(("sign", "end"), [(1, 1), (-1, 100)])
def test_a_minimum_at_either_end_is_on_a_bound(sign, end):
    profile = Profile.scan(lambda x: sign * x, 1, 100)
    assert profile.is_on_a_bound
    assert profile.best == pytest.approx(end)
