"""Changing many files of a folder as one: it ends wholly old or wholly new.

A journal first names every step. Each new file is then written beside its target, where it takes
that folder's group, and only then do the old files step aside and the new ones take their names.
Renaming the journal marks the change as done. Whoever next holds the lock undoes a change that is
not done, or clears up after one that is.
"""

import hashlib
import os
import shutil
import signal
import stat
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from itertools import count
from pathlib import Path, PurePath

from fatlib import InputError
from fatlib.suite._ledger.stored import read_stored, write_json

LOCK = ".fatlib-lock"
_DRAFT, _UNDO, _DONE = (f".fatlib-{state}.json" for state in ("draft", "undo", "done"))

Plan = Mapping[
    str, Path | None
]  # a name in the folder: the file to put there, or None to remove it


@dataclass(frozen=True)
class _Step:
    name: str
    new: str | None  # the checksum of the new content
    existed: bool
    aside: str  # the name, in the same folder, that the old file takes


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def recover(root: Path) -> None:
    """Put right what a killed run left, or wait for a live one. An untouched folder stays so."""
    if any(os.path.lexists(root / name) for name in (_DRAFT, _UNDO, _DONE)):
        with exclusive(root):
            pass


@contextmanager
def exclusive(root: Path) -> Iterator[None]:
    """Hold the folder, in a whole state. The system frees the lock of a process that dies."""
    from filelock import FileLock, Timeout

    root.mkdir(parents=True, exist_ok=True)
    lock = FileLock(root / LOCK)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        print(f"Waiting for another run to finish with {root}.", file=sys.stderr, flush=True)
        lock.acquire()
    try:
        if (root / _UNDO).exists():
            print(
                f"An earlier run was cut short while writing {root}. Its unfinished changes are "
                "being undone.",
                file=sys.stderr,
            )
        _settle(root)
        yield
    finally:
        lock.release()


@contextmanager
def replacing(root: Path, plan: Plan, ours: Mapping[str, Collection[str]]) -> Iterator[None]:
    """Carry out ``plan`` in a folder that is held. An error within the block undoes it too.

    A file named in ``ours`` that has none of those checksums was edited, and is kept.
    """
    steps = [_step(root, name, source, ours.get(name)) for name, source in plan.items()]
    folders = _missing_folders(root, [step.name for step in steps if step.new])
    try:
        write_json(root / _DRAFT, {"steps": list(map(asdict, steps)), "folders": folders})
        (root / _DRAFT).replace(root / _UNDO)
        for folder in folders:
            (root / folder).mkdir()
        for name, source in plan.items():
            if source:
                _remove(_hidden(root / name, "new"))
                shutil.copyfile(source, _hidden(root / name, "new"))
        for step in steps:
            target = root / step.name
            if step.existed:
                if step.new:
                    shutil.copymode(target, _hidden(target, "new"))
                target.replace(target.with_name(step.aside))
            if step.new:
                _hidden(target, "new").replace(target)
        yield
        (root / _UNDO).replace(root / _DONE)
    finally:
        with _undisturbed():
            _settle(root)
    for step in steps:
        if step.aside != _hidden(root / step.name, "old").name:
            note = f"{root / step.name} had been edited; that version is kept as {step.aside}."
            print(note, file=sys.stderr)


def _step(root: Path, name: str, source: Path | None, ours: Collection[str] | None) -> _Step:
    target, new = root / name, checksum(source) if source else None
    existed = target.is_file()
    if new and not existed and os.path.lexists(target):
        raise _in_the_way(target, "a file")
    if os.path.lexists(aside := _hidden(target, "old")):
        _remove(aside)
    if existed and ours is not None and checksum(target) not in (*ours, new):
        aside = _edited(target)
    return _Step(name, new, existed, aside.name)


def _missing_folders(root: Path, names: list[str]) -> list[str]:
    """Parents before their children."""
    needed = sorted({parent for name in names for parent in PurePath(name).parents[:-1]})
    missing = [folder for folder in needed if not (root / folder).is_dir()]
    for folder in missing:
        if os.path.lexists(root / folder):
            raise _in_the_way(root / folder, "a folder")
    return [folder.as_posix() for folder in missing]


def _in_the_way(path: Path, wanted: str) -> InputError:
    return InputError(
        f"{path} is in the way of {wanted} that fatlib must write. Move it away. Nothing was "
        "changed."
    )


def _hidden(target: Path, age: str) -> Path:
    return target.with_name(f".{target.name}.fatlib-{age}")


def _edited(target: Path) -> Path:
    names = (target.with_stem(f"{target.stem}-edited{i}") for i in count(1))
    return next(path for path in names if not os.path.lexists(path))


def _settle(root: Path) -> None:
    """Every action here can be repeated, since this too may be cut short."""
    (root / _DRAFT).unlink(missing_ok=True)
    if (journal := root / _UNDO).exists():
        steps, folders = _read_journal(journal)
        for step in steps:
            _undo(root / step.name, step)
        for folder in reversed(folders):
            with suppress(OSError):  # it was never made, or the user has put something in it
                (root / folder).rmdir()
        journal.unlink()
    if (journal := root / _DONE).exists():
        for step in _read_journal(journal)[0]:
            if step.existed:
                _remove(_hidden(root / step.name, "old"))
        journal.unlink()


def _undo(target: Path, step: _Step) -> None:
    _remove(_hidden(target, "new"))
    is_new = target.is_file() and checksum(target) == step.new
    if not step.existed:
        if is_new:
            _remove(target)
    elif (aside := target.with_name(step.aside)).exists():
        if target.exists() and not is_new:
            target.rename(_edited(target))
        _remove(target)
        aside.replace(target)


def _remove(path: Path) -> None:
    """Windows will neither delete nor overwrite a file that is read-only."""
    if os.path.lexists(path):
        try:
            path.unlink()
        except PermissionError:
            path.chmod(path.stat().st_mode | stat.S_IWRITE)
            path.unlink()


def _read_journal(path: Path) -> tuple[list[_Step], list[str]]:
    """A folder may have come by mail, so its journal may name nothing outside it."""
    content = read_stored(path)
    with suppress(KeyError, TypeError):
        steps, folders = [_Step(**step) for step in content["steps"]], content["folders"]
        names = [*folders, *(name for step in steps for name in (step.name, step.aside))]
        if not any(name.anchor or ".." in name.parts for name in map(PurePath, names)):
            return steps, folders
    raise InputError(f"{path} is damaged. Remove it, and run the command again.")


@contextmanager
def _undisturbed() -> Iterator[None]:
    """A second Ctrl-C must not break off the clearing up after the first."""
    before = {s: signal.signal(s, signal.SIG_IGN) for s in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
