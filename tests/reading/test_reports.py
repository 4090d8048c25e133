"""Tables as a test report lays them out: with summaries, subheadings, dashes and remarks."""

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

from fatlib import InputError
from fatlib.suite._reading import Options, read

LIVES = [46000, 58000, 530000, 720000]
ROWS = ["A1,280,46000", "A2,280,58000", "A3,210,530000", "A4,210,720000"]
HEAD = "Specimen,Stress,Cycles"


@pytest.fixture
def reading(tmp_path):
    def of(*lines, kind="sn", **options):
        (tmp_path / "t.csv").write_text("\n".join(lines), encoding="utf-8")
        return read(kind, tmp_path / "t.csv", Options(**options))

    return of


@pytest.mark.parametrize(
    "rows",
    [
        [*ROWS[:2], "Average,280,52000", *ROWS[2:], "Average,210,625000"],
        [*ROWS, "", "Mean,245,338500", "B10 life,245,41000"],
    ],
)
def test_a_summary_is_no_test_wherever_it_stands(reading, rows):
    found = reading(HEAD, *rows)
    assert list(found.columns["cycles"]) == LIVES
    assert "left out" in found.warnings[0]


@pytest.mark.parametrize(
    "lines",
    [
        [HEAD, "Failures,,", *ROWS[:3], "Run-outs,,", ROWS[3]],
        ["Failures,,Runouts,", "X,Y,X,Y", "46000,280,720000,210", "58000,280,,", "530000,210,,"],
        [f"{HEAD},Cycles at run-out", *ROWS[:3], "A4,210,,720000"],
    ],
)
def test_the_place_of_a_life_may_tell_its_outcome(reading, lines):
    found = reading(*lines).columns
    assert (list(found["cycles"]), list(found["runout"])) == (LIVES, [0, 0, 0, 1])
    assert "group" not in found


def test_other_subheadings_name_groups(reading):
    found = reading(HEAD, "Polished,,", *ROWS[:2], "As built,,", *ROWS[2:])
    assert list(found.columns["group"]) == ["Polished"] * 2 + ["As built"] * 2


def test_units_find_their_columns_where_spaces_hide_the_blanks(reading):
    found = reading(
        "Specimen  Stress  Life", "   ksi  kcycles", "A  40  46", "B  30  530", "C  29  720"
    )
    assert list(found.columns["cycles"]) == [46000, 530000, 720000]
    assert found.columns["stress"][0] == pytest.approx(275.79, abs=0.01)


def test_a_dash_is_none_where_none_is_possible(reading):
    found = reading("σa,τa,Nf", "200,–,81000", "–,120,95000", "140,70,150000", kind="multiaxial")
    assert list(found.columns["sigma_a"]) == [200, 0, 140]
    with pytest.raises(InputError, match="row 3"):
        reading(HEAD, ROWS[0], "A2,–,58000", *ROWS[2:])


@pytest.mark.parametrize("header", ["Stress amplitude,Mean stress", "Stress range,Cycles"])
def test_counted_cycles_are_no_history(reading, header):
    with pytest.raises(InputError, match="list of cycles"):
        reading(header, "200,10", "160,100", "180,20", kind="history")


def test_a_frequency_beside_lives_is_asked_about(reading):
    lines = "Cycles,Frequency", "100000,2", "150000,5", "220000,3"
    with pytest.raises(InputError, match="count=Frequency"):
        reading(*lines, kind="lives")
    assert len(reading(*lines, kind="lives", columns="count=Frequency")) == 10


def test_a_test_that_is_called_invalid_brings_a_warning(reading):
    found = reading(f"{HEAD},Remark", f"{ROWS[0]},broke in the grip: invalid", *ROWS[1:])
    assert any("called invalid" in warning for warning in found.warnings)


def test_struck_rows_and_comments_bring_warnings(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Stress", "Cycles"], *zip([280, 280, 210, 210], LIVES, strict=True)]:
        book.active.append(row)
    book.active["B3"].font = Font(strike=True)
    book.active["B5"].comment = Comment("did not break", "")
    book.save(tmp_path / "t.xlsx")
    struck, commented = read("sn", tmp_path / "t.xlsx", Options()).warnings
    assert "struck through were read like the others: 3." in struck
    assert "comment on a cell were read like the others: 5." in commented


@pytest.mark.parametrize(
    ("header", "cell", "column", "value"),
    [
        ("Stress [ksi],Cycles,Mean stress", "10", "mean", 68.948),
        ("Stress [ksi],Cycles,Sm [MPa]", "10", "mean", 10),
        ("Max stress,Cycles,Min stress", "20", "mean", 150),
        ("Stress,Cycles,R", "0.1", "ratio", 0.1),
        ("Stress,Cycles,Stress ratio", "10", "ratio", 10),
        ("Stress,Cycles,R", "2.5", None, None),  # a radius, perhaps
        ("Stress,Cycles,Mean", "52000", None, None),  # of the lives
        ("Stress,Cycles,Mean stress", "about 5", None, None),
    ],
)
def test_a_mean_stress_is_read_only_where_it_can_be_nothing_else(
    reading, header, cell, column, value
):
    found = reading(header, *(f"{row[3:]},{cell}" for row in ROWS)).columns
    assert list(found)[3:] == [column] * bool(column)
    assert not column or found[column][0] == pytest.approx(value, abs=1e-3)


@pytest.mark.parametrize(
    ("kind", "header", "options", "first"),
    [
        ("size", "Area [cm²],Stress,Cycles", "", {"area": 300, "stress": 280}),
        ("size", "Volume (mm3),Stress,Cycles", "", {"volume": 3}),
        ("size", "Q,Stress,Cycles", "volume=Q", {"volume": 3}),
        ("kitagawa", "√area [mm],Stress,Cycles", "", {"sqrt_area": 3000, "cycles": 46000}),
        ("kitagawa", "Defect diameter,Fatigue limit,Cycles", "", {"diameter": 3, "limit": 280}),
        ("spectrum", "mean,range,count", "", {"stress": 280, "mean": 3, "count": 46000}),
        ("spectrum", "Min stress,Max stress,Cycles", "", {"stress": 277, "mean": 141.5}),
    ],
)
def test_a_kind_may_have_other_columns(reading, kind, header, options, first):
    found = reading(
        header, "3,280,46000", "8,210,530000", "8,250,90000", kind=kind, columns=options
    )
    assert {name: found.columns[name][0] for name in first} == pytest.approx(first)


def test_a_spectrum_is_told_its_measure_and_may_be_as_long_as_a_historys_cycles(reading):
    lines = ["Level,Count", *["200,0.5", "100,1"] * 60_000]
    found = reading(*lines, kind="spectrum", columns="range=Level")
    assert (found.measure, found.columns["count"].sum()) == ("range", 90_000)


def test_polish_capitals_that_are_valid_utf8_by_chance(tmp_path):
    (file := tmp_path / "t.csv").write_bytes(
        "NAPRĘŻENIE [MPa];N\n200;1e5\n150;1e6\n".encode("cp1250")
    )
    assert read("sn", file, Options()).columns["stress"].tolist() == [200, 150]
