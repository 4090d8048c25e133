"""The columns that describe a load cycle: its measure, its mean stress and its unit."""

import pytest

from fatlib import InputError
from fatlib.suite._reading import Options, read


@pytest.fixture
def reading(tmp_path):
    def of(kind, *lines):
        (tmp_path / "t.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return read(kind, tmp_path / "t.csv", Options())

    return of


@pytest.mark.parametrize(
    ("header", "stress"),
    [
        ("Smax,Smin", 300),
        ("Fmax [kN],Fmin [kN]", 300),
        ("σmax,σmin", 300),
        ("sigmamax,sigmamin", 300),
        ("Amplitude,Smin", 135),
        ("Stress range,Minimum stress", 270),
    ],
)
def test_a_minimum_is_never_taken_for_the_mean(reading, header, stress):
    found = reading("sn", f"{header},cycles", f"{stress},30,52000").columns
    assert (found["stress"][0], found["mean"][0]) == (stress, 165)


@pytest.mark.parametrize(("title", "cell"), [("Smin", -480), ("mean stress", -264), ("R", 10)])
def test_a_maximum_may_be_compressive(reading, title, cell):
    assert reading("sn", f"Smax,{title},cycles", f"-48,{cell},2100").columns["stress"][0] == -48


def test_a_negative_stress_with_no_mean_is_still_refused(reading):
    with pytest.raises(InputError, match="must be above zero"):
        reading("sn", "Smax,cycles", "-48,2100")


def test_a_bare_r_above_one_is_read_beside_other_ratios_and_otherwise_pointed_out(reading):
    lines = "amplitude,R,cycles", "200,10,52000"
    assert reading("sn", *lines, "120,-1,61000").columns["ratio"].tolist() == [10, -1]
    assert "give --columns ratio=R" in " ".join(reading("sn", *lines).notes)


@pytest.mark.parametrize(
    ("unit", "kept", "factor"),
    [("MPa", "MPa", 1), ("kN", "kN", 1), ("file units", "file units", 1), ("ksi", "MPa", 6.894757)],
)
def test_the_unit_column_of_a_spectrum(reading, unit, kept, factor):
    found = reading("spectrum", "range,mean,count,unit", f"10,2,0.5,{unit}")
    assert found.unit == kept
    assert (found.columns["stress"][0], found.columns["mean"][0]) == pytest.approx(
        (10 * factor, 2 * factor)
    )


@pytest.mark.parametrize("rows", [3, 6000])
def test_a_unit_that_changes_is_refused(reading, rows):
    with pytest.raises(InputError, match=f"row {rows + 2}: the unit is 'kN'"):
        reading("spectrum", "range,mean,count,unit", *["10.5,2,1,N"] * rows, "10.5,2,1,kN")


def test_columns_in_order_need_not_name_the_unit(tmp_path):
    (tmp_path / "t.csv").write_text("range,mean,count,unit\n10,2,0.5,kN\n", encoding="utf-8")
    assert read("spectrum", tmp_path / "t.csv", Options("range,mean,count")).unit == "kN"


@pytest.mark.parametrize(
    "header", ["σo,σu", "Upper stress,Lower stress", "Peak stress,Valley stress"]
)
def test_other_names_of_the_maximum_and_minimum(reading, header):
    found = reading("sn", f"{header},cycles", "300,30,52000")
    assert (found.measure, found.columns["mean"][0]) == ("maximum", 165)


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("A ratio", 0.82),
        ("Stress ratio A", 0.82),
        ("Amplitude ratio", 0.82),
        ("Su", 570),
        ("σu", 570),
    ],
)
def test_an_amplitude_ratio_or_a_tensile_strength_gives_no_mean(reading, title, cell):
    found = reading("sn", f"Stress amplitude,{title},cycles", f"135,{cell},52000")
    assert list(found.columns) == ["stress", "cycles", "runout"]


@pytest.mark.parametrize(("title", "count"), [("n [10^6]", 2e6), ("Cycles (x1000)", 2e3)])
def test_counts_may_be_scaled(reading, title, count):
    assert reading("spectrum", f"amplitude,{title}", "100,2").columns["count"][0] == count
