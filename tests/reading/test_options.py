"""No dead end: options alone read a table, whatever stands around it, and each is obeyed."""

import random

import pytest
import xlsxwriter
from reading_support import lists, offered, read_text, refusal

from fatlib.suite._reading import Options, read
from fatlib.suite._reading.decode import text as text_files

KSI = 6.894757293168361
CLUTTER = [
    *("stress", "N", "cycles", "Time", "runout", "RO", "failed", "group", "Mean", "Total", "R"),
    *("MPa", "ksi", "[10^3]", "log N", "strain", "Smin", "count", "max", "280 MPa", "n/a", "#"),
    *("0", "1", "2", "17", "-4.5", "1e7", ">1e7", "0.001", "123456", "12:30:01", "2024-03-01"),
    *('1/2"', '"open', "a|b", "x;y", "p,q", "*", "-----", "Rig 4 at 30 Hz", "应力", "", "", ""),
]
# Names that mislead, or say nothing. The options must overrule them all.
NAMES = [
    "a",
    "Cycles",
    "Stress [kN]",
    "strain",
    "N [10^6]",
    "log N",
    "Temp",
    "Sm",
    "No.",
    "x (bar)",
]


def columns_of(rng, kind, count):
    """By role: the cells, the --unit, and the values that must come of them."""
    stresses = [rng.randint(200, 900) / 10 for _ in range(count)]
    lives = [rng.randint(10, 9999) for _ in range(count)]
    stress = rng.choice(
        [(stresses, "MPa", stresses), (stresses, "ksi", [s * KSI for s in stresses])]
    )
    logs = [rng.randint(300, 700) / 100 for _ in range(count)]
    cycles = rng.choice(
        [
            (lives, "cycles", lives),
            (lives, "1e3", [n * 1000 for n in lives]),
            (logs, "log10", [10**n for n in logs]),
        ]
    )
    flags = [rng.randint(0, 1) for _ in range(count)]
    runout = flags, "", flags
    return {
        "sn": {"stress": stress, "cycles": cycles, "runout": runout},
        "lives": {"cycles": cycles, "runout": runout},
        "staircase": {"stress": stress, "failed": runout},
        "history": {"stress": stress},
        "spectrum": {"stress": stress, "count": (lives, "1", lives)},
    }[kind]


def buried(rng, kind):
    """The rows of a file, the options that mark out its table, and that table."""
    count = rng.randint(1, 12)
    columns = columns_of(rng, kind, count)
    roles = rng.sample(list(columns), len(columns))
    has_header = rng.random() < 0.7
    table = [[columns[role][0][i] for role in roles] for i in range(count)]
    table = [rng.sample(NAMES, len(roles)), *table] if has_header else table

    def clutter(width):
        return [rng.choice(CLUTTER) for _ in range(width)]

    def lines(most):
        return [clutter(rng.randint(0, 7)) for _ in range(rng.randint(0, most))]

    left, right = rng.choice([0, 0, 1, 3]), rng.choice([0, 2, 4])
    margin = [""] if left else []
    rows = [[*clutter(left), *margin, *row, "", *clutter(rng.randint(0, right))] for row in table]
    above, between = lines(rng.choice([3, 30])), lines(2) if has_header else []
    first = len(above) + len(between) + has_header + 1
    options = {
        "header": len(above) + 1 if has_header else "none",
        "rows": (first, first + count - 1),
        "columns": {role: f"#{left + len(margin) + i + 1}" for i, role in enumerate(roles)},
        "unit": {role: unit for role, (_, unit, _) in columns.items() if unit},
    }
    file = [*above, *rows[:has_header], *between, *rows[has_header:], *lines(8)]
    return file, options, {role: values for role, (_, _, values) in columns.items()}


def save(rng, rows, table_rows, path):
    """Returns the options that the form of the file needs."""
    if rng.random() < 0.2:
        with xlsxwriter.Workbook(path) as book:
            book.add_worksheet("Other").write_row(0, 0, ["S", "N"])
            sheet = book.add_worksheet("Tests")
            for i, row in enumerate(rows):
                sheet.write_row(i, 0, row)
        return {"sheet": "Tests"}
    name, sign = rng.choice([("tab", "\t"), (";", ";"), (",", ","), ("|", "|"), ("&", "&")])
    mark = rng.choice(".,") if sign != "," else "."

    def cell(value, is_in_table):
        text = str(value).replace(".", mark) if isinstance(value, float) else str(value)
        needs_quotes = is_in_table and (sign in text or '"' in text)
        return '"' + text.replace('"', '""') + '"' if needs_quotes else text

    lines = [sign.join(cell(c, n in table_rows) for c in row) for n, row in enumerate(rows, 1)]
    path.write_text(rng.choice(["\n", "\r\n"]).join(lines), encoding="utf-8", newline="")
    return {"separator": name, "decimal": "point" if mark == "." else "comma"}


@pytest.mark.parametrize("kind", ["sn", "lives", "staircase", "history", "spectrum"])
def test_options_alone_read_a_table_that_is_buried_in_clutter(tmp_path, kind):
    for seed in range(200):
        rng = random.Random(f"{kind}{seed}")
        rows, options, expected = buried(rng, kind)
        table_rows = {options["header"], *range(options["rows"][0], options["rows"][1] + 1)}
        options |= save(rng, rows, table_rows, tmp_path / "t")
        found = lists(read(kind, tmp_path / "t", Options(**options)))
        assert set(found) == set(expected), seed
        for role, values in expected.items():
            assert found[role] == pytest.approx(list(map(type(found[role][0]), values))), seed


def test_a_table_between_spaces_is_read_by_options_whatever_lies_above_and_below(tmp_path):
    for seed in range(100):
        rng = random.Random(seed)
        above, below = ([" ".join(rng.sample(CLUTTER, 4)) for _ in range(n)] for n in (5, 3))
        tests = [(rng.randint(100, 999), rng.randint(100, 999)) for _ in range(4)]
        gap = rng.choice([" ", "   ", "\t"])
        lines = [*above, *(f"P{gap}{s}{gap}{n}" for s, n in tests), *below]
        options = {"separator": "space", "header": "none", "rows": "6:9"}
        found = read_text(tmp_path, "\n".join(lines), columns="stress=2,cycles=3", **options)
        assert list(zip(*list(lists(found).values())[:2], strict=True)) == tests, seed


TABLE = "Rig 4\nS,N\nksi,10^3\n40,46\n40,58\nTotal,9\n30,530\n30,720\n"


@pytest.mark.parametrize(
    ("options", "stress", "cycles"),
    [
        ({}, 40 * KSI, [46e3, 58e3, 53e4, 72e4]),
        ({"rows": "7:"}, 30 * KSI, [53e4, 72e4]),  # it still finds its header
        ({"rows": "4,7:8"}, 40 * KSI, [46e3, 53e4, 72e4]),
        ({"header": "2:3"}, 40 * KSI, [46e3, 58e3, 53e4, 72e4]),
        ({"header": 2, "rows": (4, 5)}, 40, [46, 58]),
        ({"unit": "stress=GPa,cycles=cycles"}, 40_000, [46, 58, 530, 720]),
        ({"unit": {"S": "MPa", 2: "1e6"}}, 40, [46e6, 58e6, 53e7, 72e7]),
    ],
)
def test_one_option_at_a_time(tmp_path, options, stress, cycles):
    found = lists(read_text(tmp_path, TABLE, **options))
    assert (found["stress"][0], found["cycles"]) == (pytest.approx(stress), cycles)


def test_a_row_within_rows_is_read_even_if_it_looks_like_a_summary(tmp_path):
    text = "id,S,N\nA,200,5000\nMax,150,70000\nB,100,900000"
    assert len(read_text(tmp_path, text)) == 2
    found = read_text(tmp_path, text, rows="2:4")
    assert len(found) == 3
    assert "look like a summary" in found.warnings[0]


def test_the_unit_of_the_stress_holds_for_its_minimum(tmp_path):
    found = read_text(tmp_path, "Smax [MPa],Smin [MPa],N\n30,10,5000", unit="stress=ksi")
    assert found.columns["mean"][0] == pytest.approx(20 * KSI)


def test_a_load_may_be_in_a_unit_of_its_own(tmp_path):
    found = read_text(tmp_path, "S,N\n30 tsi,5000\n20 tsi,9000", unit="stress=tsi", header=1)
    assert (lists(found)["stress"], found.unit) == ([30, 20], "tsi")


def test_a_spectrum_is_told_its_maximum(tmp_path):
    found = read_text(
        tmp_path, "a,b,c\n10,300,100", "spectrum", columns="maximum=2,minimum=3,count=1"
    )
    assert (lists(found), found.measure) == (
        {"stress": [200], "mean": [200], "count": [10]},
        "range",
    )


@pytest.mark.parametrize("rows", ["7000:7009", "2:3,6999:7002,11000:11003"])
def test_rows_far_down_in_a_long_history(tmp_path, monkeypatch, rows):
    monkeypatch.setattr(text_files, "_BLOCK", 3000)
    text = "stress\n" + "".join(f"{row**2 % 977}\n" for row in range(2, 12_000))
    ranges = [list(map(int, part.split(":"))) for part in rows.split(",")]
    expected = [row**2 % 977 for first, last in ranges for row in range(first, last + 1)]
    assert lists(read_text(tmp_path, text, "history", rows=rows))["stress"] == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rows": "5:2"}, "--rows takes the numbers of rows"),
        ({"rows": "40:"}, "no data in the rows 40:"),
        ({"header": "2:"}, "--header takes the numbers of rows"),
        ({"separator": "dots"}, "one character, not 'dots'"),
        ({"unit": "ksi"}, "ROLE=UNIT"),
        ({"unit": "cycles=hours"}, "does not know 'hours'"),
        ({"unit": "mean=ksi"}, "no column is read as that"),
        ({"unit": "Weight=kg"}, "no column 'Weight'"),
    ],
)
def test_a_wrong_option_is_explained(tmp_path, options, message):
    assert message in refusal(read_text, tmp_path, TABLE, **options)


def test_a_refusal_shows_the_rows_with_their_numbers_and_offers_to_leave_one_out(tmp_path):
    text = "Rig 4\n\nid;应力;N\nA;300;5000\nB;280;lost\x1b\nC;250;70000\nD;200;900000\nMean;250;1"
    message = refusal(read_text, tmp_path, text)
    assert message.splitlines()[1:5] == [
        "  | row | 1  | 2    | 3     |",
        "  | 3   | id | 应力 | N     |",
        "  | 4   | A  | 300  | 5000  |",
        "  | 5   | B  | 280  | lost  |",
    ]
    [found] = offered(message)
    assert lists(found)["stress"] == [300, 250, 200]


def test_the_first_of_the_given_rows_is_never_taken_for_the_header(tmp_path):
    text = "Date 2021-03-04\n2799109 298.9 Note: ground bar\n2733653 178.7\n498051 237.4"
    found = read_text(tmp_path, text, rows="2:4", columns="cycles=1,stress=2", separator="space")
    assert lists(found)["stress"] == [298.9, 178.7, 237.4]


def test_columns_may_name_the_roles_of_any_form_of_a_kind(tmp_path):
    found = read_text(
        tmp_path, "Stress,Cycles\n30,200\n90,150", "kitagawa", columns="sqrt_area=1,limit=2"
    )
    assert lists(found) == {"sqrt_area": [30, 90], "limit": [200, 150]}


def test_a_table_below_a_preamble_in_json(tmp_path):
    text = '{"rig": 4, "unit": "MPa"}\nS,N\n200,5000\n100,900000'
    assert lists(read_text(tmp_path, text, header=2))["stress"] == [200, 100]
