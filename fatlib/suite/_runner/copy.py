"""The ``copy`` command: the notebooks and their data, in a folder of the user's own."""

from pathlib import Path

from fatlib import InputError
from fatlib.suite._ledger.workspace import Workspace
from fatlib.suite._runner.folder import files_in
from fatlib.suite._runner.transaction import exclusive, recover, replacing

_PARTS = ("notebooks", "data", "figures")


def copy(target: Path) -> int:
    source = Workspace.shipped().root
    recover(target)
    for part in _PARTS:
        if (target / part).exists():
            raise InputError(f"{target / part} exists already. Give a new folder.")
        if target.resolve().is_relative_to(source / part):
            raise InputError(
                f"{target} lies inside a folder that is to be copied. Give another folder."
            )
    plan = {
        f"{part}/{name}": path
        for part in _PARTS
        for name, path in files_in(source / part).items()
        if not any(piece.startswith((".", "__pycache__")) for piece in name.split("/"))
    }
    with exclusive(target), replacing(target, plan, dict.fromkeys(plan, ())):
        pass
    print(
        f"Copied to {target.absolute()}. When you run fatlib in that folder, it uses these "
        "notebooks."
    )
    return 0
