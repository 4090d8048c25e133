"""A paper's notebook on supplied files. Only the cells that use them are run, in process."""

import functools
import warnings
from contextlib import ExitStack
from unittest import mock

from benchmarks.statements import for_supplied_tests, needed
from fatlib.suite._pages import display, exhibits

HOLDS = ("reproduced", "consistent")
_DRAWING = {"settle", "examine", "theirs", "flat_bars", "pairs", "shown"}


def supplied(key, supply, digitised=0.0, with_figures=False):
    """The paper, with ``found`` rows by claim, and the verdicts ``judged`` on the files."""
    scope = {}
    with ExitStack() as stack:
        stack.enter_context(mock.patch.object(display, "display", lambda *_, **__: None))
        stack.enter_context(mock.patch.object(exhibits, "render", lambda *_: b""))
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        for code in needed(key, _draws) if with_figures else for_supplied_tests(key):
            scope |= {"supply": supply, "digitised": digitised}
            exec(code, scope)
    paper = scope["paper"]
    paper._refuse_idle_files()
    paper.found = {name: paper._row(name) for name in paper._verdicts}
    paper.judged = {n: r["verdict"] for n, r in paper.found.items() if r["basis"] == "supplied"}
    paper.contradictions = [text for s in paper._sources.values() for text in s.contradictions]
    paper.why = functools.partial(_why, paper)
    return paper


def _draws(line):
    names = set(line.code.co_names)
    return bool(_DRAWING & names) or {"points", "InputError"} <= names


def _why(paper, conclusion):
    return paper._why_now({"shaken": [], "rests_on": paper._conclusions[conclusion].rests_on})
