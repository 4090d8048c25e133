"""From a figure's points to verdicts. The files in faults/ are made up, and no measurements."""

from itertools import zip_longest
from pathlib import Path

import made_up
import numpy as np
import pandas as pd
import pytest
from supplying import HOLDS, supplied
from support import ROOT

from benchmarks import supplied as simulation
from benchmarks.supplied.figure import Axis, digitised

FAULTS = Path(__file__).with_name("faults")


def on_file(key, name, file, share=0.0):
    return supplied(key, {name: FAULTS / file}, share)


def saved(folder, **tables):
    for name, table in tables.items():
        text = table if isinstance(table, str) else table.to_csv(index=False)
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return [folder / f"{name}.csv" for name in tables]


@pytest.mark.parametrize(
    "case",
    [case for case in simulation.CASES if case.can_reach_target],
    ids=lambda c: f"{c.name}, {c.source}, {c.truth}",
)
def test_a_small_simulation_of_the_whole_route(case):
    run = simulation.once(case, 0)
    if case.is_right:
        assert run.differing == []
    elif case.does_not_fade:
        assert run.follows["fades"] != "yes"
    else:
        assert run.is_caught


def test_a_strength_that_is_8_per_cent_off_does_not_match():
    paper = on_file("mfsl_vhcf", "tests", "mixed-estimators.csv", 0.002)
    assert paper.judged["all-sizes"] == paper.judged["strength_inf"] == "differs"
    assert float(paper.found["strength_inf"]["recomputed"]) == pytest.approx(698, abs=2)
    assert "0.92 at 3 mm" in paper.why("fits")


def test_a_wide_reading_error_does_not_hide_8_per_cent():
    judged = on_file("profiles", "flat_bars", "wide-band.csv", 0.01).judged
    assert {claim for claim in judged if judged[claim] == "differs"} == {
        "table04/28/b",
        "table04/3.5/b",
    }


@pytest.mark.parametrize("share", [0, 0.002])
def test_an_exact_power_law_does_not_fade(share):
    paper = on_file("mfsl_hcf", "points", "fades-yes.csv", share)
    assert paper.found["fades"]["verdict"] not in HOLDS
    assert paper.judged["falls"] == "reproduced"


def test_a_hidden_marker_is_named_and_makes_no_difference():
    paper = on_file("bending_torsion", "lives", "hidden-point.csv", 0.002)
    assert set(paper.judged.values()) <= set(HOLDS)
    assert "hidden" in paper.found["table05/bending alone/variable amplitude"]["note"]


@pytest.mark.parametrize("file", ["wpd-names.csv", "wpd-project.json", "engauge.csv"])
def test_two_figures_leave_open_what_needs_all_sizes(file):
    paper = on_file("mfsl_vhcf", "tests", file)
    tests = paper.supplied("tests")
    assert (len(tests), tests.runout.sum(), set(tests["size"])) == (25, 2, {3, 30})
    assert paper.judged == {"agreement": "reproduced"}
    assert "none at 12 mm" in paper.why("fits")
    assert paper._joined["tests"].shares == [0.002]


@pytest.mark.parametrize(
    ("key", "name", "file", "count"),
    [
        ("profiles", "flat_bars", "runout-set.csv", 32),
        ("mfsl_hcf", "points", "figure-axes.csv", 28),
    ],
)
def test_points_of_the_published_curves_agree(key, name, file, count):
    paper = on_file(key, name, file)
    assert len(paper.supplied(name)) == count
    assert len(paper.judged) > 5
    assert set(paper.judged.values()) <= set(HOLDS)


def test_a_laboratorys_sheet_gives_its_series():
    tests = on_file("defects", "sequences", "lab-series.xlsx").supplied("sequences")
    assert tests.group.value_counts().to_dict() == {"polished": 15, "1 × 400": 10, "22 × 400": 10}


@pytest.mark.parametrize("row", [0, 23])
def test_one_missing_row_changes_no_conclusion(tmp_path, row):
    files = saved(tmp_path, tests=made_up.tests(scatter=0.5, each=10).drop(row))
    judged = supplied("mfsl_vhcf", {"tests": files}).judged
    assert judged["all-sizes"] == "reproduced"
    assert "differs" not in judged.values()


def test_stray_torsion_is_allowed_for(tmp_path):
    tests = pd.read_csv(ROOT / "data/independent/susmel_petrone_6082T6.csv")
    tests = tests[tests.phase_deg < 20]
    paper = supplied("bending_torsion", {"constant_amplitude": saved(tmp_path, tests=tests)})
    assert tests.tau_a_MPa.between(0.1, 25).any()
    for claim in ("table03/mσ/value", "table03/mτ/value", "table05/C2/constant amplitude"):
        assert paper.found[claim]["recomputed"]


def figure_of(bars, factor=1.0):
    sets = {
        f"{area:g} mm2": (own.cycles, factor * own["stress amplitude [MPa]"])
        for area, own in bars.groupby("area [mm2]")
    }
    return digitised(sets, Axis(1e4, 1e7), Axis(50, 120), np.random.default_rng(1))


def test_a_test_that_two_files_hold_counts_once(tmp_path):
    bars = made_up.flat_bars()
    paper = supplied("profiles", {"flat_bars": saved(tmp_path, read=figure_of(bars), table=bars)})
    assert (len(paper.supplied("flat_bars")), paper.contradictions) == (len(bars), [])
    assert paper.judged["table04/28/b"] == "reproduced"


def test_files_of_different_tests_are_joined(tmp_path):
    bars = made_up.flat_bars()
    paper = supplied("profiles", {"flat_bars": saved(tmp_path, a=bars[::2], b=bars[1::2])})
    assert (len(paper.supplied("flat_bars")), paper.contradictions) == (len(bars), [])


def test_files_that_contradict_each_other_are_named_and_settle_nothing(tmp_path):
    bars = made_up.flat_bars()
    files = saved(tmp_path, first=figure_of(bars), second=figure_of(bars, 0.92))
    paper = supplied("profiles", {"flat_bars": files})
    assert all(name in paper.contradictions[0] for name in ("first.csv", "second.csv"))
    assert paper.judged == {}


def test_two_names_that_contradict_each_other_leave_the_claim_open(tmp_path):
    files = saved(tmp_path, loads=made_up.constant_amplitude(), lives=made_up.lives(off=True))
    paper = supplied("bending_torsion", {"constant_amplitude": files[0], "lives": files[1]})
    assert paper.found["table05/C1/constant amplitude"]["verdict"] == "unverifiable"
    assert any("constant_amplitude gives 9.67" in text for text in paper.contradictions)


def criteria(errors, count=50):
    """A figure for each criterion, whose log errors are the same numbers times its own factor."""
    rng = np.random.default_rng(0)
    tested, z = 10 ** rng.uniform(4.5, 6.5, count), rng.normal(size=count)
    return {name: (tested, tested * 10 ** (each * z)) for name, each in errors.items()}


@pytest.mark.parametrize(("better", "verdict"), [(0.3, "reproduced"), (0.8, "differs")])
def test_a_clear_ranking_gets_a_verdict(tmp_path, better, verdict):
    sets = criteria({"C2": better, "C3": 0.45, "C2 a = 1": 0.45, "C3 a = 1": better})
    axis, rng = Axis(1e2, 1e9), np.random.default_rng(0)
    exports = {f"set{i}": digitised({n: sets[n]}, axis, axis, rng) for i, n in enumerate(sets)}
    paper = supplied("bending_torsion", {"lives": saved(tmp_path, **exports)})
    assert paper.judged["ranking"] == paper.judged["c2-c3-close"] == verdict


def test_bending_tests_that_one_project_has_in_several_figures_count_once(tmp_path):
    sets, alone = criteria({"C2": 0.43, "C3": 0.75}), criteria({"bending": 0.29}, 14)["bending"]
    axis, rng = Axis(1e2, 1e9), np.random.default_rng(0)
    figures = [
        digitised({n: sets[n], "bending": alone}, axis, axis, rng).splitlines() for n in sets
    ]
    project = "\n".join(map(",".join, zip_longest(*figures, fillvalue=",,,")))
    paper = supplied("bending_torsion", {"lives": saved(tmp_path, project=project)})
    assert (paper.supplied("lives").group == "bending").sum() <= 14
    assert paper.judged["table05/C3/constant amplitude"] == "differs"


def test_a_constant_that_the_points_do_not_fix_is_not_called_consistent(tmp_path):
    area = np.geomspace(8, 1500, 5)
    square = 3.85 + 0.03 * np.log(area) + [0.004, -0.004, 0.004, -0.004, 0.004]
    export = digitised(
        {"75 S-T6": (1 / area, square)},
        Axis(0, 0.15, False),
        Axis(3.8, 4.2, False),
        np.random.default_rng(0),
    )
    paper = supplied("mfsl_hcf", {"points": saved(tmp_path, figure=export)})
    assert paper.found["table01/75 S-T6/f"]["verdict"] not in HOLDS
    assert "fits the supplied points equally well" not in str(paper.found)
    assert paper.judged["agreement"] == paper.judged["falls"] == "differs"


def test_two_figures_tell_which_axis_has_the_tested_life(tmp_path):
    sets, axis, rng = criteria({"C1": 0.9, "C2": 0.4}), Axis(1e2, 1e9), np.random.default_rng(0)
    exports = {name: digitised({name: pair[::-1]}, axis, axis, rng) for name, pair in sets.items()}
    paper = supplied("bending_torsion", {"lives": saved(tmp_path, **exports)})
    assert paper.supplied("lives").tested.between(10**4.45, 10**6.55).all()
    assert paper.contradictions == []


def test_the_order_of_the_rows_changes_nothing(tmp_path):
    bars = made_up.flat_bars()
    bars["stress amplitude [MPa]"] *= 1.004
    files = saved(tmp_path, a=bars, b=bars.sample(frac=1, random_state=0))
    first, second = (supplied("profiles", {"flat_bars": file}, 0.002).found for file in files)
    assert "allows" in first["table04/28/b"]["note"]
    assert first["table04/28/b"] == second["table04/28/b"]
