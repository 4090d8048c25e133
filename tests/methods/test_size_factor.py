import pytest

from fatlib import FatigueWarning, InputError
from fatlib.size_factor import equivalent_diameter, heywood, moore, roark, shigley_mischke


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (moore, [1.1725, 1.1186, 1.0161, 0.9616]),
        (heywood, [1.0529, 1.0486, 1.0150, 0.9418]),
        (shigley_mischke, [1.1059, 1.0819, 0.9998, 0.8646]),
        (roark, [1.0145, 1.0131, 1.0043, 0.9499]),
    ],
)
def test_the_four_sections_of_the_profiles_paper(formula, expected):
    diameters = equivalent_diameter([3.5, 5.5, 28, 560])
    assert formula(diameters, extrapolate=True) == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize(
    ("formula", "inside", "beyond"),
    [
        (moore, [3.2, 48], [3.1, 49]),
        (heywood, [0.1, 50], [51]),
        (shigley_mischke, [8, 250], [7.9, 251]),
        (roark, [50, 230], [49, 231]),
    ],
)
def test_a_formula_warns_only_outside_its_range(formula, inside, beyond, recwarn):
    formula(inside)
    assert not recwarn
    for diameter in beyond:
        with pytest.warns(FatigueWarning, match="extrapolate=True"):
            formula(diameter)


def test_shigley_and_mischke_have_constants_beyond_their_range():
    with pytest.warns(FatigueWarning):
        assert shigley_mischke([5, 300]).tolist() == [1, 0.6]


@pytest.mark.parametrize(("formula", "diameter"), [(moore, 0.4), (roark, 400), (heywood, -1)])
def test_a_senseless_diameter_is_refused(formula, diameter):
    with pytest.raises(InputError, match="diameter must be"):
        formula(diameter, extrapolate=True)
