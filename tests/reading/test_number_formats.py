"""A workbook's cell is what LibreOffice shows, in xlsx, xls and ods."""

import csv
import re
import shutil
import subprocess
from datetime import datetime
from itertools import product

import pytest
import xlsxwriter
from reading_support import lists, offered, refusal

from fatlib.suite._reading import Options, read
from fatlib.suite._reading.cells.types import text
from fatlib.suite._reading.decode import workbook

NUMBERS = [0, 1, 29.5, -80, 52_000, 7_340_000, 1e7]
FORMATS = [
    *("General", "0.00", "#,##0", "0.00E+00", "##0.0E+0", "0%", '0.0"%"', "0.0\\ \\k\\s\\i"),
    *('0.0" ksi"', 'General" kN"', '0" RO"', '">"#,##0', '0" ×10³"', '"N = "0', '0" days"'),
    *("#,##0,", '#,##0,"k"', '0.00,," Mio"', "0.0,,", '0" a;b"', "[Blue]0.0", "[$€-407] 0.0"),
    *("0.0;(0.0)", '0.0;-0.0;"-"', '0" up";0" down";0" level"', '0.0" ksi";-0.0" ksi";0" ksi";@'),
    *('[>=7000000]">"#,##0;#,##0', '[>=1000000]0.00,," million";[>=1000]0.0,"k";0.0'),
    *('[=1]"yes";[=0]"no";0.0', '[<100]0.0" small";0', '[>=10000000]"run-out";0.0'),
    "_(* #,##0_);_(* \\(#,##0\\);_(* \\-??_);_(@_)",
    '_(* #,##0.0_);_(* (#,##0.0);_(* "-"??_);_(@_)',
]
MOMENTS = ["yyyy-mm-dd", "yyyy-mm", "hh:mm:ss", "yyyy-mm-dd hh:mm:ss"]
_NUMBER = re.compile(r"\d[\d,]*(\.\d+)?([Ee][-+]\d+)?")


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    """A folder with one workbook in three formats, and as the text that LibreOffice shows."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not on the PATH")
    folder = tmp_path_factory.mktemp("formats")
    cases = [
        *product(FORMATS, NUMBERS),
        *product(MOMENTS[:2], [45352.0]),
        *zip(MOMENTS[2:], [0.75, 45352.5], strict=True),
    ]
    with xlsxwriter.Workbook(folder / "t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.set_column(0, 0, 40)
        for row, (code, number) in enumerate(cases):
            sheet.write(row, 0, number, book.add_format({"num_format": code}))
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for target in (
        "xls",
        "ods",
        "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,true",
    ):
        command = ["soffice", profile, "--headless", "--convert-to", target, "t.xlsx"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    with (folder / "t.csv").open(encoding="utf-8", newline="") as file:
        return folder, cases, [row[0] for row in csv.reader(file)]


def taken_apart(shown):
    """The size of the number, half a unit of its last digit, and the text around it."""
    around = re.sub(r"[\s()-]", "", _NUMBER.sub("|", shown, count=1))
    if not (found := _NUMBER.search(shown)):
        return 0.0, 0.0, around or "|"  # a dash stands for zero
    step = 10.0 ** (int((found[2] or "E0")[1:]) - len((found[1] or ".")[1:]))
    return float(found[0].replace(",", "")), step / 2, around


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_cell_is_what_libreoffice_shows(converted, suffix):
    folder, cases, expected = converted
    with (folder / f"t.{suffix}").open("rb") as file:
        [sheet] = workbook.read(file, 10**5).sheets.values()
    for (code, number), (_, [cell]), shown in zip(cases, sheet.rows, expected, strict=True):
        if code in MOMENTS:
            assert cell == shown
            continue
        size, rounding, around = taken_apart(shown)
        ours = taken_apart(text(cell))
        assert ours[2] == around, (code, number, shown)
        assert ours[0] == pytest.approx(size, abs=rounding * 1.001), (code, number, shown)
        assert getattr(cell, "number", cell) * number >= 0  # the sign is kept


def formatted(path, header, codes, rows, **settings):
    with xlsxwriter.Workbook(path, settings) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, header)
        for (r, row), (c, code) in product(enumerate(rows, 1), enumerate(codes)):
            sheet.write(r, c, row[c], book.add_format({"num_format": code}))
    return read("sn", path, Options())


TESTS = [(200.125, 52_125), (170, 240_000), (120, 10_000_000)]


@pytest.mark.parametrize(
    ("header", "code", "is_runout"),
    [
        ("N", '[>=10000000]0" RO";0', True),
        ("N", '[>=10000000]"run-out";0', True),
        ("N", '0.0,," million"', False),
        ("N", '#,##0" Zyklen"', False),
        ("N [10³]", "#,##0,", False),
        ("N", "#\\ ###\\ ##0", False),
    ],
)
def test_lives_keep_all_their_digits(tmp_path, header, code, is_runout):
    found = lists(formatted(tmp_path / "t", ["S", header], ['0" N/mm²"', code], TESTS))
    assert list(zip(found["stress"], found["cycles"], strict=True)) == TESTS
    assert found["runout"] == [False, False, is_runout]


@pytest.mark.parametrize("code", ["#,##0,", '0" blocks"', '0"-"000', "[Huge]0"])
def test_a_format_that_is_not_understood_is_asked_about(tmp_path, code):
    message = refusal(formatted, tmp_path / "t", ["S", "N"], ["0", code], TESTS)
    assert lists(offered(message)[0])["cycles"] == [life for _, life in TESTS]


@pytest.mark.parametrize("is_1904", [False, True])
def test_dates_in_both_systems(tmp_path, is_1904):
    rows = [(*test, datetime(2024, 3, day)) for day, test in enumerate(TESTS, 1)]
    codes = ["0", "0", "d-mmm-yy"]
    found = formatted(tmp_path / "t", ["S", "N", "group"], codes, rows, date_1904=is_1904)
    assert lists(found)["group"] == ["2024-03-01", "2024-03-02", "2024-03-03"]


def test_a_zero_that_is_shown_as_a_dash_still_tells_an_outcome(tmp_path):
    rows = [(*test, int(test[1] == 10**7)) for test in TESTS]
    found = formatted(tmp_path / "t", ["S", "N", "runout"], ["0", "0", "0;(0);\\-??"], rows)
    assert lists(found)["runout"] == [False, False, True]


def test_cells_that_show_the_same_word_keep_their_own_numbers(tmp_path):
    rows = [*TESTS, (110, 20_000_000)]
    found = formatted(tmp_path / "t", ["S", "N"], ["0", '[>=10000000]"run-out";0'], rows)
    assert lists(found)["cycles"] == [life for _, life in rows]
