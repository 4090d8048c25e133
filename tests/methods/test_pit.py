import numpy as np
import pytest

from fatlib import InputError, pit

FIELD = pit.solve(0.33)


@pytest.mark.parametrize("poisson", [0, 0.25, 0.33, 0.48])
def test_the_cavity_has_its_exact_kt(poisson):
    exact = (27 - 15 * poisson) / (14 - 10 * poisson)
    assert pit.solve(poisson, shape="cavity").kt() == pytest.approx(exact, rel=0.005)


def test_the_cavity_has_its_exact_stress_across_the_load():
    nu, radius = 0.3, np.array([1, 1.1, 1.5, 2, 4])
    exact = 1 + ((4 - 5 * nu) / radius**3 + 9 / radius**5) / (14 - 10 * nu)
    field = pit.solve(nu, shape="cavity")
    for dip in (0, 0.7, np.pi / 2):
        assert field.principal(radius, dip, np.pi / 2) == pytest.approx(exact, rel=0.002)


@pytest.mark.parametrize(("poisson", "kt"), [(0.25, 2.046), (0.30, 2.062), (0.33, 2.074)])
def test_the_pit_has_the_reference_kt(poisson, kt):
    assert pit.solve(poisson).kt() == pytest.approx(kt, rel=0.001)


def test_kt_and_the_stress_integral_converge():
    fields = [pit.solve(0.33, cells=cells) for cells in (4, 8, 16, 32)]
    layers = [field.layer(0.4, 0.05) for field in fields]
    for values in ([f.kt() for f in fields], [each.volume @ each.stress**22 for each in layers]):
        errors = np.abs(np.array(values[:-1]) / values[-1] - 1)
        assert errors[0] > errors[1] > errors[2]
        assert errors[2] < 1e-3


def test_the_wall_is_free_of_stress_under_a_gradient():
    # Where the load meets the wall head on, the nominal stress is wholly a traction.
    for gradient in (0, 0.5):
        assert abs(FIELD.principal(1, 0.05, 0, gradient)) < 0.02


@pytest.mark.parametrize("gradient", [0, 0.1])
def test_the_section_across_the_load_carries_the_whole_force(gradient):
    """In that plane the hoop stress is the largest principal one, down to the neutral axis."""
    radius, dip = np.geomspace(1, 8, 400)[:, None], np.linspace(0, np.pi / 2, 200)
    extra = FIELD.principal(radius, dip, np.pi / 2, gradient) - (
        1 - gradient * radius * np.sin(dip)
    )
    force = np.trapezoid(np.trapezoid(extra * radius, dip), radius[:, 0])
    tail = np.trapezoid(extra[-1], dip) * 8**2  # it dies as 1/ρ³
    assert force + tail == pytest.approx(np.pi / 4 - gradient / 3, rel=0.02)


def test_the_layers_have_their_exact_volumes():
    assert FIELD.layer(400, 50).volume.sum() == pytest.approx(2 / 3 * np.pi * (250**3 - 200**3))
    face, reach = FIELD.layer(400, 50, "face"), 850
    assert face.volume.sum() == pytest.approx(np.pi * 50 * (reach**2 - 200**2))
    assert face.footprint == pytest.approx(np.pi * (reach**2 - 50**2 / 3))


def test_the_closed_form_eigenvalue():
    a, b, c, ac, ab, bc = np.random.default_rng(1).normal(size=(6, 200))
    tensors = np.array([[a, ab, ac], [ab, b, bc], [ac, bc, c]]).transpose(2, 0, 1)
    largest = np.linalg.eigvalsh(tensors)[:, -1]
    assert pit._largest_eigenvalue(a, b, c, ac, ab, bc) == pytest.approx(largest)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pit.solve(0.5), "Poisson's ratio must be"),
        (lambda: pit.solve(np.nan), "Poisson's ratio must be"),
        (lambda: pit.solve(0.3, cells=2.5), "whole number"),
        (lambda: pit.solve(0.3, cells=10**6), "at most 128"),
        (lambda: FIELD.layer(-1, 50), "diameter must be positive"),
        (lambda: FIELD.layer(400, 50, "floor"), "one of wall, face"),
        (lambda: FIELD.kt(gradient=1), "below 1"),
        (lambda: FIELD.principal(0.5, 0, 0), "the pit's wall"),
    ],
)
def test_senseless_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
