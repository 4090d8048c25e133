"""The mean-stress rules, against their closed forms."""

import pytest

from fatlib import InputError
from fatlib.mean_stress import equivalent_amplitude


@pytest.mark.parametrize(
    ("rule", "mean", "options", "expected"),
    [
        ("none", 300, {}, 100),
        ("goodman", 250, {"ultimate": 500}, 200),
        ("goodman", -500, {"ultimate": 500}, 50),
        ("swt", 300, {}, 200),
        ("swt", -150, {}, 0),
        ("walker", 700, {"gamma": 2 / 3}, 200),
        ("walker", 0, {"gamma": 0.3}, 100),
    ],
)
def test_an_amplitude_of_100(rule, mean, options, expected):
    assert equivalent_amplitude(100, mean, rule, **options) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("rule", "options", "message"),
    [
        ("goodman", {}, "needs the tensile strength"),
        ("goodman", {"ultimate": 300}, "below the tensile strength"),
        ("walker", {}, "needs its exponent"),
        ("walker", {"gamma": 1.2}, "from 0 to 1"),
        ("gerber", {}, "must be one of"),
    ],
)
def test_what_a_rule_lacks_is_named(rule, options, message):
    with pytest.raises(InputError, match=message):
        equivalent_amplitude(100, 300, rule, **options)
