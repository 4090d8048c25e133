"""The authors' own tests, made up both ways. Only the cells that use them are run, in process."""

import tomllib
import warnings
from collections import Counter

import made_up
import numpy as np
import pandas as pd
import pytest
from support import ROOT, read, rows
from test_basis import statements

from fatlib import InputError
from fatlib.suite import Paper
from fatlib.suite._ledger.claims import read_claims
from fatlib.suite._pages import display, exhibits

HOLDS = ("reproduced", "consistent")


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setattr(display, "show_html", lambda *_: None)
    monkeypatch.setattr(display, "show_png", lambda *_: None)
    monkeypatch.setattr(exhibits, "render", lambda *_: b"")

    def run(key, digitised=0.0, **tables):
        for name, table in tables.items():
            table.to_csv(tmp_path / f"{name}.csv", index=False)
        supply = ";".join(f"{name}={tmp_path / name}.csv" for name in tables)
        scope = {}
        with warnings.catch_warnings(action="ignore"):
            for line in needed(key):
                scope |= {"supply": supply, "digitised": digitised}
                exec(line, scope)
        paper = scope["paper"]
        paper._refuse_idle_files()
        paper.found = {name: paper._row(name) for name in paper._verdicts}
        paper.judged = {n: r["verdict"] for n, r in paper.found.items() if r["basis"] == "supplied"}
        return paper

    return run


def needed(key):
    """The lines that use supplied tests, and those that set a name which they read."""
    own = {"settle", "theirs", "flat_bars", "pairs", "shown"}
    kept, names = [], {"paper"}
    for code, _, set_here, used in reversed(statements(key)):
        is_guard = {"points", "InputError"} <= set(code.co_names)
        if set_here & names or own & set(code.co_names) or is_guard:
            names |= used
            kept.insert(0, code)
    return kept


def files(key, off=False):
    return {make.__name__: make(off) for make in made_up.NAMES[key]}


def asked_for(key):
    return {name for name, c in read_claims(ROOT / "data" / key).items() if c.supplied.by}


# Words that the printed numbers do not bring with them: see the tests of each below.
APART = {"disappears", "disappears/tests", "safe-side"}
FIGURES = {
    "mfsl_hcf": {"fig06", "fig07"},
    "mfsl_vhcf": {"fig01", "fig02"},
    "defects": set(),
    "profiles": {"supplied"},
    "bending_torsion": {"fig03", *(f"fig{number:02}" for number in range(7, 14))},
}


@pytest.mark.parametrize("key", made_up.NAMES)
def test_tests_built_to_have_the_printed_results_reproduce_them(run, key):
    paper = run(key, **files(key))
    floors = {"table02/polished/deviation", "table02/22 × 400/deviation"}
    expected = {n: "consistent" if n in floors else "reproduced" for n in asked_for(key) - APART}
    assert {name: v for name, v in paper.judged.items() if name not in APART} == expected
    drawn = {name for name, f in paper._exhibits.figures.items() if "supplied" in f["points"]}
    assert drawn == FIGURES[key]
    for name in asked_for(key) - set(paper.judged):
        assert "so it stays open" in paper.found[name]["note"]


@pytest.mark.parametrize("key", made_up.NAMES)
def test_tests_built_otherwise_differ(run, key):
    assert run(key, **files(key, off=True)).judged == dict.fromkeys(asked_for(key), "differs")


def test_that_is_at_least_50_of_the_open_claims():
    records = {key: rows(ROOT / "data" / key / "record.csv") for key in made_up.NAMES}
    is_open = {
        k: {c["id"] for c in r if c["verdict"] == "unverifiable"} for k, r in records.items()
    }
    assert sum(len(is_open[key] & asked_for(key) - APART) for key in records) >= 50


def test_a_profile_that_outlives_both_lines_is_on_the_safe_side_and_not_between(run):
    found = run("profiles", profile=made_up.profile(b=2.59)).judged
    assert found == {"between": "differs", "safe-side": "reproduced"}


def test_a_loss_within_a_wide_scatter_has_disappeared(run):
    tests = made_up.tests(each=4)
    tests["cycles"] *= 10 ** np.tile([1, -1, -1, 1], 5).astype(float)
    found = run("mfsl_vhcf", tests=tests).judged
    assert found["disappears"] == found["disappears/tests"] == "reproduced"


def test_a_miss_is_no_difference_if_another_usual_estimator_hits(run):
    bars = made_up.flat_bars()
    for (area, own), b in zip(bars.groupby("area [mm2]"), (2.374, 2.319), strict=True):
        logs = np.log10(own.cycles)  # now stress on life gives the printed line
        noise = 0.01 * made_up.beside(made_up.noise(12), logs)
        bars.loc[bars["area [mm2]"] == area, "stress amplitude [MPa]"] = 10 ** (
            b - 0.078 * logs + noise
        )
    found = run("profiles", flat_bars=bars).found["table04/28/exponent"]
    assert (found["verdict"], found["cause"]) == ("consistent", "")
    assert found["recomputed"] == "-0.07800"
    assert "We judge by least squares of log N" in found["note"]


def test_the_error_of_reading_a_figure_widens_consistent_and_no_further(run):
    lives, spoilt = made_up.lives(), made_up.lives(off=True)
    lives["calculated life"] *= 10 ** np.random.default_rng(0).uniform(-0.03, 0.03, len(lives))
    lives["calculated life"] *= (lives["calculated life"] / lives["tested life"]) ** 0.02
    cells = [name for name in asked_for("bending_torsion") if name.startswith("table05")]

    def verdicts(table, share):
        judged = run("bending_torsion", share, lives=table).judged
        return Counter(judged[name] for name in cells)

    assert verdicts(lives, 0)["differs"] >= 7
    assert set(verdicts(lives, 0.01)) <= set(HOLDS)
    assert set(verdicts(spoilt, 0.01)) == {"differs"}


@pytest.mark.parametrize("seed", range(3))
def test_points_misread_within_the_stated_error_never_differ(run, seed):
    bars, rng = made_up.flat_bars(), np.random.default_rng(seed)
    bars["stress amplitude [MPa]"] *= (96 / 72) ** rng.uniform(-0.01, 0.01, 24)
    bars["cycles"] *= 1000 ** rng.uniform(-0.01, 0.01, 24)
    assert set(run("profiles", 0.01, flat_bars=bars).judged.values()) <= set(HOLDS)


def test_a_curve_drawn_by_eye_through_scattered_points_does_not_differ(run):
    points = made_up.points()
    points["C"] *= 10 ** (0.03 * made_up.noise(len(points)))
    found = run("mfsl_hcf", points=points).found
    verdicts = Counter(found[name]["verdict"] for name in found if name[-2:] in ("/a", "/b", "/c"))
    assert verdicts["unverifiable"] > 0 == verdicts["differs"]


def test_tests_with_no_size_effect_do_not_show_one_that_fades(run):
    tests = made_up.tests()
    tests["cycles"] /= (1 + 1.9 / tests["diameter [mm]"]) ** (19.7 / 2)
    assert run("mfsl_vhcf", tests=tests).found["transition"]["verdict"] == "unverifiable"


def test_a_series_with_too_few_tests_stays_open_and_says_why(run):
    points = made_up.points().query("alloy != '24 S-T'")
    paper = run("mfsl_hcf", points=points[(points.alloy != "D21-T6") | (points.index % 4 == 0)])
    assert "at least 5 points" in paper.found["table01/D21-T6/a"]["note"]
    assert "none of the tests" in paper.found["table01/24 S-T/f"]["note"]
    assert paper.judged["table01/D21-T6/f"] == paper.judged["table01/75 S-T6/a"] == "reproduced"
    assert paper.found["table01/D21-T6/a"]["basis"] == ""


def test_a_conclusion_is_open_if_the_table_that_it_starts_from_is_contradicted(run):
    paper = run("defects", sequences=made_up.sequences(off=True))
    paper.check("high-sensitivity", 2.0)
    found = paper._concluded("count")
    assert (found["follows"], len(found["shaken"])) == ("open", 13)
    assert found["why"].startswith("It starts from Table 2")


def test_a_series_that_lacks_specimens_does_not_differ(run):
    paper = run("defects", sequences=made_up.sequences().query("series == '1 × 100'").head(3))
    assert "Some of its tests are missing" in paper.found["table02/1 × 100/limit"]["note"]
    assert paper.judged == {}


def test_a_measured_area_counts_as_its_nominal_one(run):
    bars = (
        made_up.flat_bars()
        .replace({28: 27.92, 3.5: "3.5E+00"})
        .rename(columns={"area [mm2]": "So [mm2]"})
    )
    assert run("profiles", flat_bars=bars).judged["table04/28/b"] == "reproduced"


def test_a_locati_specimen_may_be_given_by_its_last_step_alone(run):
    last = (
        made_up.sequences()
        .query("series == '1 × 100' and failed == 1")
        .assign(series="1 defect Ø100 µm")
    )
    assert run("defects", sequences=last).judged == {"table02/1 × 100/limit": "reproduced"}


def test_logarithms_of_c_are_undone(run):
    points = made_up.points().query("alloy == '24 S-T'")
    points = points.assign(C=np.log(points.C)).rename(columns={"C": "ln C"})
    assert set(run("mfsl_hcf", points=points).judged.values()) == {"reproduced"}


def test_amplitudes_are_turned_into_the_papers_ranges(run):
    tests = made_up.tests(each=4).rename(columns={"stress range [MPa]": "amplitude [ksi]"})
    tests["amplitude [ksi]"] /= 2 * 6.894757293168361
    assert run("mfsl_vhcf", tests=tests).judged["strength_inf"] == "reproduced"


@pytest.mark.parametrize(
    ("key", "name", "table", "message"),
    [
        ("mfsl_hcf", "points", made_up.flat_bars(), "points takes the columns alloy, area, C"),
        ("mfsl_hcf", "points", made_up.points().assign(C=1.9), "C_r to the power 100"),
        ("mfsl_hcf", "points", made_up.points().assign(alloy="6061"), "no series '6061'"),
        (
            "mfsl_hcf",
            "points",
            made_up.points().drop(columns="alloy"),
            "no header names the series",
        ),
        ("mfsl_hcf", "points", made_up.points().rename(columns={"alloy": "X"}), "group=#1'\n"),
        ("mfsl_vhcf", "tests", made_up.flat_bars(), "gives no size"),
        ("mfsl_vhcf", "tests", made_up.tests().head(4), "too few tests. It has 4"),
        ("mfsl_vhcf", "tests", made_up.tests().head(12), "at 2 sizes or more"),
        ("defects", "sequences", made_up.sequences().head(3), "five tests or more; here are 3"),
        ("profiles", "flat_bars", made_up.profile(), "no series '560'. Its series are: 3.5; 28"),
        ("profiles", "profile", made_up.profile().assign(R=-1), "the paper's are at R = 0.1"),
        ("bending_torsion", "lives", made_up.constant_amplitude(), "no header names the tested"),
        ("bending_torsion", "constant_amplitude", made_up.lives(), "no header names"),
        ("defects", "points", made_up.points(), "Choose from: sequences"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_of_the_wrong_kind_or_with_too_few_tests_is_refused(run, key, name, table, message):
    with pytest.raises(InputError, match=message):
        run(key, **{name: table})


@pytest.mark.parametrize("key", made_up.NAMES)
def test_each_template_has_the_columns_that_were_tried_here(results, key):
    asked = tomllib.loads(read(ROOT / "data" / key / "paper.toml"))["request"]
    assert [each["name"] for each in asked if "name" in each] == list(files(key))
    for name, table in files(key).items():
        assert list(pd.read_csv(results / "templates" / key / f"{name}.csv")) == list(table)
        assert f"fatlib reproduce {key} --supply {name} {name}.csv" in read(results / "index.html")


def test_a_notebook_gives_reading_options_in_a_dict(tmp_path, monkeypatch):
    monkeypatch.setattr(display, "show_html", lambda *_: None)
    made_up.profile().assign(lab=["A", "B"] * 6).to_csv(file := tmp_path / "p.csv", index=False)
    paper = Paper("profiles", {"profile": {"file": file, "where": "lab=A"}})
    assert (len(paper.supplied("profile")), len(paper.supplied("flat_bars"))) == (6, 0)
