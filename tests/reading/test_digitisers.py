"""The exports of WebPlotDigitizer and Engauge, in the layouts that those programs write."""

import io
import json
import tarfile
import tomllib
from itertools import zip_longest

import numpy as np
import pandas as pd
import pytest
from reading_support import lists, read_text, refusal
from support import ROOT, read

from fatlib.suite._ledger.requests import named_requests
from fatlib.suite._pages.supplied import read_supplied
from fatlib.suite._pages.to_read import figures_to_read
from fatlib.suite._reading import Options

SETS = {
    "3 mm": [(4.2e6, 465.5), (3.3e7, 404.5), (2.7e8, 350.5)],
    "3 mm run-outs": [(9.9e9, 279.5)],
    "30 mm": [(1.1e6, 374.5), (3.4e7, 324.5), (8.4e8, 285.5)],
}
EXPECTED = {
    "size": [3.0] * 4 + [30.0] * 3,
    "stress": [y for points in SETS.values() for _, y in points],
    "cycles": [x for points in SETS.values() for x, _ in points],
    "runout": [False] * 3 + [True] + [False] * 3,
}
REQUESTS = {
    name: request
    for path in ROOT.glob("data/*/paper.toml")
    for name, request in named_requests(tomllib.loads(read(path))).items()
}


def all_sets(sets, twice=False):
    columns = [[f"{x},{y}" for x, y in points] for points in sets.values()]
    names = [f"{name},{name if twice else ''}" for name in sets]
    return "\n".join(
        map(",".join, [names, ["X,Y"] * len(sets), *zip_longest(*columns, fillvalue=",")])
    )


def marks(is_log=True):
    ends = [("1e5", "200"), ("1e11", "200"), ("1e5", "200"), ("1e11", "600")]
    return {"isLogX": is_log, "isLogY": True}, [{"dx": x, "dy": y} for x, y in ends]


def series(sets):
    return [{"name": n, "axesName": "XY", "data": [{"value": p} for p in sets[n]]} for n in sets]


def version_3(sets):
    flags, points = marks()
    content = {"axesType": "XYAxes", "axesParameters": flags, "calibration": points}
    return json.dumps({"wpd": content | {"version": [3, 8], "dataSeries": series(sets)}})


def version_4(sets, is_log=True):
    flags, points = marks(is_log)
    axes = {"name": "XY", "type": "XYAxes", "calibrationPoints": points} | flags
    return json.dumps({"version": [4, 2], "axesColl": [axes], "datasetColl": series(sets)})


def archive(sets):
    content, file = version_4(sets).encode(), io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as tar:
        member = tarfile.TarInfo("project/wpd.json")
        member.size = len(content)
        tar.addfile(member, io.BytesIO(content))
    return file.getvalue()


def blocks(sets, start="x", sign=","):
    return "\n\n".join(
        "\n".join([f"{start}{sign}{name}", *(f"{x:g}{sign}{y}" for x, y in points)])
        for name, points in sets.items()
    )


def one_block(sets):
    lines = [",".join(["x", *sets])]
    for i, points in enumerate(sets.values()):
        lines += [f"{x:g}{',' * (i + 1)}{y}{',' * (len(sets) - i - 1)}" for x, y in points]
    return "\n".join(lines)


LAYOUTS = {
    "all sets": all_sets,
    "each name twice": lambda sets: all_sets(sets, twice=True),
    "project 3": version_3,
    "project 4": version_4,
    "tar": archive,
    "blocks": blocks,
    "gnuplot": lambda sets: blocks(sets, "# x", ", "),
    "tabs": lambda sets: blocks(sets, sign="\t"),
    "semicolons and decimal commas": lambda sets: blocks(sets, sign=";").replace(".", ","),
    "one block": one_block,
}


def supply(folder, name, content, file="export.csv", **options):
    (path := folder / file).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_supplied(REQUESTS[name], path, Options(**options), "fatlib read size FILE")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_tests(tmp_path, layout):
    content = LAYOUTS[layout](SETS)
    assert lists(read_text(tmp_path, content, "size")) == EXPECTED
    found = supply(tmp_path, "tests", content)
    assert (lists(found), found.measure) == (EXPECTED, "range")
    assert found.figures == ["Fig. 1(b)"] * 4 + ["Fig. 2(b)"] * 3
    as_sn = lists(read_text(tmp_path, content))
    assert (as_sn["group"], as_sn["runout"]) == (["3 mm"] * 4 + ["30 mm"] * 3, EXPECTED["runout"])


@pytest.mark.parametrize("line", ["{}, {}", "{}; {}", "{}\t{}"])
@pytest.mark.parametrize(
    ("file", "size", "is_runout"),
    [
        ("3mm.csv", 3, False),
        ("fig2b.csv", 30, False),
        ("Fig_1_runouts.csv", 3, True),
        ("d12 (RO).csv", 12, True),
        ("Ø 24 mm, did not fail.csv", 24, True),
        ("6082-T6 30 mm failures.csv", 30, False),
    ],
)
def test_the_files_name_serves_for_a_single_set(tmp_path, line, file, size, is_runout):
    text = "\n".join(line.format(*point) for point in SETS["3 mm"])
    found = lists(supply(tmp_path, "tests", text.replace(".", ",") if ";" in line else text, file))
    assert (found["size"], found["runout"]) == ([size] * 3, [is_runout] * 3)
    assert found["stress"] == EXPECTED["stress"][:3]


@pytest.mark.parametrize(
    ("file", "name", "expected"),
    [
        ("fig07.csv", "Default Dataset", "C1"),
        ("fig7.csv", "bending with torsion", "C1"),
        ("fig7.csv", "bending", "bending"),
        ("fig7.csv", "λ = 0.5", "C1"),
        ("Figure 10.csv", "C2", "C2 a = 0.5"),
        ("f10.csv", "C2", "C2 a = 0.5"),
        ("fig10.csv", "bending", "bending variable"),
        ("lives.csv", "Fig. 13", "C3 a = 1"),
        ("lives.csv", "C3_a05", "C3 a = 0.5"),
        ("lives.csv", "C2 a=1.0", "C2 a = 1"),
        ("C3.csv", "torsion", "C3"),
    ],
)
def test_a_name_gives_the_criterion(tmp_path, file, name, expected):
    found = supply(tmp_path, "lives", all_sets({name: [(1e5, 2e5), (1e6, 7e5)]}), file)
    assert set(found.columns["group"]) == {expected}


@pytest.mark.parametrize("name", ["C2 variable", "C2 a = 0.75", "Fig. 8 C1", "C1 and C2", "blue"])
def test_a_name_that_leaves_the_criterion_open_is_refused(tmp_path, name):
    assert repr(name) in refusal(supply, tmp_path, "lives", all_sets({name: [(1e5, 2e5)]}))


@pytest.mark.parametrize("request_name", [n for n, r in REQUESTS.items() if r.figures])
def test_the_names_that_the_report_gives_are_understood(tmp_path, request_name):
    request = REQUESTS[request_name]
    for figure in figures_to_read(vars(request)):
        entries = [entry for entry in request.figures if entry["name"] == figure.name]
        own = {
            name: entries[i * len(entries) // len(figure.sets)]
            for i, name in enumerate(figure.sets)
        }
        sets = {
            name: [
                [np.mean(request.axis[entry[a]]["between"]) * f for a in "xy"] for f in (1, 1.02)
            ]
            for name, entry in own.items()
        }
        found = supply(tmp_path, request_name, all_sets(sets), figure.file)
        assert found.figures == [figure.name] * 2 * len(sets)


def test_the_values_tell_fig_6_from_fig_7(tmp_path):
    area, root = np.array([20.0, 300, 1200]), np.array([1.98, 1.93, 1.9])
    for x, y in [(1 / area, root**2), (np.log(area), np.log(root))]:
        found = supply(tmp_path, "points", all_sets({"D21": list(zip(x, y, strict=True))})).columns
        assert (found["area"], found["constant"]) == (pytest.approx(area), pytest.approx(root**100))
    plain = all_sets({"D21": list(zip(area, root**100, strict=True))})
    assert "one axis should show" in refusal(supply, tmp_path, "points", plain)
    found = supply(tmp_path, "points", plain, columns="area=X,constant=Y").columns
    assert found["constant"] == pytest.approx(root**100)


def changed(x=lambda x: x, y=lambda y: y):
    return {name: [(x(a), y(b)) for a, b in points] for name, points in SETS.items()}


def test_the_values_tell_which_way_round_the_axes_are(tmp_path):
    turned = all_sets({name: [point[::-1] for point in points] for name, points in SETS.items()})
    assert lists(supply(tmp_path, "tests", turned)) == EXPECTED
    assert lists(read_text(tmp_path, turned, "size")) == EXPECTED


@pytest.mark.parametrize(
    ("sets", "option", "value"),
    [
        (changed(y=lambda y: y / 2), "columns", "amplitude=Y"),
        (changed(np.log10), "unit", "cycles=log10"),
    ],
)
def test_values_that_are_not_the_figures_bring_a_question(tmp_path, sets, option, value):
    message = refusal(supply, tmp_path, "tests", all_sets(sets))
    first = next(line for line in message.splitlines() if line.startswith("    fatlib"))
    assert f"--{option}" in first
    assert value in first
    found = lists(supply(tmp_path, "tests", all_sets(sets), **{option: value}))
    assert found == {name: pytest.approx(values) for name, values in EXPECTED.items()}


def test_with_no_paper_the_logarithms_of_lives_are_not_taken_for_lives(tmp_path):
    content = all_sets(changed(np.log10))
    assert "--columns" in refusal(read_text, tmp_path, content)
    found = lists(read_text(tmp_path, content, unit="cycles=log10"))
    assert found["cycles"] == pytest.approx(EXPECTED["cycles"])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("x,3 mm,30 mm\n1e6,470,380\n1e7,420,340\n1e8,370,300\n1e9,330,270", "Raw Xs and Ys"),
        (blocks({"3 mm": [(1e6 * 1.2**i, 470 * 0.99**i) for i in range(40)]}), "traced"),
        (version_4(SETS, is_log=False), "mark that axis as logarithmic"),
        (version_4(SETS)[:-40], "damaged"),
        (version_4({}), "no points"),
        (
            all_sets({"3 mm, hourglass": SETS["3 mm"], "30 mm": SETS["30 mm"]}, True),
            "holds a comma",
        ),
        (all_sets(SETS | {"run-outs": [(1e10, 250)]}), "run-outs"),
        (all_sets({"blue": SETS["3 mm"], "red": SETS["30 mm"]}), "'blue'"),
    ],
    ids=lambda value: value[:24],
)
def test_a_slip_in_digitising_is_refused_with_its_remedy(tmp_path, content, cause):
    assert cause in refusal(supply, tmp_path, "tests", content)
    assert cause in refusal(read_text, tmp_path, content, "size")


def test_a_drawn_curve_is_left_out_with_a_warning(tmp_path):
    found = supply(tmp_path, "tests", all_sets(SETS | {"3 mm median": SETS["3 mm"]}))
    assert lists(found) == EXPECTED
    assert "'3 mm median'" in found.warnings[0]


def test_a_header_that_starts_with_x_is_no_export(tmp_path):
    found = read_text(tmp_path, "x,stress,cycles\n1,280,46000\n2,250,90000\n3,210,530000")
    assert (found.tool, lists(found)["stress"]) == ("", [280, 250, 210])


def workbook(sheets):
    file = io.BytesIO()
    with pd.ExcelWriter(file) as book:
        for name, table in sheets.items():
            table.to_excel(book, sheet_name=name, index=False)
    return file.getvalue()


def test_one_sheet_a_size(tmp_path):
    tests = pd.DataFrame(EXPECTED).rename(columns={"stress": "stress range [MPa]"})
    sheets = {f"Ø{b:g} mm": own.drop(columns="size") for b, own in tests.groupby("size")}
    content = workbook(sheets | {"Summary": tests.head(4)})
    for found in (supply(tmp_path, "tests", content), read_text(tmp_path, content, "size")):
        assert lists(found) == EXPECTED
        assert "'Summary'" in found.warnings[-1]


def test_one_sheet_or_one_file_a_series(tmp_path):
    steps = pd.DataFrame({"stress amplitude [MPa]": [140, 130, 140], "failed": [1, 0, 1]})
    found = supply(
        tmp_path, "sequences", workbook({"Polished": steps, "Ø400 µm, 22 defects": steps})
    )
    assert lists(found)["group"] == ["polished"] * 3 + ["22 × 400"] * 3
    found = supply(tmp_path, "sequences", steps.to_csv(index=False), "1x400.csv")
    assert lists(found)["group"] == ["1 × 400"] * 3


@pytest.mark.parametrize("header", ["Nexp,Ncal C1,Ncal C2,Ncal C3", "tested life,C1,C2,C3"])
def test_one_column_a_criterion(tmp_path, header):
    found = lists(supply(tmp_path, "lives", f"{header}\n1e5,9e5,2e5,3e5\n2e5,,4e5,5e5"))
    assert found == {
        "tested": [1e5, 1e5, 2e5, 1e5, 2e5],
        "calculated": [9e5, 2e5, 4e5, 3e5, 5e5],
        "group": ["C1", "C2", "C2", "C3", "C3"],
    }


def test_diameter_and_count_in_two_columns(tmp_path):
    text = "diameter [mm],defects,amplitude [MPa],failed\n0,0,170,0\n0.4,22,120,1\n0.1,1,160,1"
    found = supply(tmp_path, "sequences", text)
    assert (lists(found)["group"], found.warnings) == (["polished", "22 × 400", "1 × 100"], [])


LINE = [(1e6 * 3.0**i, 480 * 0.945**i) for i in range(8)]


@pytest.mark.parametrize("name", ["3mm P50", "3 mm, P = 0.1", "3 mm blue"])
def test_a_curve_is_known_by_its_name_or_by_its_lack_of_scatter(tmp_path, name):
    content = all_sets(SETS | {name: LINE})
    for found in (supply(tmp_path, "tests", content), read_text(tmp_path, content, "size")):
        assert lists(found) == EXPECTED
        assert repr(name) in found.warnings[-1]


@pytest.mark.parametrize("name", ["arrows", "3mm ->", "3 mm r.o.", "not broken"])
def test_run_outs_under_a_hurried_name(tmp_path, name):
    content = all_sets({"failures": SETS["3 mm"], name: SETS["3 mm run-outs"]})
    assert lists(supply(tmp_path, "tests", content, "fig1.csv"))["runout"] == EXPECTED["runout"][:4]


def test_a_second_set_with_no_meaning_brings_a_warning(tmp_path):
    content = all_sets({"Default Dataset": SETS["3 mm"], "Dataset 1": SETS["3 mm run-outs"]})
    warnings = " ".join(supply(tmp_path, "tests", content, "fig1.csv").warnings)
    assert "are all taken as failures of 3 mm" in warnings
    assert "--runout-at 9.5e+09" in warnings
    found = supply(tmp_path, "tests", content, "fig1.csv", runout_at=9.5e9)
    assert lists(found)["runout"] == EXPECTED["runout"][:4]


def test_a_set_that_its_files_figure_does_not_show_is_refused(tmp_path):
    message = refusal(supply, tmp_path, "lives", all_sets({"C2": [(1e5, 2e5)]}), "fig9.csv")
    assert "names Fig. 9, which does not show C2" in message


def test_a_logarithmic_axis_that_was_calibrated_as_linear_brings_a_question(tmp_path):
    scattered = [(x * (1.5, 0.7)[i % 2], y) for i, (x, y) in enumerate(LINE)]
    assert len(supply(tmp_path, "tests", all_sets({"3 mm": scattered}))) == len(LINE)
    linear = all_sets({"3 mm": [(1e11 * (np.log10(x) - 5) / 6, y) for x, y in scattered]})
    assert "mark the axis of lives as logarithmic" in refusal(supply, tmp_path, "tests", linear)
    assert "calibrated as a linear one" in " ".join(read_text(tmp_path, linear).warnings)


def test_sheets_that_name_their_own_series_are_read_together(tmp_path):
    first = pd.DataFrame({"Nexp": [1e5, 2e5, 4e5], "Ncal C1": 9e5, "Ncal C2": 3e5})
    second = pd.DataFrame({"Nexp": [3e5] * 3, "Ncal C2 a=0.5": 4e5, "Ncal C2 a=1": 5e5})
    found = supply(tmp_path, "lives", workbook({"constant": first, "variable": second}))
    assert lists(found)["group"] == np.repeat(["C1", "C2", "C2 a = 0.5", "C2 a = 1"], 3).tolist()


def test_a_sheet_of_bending_needs_no_column_of_torsion(tmp_path):
    tests = pd.DataFrame({"Stress amplitude [MPa]": [200, 180], "Cycles": [2e5, 6e5]})
    found = lists(
        supply(tmp_path, "constant_amplitude", workbook({"Bending": tests, "Torsion": tests}))
    )
    assert (found["sigma_a"], found["tau_a"]) == ([200, 180, 0, 0], [0, 0, 200, 180])


def test_guide_lines_are_left_out_and_kinds_of_marker_are_named(tmp_path):
    line, tests = [(1e4, 1e4), (1e7, 1e7)], [(1e5, 2e5), (1e6, 7e5)]
    sets = {"torsion": tests, "λ = 1": tests, "diagonal": line, "scatter band 3": line}
    found = supply(tmp_path, "lives", all_sets(sets), "fig8.csv")
    assert len(found) == 4
    assert "'diagonal', 'scatter band 3'" in found.warnings[0]
    assert "'torsion', 'λ = 1' are all taken as tests of C2" in " ".join(found.notes)


def test_a_point_just_beyond_zero_is_a_very_large_section(tmp_path):
    found = supply(tmp_path, "points", all_sets({"D21": [(0.05, 3.93), (0.01, 3.8), (-3e-4, 3.6)]}))
    assert found.columns["area"][-1] > 1e4
    assert "just beyond zero" in found.warnings[0]
