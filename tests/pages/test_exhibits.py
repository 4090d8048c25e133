"""Figures and tables, as they are shown and saved."""

import pandas as pd

from fatlib import plots
from fatlib.suite._pages.series import series_rows
from fatlib.suite._pages.tables import Table


def test_a_figures_numbers_are_read_from_the_figure():
    fig, ax = plots.figure()
    ax.plot([1, 2], [3, 4], label="Line")
    plots.points(ax, [5], [6], "Tests (printed)")
    found = [(row[1], row[2], row[4], row[6]) for row in series_rows(fig, "derived")]
    expected = [("Line", "derived", "1", "3"), ("Line", "derived", "2", "4")]
    assert found == [*expected, ("Tests", "printed", "5", "6")]


def test_text_stays_text_in_every_form_of_a_table():
    frame = pd.DataFrame({"group": ["=1+1", r"<b>$5 & \x_1%"], "value": [-1.5, 2.0]})
    table = Table.of(frame, "Caption", "derived", 4)
    assert table.csv().splitlines()[1] == "'=1+1,-1.5,derived"
    assert "&lt;b&gt;$5 &amp;" in table.html()
    assert r"\textless{}b\textgreater{}\$5 \& \textbackslash{}x\_1\%" in table.latex()
