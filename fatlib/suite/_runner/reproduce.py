"""The ``reproduce`` command: notebooks to results to report."""

import shutil
import sys
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any

from fatlib import InputError
from fatlib.suite._ledger import record as _record
from fatlib.suite._ledger.stored import read_stored, write_json, write_text
from fatlib.suite._ledger.verdicts import VERDICTS
from fatlib.suite._ledger.workspace import Workspace
from fatlib.suite._runner import parameters as _parameters
from fatlib.suite._runner.folder import ResultsFolder
from fatlib.suite._runner.provenance import provenance

if TYPE_CHECKING:
    from fatlib.suite._runner.execute import Outcome

_MOST_LINES = 12


def reproduce(names: list[str], given: list[list[str]], out: Path, update: bool) -> int:
    workspace = Workspace.find()
    notebooks = workspace.notebooks(names)
    if update and given:
        raise InputError("--update records the papers as they are, so it takes no -p.")
    if update and workspace.is_installed:
        raise InputError("--update needs notebooks of your own: run it in a `fatlib copy`.")
    chosen = _parameters.assign(given, [_parameters.defaults(p) for p in notebooks.values()])
    first = ["claims.csv", "index.html", *(f"notebooks/{p.name}" for p in notebooks.values())]
    folder = ResultsFolder(out, first)
    papers = {
        PurePosixPath(name).stem: read_stored(out / name)
        for name in folder.written()
        if name.startswith("papers/") and (out / name).exists()
    }

    # These take seconds to import, so bad usage is turned away first.
    from fatlib.suite._pages.report import write_report
    from fatlib.suite._runner.execute import Job, execute

    fresh: dict[str, dict[str, Any]] = {}
    failures: dict[str, str] = {}
    bad_input = False
    with tempfile.TemporaryDirectory(prefix="fatlib-") as scratch:
        staged = Path(scratch, "results")
        jobs = {
            key: Job(path, parameters, Path(scratch, "runs", key))
            for (key, path), parameters in zip(notebooks.items(), chosen, strict=True)
        }
        if update and not names:
            failures |= _refresh_analyses(workspace, Path(scratch, "analyses"))
        keys = {job.notebook: key for key, job in jobs.items()}
        # The largest first, so that no core is left with a long notebook at the end.
        order = sorted(jobs.values(), key=lambda job: -job.notebook.stat().st_size)
        with closing(execute(order, workspace)) as outcomes:
            for outcome in outcomes:
                key = keys[outcome.job.notebook]
                if failure := _failure(outcome, key):
                    failures[key] = failure
                    bad_input |= bool(outcome.bad_input and outcome.job.parameters)
                else:
                    fresh[key] = _collect(outcome, key, workspace, staged, update)
        if fresh:
            write_report(staged, papers | fresh, failures)
            manual = workspace.root / "docs" / "findings.md"
            if update and not names and not failures and manual.exists():
                shutil.copyfile(staged / manual.name, manual)
            owned = set(fresh) | {papers[key]["notebook"] for key in fresh if key in papers}
            for note in folder.publish(staged, lambda name: _owner(name) in owned):
                print(note, file=sys.stderr)

    status = _summarise({key: fresh[key] for key in notebooks if key in fresh}, failures, out)
    return 2 if bad_input else status


def _refresh_analyses(workspace: Workspace, scratch: Path) -> dict[str, str]:
    """Store the analysis notebooks as run on their examples. Returns any failures."""
    from fatlib.suite._runner.execute import Job, execute, notebook_text

    jobs = [Job(path, {}, scratch / kind) for kind, path in workspace.analyses().items()]
    failures = {}
    with closing(execute(jobs, workspace)) as outcomes:
        for outcome in outcomes:
            if outcome.failure:
                failures[outcome.job.notebook.stem] = outcome.failure
            else:
                write_text(outcome.job.notebook, notebook_text(outcome.executed))
    return failures


def _failure(outcome: "Outcome", key: str) -> str:
    if outcome.failure or (outcome.job.out / "papers" / f"{key}.json").exists():
        return outcome.failure
    return f"{outcome.job.notebook.name} must end by calling ledger() on Paper({key!r})."


def _owner(name: str) -> str:
    """The key or notebook that a result file belongs to: figures/KEY/x.png, NOTEBOOK.html."""
    path = PurePosixPath(name)
    return path.parent.name if len(path.parts) == 3 else path.stem


def _collect(
    outcome: "Outcome", key: str, workspace: Workspace, staged: Path, update: bool
) -> dict[str, Any]:
    """Stage everything of one finished notebook, and set it against its record."""
    from fatlib.suite._pages.render import notebook_page
    from fatlib.suite._runner.execute import notebook_text

    job = outcome.job
    paper = read_stored(job.out / "papers" / f"{key}.json")
    text = notebook_text(outcome.executed)
    if update:
        _record.update(workspace, key, paper["claims"], job.out)
        write_text(job.notebook, text)
    data = sorted(path for path in workspace.root.glob("data/*/*") if path.is_file())
    code = "\n".join(cell.source for cell in outcome.executed.cells if cell.cell_type == "code")
    read = [
        p
        for p in data
        if p.parent.name == key
        or f'Paper("{p.parent.name}")' in code
        or f'independent("{p.stem}")' in code
    ]
    inputs = {p.relative_to(workspace.root).as_posix(): p for p in (job.notebook, *read)}
    parameters = _parameters.defaults(job.notebook) | job.parameters
    paper |= {
        "notebook": job.notebook.stem,
        "what_if": job.parameters,
        "departures": _record.departures(workspace, key, paper["claims"], job.out),
        "provenance": provenance(parameters, inputs, outcome.seconds),
    }
    for path in [path for path in job.out.rglob("*") if path.is_file()]:
        target = staged / path.relative_to(job.out)
        target.parent.mkdir(parents=True, exist_ok=True)
        path.replace(target)
    write_json(staged / "papers" / f"{key}.json", paper)
    write_text(staged / "notebooks" / job.notebook.name, text)
    write_text(staged / f"{job.notebook.stem}.html", notebook_page(outcome.executed, paper))
    return paper


def _summarise(papers: dict[str, dict[str, Any]], failures: dict[str, str], out: Path) -> int:
    left_record = False
    for key, paper in papers.items():
        lines = paper["departures"]
        if paper["what_if"]:
            values = ", ".join(f"{name} = {value}" for name, value in paper["what_if"].items())
            print(f"{key}: what-if run with {values}; {len(lines)} results differ from the record")
        elif lines:
            left_record = True
            print(f"{key}: {len(lines)} results left their record. If that is meant, use --update.")
        for line in lines[:_MOST_LINES]:
            print(f"  {line}")
        if len(lines) > _MOST_LINES:
            print(f"  and {len(lines) - _MOST_LINES} more, listed in the report")
    for failure in failures.values():
        print(f"{failure}\n  Any earlier results of this notebook are kept.", file=sys.stderr)
    if papers:
        counts = Counter(claim["verdict"] for p in papers.values() for claim in p["claims"])
        print(f"{counts.total()} claims: {', '.join(f'{counts[v]} {v}' for v in VERDICTS)}")
        print(f"Report: {(out / 'index.html').absolute()}")
    return 1 if failures or left_record else 0
