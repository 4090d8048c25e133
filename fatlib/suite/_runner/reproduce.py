"""The ``reproduce`` command: notebooks to results to report."""

import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, nullcontext
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any

from fatlib import InputError
from fatlib.suite._ledger import record
from fatlib.suite._ledger.conclusions import tally_phrases
from fatlib.suite._ledger.stored import read_stored, write_json, write_text
from fatlib.suite._ledger.verdicts import tally, tally_line
from fatlib.suite._ledger.workspace import Workspace
from fatlib.suite._runner import parameters
from fatlib.suite._runner.folder import ResultsFolder, files_in
from fatlib.suite._runner.provenance import provenance
from fatlib.suite._runner.supply import PARAMETERS, Supply, beside_the_notebook
from fatlib.suite._runner.transaction import checksum, exclusive, recover
from fatlib.suite._runner.update import Update

if TYPE_CHECKING:
    from fatlib.suite._runner.execute import Outcome

_MOST_LINES = 12


def reproduce(
    names: list[str], given: list[list[str]], out: Path, update: bool, supply: Supply
) -> int:
    workspace = Workspace.find()
    print(workspace, file=sys.stderr)
    recover(workspace.root)
    notebooks = workspace.notebooks(names)
    if update and (given or supply.files):
        raise InputError(
            "--update stores the results for the papers as published, so it cannot be combined "
            "with -p or --supply."
        )
    if update and workspace.is_installed:
        raise InputError(
            "--update needs notebooks of your own. Make them with `fatlib copy DIR`, and run it "
            "in that folder."
        )
    known = [parameters.defaults(path) for path in notebooks.values()]
    if any(set(PARAMETERS) <= set(each) for each in known):
        supply, given = supply.with_parameters(given), [g for g in given if g[0] not in PARAMETERS]
    chosen = parameters.assign(given, known)
    rest = [*names, *(word for pair in given for word in ("-p", *pair)), "--out", str(out)]
    supplied = supply.read(workspace, notebooks, rest)
    first = [
        "claims.csv",
        "conclusions.csv",
        "index.html",
        *(f"notebooks/{p.name}" for p in notebooks.values()),
    ]
    folder = ResultsFolder(out, first)

    # This takes seconds to import, so bad usage is turned away first.
    from fatlib.suite._runner.execute import Job, execute

    fresh: dict[str, dict[str, Any]] = {}
    failures: dict[str, str] = {}
    bad_input = False
    with tempfile.TemporaryDirectory(prefix="fatlib-") as scratch:
        staged = Path(scratch, "results")
        renewal = Update(workspace, Path(scratch, "update")) if update else None
        jobs = {}
        for (key, path), values in zip(notebooks.items(), chosen, strict=True):
            own = Path(scratch, "runs", key)
            jobs[key] = Job(path, values | supply.keep(supplied.get(key, {}), key, own), own)
        if renewal and not names:
            failures |= _refresh_others(workspace, Path(scratch, "others"), renewal)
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
                    fresh[key] = _collect(outcome, key, workspace, staged, renewal)
        if fresh:
            with exclusive(workspace.root) if renewal else nullcontext(), exclusive(out):
                _publish(folder, staged, fresh, failures, renewal, is_whole=not (names or failures))

    status = _summarise({key: fresh[key] for key in notebooks if key in fresh}, failures, out)
    return 2 if bad_input else status


def _publish(
    folder: ResultsFolder,
    staged: Path,
    fresh: dict[str, dict[str, Any]],
    failures: dict[str, str],
    renewal: Update | None,
    is_whole: bool,
) -> None:
    """The report takes in what the folder holds by now, which another run may have added to."""
    from fatlib.suite._pages.report import write_report

    papers = {
        PurePosixPath(name).stem: read_stored(folder.path / name)
        for name in folder.written()
        if name.startswith("papers/") and (folder.path / name).exists()
    }
    write_report(staged, papers | fresh, failures)
    if renewal and is_whole:
        renewal.findings(staged)
    owned = set(fresh) | {papers[key]["notebook"] for key in fresh if key in papers}
    with renewal.applied() if renewal else nullcontext():
        folder.publish(staged, lambda name: _owner(name) in owned)


def _refresh_others(workspace: Workspace, scratch: Path, renewal: Update) -> dict[str, str]:
    """Run the lessons and the analyses' examples, to be stored so. Returns any failures."""
    from fatlib.suite._runner.execute import Job, execute, notebook_text

    paths = [*workspace.analyses().values(), *workspace.lessons()]
    jobs = [Job(path, {}, scratch / path.stem) for path in paths]
    failures = {}
    with closing(execute(jobs, workspace)) as outcomes:
        for outcome in outcomes:
            if outcome.failure:
                failures[outcome.job.notebook.stem] = outcome.failure
            else:
                renewal.rewrite(outcome.job.notebook, notebook_text(outcome.executed))
    return failures


def _failure(outcome: "Outcome", key: str) -> str:
    if outcome.bad_input and isinstance(outcome.job.parameters.get("supply"), dict):
        return f"fatlib: {key}: {outcome.bad_input}"
    if outcome.failure or (outcome.job.out / "papers" / f"{key}.json").exists():
        return outcome.failure
    return f"{outcome.job.notebook.name} must end by calling ledger() on Paper({key!r})."


def _owner(name: str) -> str:
    """The key or notebook that a result file belongs to: figures/KEY/x.png, NOTEBOOK.html."""
    path = PurePosixPath(name)
    return path.parent.name if len(path.parts) == 3 else path.stem


def _collect(
    outcome: "Outcome", key: str, workspace: Workspace, staged: Path, renewal: Update | None
) -> dict[str, Any]:
    """Stage everything of one finished notebook, and set it against its record."""
    from fatlib.suite._pages.render import notebook_page
    from fatlib.suite._runner.execute import notebook_text

    job = outcome.job
    paper = read_stored(job.out / "papers" / f"{key}.json")
    for name, path in files_in(job.out).items():
        (staged / name).parent.mkdir(parents=True, exist_ok=True)
        path.replace(staged / name)
    supplied = paper.setdefault("supplied", {})
    what_if = {n: v for n, v in job.parameters.items() if not (supplied and n in PARAMETERS)}
    values = parameters.defaults(job.notebook) | job.parameters
    inputs = _inputs(outcome, key, workspace)
    if supplied:
        kept = beside_the_notebook(values["supply"], key)
        parameters.point_at(outcome.executed, {"supply": kept})
        values["supply"] = {name: each["file"] for name, each in supplied.items()}
        files = ((name, file) for name, each in supplied.items() for file in each["files"])
        inputs |= {f"{name}: {file['file']}": file["sha256"] for name, file in files}
    text = notebook_text(outcome.executed)
    if renewal:
        renewal.paper(key, paper, staged)
        renewal.rewrite(job.notebook, text)
    paper |= {
        "notebook": job.notebook.stem,
        "what_if": what_if,
        "departures": [] if renewal else record.departures(workspace, key, paper, staged),
        "provenance": provenance(values, inputs, outcome.seconds),
    }
    write_json(staged / "papers" / f"{key}.json", paper)
    write_text(staged / "notebooks" / job.notebook.name, text)
    page = notebook_page(outcome.executed, paper, job.notebook.parent)
    write_text(staged / f"{job.notebook.stem}.html", page)
    return paper


def _inputs(outcome: "Outcome", key: str, workspace: Workspace) -> dict[str, str]:
    """The checksums of a notebook, of the modules beside it that it imports, and of its data."""
    notebook = outcome.job.notebook
    code = "\n".join(cell.source for cell in outcome.executed.cells if cell.cell_type == "code")
    imported = re.findall(r"^\s*(?:from|import) (\w+)", code, re.M)
    modules = [path for path in sorted(notebook.parent.glob("*.py")) if path.stem in imported]
    data = [
        path
        for path in sorted(workspace.root.glob("data/*/*"))
        if path.parent.name == key
        or f'Paper("{path.parent.name}")' in code
        or f'independent("{path.stem}"' in code
        or (path.name == "selections.toml" and re.search(r'independent\("\w+", ', code))
    ]
    files = (path for path in (notebook, *modules, *data) if path.is_file())
    return {path.relative_to(workspace.root).as_posix(): checksum(path) for path in files}


def _on_supplied(key: str, paper: dict[str, Any]) -> Iterator[str]:
    """Each claim that the supplied files bear on, and then the paper's conclusions."""
    files = ", ".join(each["file"] for each in paper["supplied"].values())
    claims = [c for c in paper["claims"] if set(c["supplied"]) & set(paper["supplied"])]
    judged = sum(claim["basis"] == "supplied" for claim in claims)
    count = "1 claim" if judged == 1 else f"{judged} claims"
    yield f"{key}: {count} judged on supplied data ({files}). The record is unchanged."
    for claim in claims:
        if claim["basis"] == "supplied":
            printed = (
                f"published {claim['printed']}"
                if not claim["rule"]
                else f"{claim['quantity']}; must be {claim['rule']}"
            )
            yield f"  {claim['verdict']:12} {claim['id']}: {printed}, ours {claim['recomputed']}"
        else:
            yield f"  {'not settled':12} {claim['id']}: {claim['note']}"
    for each in paper["supplied"].values():
        yield from each["notes"]
        yield from (f"Warning: {text}" for text in each["contradictions"])
    for conclusion in paper["conclusions"]:
        yield f"{conclusion['follows'].capitalize()}: {conclusion['statement']}"
        yield f"  {conclusion['why']}"


def _summarise(papers: dict[str, dict[str, Any]], failures: dict[str, str], out: Path) -> int:
    left_record = False
    for key, paper in papers.items():
        lines = paper["departures"]
        if paper["supplied"]:
            print(*_on_supplied(key, paper), sep="\n")
            lines = []
        if paper["what_if"]:
            values = ", ".join(f"{name} = {value}" for name, value in paper["what_if"].items())
            print(
                f"{key}: what-if run with {values}; {len(paper['departures'])} results differ from "
                "the record"
            )
        elif lines:
            left_record = True
            count = "1 result differs" if len(lines) == 1 else f"{len(lines)} results differ"
            print(f"{key}: {count} from the record. If you intended the change, use --update.")
        for line in lines[:_MOST_LINES]:
            print(f"  {line}")
        if len(lines) > _MOST_LINES:
            print(f"  and {len(lines) - _MOST_LINES} more, listed in the report")
    for failure in failures.values():
        print(f"{failure}\n  Any earlier results of this notebook are kept.", file=sys.stderr)
    if papers:
        print(f"Report: {(out / 'index.html').absolute()}")
        if judged := [c for paper in papers.values() for c in paper["conclusions"]]:
            noun = "conclusion" if len(judged) == 1 else "conclusions"
            print(f"{len(judged)} {noun}: {', '.join(tally_phrases(judged).values())}")
        print(tally_line(tally(claim for paper in papers.values() for claim in paper["claims"])))
    return 1 if failures or left_record else 0
