"""Every command and example in the README, the manual and the report is run."""

import doctest
import importlib
import pkgutil
import re
import shlex
import tomllib
from collections import Counter

import pytest
import yaml
from support import ROOT, copy_of, fatlib, read, rows, write, write_notebook

import fatlib as package
from fatlib.suite._reading import Options
from fatlib.suite._runner.parameters import defaults

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PAPERS = [tomllib.loads(read(path)) for path in sorted(ROOT.glob("data/*/paper.toml"))]
REQUESTS = [
    request["then"] for paper in PAPERS for request in paper.get("request", []) if "then" in request
]
# These start the tests themselves, a server, the benchmarks or an installer. test_set_up.py follows
# the first three up to the program that they start, and test_installed.py runs the last.
RUN_ELSEWHERE = ("python run.py test", "python run.py lab", "python run.py bench", "pip install .")
RUN_ELSEWHERE += ("python run.py teach", "fatlib teach --out course")  # test_course.py runs it


def blocks(page, language):
    return re.findall(rf"^```{language} ?(\S*)\n(.*?)^```", read(page), re.M | re.S)


def run_commands(text, cwd):
    for line in text.splitlines():
        words = shlex.split(line.replace("python run.py", "fatlib"), comments=True)
        if not line.startswith(RUN_ELSEWHERE) and words[1:]:  # `results` is that run
            assert words[0] == "fatlib"
            done = fatlib(*words[1:], cwd=cwd)
            assert done.returncode == 0, f"{line}\n{done.stdout}{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_can_be_followed(page, tmp_path):
    copy_of(tmp_path, "notebooks", "data", "figures")
    for name, text in blocks(page, "csv") + blocks(page, "toml"):
        write(tmp_path / name, text)
    if cells := [text for _, text in blocks(page, "python")]:
        write_notebook(tmp_path / re.search(r"notebooks/\w+\.ipynb", read(page))[0], *cells)
    for _, text in blocks(page, "sh"):
        run_commands(text, tmp_path)
    if cells:
        verdicts = [claim["verdict"] for claim in rows(tmp_path / "results/claims.csv")]
        assert verdicts == ["reproduced"] * 2 + ["unverifiable"] * 2
        assert rows(tmp_path / "results/conclusions.csv")[0]["follows"] == "yes"
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0
    for link in re.findall(r"\]\(([^)#]+)", read(page)):
        assert (page.parent / link).exists(), link


@pytest.mark.parametrize("then", REQUESTS, ids=lambda then: then.split("\n")[0])
def test_a_request_to_the_authors_can_be_finished(then, tmp_path):
    run_commands(then, tmp_path)


def test_the_findings_and_the_headline_are_the_ledgers(results):
    assert read(ROOT / "docs/findings.md") == read(results / "findings.md")
    [shared] = re.findall(
        r"<!-- conclusions -->.*<!-- /conclusions -->", read(ROOT / "README.md"), re.S
    )
    assert shared in read(results / "findings.md")
    counted = [claim for claim in rows(results / "claims.csv") if claim["basis"] != "identity"]
    counts = Counter(claim["verdict"] for claim in counted)
    headline = re.search(
        r"Of \d+ published results.*?checked", read(results / "findings.md"), re.S
    )[0]
    order = ("reproduced", "consistent", "differs", "unverifiable")
    assert list(map(int, re.findall(r"\d+", headline))) == [counts.total(), *map(counts.get, order)]


def listed(page):
    """The names in code type in each row of a page's tables, by the row's first."""
    lines = [
        re.findall(r"`([^`]+)`", line)
        for line in read(ROOT / page).splitlines()
        if line[:3] == "| `"
    ]
    return {first: set(rest) for first, *rest in lines}


def test_the_api_page_lists_exactly_what_is_public():
    names = [
        module.name for module in pkgutil.iter_modules(package.__path__) if module.name[0] != "_"
    ]
    public = {name: set(importlib.import_module(f"fatlib.{name}").__all__) for name in names}
    assert listed("docs/api.md") == public


def test_the_manual_lists_every_parameter_of_the_analyses():
    reading = {"file", *vars(Options())}
    for path in ROOT.glob("notebooks/analyses/*.ipynb"):
        assert set(defaults(path)) - reading <= listed("docs/own-data.md")[path.stem]


def test_the_citation_file_cites_the_five_papers():
    citation = yaml.safe_load(read(ROOT / "CITATION.cff"))
    titles = {paper["title"] for paper in PAPERS if "figures" in paper}
    assert {reference["title"] for reference in citation["references"]} == titles
    assert citation["version"] == tomllib.loads(read(ROOT / "pyproject.toml"))["project"]["version"]
