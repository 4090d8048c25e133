"""A results folder that only ever replaces or removes files which fatlib wrote."""

import os
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path

from fatlib import InputError
from fatlib.suite._ledger.stored import read_stored, write_json
from fatlib.suite._runner.transaction import LOCK, checksum, exclusive, recover, replacing

_MANIFEST = ".fatlib-files.json"


def files_in(folder: Path) -> dict[str, Path]:
    found = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): path for path in found}


class ResultsFolder:
    """A manifest of the files that we wrote, with their checksums, tells ours from theirs."""

    def __init__(self, path: Path, first_files: list[str]) -> None:
        """Refuse, before any work is done, a folder where ``first_files`` cannot be written.

        The first of them marks the folder as this command's, which spares another's results.
        """
        self.path, self._mark = path, first_files[0]
        existing = next(p for p in (path, *path.absolute().parents) if p.exists())
        if not existing.is_dir() or not os.access(existing, os.W_OK):
            raise InputError(f"{existing} is not a writable folder. Give another --out.")
        recover(path)
        with exclusive(path) if (path / LOCK).exists() else nullcontext():
            self._refuse_foreign(first_files)

    def written(self) -> dict[str, list[str]]:
        manifest = self.path / _MANIFEST
        files = read_stored(manifest).get("files", {}) if manifest.exists() else {}
        root = self.path.resolve()
        return {n: sums for n, sums in files.items() if (root / n).resolve().is_relative_to(root)}

    def publish(self, staged: Path, is_stale: Callable[[str], bool]) -> None:
        """Put ``staged`` in, and drop those other files of ours that ``is_stale`` names.

        The caller holds the folder. A file of ours that was edited is kept under another name.
        """
        new, old = files_in(staged), self.written()
        self._refuse_foreign(list(new))
        stale = dict.fromkeys(name for name in old if name not in new and is_stale(name))
        listed = {name: sums for name, sums in old.items() if name not in stale}
        listed |= {name: [checksum(path)] for name, path in new.items()}
        write_json(staged / _MANIFEST, {"files": dict(sorted(listed.items()))})
        with replacing(self.path, stale | new | {_MANIFEST: staged / _MANIFEST}, old):
            pass

    def _refuse_foreign(self, names: list[str]) -> None:
        ours = self.written()
        if ours and self._mark not in ours:
            raise InputError(f"{self.path} holds another command's results. Give another --out.")
        for name in names:
            if name not in ours and os.path.lexists(self.path / name):
                raise InputError(
                    f"{self.path / name} exists, and fatlib did not write it. "
                    "Move it away, or give another --out."
                )
