"""The stored notebooks: what nbval alone would let pass."""

import base64
import io
import json
import os
import re
import subprocess
import sys

import pytest
from matplotlib.image import imread
from support import ROOT, fatlib, read

from fatlib.suite._pages.paper import _BASIS_IN_WORDS
from fatlib.suite._reading import Options
from fatlib.suite._runner.parameters import _declared

PAPERS = sorted(ROOT.glob("notebooks/*.ipynb"))
NOTEBOOKS = [*PAPERS, *sorted(ROOT.glob("notebooks/*/*.ipynb"))]
NOTEBOOKS = [path for path in NOTEBOOKS if path.parent.name != ".ipynb_checkpoints"]


def code_cells(notebook):
    return [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]


def tagged(notebook, tag):
    return [cell for cell in code_cells(notebook) if tag in cell["metadata"].get("tags", [])]


def faults(notebook):
    code = code_cells(notebook)
    outputs = [output for cell in code for output in cell["outputs"]]
    counts = [cell["execution_count"] for cell in code]
    rules = {
        "the cells were not run once each, in order": counts == list(range(1, len(code) + 1)),
        "it needs one parameters cell": len(tagged(notebook, "parameters")) == 1,
        "it stores a warning or an error": not any(
            o["output_type"] == "error" or o.get("name") == "stderr" for o in outputs
        ),
        "it exempts a cell from nbval": not any(
            re.search("(?i)nbval", str([c["source"], c["metadata"]])) for c in code
        ),
    }
    return [fault for fault, holds in rules.items() if not holds]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_it_is_stored_as_run(path):
    assert not faults(json.loads(read(path)))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_no_figure_is_cut_off_at_its_edge(path):
    for cell in code_cells(json.loads(read(path))):
        for output in cell["outputs"]:
            if png := output.get("data", {}).get("image/png"):
                picture = imread(io.BytesIO(base64.b64decode("".join(png))))
                darkest = min(picture[[0, -1]].min(), picture[:, [0, -1]].min())
                assert darkest > 0.9, cell["source"][0]


@pytest.mark.parametrize("path", PAPERS, ids=lambda path: path.stem)
def test_it_can_be_taught_from(path):
    notebook = json.loads(read(path))
    assert "**Aims.**" in "".join(notebook["cells"][0]["source"])
    assert any("\nexplore(" in "".join(cell["source"]) for cell in code_cells(notebook))
    solutions = tagged(notebook, "solution")
    assert len(solutions) == 3
    for cell in solutions:
        assert cell["outputs"]
        assert cell["metadata"]["jupyter"] == {"source_hidden": True, "outputs_hidden": True}


@pytest.mark.parametrize("path", PAPERS, ids=lambda path: path.stem)
def test_its_ledger_and_plot_code_is_folded_and_it_links_to_a_lesson(path):
    for cell in code_cells(json.loads(read(path))):
        if re.search(r"paper\.(check|settle|table|figure)\(|plots\.", "".join(cell["source"])):
            assert cell["metadata"]["jupyter"]["source_hidden"]
            assert cell["source"][0].startswith("# ")
    assert "](lessons/" in read(path)


def test_the_five_papers_explain_their_verdicts_in_the_same_words():
    keys = {"".join(json.loads(read(path))["cells"][1]["source"]) for path in PAPERS[:5]}
    assert len(keys) == 1
    key = keys.pop().lower()
    for verdict in ("reproduced", "consistent", "differs", "unverifiable"):
        assert f"| {verdict} |" in key
    for basis in ("data", "results", "identity"):
        assert f"*{_BASIS_IN_WORDS[basis]}*" in key


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_its_links_lead_somewhere_and_each_parameter_has_its_meaning(path):
    for link in re.findall(r"\]\(([\w./]+\.ipynb)\)", read(path)):
        assert (path.parent / link).is_file()
    reading = {"file", *vars(Options())} - {"columns"}
    assert all(len(told) > 10 for n, (_, told) in _declared(path).items() if n not in reading)


@pytest.mark.parametrize(
    ("words", "line"),
    [
        ("reproduce defects --help", r"depth = 50.0 +of that layer, in µm"),
        ("analyse history -h", r"mean_stress = 'none' +.goodman"),
    ],
)
def test_the_command_line_gives_those_meanings(words, line):
    run = fatlib(*words.split(), cwd=ROOT)
    assert re.search(line, run.stdout)
    assert run.stdout.count("parameters of") == 1


def test_a_bare_papermill_runs_a_notebook_and_writes_nothing_else(tmp_path):
    command = ["-m", "papermill", ROOT / "notebooks/01_mfsl_hcf.ipynb", "out.ipynb"]
    path = f"{os.path.dirname(sys.executable)}{os.pathsep}{os.environ['PATH']}"  # noqa: PTH120
    arguments = [sys.executable, *command, "-p", "small_area", "25"]
    subprocess.run(arguments, cwd=tmp_path, env=os.environ | {"PATH": path}, check=True)
    assert [path.name for path in tmp_path.iterdir()] == ["out.ipynb"]
    assert "the life at A = 25 to" in read(tmp_path / "out.ipynb")
