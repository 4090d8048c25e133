"""The ``read`` and ``analyse`` commands: a user's file to a table, or to a page."""

import io
import os
import re
import shutil
import sys
import tempfile
from contextlib import closing
from dataclasses import asdict
from pathlib import Path

from fatlib import InputError
from fatlib.suite._ledger.stored import csv_blocks, read_stored, write_json, write_text
from fatlib.suite._ledger.workspace import Workspace
from fatlib.suite._pages import as_read
from fatlib.suite._reading import KINDS, Options, Reading, read, shell
from fatlib.suite._runner import parameters
from fatlib.suite._runner.folder import ResultsFolder
from fatlib.suite._runner.provenance import provenance
from fatlib.suite._runner.transaction import checksum, exclusive, recover


def show(kind: str, file: Path, options: Options) -> int:
    """The table goes to standard output, and all else to standard error."""
    reading = read(kind, file, options, typed_again("read", kind, str(file)))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # it is a file's content, whatever the locale
    sys.stdout.writelines(csv_blocks(reading.columns))
    sys.stdout.flush()
    tell(reading)
    return 0


def tell(reading: Reading) -> None:
    for line in (*reading.notes, *(f"Warning: {warning}" for warning in reading.warnings)):
        print(line, file=sys.stderr)


def typed_again(*words: str) -> str:
    """As the user would type it again. Under run.py, fatlib itself is not on their PATH."""
    return f"{os.environ.get('FATLIB_COMMAND', 'fatlib')} {shell(words)}"


def analyse(
    kind: str, file: Path, options: Options, given: list[list[str]], out: Path | None
) -> int:
    workspace = Workspace.find()
    print(workspace, file=sys.stderr)
    recover(workspace.root)
    notebook = workspace.analyses().get(kind) or Workspace.shipped().analyses()[kind]
    own = {"file", *asdict(options)}
    known = {n: v for n, v in parameters.defaults(notebook).items() if n not in own}
    [chosen] = parameters.assign(given, [known])
    kept = [word for pair in given for word in ("-p", *pair)]
    if out:
        kept += ["--out", str(out)]
    reading = read(kind, file, options, typed_again("analyse", kind, str(file), *kept))
    tell(reading)
    told = reading.warnings
    if len(reading) < KINDS[kind].fewest:
        raise InputError(
            f"{file}: too few tests. It has {len(reading)}, and this analysis needs at least "
            f"{KINDS[kind].fewest}. Add more tests."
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
        staged, advice = Path(scratch, "results"), ""
        if len(reading) > as_read.MOST_ROWS:
            advice = (
                f"The history is too long to copy. To rerun the notebook, put {file.name} beside "
                "it, or set the notebook's parameter `file` to the path of that file."
            )
        table = as_read.keep(reading, options, Path(scratch) if advice else staged)
        checksums = {file.name: reading.sha256, notebook.name: checksum(notebook)}
        del reading  # the kernel needs the memory
        beside = {"file": file.name if advice else table.name}
        paths = {"file": str(table)}
        if chosen.get("curve"):
            copy = _keep_curve(Path(chosen["curve"]), staged)
            checksums[copy.name], paths["curve"] = checksum(copy), str(copy)
            beside["curve"] = chosen["curve"] = copy.name
        job = Job(notebook, paths | asdict(options) | chosen | paths, staged)
        with closing(execute([job], workspace)) as outcomes:
            [outcome] = outcomes
        if outcome.bad_input:
            values = "".join(f", -p {name} {text}" for name, text in given)
            raise InputError(f"{file}{values}: {outcome.bad_input}")
        if outcome.failure:
            print(outcome.failure, file=sys.stderr)
            return 1
        results = read_stored(staged / "results.json")
        run = provenance(asdict(options) | known | chosen, checksums, outcome.seconds)
        write_json(staged / "provenance.json", run)
        parameters.point_at(outcome.executed, beside, advice)
        write_text(staged / notebook.name, notebook_text(outcome.executed))
        files = sorted(path.name for path in staged.iterdir() if path.is_file())
        page = analysis_page(outcome.executed, results, run, files, advice)
        write_text(staged / "index.html", page)
        with exclusive(out):
            folder.publish(staged, lambda _: True)
    for line in filter(
        None, [advice, *(f"Warning: {text}" for text in results["warnings"] if text not in told)]
    ):
        print(line, file=sys.stderr)
    print(*results["answer"], f"Page: {(out / 'index.html').absolute()}", sep="\n")
    return 0


def _keep_curve(path: Path, folder: Path) -> Path:
    """A copy of the S-N analysis that a life rests on."""
    source = path / "results.json" if path.is_dir() else path
    folder.mkdir(parents=True, exist_ok=True)
    try:
        return Path(shutil.copyfile(source, folder / "curve.json"))
    except OSError as error:
        raise InputError(
            f"Cannot read the curve {source}: {error.strerror}. Give the results.json that "
            "`fatlib analyse sn` wrote."
        ) from None
