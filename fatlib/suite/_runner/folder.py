"""A results folder that only ever replaces or removes files which fatlib wrote."""

import hashlib
import os
import shutil
from collections.abc import Callable
from itertools import count
from pathlib import Path

from fatlib import InputError
from fatlib.suite._ledger.stored import read_stored, write_json

_MANIFEST = ".fatlib-files.json"


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class ResultsFolder:
    """A manifest of the files that we wrote, with their checksums, tells ours from theirs."""

    def __init__(self, path: Path, first_files: list[str]) -> None:
        """Refuse, before any work is done, a folder where ``first_files`` cannot be written.

        The first of them marks the folder as this command's, which spares another's results.
        """
        self.path = path
        existing = next(p for p in (path, *path.absolute().parents) if p.exists())
        if not existing.is_dir() or not os.access(existing, os.W_OK):
            raise InputError(f"{existing} is not a folder that can be written. Give another --out.")
        self._refuse_foreign(first_files)
        if (ours := self.written()) and first_files[0] not in ours:
            raise InputError(f"{path} holds the results of another command. Give another --out.")

    def written(self) -> dict[str, list[str]]:
        manifest = self.path / _MANIFEST
        files = read_stored(manifest).get("files", {}) if manifest.exists() else {}
        root = self.path.resolve()
        return {n: sums for n, sums in files.items() if (root / n).resolve().is_relative_to(root)}

    def publish(self, staged: Path, is_stale: Callable[[str], bool]) -> list[str]:
        """Move ``staged`` in, and drop those other files of ours that ``is_stale`` names.

        A file of ours that was edited since is kept under another name. Returns a line on each.
        """
        files = [path for path in sorted(staged.rglob("*")) if path.is_file()]
        new = {path.relative_to(staged).as_posix(): [checksum(path)] for path in files}
        self._refuse_foreign(list(new))
        old = self.written()
        # Until the last file is in, both the old and the new content count as ours.
        self._save(old | {name: old.get(name, []) + sums for name, sums in new.items()})
        stale = [name for name in old if name not in new and is_stale(name)]
        notes = []
        for name in (*stale, *sorted(new, key=lambda name: name == "index.html")):
            target = self.path / name
            if target.is_file() and checksum(target) not in old[name] + new.get(name, []):
                names = (target.with_stem(f"{target.stem}-edited{i}") for i in count(1))
                kept = target.rename(next(path for path in names if not path.exists()))
                notes.append(f"{target} had been edited; that version is kept as {kept.name}.")
            if name in new:
                target.parent.mkdir(parents=True, exist_ok=True)
                partial = target.with_name(f".{target.name}.fatlib-part")
                shutil.move(staged / name, partial)
                partial.replace(target)
            else:
                target.unlink(missing_ok=True)
        self._save({name: sums for name, sums in old.items() if name not in stale} | new)
        return notes

    def _refuse_foreign(self, names: list[str]) -> None:
        ours = self.written()
        for name in names:
            if name not in ours and os.path.lexists(self.path / name):
                raise InputError(
                    f"{self.path / name} exists, and fatlib did not write it. "
                    "Move it away, or give another --out."
                )

    def _save(self, files: dict[str, list[str]]) -> None:
        partial = self.path / f"{_MANIFEST}.fatlib-part"
        write_json(partial, {"files": dict(sorted(files.items()))})
        partial.replace(self.path / _MANIFEST)
