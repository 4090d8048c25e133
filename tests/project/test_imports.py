"""Imports go one way."""

import ast

import pytest
from support import ROOT, read

# What each part of fatlib may import, beside itself and the package's two exceptions.
ALLOWED = {
    "methods": {"_checks"},
    "analyses": {"methods", "_checks", "_numerals", "_drawing"},  # the last only to plot
    "_drawing": {"analyses", "plots", "_checks", "_numerals"},
    "plots": {"methods", "_checks"},
    "_ledger": {"_numerals"},
    "_reading": {"_checks"},
    "_pages": {"_ledger", "_reading", "_numerals"},
    "_runner": {"_ledger", "_reading", "_pages"},
    "_cli": {"_ledger", "_reading", "_runner"},
    "suite": set(),
}
FILES_AND_PICTURES = {"pathlib", "csv", "json", "os", "io", "matplotlib", "IPython"}


def part(module):
    match module.split(".")[1:]:
        case ["suite", room, *_] if room != "__init__":
            return room
        case ["analyses", "_drawing", *_]:
            return "_drawing"
        case ["suite" | "plots" | "analyses" | "_checks" | "_numerals" as name, *_]:
            return name
        case ["__main__"]:
            return "_cli"
    return "methods"


def imported(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = "fatlib.suite.relative" if node.level else node.module
            yield from (f"{base}.{alias.name}" for alias in node.names)


def wrong_imports(module, source):
    own = part(module)
    names = set(imported(source)) - {"fatlib.InputError", "fatlib.FatigueWarning"}
    ours = {name for name in names if name.startswith("fatlib.")}
    wrong = {name for name in ours if part(name) not in {own, *ALLOWED.get(own, ())}}
    if own == "methods":
        wrong |= {name for name in names if name.split(".")[0] in FILES_AND_PICTURES}
    return wrong


def test_no_module_imports_upward():
    paths = sorted(ROOT.glob("fatlib/**/*.py"))
    modules = {".".join(p.relative_to(ROOT).with_suffix("").parts): read(p) for p in paths}
    assert {part(module) for module in modules} == {*ALLOWED, "_checks", "_numerals"}
    assert {m: wrong for m, text in modules.items() if (wrong := wrong_imports(m, text))} == {}


@pytest.mark.parametrize(
    ("module", "source"),
    [
        ("fatlib.suite._ledger.book", "from fatlib.suite._pages import display"),
        ("fatlib.suite._pages.paper", "def late():\n    import fatlib.suite._runner.execute"),
        ("fatlib.suite._pages.paper", "from fatlib.suite import Paper"),
        ("fatlib.suite._runner.analyse", "from fatlib import sn"),
        ("fatlib.suite._reading.table", "from .. import _cli"),
        ("fatlib.sn", "from fatlib import plots"),
        ("fatlib.sn", "from fatlib import analyses"),
        ("fatlib.analyses._sn", "from fatlib.suite import read"),
        ("fatlib.analyses._sn", "from fatlib import plots"),
        ("fatlib.analyses._drawing.sn", "from fatlib.suite import Analysis"),
        ("fatlib.sn", "from pathlib import Path"),
    ],
)
def test_a_wrong_import_would_be_seen(module, source):
    assert wrong_imports(module, source)
