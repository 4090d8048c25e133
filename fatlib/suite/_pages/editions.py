"""The student's and the teacher's edition of a lesson, both from its one executed notebook.

An exercise is three cells, tagged ``solution``, ``key`` and ``exercise``. The last holds only
``lesson.check(NUMBER, name)``. A Markdown cell tagged ``key`` answers a discussion or slider
question, and only the teacher gets it.
"""

import copy
import re
import textwrap
from typing import Any

from fatlib import InputError
from fatlib.suite._pages.lesson import seal

_CHECK = re.compile(r"lesson\.check\((\d+), (\w+)\)")
_KEY_LABEL = "**Teacher's key.**"
_OUTSIDE = re.compile(r"\[([^\]]+)\]\(\.\./[^)]*\)")  # a link to a notebook that is not handed out


def keys(notebook: Any) -> list[dict[str, Any]]:
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [each["metadata"]["key"] for each in outputs if "key" in each.get("metadata", {})]


def tables(notebook: Any) -> list[str]:
    """The names of the data tables that the lesson reads."""
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    return re.findall(r"""lesson\.data\(\s*["']([\w/-]+)["']""", code)


def outline(notebook: Any) -> dict[str, Any]:
    """The title, the labelled paragraphs, and the keys to the exercises and the discussion."""
    prose = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"] or [""]
    labelled = dict(re.findall(r"^\*\*([\w ]+)\.\*\* (.+)", "\n".join(prose), re.M))
    exercises = [
        key | {"text": labelled.get(f"Exercise {key['number']}", "")} for key in keys(notebook)
    ]
    discussion = [
        cell.source.removeprefix(_KEY_LABEL).strip()
        for cell in notebook.cells
        if cell.cell_type == "markdown" and "key" in cell.metadata.get("tags", [])
    ]
    return {
        "title": prose[0].partition("\n")[0].lstrip("# "),
        "exercises": exercises,
        "discussion": discussion,
    } | {name: labelled.get(name, "") for name in ("The question", "Aims", "Time")}


def for_teacher(notebook: Any) -> Any:
    edition = copy.deepcopy(notebook)
    for cell in edition.cells:
        if cell.cell_type == "markdown":
            cell.source = _OUTSIDE.sub(r"\1", cell.source)
    return edition


def for_student(notebook: Any) -> Any:
    """The lesson without solutions, keys or outputs. One folded cell holds the encoded checks."""
    edition, cells = for_teacher(notebook), []
    numbers = {key["number"] for key in keys(notebook)}
    for cell in edition.cells:
        tags = cell.metadata.get("tags", [])
        if "solution" in tags or "key" in tags:
            continue
        if _KEY_LABEL in cell.source:
            raise InputError(f"a cell that holds {_KEY_LABEL} needs the tag key.")
        cells.append(cell)
        if cell.cell_type != "code":
            continue
        cell.outputs, cell.execution_count = [], None
        if "lesson.expect(" in cell.source:
            raise InputError("a cell that calls lesson.expect needs the tag key.")
        if "exercise" in tags:
            found = _CHECK.fullmatch(cell.source.strip())
            if not found or int(found[1]) not in numbers:
                raise InputError(
                    "an exercise cell must hold only lesson.check(NUMBER, name), and come after "
                    f"the key with that number. This cell holds {cell.source[:60]!r}."
                )
            cell.source = f"{found[2]} = ...  # your answer\n\n{found[0]}"
        elif "lesson = Lesson(" in cell.source:
            cells.append(_sealed_cell(cell, notebook))
    edition.cells = cells
    return edition


def _sealed_cell(model: Any, notebook: Any) -> Any:
    code = (cell for cell in notebook.cells if cell.cell_type == "code" and "id" in cell)
    own = [cell.id for cell in code if "exercise" not in cell.metadata.get("tags", [])]
    lines = "".join(f'    "{line}"\n' for line in textwrap.wrap(seal(keys(notebook), own), 88))
    cell = copy.deepcopy(model)
    cell.source = f"# Load the checks of the exercises\nlesson.unseal(\n{lines})"
    cell.metadata = {"jupyter": {"source_hidden": True}}
    if "id" in cell:
        cell.id = "checks"
    return cell
