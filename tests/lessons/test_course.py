"""The course as it is handed out, worked as a student would work it."""

import contextlib
import io
import json
import re
import statistics
from itertools import pairwise, product

import numpy as np
import pytest
from support import ROOT, read, spawned

from fatlib import suite
from fatlib.suite._pages import display, exhibits

LESSONS = sorted(path.stem for path in ROOT.glob("notebooks/lessons/*.ipynb"))
# Worked apart from the notebooks: by closed forms, or from the fits that other tests pin.
ANSWERS = {
    "1_sn_line": [123_300, 96_090, 9.6, 0.362],
    "2_distributions": [69.6, 0.1648, 0.0245, 230],
    "3_fatigue_limit": [425 / 3, 3**-0.2087, 203.04 * ((334.18 / 200) ** 2 - 1)],
    "4_size": [1 - 0.95**10, 10 ** (-3 / 22), (5.5 / 560) ** (0.0485 * 7.35)],
    "5_rainflow": [
        10**23.8 / (10 * 250**8 + 1000 * 150**8),
        [40, 80],
        10**23.8 / (160**8 + 200**8),
    ],
    "6_critical_planes": [2 ** (10 / 3) ** 0.5, 100, 168_300],
}
# Other sound answers: with the slope of lesson 1, and by the original and Haibach's Miner rules.
ALSO_RIGHT = {
    "4_size": [(3, (5.5 / 560) ** (0.0485 * 7.17))],
    "5_rainflow": [
        (1, 10**23.8 / (10 * 250**8)),
        (1, 10**23.8 / (10 * 250**8 + 1000 * 150**15 / 154**7)),
    ],
}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    run = spawned("teach", cwd=(folder := tmp_path_factory.mktemp("teacher")))
    assert run.returncode == 0, run.stderr
    return folder / "course"


def code_of(path):
    return [c for c in json.loads(read(path))["cells"] if c["cell_type"] == "code"]


def keys_of(course, name):
    outputs = (o for cell in code_of(course / f"teacher/{name}.ipynb") for o in cell["outputs"])
    return [o["metadata"]["key"] for o in outputs if "key" in o.get("metadata", {})]


@pytest.mark.parametrize("name", LESSONS)
def test_a_student_can_work_it_through(course, name, monkeypatch):
    shown, sliders, printed = [], [], io.StringIO()
    monkeypatch.chdir(course / "student")
    monkeypatch.setattr(display, "show_html", lambda html, *_, **__: shown.append(html))
    monkeypatch.setattr(display, "show_png", lambda *_: None)
    monkeypatch.setattr(exhibits, "render", lambda *_: b"")
    monkeypatch.setattr(
        suite, "explore", lambda f, **ends: sliders.append((f, ends)), raising=False
    )
    scope = {}
    with contextlib.redirect_stdout(printed):
        for cell in code_of(course / f"student/{name}.ipynb"):
            exec("".join(cell["source"]), scope)
    assert sum("not answered yet" in html for html in shown) == len(ANSWERS[name]) >= 3
    assert "✓ yes" in shown[-1]
    assert "✗" not in shown[-1]

    assert sliders
    for draw, ranges in sliders:
        corners = product(*(ends[:2] for ends in ranges.values()))
        pictures = {exhibits.series_rows(draw(*each), "derived").__repr__() for each in corners}
        assert len(pictures) == 2 ** len(ranges)

    def mark(number, answer):
        scope["lesson"].check(number, answer)
        return shown[-1]

    for number, answer in ALSO_RIGHT.get(name, []):
        assert "✓ right" in mark(number, answer)

    seen = [float(n.replace(",", "")) for n in re.findall(r"\d[\d,]*\.?\d*", printed.getvalue())]
    for key, answer in zip(keys_of(course, name), ANSWERS[name], strict=True):
        assert "✓ right" in mark(key["number"], answer)
        assert "✗ not yet" in mark(key["number"], np.multiply(answer, 1.03))
        assert len(key["mistakes"]) >= 3
        for hint, wrong in key["mistakes"].items():
            assert hint[:12] in mark(key["number"], wrong)
        if np.ndim(answer) == 0 and answer != 100:
            assert not np.isclose(seen, answer, rtol=0.005, atol=0).any()


@pytest.mark.parametrize("name", LESSONS)
def test_the_students_edition_gives_nothing_away(course, name):
    student = code_of(course / f"student/{name}.ipynb")
    assert not any(cell["outputs"] for cell in student)
    text = "".join(line for cell in student for line in cell["source"])
    for cell in code_of(course / f"teacher/{name}.ipynb"):
        if {"solution", "key"} & set(cell["metadata"].get("tags", [])):
            assert max(cell["source"], key=len).strip() not in text
    assert "Solution" not in text
    assert "mistakes" not in text
    assert "Teacher's key" not in read(course / f"student/{name}.ipynb")


@pytest.mark.parametrize("name", LESSONS)
def test_each_slider_is_followed_by_a_key_for_the_teacher(course, name):
    cells = json.loads(read(course / f"teacher/{name}.ipynb"))["cells"]
    sources = ["".join(cell["source"]) for cell in cells]
    after_sliders = [after for source, after in pairwise(sources) if "\nexplore(" in source]
    assert after_sliders
    assert all(source.startswith("**Teacher's key.**") for source in after_sliders)


@pytest.mark.parametrize("name", LESSONS)
def test_it_builds_its_method_in_short_cells_and_leads_to_a_paper(name):
    cells = json.loads(read(ROOT / f"notebooks/lessons/{name}.ipynb"))["cells"]
    visible = [c for c in cells if c["cell_type"] == "code" and "jupyter" not in c["metadata"]]
    assert statistics.median(len(cell["source"]) for cell in visible) <= 4
    assert not any("plots." in "".join(cell["source"]) for cell in visible)
    assert re.search(r"\]\(\.\./0\w+\.ipynb\)", "".join(cells[-1]["source"]))


def test_the_teachers_pages_work_offline(course, page):
    page.goto((course / "teacher/index.html").as_uri())
    text = page.inner_text("main")
    assert text.count("Aims.") == text.count("Time.") == len(LESSONS) == 6
    assert text.count("Key to the discussion and slider questions") == len(LESSONS)
    assert "Also right: 4,135" in text
    assert "np.log is the natural logarithm" in text
    for name in ["index", *LESSONS]:
        page.goto((course / f"teacher/{name}.html").as_uri())
        assert page.locator(".bad-maths").count() == 0
        assert page.evaluate("[...document.images].every(image => image.naturalWidth)")
        for link in page.evaluate("[...document.links].map(a => a.getAttribute('href'))"):
            assert link.startswith("#") or (course / "teacher" / link).is_file()


def test_each_edition_has_its_data_and_their_credit(course):
    for edition in (course / "student", course / "teacher"):
        code = "".join(map(read, edition.glob("*.ipynb")))
        names = set(re.findall(r'lesson\.data\(\\"([\w/]+)', code))
        assert len(names) == 7
        assert all(read(edition / f"data/{n}.csv") == read(ROOT / f"data/{n}.csv") for n in names)
        assert "CC BY 4.0" in read(edition / "data/independent/README.md")
