"""Figures and tables, as they are shown and saved."""

import shutil
import subprocess
import warnings

import pandas as pd
import pytest
from matplotlib import font_manager, get_data_path
from matplotlib.backends import _backend_pdf_ps
from support import read, rows, write

from fatlib import FatigueWarning, InputError, plots
from fatlib.suite import explore
from fatlib.suite._pages.exhibits import Exhibits
from fatlib.suite._pages.figure_files import render
from fatlib.suite._pages.series import series_rows
from fatlib.suite._pages.tables import Table


def test_a_figures_numbers_are_read_from_the_figure():
    fig, ax = plots.figure()
    ax.plot([1, 2], [3, 4], label="Line")
    plots.points(ax, [5], [6], "Tests (printed)")
    found = [(row[1], row[2], row[4], row[6]) for row in series_rows(fig, "derived")]
    expected = [("Line", "derived", "1", "3"), ("Line", "derived", "2", "4")]
    assert found == [*expected, ("Tests", "printed", "5", "6")]


def test_a_log_plot_names_what_it_cannot_draw():
    _, ax = plots.figure()
    with pytest.raises(InputError, match='must be "xy", "x" or "y"'):
        plots.log_axes(ax, "Life", "Stress", "both")
    with pytest.raises(InputError, match="life"):
        plots.life_comparison(ax, {"C2": ([1e5, 1e6], [0, 8e5])})


def test_a_sliders_figure_says_that_its_data_are_simulated():
    fig, ax = plots.figure()
    plots.points(ax, [1, 2], [3, 4], "Tests", gid="simulated")
    explore(lambda scatter=0.3: fig, scatter=(0.1, 0.5, 0.1))
    assert fig.get_supxlabel().startswith("SIMULATED DATA")


@pytest.mark.parametrize("kind", ["hexbin", "quiver"])
def test_a_slider_draws_a_plot_whose_points_cannot_be_listed(kind):
    fig, ax = plots.figure()
    columns = {"hexbin": 2, "quiver": 5}[kind] * [[1.0, 2.0, 3.0]]
    getattr(ax, kind)(*columns)
    explore(lambda scale=1: fig, scale=(1, 2, 1))
    assert fig.get_supxlabel() == "Origin: derived"


def test_a_slider_keeps_the_figures_own_label():
    fig, ax = plots.figure()
    ax.plot([1, 2], [3, 4])
    fig.supxlabel("Life [cycles]")
    explore(lambda scale=1: fig, scale=(1, 2, 1))
    assert fig.get_supxlabel() == "Life [cycles]"


def test_a_series_takes_its_origin_from_its_gid_and_shows_it_in_the_legend(exhibits, tmp_path):
    fig, ax = plots.figure()
    ax.plot([1, 2], [3, 4], label="Line")
    ax.plot([1], [2], label="Guess", gid="assumed")
    plots.points(ax, [5], [6], "Tests", error=[1], gid="printed")
    ax.legend()
    exhibits.figure(fig, "f", "Caption", "derived")
    legend = [text.get_text() for text in ax.get_legend().get_texts()]
    assert legend == ["Line", "Guess (assumed)", "Tests (published)"]
    assert {row["series"]: row["origin"] for row in rows(tmp_path / "figures/f.csv")} == {
        "Line": "derived",
        "Guess": "assumed",
        "Tests": "printed",
        "Bars of Tests": "printed",
    }


def test_a_pdf_is_the_same_whatever_was_drawn_before_it():
    first = render(labelled("Ωж"), "pdf")
    render(labelled("Other letters: þЯ"), "pdf")
    assert render(labelled("Ωж"), "pdf") == first
    assert _backend_pdf_ps.get_glyphs_subset.__module__.startswith("matplotlib")


def test_text_stays_text_in_every_form_of_a_table():
    frame = pd.DataFrame({"group": ["=1+1", r"<b>$5 & \x_1%"], "value": [-1.5, 2.0]})
    table = Table.of(frame, "Caption", "derived", 4)
    assert table.csv().splitlines()[1] == "'=1+1,-1.5,derived"
    assert "&lt;b&gt;$5 &amp;" in table.html()
    assert r"\textless{}b\textgreater{}\$5 \& \textbackslash{}x\_1\%" in table.latex()


def test_every_pdf_embeds_truetype(results):
    pdfs = [path.read_bytes() for path in results.rglob("*.pdf")]
    assert len(pdfs) > 30
    assert all(b"/FontFile2" in pdf and b"/Type3" not in pdf for pdf in pdfs)


def compile_latex(folder, tables):
    """With no package, on a portrait page. Returns the complaints about size."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not on the PATH")
    body = "\\clearpage\n".join(tables)
    write(folder / "t.tex", rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}")
    run = subprocess.run(
        ["pdflatex", "-halt-on-error", "t.tex"], cwd=folder, capture_output=True, input=b""
    )
    log = (folder / "t.log").read_text("latin-1")
    assert run.returncode == 0, log[-2000:]
    signs = ("Overfull", "too large", "Missing character")
    return [line for line in log.splitlines() if any(sign in line for sign in signs)]


def test_every_table_fits_a_portrait_page(results, tmp_path):
    assert compile_latex(tmp_path, map(read, sorted(results.rglob("*.tex")))) == []


def test_any_name_and_any_size_of_table_compiles_and_fits(tmp_path):
    names = [
        "próbki cięte",
        "⌀ 6",
        "Łódź Ðþ",
        "铝合金",
        "Сталь",
        "ΩΣς Ά",
        "e\u0301\x07😀",
        "W" * 150,
    ]
    names += ["".join(map(chr, range(i, i + 16))) for i in range(0x20, 0x400, 16)]
    wide = pd.DataFrame({f"Quantity number {i} [MPa]": [1234.5, 2.25] for i in range(20)})
    frames = [pd.DataFrame({"Group": names, "Slope": 5.5}), wide]
    with warnings.catch_warnings(action="ignore", category=FatigueWarning):
        tables = [Table.of(frame, "Caption", "derived", 5).latex() for frame in frames]
    assert compile_latex(tmp_path, tables) == []
    assert r"pr\'{o}bki" in tables[0]
    assert tables[1].count("1234.5") >= 20


@pytest.fixture
def exhibits(tmp_path, monkeypatch):
    monkeypatch.setenv("FATLIB_OUT", str(tmp_path))
    return Exhibits()


def test_a_letter_that_latex_lacks_is_warned_of(exhibits, tmp_path):
    with pytest.warns(FatigueWarning, match="铝"):
        exhibits.table(Table.of(pd.DataFrame({"Group": ["铝"]}), "Caption", "derived", 4), "t")
    assert "U+94DD" in read(tmp_path / "tables/t.tex")


def labelled(label):
    fig, ax = plots.figure()
    ax.plot([1, 2], label=label)
    ax.legend()
    return fig


def test_a_letter_that_no_font_has_is_warned_of(exhibits, monkeypatch):
    own = [f for f in font_manager.fontManager.ttflist if f.fname.startswith(get_data_path())]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    with pytest.warns(FatigueWarning, match="铝合金"):
        exhibits.figure(labelled("铝合金"), "f", "Caption", "derived")


def test_a_letter_is_borrowed_from_a_font_that_has_it(exhibits, tmp_path):
    with warnings.catch_warnings(action="error"):
        exhibits.figure(labelled("Series Ⓐ"), "f", "Caption", "derived")  # DejaVu Sans has no Ⓐ
    assert b"LastResort" not in (tmp_path / "figures/f.pdf").read_bytes()
