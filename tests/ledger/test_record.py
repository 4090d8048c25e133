"""A figure's record notices a changed number, and not a change of processor."""

import pytest
from support import write

from fatlib.suite._ledger.record import departures
from fatlib.suite._ledger.workspace import Workspace

MEASURED, COMPUTED = ["printed", "independent"], ["derived", "simulated"]


@pytest.fixture
def moved(tmp_path):
    def between(origin, old, new):
        for folder, x in (("home", old), ("out", new)):
            text = f"panel,series,origin,x_axis,x,y_axis,y,z\na,Tests,{origin},N,{x},S,100,\n"
            write(tmp_path / folder / "figures/p/lives.csv", text)
        paper = {"claims": [], "conclusions": []}
        return departures(Workspace(tmp_path / "home"), "p", paper, tmp_path / "out")

    return between


@pytest.mark.parametrize("origin", MEASURED + COMPUTED)
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("0.7632695", "0.7632696"),  # a real life over a fitted one, on two processors
        ("0.1516229", "0.151623"),
        ("-0.02", "-0.01999999"),
        ("1.208862e+09", "1.208866e+09"),
    ],
)
def test_a_computed_number_may_drift_in_a_series_of_any_origin(moved, origin, old, new):
    assert moved(origin, old, new) == moved(origin, new, old) == []


@pytest.mark.parametrize("origin", MEASURED + COMPUTED)
@pytest.mark.parametrize("new", ["0.7632895", "-0.7632695", ""])
def test_a_larger_change_is_reported(moved, origin, new):
    assert moved(origin, "0.7632695", new) == [
        f"figure lives changed in series 'Tests': x was 0.7632695, and is now {new}"
    ]


@pytest.mark.parametrize("origin", MEASURED)
@pytest.mark.parametrize(
    ("old", "new"),
    [("1234567", "1234568"), ("523.456", "523.457"), ("0.000523456", "0.000523457")],
)
def test_a_transcribed_number_may_not_move_in_its_last_digit(moved, origin, old, new):
    assert len(moved(origin, old, new)) == 1


@pytest.mark.parametrize(
    ("row", "changes"),
    [
        ("a,Failures,printed,Life,1,Failure probability,100,", 0),
        ("a,Tests,derived,N,1,S,100,", 1),
        ("b,Tests,printed,N,1,S,100,", 1),
        ("a,Failures,printed,Life,1,Failure probability,101,", 1),
    ],
)
def test_labels_may_be_reworded_but_no_origin_panel_or_number(tmp_path, row, changes):
    for folder, line in (("home", "a,Tests,printed,N,1,S,100,"), ("out", row)):
        text = f"panel,series,origin,x_axis,x,y_axis,y,z\n{line}\n"
        write(tmp_path / folder / "figures/p/lives.csv", text)
    paper = {"claims": [], "conclusions": []}
    assert len(departures(Workspace(tmp_path / "home"), "p", paper, tmp_path / "out")) == changes
