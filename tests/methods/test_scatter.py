import numpy as np
import pytest
from scipy import stats

from fatlib.scatter import scatter_factor


def of(logs):
    return scatter_factor(10 ** np.asarray(logs), np.ones(len(logs)))


@pytest.mark.parametrize("law", [stats.norm(), stats.t(5), stats.gumbel_l()])
@pytest.mark.parametrize(("count", "bias"), [(8, 0), (12, -2), (20, 1)])
def test_the_interval_of_few_tests_holds(law, count, bias):
    samples = 0.2 * (law.rvs((1000, count), random_state=1) + bias)
    truth = 10 ** (0.2 * np.hypot(law.std(), law.mean() + bias))
    low, high = np.transpose([of(logs).interval() for logs in samples])
    assert 0.92 <= np.mean((low < truth) & (truth < high)) <= 0.99


def test_a_bias_far_above_the_scatter_has_students_interval():
    logs = 1 + np.random.default_rng(1).normal(0, 1e-3, 10)
    exact = stats.t.interval(0.9, 9, logs.mean(), stats.sem(logs))
    assert np.log10(of(logs).interval(0.9)) == pytest.approx(exact, abs=1e-5)


def test_the_interval_is_the_same_for_any_seed_and_either_side():
    logs = np.array([0.1, -0.3, 0.5, 0.2, 0.25])
    assert of(logs).interval(seed=1) == pytest.approx(of(-logs).interval(seed=2))


def test_two_tests_say_little_and_equal_errors_have_no_spread():
    low, high = of([0.5, 1.1]).interval()
    assert 1 <= low < 10**0.5 < 10**1.1 < high
    assert of([0, 0, 0]).interval() == (1, 1)


@pytest.mark.parametrize("seed", range(5))
def test_the_interval_does_not_jump_as_the_bias_changes_sign(seed):
    logs = np.random.default_rng(seed).gumbel(0, 0.2, 8)
    logs -= logs.mean()
    assert of(logs + 1e-12).interval() == pytest.approx(of(logs - 1e-12).interval(), rel=1e-9)
    ends = np.log10([of(logs + shift).interval() for shift in np.arange(-0.2, 0.2, 1e-3)])
    assert np.abs(np.diff(ends[:, 1])).max() < 0.005
