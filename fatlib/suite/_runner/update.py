"""What ``--update`` changes in a workspace, gathered so that it can be done in one step."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fatlib.suite._ledger import record
from fatlib.suite._ledger.stored import write_text
from fatlib.suite._ledger.workspace import Workspace
from fatlib.suite._runner.transaction import checksum, replacing


class Update:
    """Made before the notebooks run, so that one which is saved meanwhile is seen and kept."""

    def __init__(self, workspace: Workspace, scratch: Path) -> None:
        self._workspace, self._scratch = workspace, scratch
        notebooks = *workspace.notebooks().values(), *workspace.analyses().values()
        self._as_run = {self._name(path): [checksum(path)] for path in notebooks}
        self._plan: dict[Path, Path | None] = {}

    def notebook(self, path: Path, text: str) -> None:
        write_text(new := self._scratch / self._name(path), text)
        self._plan[path] = new

    def paper(self, key: str, claims: list[dict[str, Any]], out: Path) -> None:
        self._plan |= record.renewal(self._workspace, key, claims, out, self._scratch / key)

    def findings(self, new: Path) -> None:
        if (manual := self._workspace.root / "docs" / new.name).exists():
            self._plan[manual] = new

    @contextmanager
    def applied(self) -> Iterator[None]:
        """The caller holds the workspace. An error within the block undoes the update."""
        plan = {self._name(path): source for path, source in self._plan.items()}
        with replacing(self._workspace.root, plan, self._as_run):
            yield

    def _name(self, path: Path) -> str:
        return path.relative_to(self._workspace.root).as_posix()
