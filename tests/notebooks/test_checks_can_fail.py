"""Each fault here fails `fatlib reproduce`, and with it the `results` fixture and the tests."""

import json

import pytest
from support import copy_of, fatlib, read, replace, spawned
from test_notebooks import faults

FAULTS = {
    "a changed life": ("data/profiles/table03.csv", "36855", "36856", "figure fig08 changed"),
    "a changed constant": ("fatlib/size_factor.py", "4 * ", "4.1 * ", "Heywood was"),
    "plotted data alone": (
        "notebooks/04_profiles.ipynb",
        "ax.plot(areas, K(name, areas)",
        "ax.plot(areas, 1.001 * K(name, areas)",
        "figure fig10 changed",
    ),
    "an unvisited claim": (
        "notebooks/04_profiles.ipynb",
        r"paper.cannot_check(\"between\")",
        "",
        "No cell checks the claims between",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_fails_the_run(tmp_path, undrawn, fault):
    name, old, new, message = FAULTS[fault]
    replace(copy_of(tmp_path, "fatlib", "notebooks", "data", "figures") / name, old, new)
    if name.startswith("fatlib/"):  # only a new process loads the changed code
        run = spawned("reproduce", "profiles", cwd=tmp_path, PYTHONPATH=str(tmp_path))
    else:
        run = fatlib("reproduce", "profiles", cwd=tmp_path)
    assert run.returncode == 1
    assert message in run.stdout + run.stderr


def test_a_notebook_stored_without_being_run_is_caught(tmp_path):
    notebook = json.loads(read(copy_of(tmp_path, "notebooks") / "notebooks/04_profiles.ipynb"))
    assert not faults(notebook)
    notebook["cells"][-1].update(execution_count=None, outputs=[])
    assert faults(notebook) == ["the cells were not run once each, in order"]
