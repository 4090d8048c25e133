import numpy as np
import pandas as pd
import pytest
from support import ROOT

from fatlib import FatigueWarning, InputError, pit
from fatlib.defects import Pits, calibrate, fit_modulus

FIELD = pit.solve(0.33)
TABLE = pd.read_csv(ROOT / "data/defects/table02.csv").iloc[:-1]
SERIES = [TABLE[name].to_numpy() for name in ("diameter [µm]", "defects", "limit [MPa]")]
MIXED = [200, 400], [30, 1]


@pytest.mark.parametrize(
    ("follows", "volumes", "limits", "mixed", "chance", "scale", "best"),
    [
        ("wall", [24.35, 1556, 12290], [163.4, 130.9, 119.1, 124.7], 127.7, 0.79, 194.6, 25.5),
        ("face", [22, 177, 553], [150.3, 125.3, 119.1, 130.1], 123.0, 0.91, 176.2, 21.5),
    ],
)
def test_the_second_opinion(follows, volumes, limits, mixed, chance, scale, best):
    pits = Pits(FIELD, follows=follows)
    model = calibrate(pits, *SERIES, m=22, anchor=6)
    tolerance = 0.001 if follows == "wall" else 0.015  # that of the second opinion's own mesh
    assert pits.volume([100, 400, 800], 22) == pytest.approx(volumes, rel=tolerance)
    assert model.limit([100, 200, 400, 800], [1, 22, 22, 1]) == pytest.approx(limits, abs=0.06)
    assert model.limit([0, 400], [0, 1]) == pytest.approx([174, 137])
    assert (model.mixed_limit(*MIXED), model.link.scale) == pytest.approx((mixed, scale), abs=0.06)
    assert model.origin(*MIXED)[0] == pytest.approx(chance, abs=0.005)
    assert fit_modulus(pits, *SERIES, anchor=6).model.link.m == pytest.approx(best, abs=0.25)


@pytest.mark.parametrize("m", [8, 22, 100])
@pytest.mark.parametrize("first", [0, 1], ids=["with polished", "without"])
def test_the_modulus_is_recovered(m, first):
    pits = Pits(FIELD, thickness=5)
    diameter, count, limit = (column[first:] for column in SERIES)
    exact = calibrate(pits, diameter, count, limit, m).limit(diameter, count)
    assert fit_modulus(pits, diameter, count, exact).model.link.m == pytest.approx(m, rel=1e-4)


def test_bending_spares_a_deep_pit_and_a_tiny_pit_adds_nothing_to_the_face():
    assert Pits(FIELD, thickness=5).volume(800, 22) < 0.5 * Pits(FIELD).volume(800, 22)
    for thickness in (None, 1.0):
        pits = Pits(FIELD, follows="face", thickness=thickness)
        assert pits.volume(400, 2) < 0.1 * pits.layer(400).volume.sum()
        assert pits._smooth_depth(1) == pytest.approx(0.0475 if thickness else 0.05)


def test_two_counts_fix_the_modulus():
    fit = fit_modulus(Pits(FIELD), [400] * 3, [1, 1, 32], [140, 140, 140 / 2**0.25])
    assert fit.model.link.m == pytest.approx(20, rel=1e-4)


def test_limits_that_do_not_fall_fix_no_modulus():
    with pytest.warns(FatigueWarning, match="end of the range"):
        fit = fit_modulus(Pits(FIELD), [100, 200, 400], [1, 1, 1], [140, 141, 142])
    assert fit.m_interval()[1] == np.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model: model.limit(-400, 1), "diameter must be zero or more"),
        (lambda model: model.limit(400, 1.5), "count must be a whole number"),
        (lambda model: model.limit(400, 1, p=1), "between 0 and 1"),
        (lambda model: Pits(FIELD, thickness=1).layer(800), "too deep"),
        (lambda model: calibrate(model.pits, *SERIES, m=0), "m must be from"),
        (lambda model: calibrate(model.pits, *SERIES, m=22, anchor=0), "anchor"),
        (lambda model: fit_modulus(model.pits, [400] * 3, [1] * 3, [1, 2, 3]), "two sizes"),
    ],
)
def test_senseless_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call(calibrate(Pits(FIELD), *SERIES, m=22))
