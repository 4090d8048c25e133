"""The ``read`` and ``analyse`` commands: a user's file to a table, or to a page."""

import io
import re
import sys
import tempfile
from contextlib import closing
from dataclasses import asdict
from pathlib import Path

from fatlib import InputError
from fatlib.suite._ledger.stored import csv_blocks, read_stored, write_json, write_text
from fatlib.suite._ledger.workspace import Workspace
from fatlib.suite._reading import KINDS, Options, read
from fatlib.suite._runner import parameters as _parameters
from fatlib.suite._runner.folder import ResultsFolder
from fatlib.suite._runner.provenance import provenance


def show(kind: str, file: Path, options: Options) -> int:
    """The table goes to standard output, and all else to standard error."""
    reading = read(kind, file, options)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # it is a file's content, whatever the locale
    sys.stdout.writelines(csv_blocks(reading.columns))
    sys.stdout.flush()
    for line in (*reading.notes, *(f"Warning: {warning}" for warning in reading.warnings)):
        print(line, file=sys.stderr)
    return 0


def analyse(
    kind: str, file: Path, options: Options, given: list[list[str]], out: Path | None
) -> int:
    workspace = Workspace.find()
    notebook = workspace.analyses().get(kind) or Workspace.shipped().analyses()[kind]
    reading = {"file": str(file.absolute())} | asdict(options)
    known = {n: v for n, v in _parameters.defaults(notebook).items() if n not in reading}
    [chosen] = _parameters.assign(given, [known])
    if (rows := len(read(kind, file, options))) < KINDS[kind].fewest:
        raise InputError(
            f"{file}: too few tests. It has {rows}, and this analysis needs at least "
            f"{KINDS[kind].fewest}. Add more."
        )
    name = re.sub(r"[^\w.-]+", "_", f"{kind}-{file.stem}")[:80].rstrip(".")
    out = out or Path("results", name)
    folder = ResultsFolder(out, ["results.json", "index.html", "provenance.json", notebook.name])
    if any((out / name).resolve() == file.resolve() for name in folder.written()):
        raise InputError(f"{file} is a result in {out}, and would be replaced. Give another --out.")

    # These take seconds to import, so bad input is turned away first.
    from fatlib.suite._pages.render import analysis_page
    from fatlib.suite._runner.execute import Job, execute, notebook_text

    with tempfile.TemporaryDirectory(prefix="fatlib-") as scratch:
        staged = Path(scratch)
        with closing(execute([Job(notebook, reading | chosen, staged)], workspace)) as outcomes:
            [outcome] = outcomes
        if outcome.bad_input:
            values = "".join(f", -p {name} {text}" for name, text in given)
            raise InputError(f"{file}{values}: {outcome.bad_input}")
        if outcome.failure:
            print(outcome.failure, file=sys.stderr)
            return 1
        results = read_stored(staged / "results.json")
        inputs = {file.name: file, notebook.name: notebook}
        run = provenance(asdict(options) | known | chosen, inputs, outcome.seconds)
        write_json(staged / "provenance.json", run)
        write_text(staged / notebook.name, notebook_text(outcome.executed))
        files = sorted(path.name for path in staged.iterdir() if path.is_file())
        write_text(staged / "index.html", analysis_page(outcome.executed, results, run, files))
        notes = folder.publish(staged, lambda _: True)
    for line in (*notes, *(f"Warning: {warning}" for warning in results["warnings"])):
        print(line, file=sys.stderr)
    print(*results["answer"], f"Page: {(out / 'index.html').absolute()}", sep="\n")
    return 0
