"""The ``teach`` command and the checks, on a lesson of one exercise."""

import json
import re
import subprocess
import sys

import nbformat
import numpy as np
import pandas as pd
import pytest
from support import contents, fatlib, read, replace, toy_paper, write, write_notebook

from fatlib import InputError
from fatlib.suite import Lesson
from fatlib.suite._pages import display, editions
from fatlib.suite._pages.lesson import seal


@pytest.fixture
def source(tmp_path):
    path = toy_paper(tmp_path) / "notebooks/lessons/1_area.ipynb"
    start = "from fatlib.suite import Lesson\nlesson = Lesson()"
    key = "lesson.expect(1, area, {'Not <b>twice</b>.': 6}, 'Square it.')"
    write_notebook(path, "side = 3", start, "area = side**2", key, "lesson.check(1, area)")
    notebook = json.loads(read(path))
    for cell, tag in zip(notebook["cells"][2:], ["solution", "key", "exercise"], strict=True):
        cell["metadata"]["tags"] = [tag]
    return write(path, json.dumps(notebook))


def test_work_is_never_overwritten_and_the_rest_follows_the_source(source, tmp_path):
    out = tmp_path / "course"
    mine = write(out / "student/1_area.ipynb", "there before fatlib")
    assert fatlib("teach", cwd=tmp_path).returncode == 0
    assert read(mine) == "there before fatlib"
    assert "Not &lt;b&gt;twice" in read(out / "teacher/index.html")
    mine.unlink()
    assert fatlib("teach", cwd=tmp_path).returncode == 0
    replace(mine, "area = ...", "area = 9")
    write(out / "student/notes.txt", "mine too")
    before = contents(out / "student")
    replace(source, "side = 3", "side = 4")
    run = fatlib("teach", cwd=tmp_path)
    assert "so it was not replaced" in run.stdout
    assert contents(out / "student") == before
    assert "Answer: 16" in read(out / "teacher/index.html")


def test_a_key_that_would_reach_the_students_stops_the_command(source, tmp_path):
    replace(source, '["key"]', "[]")
    run = fatlib("teach", cwd=tmp_path)
    assert (run.returncode, (tmp_path / "course").exists()) == (2, False)
    assert "needs the tag key" in run.stderr


def test_only_the_teacher_gets_the_key_to_a_discussion():
    question = nbformat.v4.new_markdown_cell("Why?")
    key = nbformat.v4.new_markdown_cell("**Teacher's key.** Because.", metadata={"tags": ["key"]})
    notebook = nbformat.v4.new_notebook(cells=[question, key])
    assert editions.for_student(notebook).cells == [question]
    assert editions.for_teacher(notebook).cells == [question, key]
    assert editions.outline(notebook)["discussion"] == ["Because."]
    notebook.cells[1].metadata.tags = []
    with pytest.raises(InputError, match="needs the tag key"):
        editions.for_student(notebook)


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        *((right, "✓ right") for right in (9, 9.05, np.array([9.0]), pd.Series([9]))),
        (..., "not answered yet"),
        (6, "Not twice"),
        (9.2, "rounded too early"),
        (70, "Square it"),
        ((9, 0), "only one is needed"),
        *((odd, "not a number") for odd in ("9", np.nan, len, [1, [2]], True, 9j)),
    ],
)
def test_any_answer_is_marked_and_none_shows_the_solution(monkeypatch, answer, said):
    shown = []
    monkeypatch.setattr(display, "show_html", lambda html, **_: shown.append(html))
    (lesson := Lesson()).expect(1, 9, {"Not twice.": 6}, "Square it.")
    lesson.check(1, answer)
    assert said in shown[-1]
    assert "9" not in shown[-1]


def test_an_answer_may_be_rounded_to_two_digits_unless_the_key_is_strict(monkeypatch):
    shown = []
    monkeypatch.setattr(display, "show_html", lambda html, **_: shown.append(html))
    for within, said in ((0.01, "✓"), (0.003, "✗")):
        (lesson := Lesson()).expect(1, 0.1648, {}, "", within=within)
        lesson.check(1, 0.16)
        assert said in shown[-1]


def test_a_second_sound_answer_is_right_and_gets_its_own_remark(monkeypatch):
    shown = []
    monkeypatch.setattr(display, "show_html", lambda html, **_: shown.append(html))
    (lesson := Lesson()).expect(1, 9, {}, "", "By one rule.", also={"By another rule.": 12})
    for answer, said in ((9, "right.</b> By one"), (12, "right.</b> By another"), (10, "✗")):
        lesson.check(1, answer)
        assert said in shown[-1]
    with pytest.raises(InputError, match="too close to the right answer"):
        lesson.expect(1, 9, {"Wrong.": 12}, "", also={"Right.": 12})


def test_scratch_work_does_not_change_what_the_lesson_goes_on_to_use():
    key = {"number": 1, "answer": [9], "mistakes": {}, "hint": "", "then": "", "within": 0.01}
    cells = [
        ("a", "from fatlib.suite import Lesson; lesson = Lesson()"),
        ("b", f"lesson.unseal({seal([key], ['a', 'c', 'd'])!r})"),
        ("c", "m = 7"),
        ("mine", "m = 12; own = 1"),
        ("mine too", "print(m)"),
        ("d", "print(m, own)"),
        ("c", "m = 8"),
        ("exercise", "m = 3; lesson.check(1, m**2); print(m)"),
    ]
    program = (
        "from IPython import InteractiveShell\n"
        f"for name, code in {cells}: InteractiveShell.instance().run_cell(code, cell_id=name)"
    )
    printed = subprocess.check_output([sys.executable, "-X", "utf8", "-c", program], text=True)
    assert re.findall(r"^\d.*", printed, re.M) == ["12", "7 1", "8"]


def test_a_mistake_that_cannot_be_told_from_the_answer_is_refused():
    with pytest.raises(InputError, match="too close to the right answer"):
        Lesson().expect(1, 4, {"Not twice.": 2 * 2}, "Square it.")
