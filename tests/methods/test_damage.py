"""From a load to a life, and how far that life lies from the tests."""

import numpy as np
import pytest

from fatlib import InputError, loads, rainflow
from fatlib.damage import miner
from fatlib.regression import life_on_stress
from fatlib.scatter import scatter_factor

CURVE = {"slope": 5, "limit": 100, "limit_cycles": 1e6}


def test_a_range_is_not_taken_for_an_amplitude():
    cycles = rainflow.count(np.resize([100, -100], 2001))
    assert miner(cycles.amplitudes, cycles.counts, **CURVE) == pytest.approx(0.001)


def test_the_threshold_keeps_what_reaches_it():
    assert miner([49.9, 50], [1e6, 32], **CURVE, threshold=0.5) == pytest.approx(1e-6)
    assert miner([], [], **CURVE) == 0


def test_the_spectrum_tests_of_agerskov(validation):
    tests, levels = validation("spectrum_lives"), validation("spectrum_levels")
    constant, spectrum = tests.query("spectrum == 'CA'"), tests.query("spectrum != 'CA'")
    line = life_on_stress(constant.scale, constant.cycles).line
    curve = {"slope": line.slope, "limit": line.strength(2e6), "limit_cycles": 2e6}
    damage = [miner(s * levels.relative_level, levels["count"], **curve) for s in spectrum.scale]
    calculated = levels["count"].sum() / np.array(damage)
    found = scatter_factor(spectrum.cycles, calculated)
    assert (line.slope, found.T) == pytest.approx((3.082, 1.958), abs=5e-4)
    assert np.median(spectrum.cycles / calculated) == pytest.approx(0.525, abs=5e-4)
    assert found.bias < 1


def test_the_interval_of_t_meets_the_normal_theory():
    logs = np.random.default_rng(1).normal(0, 0.3, 2000)
    found = scatter_factor(10**logs, np.ones(2000))
    half = 1.645 * found.E / np.sqrt(2 * 2000)
    assert np.log10(found.interval(0.9)) - found.E == pytest.approx([-half, half], rel=0.1)
    assert scatter_factor([3, 12], [1, 1]).bias == pytest.approx(6)


@pytest.mark.parametrize(("level", "gain"), [((129, 55, 264), 1.031), ((202, 73, 330), 1.001)])
def test_a_simulated_load_has_its_statistics(level, gain):
    values = loads.amplitudes(*level, 5000, np.random.default_rng(1))
    assert (values.mean(), values.std(), values.max()) == pytest.approx(level)
    curve = {"slope": 8, "limit": 154, "limit_cycles": 2e6}
    low, high = (miner(values, np.ones(5000), **curve, threshold=a) for a in (0.5, 1))
    assert low / high == pytest.approx(gain, abs=6e-4)
    assert loads.sinusoid([2, 3]) == pytest.approx([0, 2, 0, -2, 0, 3, 0, -3, 0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: miner([-1], [1], **CURVE), "amplitudes must be zero or more"),
        (lambda: miner([1], [1], **CURVE | {"slope": -5}), "slope must be positive"),
        (lambda: scatter_factor([], []), "at least one test"),
        (lambda: scatter_factor([1], [1]).interval(), "at least 2"),
        (lambda: loads.amplitudes(100, 50, 90, 100, np.random.default_rng(1)), "No truncated"),
    ],
)
def test_senseless_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_second_slope_holds_only_below_the_knee():
    assert miner([50], [1000], **CURVE) == pytest.approx(3.125e-5)
    assert miner([50], [1000], **CURVE, second_slope=9) == pytest.approx(1.953e-6, rel=1e-4)
    assert miner([200], [1000], **CURVE, second_slope=9) == pytest.approx(0.032)
    assert miner([49], [1000], **CURVE, second_slope=9, threshold=0.5) == 0
