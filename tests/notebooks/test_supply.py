"""The authors' own tests, made up to have the published results, and made up otherwise."""

import tomllib
from collections import Counter

import made_up
import numpy as np
import pandas as pd
import pytest
from supplying import HOLDS, supplied
from support import ROOT, read, rows

from fatlib import InputError
from fatlib.suite import Paper
from fatlib.suite._ledger.claims import read_claims
from fatlib.suite._pages import display


@pytest.fixture
def run(tmp_path):
    def run(key, digitised=0.0, with_figures=False, **tables):
        for name, table in tables.items():
            table.to_csv(tmp_path / f"{name}.csv", index=False)
        supply = ";".join(f"{name}={tmp_path / name}.csv" for name in tables)
        return supplied(key, supply, digitised, with_figures)

    return run


def files(key, off=False):
    return {make.__name__: make(off) for make in made_up.NAMES[key]}


def asked_for(key):
    return {name for name, c in read_claims(ROOT / "data" / key).items() if c.supplied.by}


# Statements that so few tests leave open, or that the published numbers do not bring with them.
APART = {"disappears/tests", "safe-side", "any-amplitude", "c2-c3-close", "ranking"}
FIGURES = {
    "mfsl_hcf": {"fig06", "fig07"},
    "mfsl_vhcf": {"fig01", "fig02", "supplied"},
    "defects": set(),
    "profiles": {"supplied"},
    "bending_torsion": {"fig03", *(f"fig{number:02}" for number in range(7, 14))},
}


@pytest.mark.parametrize("key", made_up.NAMES)
def test_tests_built_to_have_the_printed_results_reproduce_them(run, key):
    paper = run(key, with_figures=True, **files(key))
    floors = {"table02/polished/deviation", "table02/22 × 400/deviation"}
    expected = {n: "consistent" if n in floors else "reproduced" for n in asked_for(key) - APART}
    assert {name: v for name, v in paper.judged.items() if name not in APART} == expected
    drawn = {name for name, f in paper._exhibits.figures.items() if "supplied" in f["points"]}
    assert drawn == FIGURES[key]
    for name in asked_for(key) - set(paper.judged):
        assert "too few, or scatter too much" in paper.found[name]["note"]


@pytest.mark.parametrize("key", made_up.NAMES)
def test_tests_built_otherwise_differ(run, key):
    judged = run(key, **files(key, off=True)).judged
    # A strength that rises has no fall to fade, and twelve tests cannot rank two criteria.
    assert asked_for(key) - set(judged) <= {"fades", "c2-c3-close", "ranking"}
    assert set(judged.values()) == {"differs"}


def test_that_is_at_least_50_of_the_open_claims():
    records = {key: rows(ROOT / "data" / key / "record.csv") for key in made_up.NAMES}
    is_open = {
        k: {c["id"] for c in r if c["verdict"] == "unverifiable"} for k, r in records.items()
    }
    assert sum(len(is_open[key] & asked_for(key) - APART) for key in records) >= 50


def test_a_profile_that_outlives_both_lines_is_on_the_safe_side_and_not_between(run):
    found = run("profiles", profile=made_up.profile(b=2.59)).judged
    assert found == {"between": "differs", "safe-side": "reproduced"}


@pytest.mark.parametrize(("power", "verdict"), [(0, "reproduced"), (0.12, "differs")])
def test_the_loss_above_12_mm_is_judged_by_the_tests(run, power, verdict):
    tests = made_up.tests()
    size = tests["diameter [mm]"].clip(lower=12)
    by_law = np.sqrt((1 + 1.9 / size) / (1 + 1.9 / 12))
    tests["stress range [MPa]"] *= (size / 12) ** -power / by_law
    assert run("mfsl_vhcf", tests=tests).judged["disappears/tests"] == verdict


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
    assert "We use least squares of log stress" in found["note"]


def test_the_error_of_reading_a_figure_widens_consistent_and_no_further(run):
    lives, spoilt = made_up.lives(), made_up.lives(off=True)
    lives["calculated life"] *= 10 ** np.random.default_rng(0).uniform(-0.03, 0.03, len(lives))
    lives["calculated life"] *= (lives["calculated life"] / lives["tested life"]) ** 0.02
    cells = [name for name in asked_for("bending_torsion") if name.startswith("table05")]

    def verdicts(table, share):
        found = run("bending_torsion", share, lives=table).found
        return Counter(found[name]["verdict"] for name in cells)

    assert not set(verdicts(lives, 0)) <= set(HOLDS)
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
    assert "None of the tests" in paper.found["table01/24 S-T/f"]["note"]
    assert paper.judged["table01/D21-T6/f"] == paper.judged["table01/75 S-T6/a"] == "reproduced"
    assert paper.found["table01/D21-T6/a"]["basis"] == ""


def test_a_conclusion_is_open_if_the_table_that_it_starts_from_is_contradicted(run):
    paper = run("defects", sequences=made_up.sequences(off=True))
    paper.check("high-sensitivity", 2.0)
    found = paper._concluded("count")
    assert (found["follows"], len(found["shaken"])) == ("open", 13)
    assert found["why"].startswith("This conclusion relies on Table 2")


def test_a_series_that_lacks_specimens_does_not_differ(run):
    paper = run("defects", sequences=made_up.sequences().query("series == '1 × 100'").head(3))
    assert "tests of this series are missing" in paper.found["table02/1 × 100/limit"]["note"]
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
        ("mfsl_vhcf", "tests", made_up.tests()[::12], "settles no claim"),
        (
            "defects",
            "sequences",
            made_up.sequences().head(3),
            "five tests or more, but this one has 3",
        ),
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
        run(key, with_figures=key == "mfsl_hcf", **{name: table})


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
