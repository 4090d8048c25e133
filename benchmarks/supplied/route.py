"""The whole route for one simulated paper: from its files to its verdicts, in this process."""

import csv
import io
import os
import re
import shutil
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

from benchmarks.notebooks import ROOT
from benchmarks.statements import for_supplied_tests
from fatlib.suite._ledger.claims import PrintedTable, cell_id
from fatlib.suite._ledger.conclusions import answers
from fatlib.suite._ledger.rounding import decimals
from fatlib.suite._ledger.stored import read_csv
from fatlib.suite._ledger.verdicts import Verdict
from fatlib.suite._pages import display


@dataclass(frozen=True)
class Study:
    """A simulated paper: the values that it publishes, and the files that a reviewer makes."""

    published: dict[str, float]  # by claim, before rounding
    files: dict[str, str]  # the text of each, by its name
    wrong: tuple[str, ...] = ()  # the claims that must not all pass


@dataclass(frozen=True)
class Case:
    key: str
    name: str  # under which the files are supplied
    source: str
    truth: str
    study: Callable[[np.random.Generator], Study]
    conclusions: tuple[str, ...] = ()  # those that the files bear on
    is_right: bool = False
    runs: int = 30
    does_not_fade: bool = False
    can_reach_target: bool = True  # the manual says why, where it cannot


@dataclass(frozen=True)
class Result:
    verdicts: dict[str, str]
    follows: dict[str, str]


def judged(case: Case, study: Study) -> Result:
    with tempfile.TemporaryDirectory() as scratch, _in_workspace(Path(scratch)):
        _publish(Path(scratch, "data", case.key), study.published)
        for name, text in study.files.items():
            Path(scratch, name).write_text(text, encoding="utf-8")
        supply = {case.name: [str(Path(scratch, name)) for name in study.files]}
        names: dict[str, Any] = {}
        for code in for_supplied_tests(case.key):
            names["supply"] = supply
            exec(code, names)
            if "Paper" in code.co_names and "paper" in code.co_names and not case.is_right:
                _judge_only(names["paper"], case, study)
    paper = names["paper"]
    verdicts = _recorded(case.key) | paper._verdicts
    claims = paper._claims | paper._settled
    conclusions = (replace(paper._conclusions[name], trials=()) for name in case.conclusions)
    return Result(
        {name: verdict.verdict for name, verdict in paper._verdicts.items()},
        {each.id: answers(each, claims, verdicts, {})["follows"] for each in conclusions},
    )


def _judge_only(paper: Any, case: Case, study: Study) -> None:
    """To save time, pass over the claims whose verdicts this case does not count."""
    counted = {*study.wrong, *(c for n in case.conclusions for c in paper._conclusions[n].rests_on)}

    def if_counted(method: Callable[..., None]) -> Callable[..., None]:
        def call(claims: Any, *arguments: Any, **options: Any) -> None:
            if counted.intersection([claims] if isinstance(claims, str) else claims):
                method(claims, *arguments, **options)

        return call

    paper.settle, paper.examine = if_counted(paper.settle), if_counted(paper.examine)


def _recorded(key: str) -> dict[str, Verdict]:
    """The real paper's verdicts, for the claims that no supplied test bears on."""
    _, *rows = read_csv(ROOT / "data" / key / "record.csv")
    return {claim: Verdict(value, verdict, "") for claim, value, verdict in rows}


@contextmanager
def _in_workspace(home: Path) -> Iterator[None]:
    shutil.copytree(ROOT / "data", home / "data")
    (home / "notebooks").mkdir()
    with ExitStack() as stack:
        stack.enter_context(mock.patch.dict(os.environ, {"FATLIB_HOME": str(home)}))
        stack.enter_context(mock.patch.object(display, "display", lambda *_, **__: None))
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        yield


def _publish(folder: Path, values: Mapping[str, float]) -> None:
    """Put these values in place of the paper's, each rounded to the digits of the real one."""

    def like(real: str, claim: str) -> str:
        return f"{values[claim]:.{decimals(real)}f}" if claim in values else real

    for name in {claim.partition("/")[0] for claim in values if claim.startswith("table")}:
        table, text = PrintedTable.read(folder / f"{name}.csv"), io.StringIO()
        rows = [
            [like(cell, cell_id(name, row[0], n)) for n, cell in zip(table.names, row, strict=True)]
            for row in table.rows
        ]
        csv.writer(text, lineterminator="\n").writerows([table.header, *rows])
        (folder / f"{name}.csv").write_text(text.getvalue(), encoding="utf-8")
    entry = re.compile(r'(id = "([^"]+)"\n.*\n.*\nprinted = ")([^"]*)')
    claims = (folder / "claims.toml").read_text(encoding="utf-8")
    claims = entry.sub(lambda found: found[1] + like(found[3], found[2]), claims)
    (folder / "claims.toml").write_text(claims, encoding="utf-8")
