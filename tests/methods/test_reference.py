"""Every public name can be used from help() alone, and the API reference is current."""

import inspect
import runpy
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from support import ROOT, read

from fatlib import analyses, defects, pit, rainflow, regression, sn

FOLDER = ROOT / "docs/reference"
reference = SimpleNamespace(**runpy.run_path(str(FOLDER / "generate.py")))

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in reference.public_modules()
    for name in module.__all__
}


def described(thing):
    """The names that have an entry, with a description, under Parameters or Attributes."""
    sections = reference.sections(thing)
    return {
        name.strip(" *")
        for heading in ("Parameters", "Other Parameters", "Attributes")
        for head, description in reference.entries(sections.get(heading, ""))
        for name in head.partition(" : ")[0].split(",")
        if description
    }


def faults(thing, needs_example=True):
    """What the docstring lacks, or says of a parameter that does not exist."""
    sections, names = reference.sections(thing), {p.name for p in reference.parameters(thing)}
    found = [f"{name} is not described" for name in sorted(names - described(thing))]
    if not (thing.__doc__ or "").strip():
        found.append("there is no docstring")
    if needs_example and ">>>" not in sections.get("Examples", ""):
        found.append("there is no example")
    if inspect.isfunction(thing):
        found += [f"{name} is no parameter" for name in sorted(described(thing) - names)]
        returns_nothing = inspect.signature(thing).return_annotation in (None, "None")
        if not returns_nothing and not {"Returns", "Yields"} & set(sections):
            found.append("the result is not described")
        if not all(isinstance(hint, str) for hint in thing.__annotations__.values()):
            found.append("help() expands the types: import annotations from __future__")
    if inspect.isclass(thing):
        for name, member in reference.members(thing).items():
            found += [f"{name}: {fault}" for fault in faults(member, needs_example=False)]
    return found


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_documents_its_parameters_and_result_and_has_an_example(name):
    assert faults(PUBLIC[name]) == []


def test_a_poor_docstring_would_be_seen():
    def life(stress: float, slope: float) -> float:
        """Calculate a life.

        Parameters
        ----------
        stress : float
            The amplitude in MPa.
        exponent : float
            A name that is no longer used.
        """

    assert faults(life) == [
        "slope is not described",
        "there is no example",
        "exponent is no parameter",
        "the result is not described",
        "help() expands the types: import annotations from __future__",
    ]


def test_the_reference_is_current():
    stored = {path.name: read(path) for path in FOLDER.glob("*.md")}
    pages = reference.pages()
    stale = sorted(name for name in {*stored, *pages} if stored.get(name) != pages.get(name))
    assert stale == [], "Run: python docs/reference/generate.py"


def test_the_api_page_links_to_every_page_of_the_reference():
    index = read(ROOT / "docs/api.md")
    assert [name for name in reference.pages() if f"(reference/{name})" not in index] == []


def test_a_large_result_has_a_short_repr():
    rng, field = np.random.default_rng(1), pit.solve(0.3, cells=8)
    stress = np.tile([100, 100, 200, 200], 50)
    cycles = 1e16 / stress**5.0 * rng.lognormal(0, 0.3, 200)
    results = [
        rainflow.count(rng.normal(size=900)),
        rainflow.count([]),
        field.layer(0.4, 0.05),
        sn.compare_groups(stress, cycles, np.repeat(range(50), 4)),
        defects.calibrate(defects.Pits(field), [0, 400], [0, 1], [174, 137], m=22),
    ]
    assert [text for text in map(repr, results) if len(text) > 250] == []
    assert repr(rainflow.count([0, 180, -120, 60, -180, 0])) == (
        "<Cycles: 1 full and 3 half, largest range 360>"
    )


def test_results_of_one_name_differ_as_their_docstrings_say():
    stress, cycles = [200, 200, 150, 150, 100, 100], [1e5, 2e5, 8e5, 1.6e6, 6e6, 1e7]
    line, squares = sn.fit_line(stress, cycles), regression.life_on_stress(stress, cycles)
    found = analyses.sn(pd.DataFrame({"stress": stress, "cycles": cycles}))
    assert found.results["curves"]["line"]["log_likelihood"] == pytest.approx(
        line.log_likelihood - 6 * np.log(np.log(10))
    )
    assert line.sd == pytest.approx(squares.sd * np.sqrt(4 / 6))
    reverse = regression.stress_on_life(stress, cycles)
    assert reverse.line.slope == pytest.approx(squares.line.slope / squares.r_squared)
