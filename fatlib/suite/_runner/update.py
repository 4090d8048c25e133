"""What ``--update`` changes in a workspace, gathered so that it can be done in one step."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fatlib.suite._ledger import record
from fatlib.suite._ledger.stored import write_text
from fatlib.suite._ledger.workspace import Workspace
from fatlib.suite._runner.transaction import checksum, replacing

_MARKED = re.compile(r"<!-- conclusions -->.*?<!-- /conclusions -->", re.S)


class Update:
    """Made before the notebooks run, so that one which is saved meanwhile is seen and kept."""

    def __init__(self, workspace: Workspace, scratch: Path) -> None:
        self._workspace, self._scratch = workspace, scratch
        notebooks = *workspace.notebooks().values(), *workspace.analyses().values()
        notebooks += tuple(workspace.lessons())
        self._as_run = {self._name(path): [checksum(path)] for path in notebooks}
        self._plan: dict[Path, Path | None] = {}

    def rewrite(self, path: Path, text: str) -> None:
        write_text(new := self._scratch / self._name(path), text)
        self._plan[path] = new

    def paper(self, key: str, paper: dict[str, Any], out: Path) -> None:
        self._plan |= record.renewal(self._workspace, key, paper, out, self._scratch / key)

    def findings(self, report: Path) -> None:
        """The manual's findings, and the README's where it marks a place for them."""
        if (manual := self._workspace.root / "docs" / "findings.md").exists():
            self._plan[manual] = report / manual.name
            readme = self._workspace.root / "README.md"
            text = readme.read_text(encoding="utf-8") if readme.exists() else ""
            if old := _MARKED.search(text):
                [new] = _MARKED.findall((report / manual.name).read_text(encoding="utf-8"))
                self.rewrite(readme, text.replace(old[0], new))

    @contextmanager
    def applied(self) -> Iterator[None]:
        """The caller holds the workspace. An error within the block undoes the update."""
        plan = {self._name(path): source for path, source in self._plan.items()}
        with replacing(self._workspace.root, plan, self._as_run):
            yield

    def _name(self, path: Path) -> str:
        return path.relative_to(self._workspace.root).as_posix()
