import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fatlib import InputError
from fatlib.multiaxial import criterion

C1, C2, C3, PRINTED = (criterion(name, 154, 91) for name in ("C1", "C2", "C3", "C3 as printed"))
STRESS = st.integers(0, 300)


def on_planes(sigma, tau, degrees):
    """Normal and shear stress by turning the tensor itself."""
    angle = np.radians(np.atleast_1d(degrees))
    normal, along = (
        np.array([np.cos(angle), np.sin(angle)]),
        np.array([-np.sin(angle), np.cos(angle)]),
    )
    tensor = np.array([[sigma, tau], [tau, 0 * tau]])
    return [np.einsum("ia,ijt,ja->at", normal, tensor, other) for other in (normal, along)]


def test_the_papers_constants():
    assert pytest.approx((1.6923, 0.3077, 0.3077), abs=5e-5) == (C2.B, C2.K, C3.K)
    assert (C3.turn, -PRINTED.B, PRINTED.K) == pytest.approx((43.93, 1.682, 3.548), rel=2e-4)
    assert C1.amplitude(100, [25, 50, 100]) == pytest.approx([105.90, 120.71, 161.80], abs=0.005)
    assert C2.amplitude(100, [25, 50, 100]) == pytest.approx([109.99, 135.05, 204.59], abs=0.005)
    assert PRINTED.amplitude([154, 0], [0, 91]) == pytest.approx([154, 140.9], abs=0.05)


@given(STRESS, STRESS, st.floats(1.05, 2.5), st.sampled_from([0, 180]))
def test_proportional_loads_have_closed_forms_and_c3_is_c2(sigma, tau, ratio, phase):
    radius = np.hypot(sigma / 2, tau)
    assert C1.amplitude(sigma, tau, phase) == pytest.approx(sigma / 2 + radius)
    for name in ("C2", "C3"):
        found = criterion(name, ratio, 1).amplitude(sigma, tau, phase)
        assert found == pytest.approx(ratio * radius + (2 - ratio) * sigma / 2, rel=1e-6)


@given(st.integers(0, 10**6))
def test_the_plane_is_the_one_that_brute_force_finds(seed):
    rng = np.random.default_rng(seed)
    sigma, tau = rng.normal(size=(2, 2)) @ rng.normal(size=(2, 30)) + rng.normal(size=(2, 1))
    degrees = np.arange(0, 180, 0.02)
    normal, shear = on_planes(sigma, tau, degrees)
    first = degrees[normal.var(axis=1).argmax()]
    second = degrees[shear.var(axis=1).argmax()]
    for rule, angles in [
        (C1, [first]),
        (C2, [second, second + 90]),
        (C3, first + C3.turn * np.array([1, -1])),
    ]:
        normal, shear = on_planes(sigma, tau, angles)
        signs = (
            [[-1], [1]]
            if rule is C3
            else [[np.sign(np.cov(n, s)[0, 1])] for n, s in zip(normal, shear, strict=True)]
        )
        spreads = (rule.K * normal + rule.B * np.array(signs) * shear).std(axis=1)
        assert rule.history(sigma, tau).std() == pytest.approx(spreads.max(), rel=2e-3)
        assert abs(np.sin(np.radians(rule.plane(sigma, tau).angle - np.array(angles)))).min() < 1e-3


@given(STRESS, STRESS, st.integers(-180, 180))
def test_a_sampled_sinusoid_and_its_mirror_image_give_the_amplitude(sigma, tau, phase):
    t = np.arange(16) * np.pi / 8
    for rule in (C1, C2, C3):
        for sign in (1, -1):
            history = rule.history(sigma * np.sin(t), sign * tau * np.sin(t - np.radians(phase)))
            assert history.std() * 2**0.5 == pytest.approx(
                rule.amplitude(sigma, tau, phase), rel=1e-4
            )


def test_ties_go_to_the_worst_plane_and_then_the_smallest_angle():
    wave = np.sin(np.arange(16) * np.pi / 8)
    assert [rule.plane(0 * wave, wave).angle for rule in (C1, C2)] == [45, 0]
    assert [rule.plane(wave, 0 * wave).angle for rule in (C1, C2)] == [0, 45]
    assert C1.plane([0, 0], [0, 1]).angle == 45
    # At 90° and τ = σ/2, every plane has the same shear.
    normal, shear = on_planes(100 * wave, 50 * np.roll(wave, 4), np.arange(0, 180, 0.05))
    worst = (C2.B * shear + C2.K * normal).std(axis=1).max() * 2**0.5
    assert C2.amplitude(100, 50, 90) == pytest.approx(worst, rel=1e-6)


def test_senseless_input_is_refused():
    with pytest.raises(InputError, match="swapped"):
        criterion("C2", 91, 154)
    with pytest.raises(InputError, match="equally long"):
        C2.history([1, 2, 3], [1, 2])
    with pytest.raises(InputError, match="sigma_a must be"):
        C2.amplitude(-1, 1)
