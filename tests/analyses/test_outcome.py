"""An Outcome in a user's own notebook or script: how it displays, and how it draws itself."""

import inspect
import io
import os
import re
import subprocess
import sys
import warnings
from functools import cache
from html import escape

import matplotlib
import numpy as np
import pandas as pd
import pytest
from IPython.core.formatters import DisplayFormatter
from matplotlib.figure import Figure
from support import ROOT, write

from fatlib import FatigueWarning, InputError, analyses, suite

EXAMPLES = ROOT / "notebooks/analyses/examples"
KINDS = [name for name in analyses.__all__ if name != "Outcome"]
FIGURES = [  # the kind, the figure's name, its panels, and a series of its main panel
    ("defects", "", 1, "Count 22"),
    ("history", "", 2, "Load"),
    ("history", "history", 1, "Stress"),
    ("kitagawa", "", 1, "El Haddad's curve"),
    ("lives", "", 1, "Weibull"),
    ("multiaxial", "", 3, "Torsion"),
    ("size", "", 1, "3 mm"),
    ("size", "strength", 1, "Power law"),
    ("sn", "", 1, "Median"),
    ("spectrum", "", 2, "S-N curve"),
    ("staircase", "", 2, "Survived"),
]


@cache
def example(kind):
    with warnings.catch_warnings(action="ignore", category=FatigueWarning):
        return getattr(analyses, kind)(suite.read(kind, EXAMPLES / f"{kind}.csv"))


def series(ax):
    return {line.get_label(): line.get_xydata() for line in ax.lines}


@pytest.mark.parametrize("kind", KINDS)
def test_it_displays_as_its_answer_warnings_and_main_table(kind):
    found = example(kind)
    shown, _ = DisplayFormatter().format(found)
    for text in found.answer + found.warnings:
        assert escape(text) in shown["text/html"]
        assert text in str(found)
    assert shown["text/html"].count("<table") == 1
    assert 2 <= shown["text/html"].count("<tr") <= 16
    assert shown["text/plain"].startswith(f"<Outcome of {kind}, with {len(found.warnings)} warning")
    assert len(shown["text/plain"]) < 200


def test_a_users_text_is_shown_and_drawn_as_it_is_written():
    name = r"<b>$\bad{$ & co"
    stress, cycles = [200, 200, 150, 150, 100, 100], np.array([1, 2, 8, 16, 60, 130]) * 1e5
    tests = pd.DataFrame(
        {"stress": stress * 2, "cycles": [*cycles, *cycles / 30], "group": [name] * 6 + ["B"] * 6}
    )
    tests.attrs["unit"] = "<u>$_$"
    found = analyses.sn(tests)
    html = found._repr_html_()
    assert f"<td>{escape(name)}</td>" in html
    assert f"<p>{escape(name)}: " in html
    assert ("<b>$" in html, "<u>" in html) == (False, False)
    ax = found.plot(Figure())
    ax.figure.savefig(io.BytesIO())  # it would fail on the names, if it read them as mathematics
    assert name.replace("$", r"\$") in series(ax)


@pytest.mark.parametrize(("kind", "name", "panels", "label"), FIGURES)
def test_it_draws_on_the_users_axes_and_changes_nothing_else(kind, name, panels, label):
    with matplotlib.rc_context({"font.size": 17, "axes.grid": False, "lines.linewidth": 4}):
        settings = dict(dict.items(matplotlib.rcParams))  # reading them otherwise picks a backend
        figure = Figure(figsize=(3, 2))
        alone, untouched, *axes = figure.subplots(1, 2 + panels)
        assert example(kind).plot(alone, name=name) is alone
        assert np.ravel(example(kind).plot(axes, name=name)).tolist() == axes
        own = np.ravel(example(kind).plot(Figure(), name=name))
        assert dict(dict.items(matplotlib.rcParams)) == settings
    assert [ax.has_data() for ax in (*axes, untouched)] == [True] * panels + [False]
    assert label in series(alone)
    assert len(own) == panels
    np.testing.assert_equal([series(ax) for ax in own], [series(ax) for ax in axes])
    assert alone.xaxis.label.get_fontsize() == 17
    assert (tuple(figure.get_size_inches()), figure.legends) == ((3, 2), [])
    assert figure.get_layout_engine() is None


def test_the_tests_are_drawn_where_they_lie():
    tests = suite.read("sn", EXAMPLES / "sn.csv")
    drawn = series(example("sn").plot(Figure()))["Tests"]
    np.testing.assert_allclose(drawn, tests[["cycles", "stress"]])


def test_a_single_axes_gets_the_best_criterion():
    found = example("multiaxial")
    assert found.plot(Figure().subplots()).get_title().startswith(f"{found.results['best']}: T = ")


def test_dates_are_drawn_as_seconds():
    time = pd.date_range("2020-01-01", periods=4, freq="2s")
    found = analyses.history(pd.DataFrame({"time": time, "stress": [0, 90, -90, 0]}))
    assert set(series(found.plot(Figure(), name="history"))["Stress"][:, 0]) == {0, 2, 4, 6}


def test_a_wrong_place_or_name_is_refused_before_anything_is_drawn():
    figure = Figure()
    first, *_ = axes = figure.subplots(1, 3)
    first.plot([1, 2])
    for place, name, message in [
        (axes, "", "3 axes were given, but this figure takes 2, or one"),
        (figure, "", "not empty"),
        ("history", "", "give name="),
        (first, "record", r"Choose from \['damage', 'history'\]"),
    ]:
        with pytest.raises(InputError, match=message):
            example("history").plot(place, name=name)
    assert [len(ax.lines) for ax in figure.axes] == [1, 0, 0]
    with pytest.raises(InputError, match="that an analysis has returned"):
        analyses.Outcome().plot()


BACKEND = """
from matplotlib.backend_bases import FigureManagerBase
from matplotlib.backends.backend_agg import FigureCanvasAgg

shown = []

class Manager(FigureManagerBase):
    def show(self):
        self.canvas.draw()
        shown.append(self.canvas.figure)

class FigureCanvas(FigureCanvasAgg):
    manager_class = Manager
"""
SCRIPT = """
import sys
import pandas as pd
from fatlib import analyses

found = analyses.sn(pd.DataFrame({"stress": [200, 200, 150, 150], "cycles": [1e5, 2e5, 8e5, 16e5]}))
found._repr_html_()
assert "matplotlib" not in sys.modules

import matplotlib
import matplotlib.pyplot as plt
import window

matplotlib.use("module://window")
plt.style.use("ggplot")
mine = plt.figure()
settings = dict(plt.rcParams)
ax = found.plot()
assert plt.gca() is ax and not mine.axes and not window.shown
plt.show()
assert window.shown == [mine, ax.figure]
assert dict(plt.rcParams) == settings
print(matplotlib.get_backend())
"""


def test_pyplot_shows_the_figure_with_the_users_backend_and_settings(tmp_path):
    write(tmp_path / "window.py", BACKEND)
    path = os.pathsep.join([str(ROOT), str(tmp_path)])
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT],
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout.strip()) == (0, "module://window"), done.stderr


@pytest.mark.parametrize("kind", KINDS)
def test_its_help_names_every_parameter_and_only_keys_that_exist(kind):
    function = getattr(analyses, kind)
    text, signature = inspect.getdoc(function), inspect.signature(function)
    described = ", ".join(re.findall(r"^([\w, ]+) : ", text, re.M)).split(", ")
    assert described == list(signature.parameters)
    assert all(isinstance(p.annotation, str) for p in signature.parameters.values())
    keys = re.findall(r"``(\w+)``", " ".join(re.findall(r"^    - ([^:]+):", text, re.M)))
    assert keys
    assert set(keys) <= set(example(kind).results)
