"""The ``copy`` command: the notebooks and their data, in a folder of the user's own."""

import shutil
from pathlib import Path

from fatlib import InputError
from fatlib.suite._ledger.workspace import Workspace

_PARTS = ("notebooks", "data", "figures")


def copy(target: Path) -> int:
    source = Workspace.shipped().root
    for part in _PARTS:
        if (target / part).exists():
            raise InputError(f"{target / part} exists already. Give a new folder.")
        if target.resolve().is_relative_to(source / part):
            raise InputError(f"{target} lies within what is to be copied. Give another folder.")
    ignore = shutil.ignore_patterns(".*", "__pycache__")
    for part in _PARTS:
        shutil.copytree(source / part, target / part, ignore=ignore, copy_function=shutil.copyfile)
    print(f"Copied to {target.absolute()}. Run fatlib there, and it uses these notebooks.")
    return 0
