"""Made-up files that stand for faults seen in real ones. Their right values were computed apart."""

import zipfile
from pathlib import Path

import pandas as pd
import pytest
from reading_support import offered, refusal

from fatlib import analyses, lives, rainflow, sn
from fatlib.suite._pages.frame import as_frame
from fatlib.suite._reading import Options, read

FAULTS = Path(__file__).with_name("faults")
LIVES = [52000, 81000, 240000, 410000, 1300000, 2600000, 7340000]
CURVE = {"slope": 5, "limit": 100, "threshold": 0}


def reading(kind, name, **options):
    return read(kind, FAULTS / name, Options(**options))


def slope(found):
    columns = found.columns
    return sn.fit_line(columns["stress"], columns["cycles"], columns["runout"]).line.slope


def counted(found):
    cycles = rainflow.count(found.columns["stress"])
    return cycles.counts.sum(), cycles.ranges.max(), found.unit


@pytest.mark.parametrize("name", ["suffix", "scaled", "power", "sections", "partname"])
def test_the_lives_of_a_workbook(name):
    found = reading("sn", f"{name}.xlsx").columns
    assert found["cycles"].tolist() == LIVES
    assert found["runout"].tolist() == [False] * 6 + [name == "sections"]


def test_a_unit_in_the_number_format():
    assert reading("sn", "suffix.xlsx").columns["stress"][0] == pytest.approx(199.9, abs=0.05)


def test_backslashes_in_the_names_of_a_workbooks_parts(tmp_path):
    with (
        zipfile.ZipFile(FAULTS / "partname.xlsx") as old,
        zipfile.ZipFile(tmp_path / "t", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name.replace("/", "\\"), old.read(name))
    assert read("sn", tmp_path / "t", Options()).columns["cycles"].tolist() == LIVES


def test_dates_name_groups():
    found = reading("sn", "dates.xlsx")
    assert pd.Series(found.columns["group"]).value_counts().to_dict() == {
        "2024-03-01": 6,
        "2024-09-01": 6,
    }
    assert analyses.sn(as_frame(found)).results["model"] is None  # they are answered apart


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("peak-valley.csv", {}, (11.5, 456, "N")),
        ("comment-header.txt", {"columns": "stress=2"}, (5.5, 90, "MPa")),
        ("tabs-as-spaces.dat", {}, (7.5, 9, "kN")),
        ("pressure-unit.csv", {}, (6.5, 315, "psig")),
        ("channels.csv", {}, (4.5, pytest.approx(67.6), "kN")),
        ("plain-names.csv", {}, (5.5, 270, "MPa")),
    ],
)
def test_a_history(name, options, expected):
    assert counted(reading("history", name, **options)) == expected


def test_times():
    clock = reading("history", "clock.xlsx").columns
    assert clock["time"].tolist() == list(range(8))
    found = analyses.history(as_frame(reading("history", "time-unread.csv")), **CURVE)
    # 272 hours at 5.5 s a repeat. Written out many times, its 12 samples take 6 s a repeat.
    assert found.results["life_hours"] == pytest.approx(272 * 6 / 5.5, rel=0.005)


@pytest.mark.parametrize(
    ("name", "cycles", "damage"),
    [("index-as-count.csv", 12, 2.96e-4), ("matrix.txt", 51940, 2.04e-4)],
)
def test_a_spectrum(name, cycles, damage):
    found = reading("spectrum", name)
    assert found.columns["count"].sum() == cycles
    results = analyses.spectrum(as_frame(found), **CURVE).results
    assert results["damage"] == pytest.approx(damage, rel=0.005)


@pytest.mark.parametrize(
    ("name", "tests", "runouts", "expected"),
    [("wording.csv", 10, 1, 14.04), ("unnamed-column.xlsx", 10, 0, 10.41)],
)
def test_a_line(name, tests, runouts, expected):
    found = reading("sn", name)
    assert (len(found), found.columns["runout"].sum()) == (tests, runouts)
    assert slope(found) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(("name", "runouts"), [("names.csv", 2), ("titles.csv", 0)])
def test_no_question_is_needed(name, runouts):
    found = reading("sn", name)
    assert (len(found), found.columns["runout"].sum()) == (10, runouts)


def test_tests_without_a_defect_size_are_left_out():
    found = reading("kitagawa", "defect-blanks.csv")
    assert found.columns["sqrt_area"].tolist() == [310, 640, 220, 350, 190, 700, 280, 330]
    assert "left out: 4, in rows 3, 6, 9, 13" in found.warnings[0]


def test_titles_that_hold_numbers():
    found = reading("lives", "prose.dat").columns
    assert len(found["cycles"]) == 10
    law = lives.fit("weibull", found["cycles"], found["runout"]).law
    assert law.shape == pytest.approx(3.093, abs=5e-4)


def test_the_run_out_limit_in_the_row_of_units():
    found = reading("staircase", "limitinunits.csv")
    results = analyses.staircase(as_frame(found)).results
    assert (len(found), results["mean"]) == (10, 310.0)
    assert results["sd"] == pytest.approx(13.9, abs=0.05)


def test_logarithms_under_a_plain_header():
    message = refusal(reading, "sn", "log-lives.csv")
    assert "--unit cycles=log10" in message
    assert slope(offered(message)[0]) == pytest.approx(10.41, abs=0.005)


def test_a_second_table_below_the_first():
    first, second = offered(refusal(reading, "history", "twoblocks.dat"))
    assert counted(first) == (4, 22, "kN")
    assert second.columns["stress"].tolist() == [14, -8]


def test_only_loads_are_offered():
    found = offered(refusal(reading, "history", "poor-offers.out"))
    assert [(each.columns["stress"][0], each.unit) for each in found] == [
        (410, "kN·m"),
        (3300, "kN·m"),
    ]


def test_a_strain_is_asked_about():
    elastic, kept = offered(refusal(reading, "history", "strain.csv"))
    assert (elastic.columns["stress"][1], elastic.unit) == (pytest.approx(83.79), "MPa")
    assert (kept.columns["stress"][1], kept.unit) == (0.001197, "mm/mm")


@pytest.mark.parametrize(
    ("name", "cause"),
    [("placeholder.xlsx", "never calculated"), ("slow.ods", "more rows than the limit")],
)
def test_a_refusal(name, cause):
    assert cause in refusal(reading, "sn", name)
