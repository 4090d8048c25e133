"""The ``teach`` command: the lessons, in an edition for students and one for their teacher."""

import shutil
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

from fatlib import InputError
from fatlib.suite._ledger.stored import write_text
from fatlib.suite._ledger.workspace import Workspace
from fatlib.suite._runner.folder import ResultsFolder, files_in
from fatlib.suite._runner.transaction import checksum, exclusive, recover

_INDEX = "teacher/index.html"


def teach(out: Path) -> int:
    workspace = Workspace.find()
    if not workspace.lessons():  # a copy made by a release that had no lessons
        workspace = Workspace.shipped()
    print(workspace, file=sys.stderr)
    recover(workspace.root)
    folder = ResultsFolder(out, [_INDEX])

    # These take seconds to import, so the arguments are checked first.
    from fatlib.suite._pages.render import course_page
    from fatlib.suite._runner.execute import Job, execute

    with tempfile.TemporaryDirectory(prefix="fatlib-") as scratch:
        staged, outlines = Path(scratch, "course"), {}
        jobs = [Job(path, {}, Path(scratch, path.stem)) for path in workspace.lessons()]
        with closing(execute(jobs, workspace)) as outcomes:
            for outcome in outcomes:
                if outcome.failure:
                    print(f"{outcome.failure}\nNothing was written.", file=sys.stderr)
                    return 1
                source = outcome.job.notebook
                outlines[source.stem] = _stage(outcome.executed, source, workspace, staged)
        write_text(staged / _INDEX, course_page(dict(sorted(outlines.items()))))
        with exclusive(out):
            kept = _keep_changed_files(folder, staged)
            folder.publish(staged, lambda _: False)
    for name in kept:
        print(
            f"{out / name} has been edited, so it was not replaced. To get a new copy, move it "
            "away and run the command again."
        )
    print(f"Folder to hand out to students: {(out / 'student').absolute()}")
    print(f"Teacher's page: {(out / _INDEX).absolute()}")
    return 0


def _stage(executed: Any, source: Path, workspace: Workspace, staged: Path) -> dict[str, Any]:
    """Write both editions of one lesson with their data, and return its outline."""
    from fatlib.suite._pages import editions
    from fatlib.suite._pages.render import lesson_page
    from fatlib.suite._runner.execute import notebook_text

    try:
        student = editions.for_student(executed)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    teacher, outline = editions.for_teacher(executed), editions.outline(executed)
    write_text(staged / "teacher" / f"{source.stem}.html", lesson_page(teacher, outline, source))
    for name, notebook in {"student": student, "teacher": teacher}.items():
        write_text(staged / name / source.name, notebook_text(notebook))
        for table in editions.tables(executed):
            for file in (Path("data", f"{table}.csv"), Path("data", table).with_name("README.md")):
                roots = source.parent, workspace.root, Workspace.shipped().root
                if found := next((r / file for r in roots if (r / file).is_file()), None):
                    (staged / name / file).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(found, staged / name / file)
    return outline


def _keep_changed_files(folder: ResultsFolder, staged: Path) -> list[str]:
    """Remove from ``staged`` each file that would overwrite someone's work; return their names."""
    written, kept = folder.written(), []
    for name, new in files_in(staged).items():
        if name == _INDEX or not (old := folder.path / name).is_file():
            continue
        if (now := checksum(old)) not in written.get(name, ()):
            if now != checksum(new):
                kept.append(name)
            new.unlink()
    return kept
