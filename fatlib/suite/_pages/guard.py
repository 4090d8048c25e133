"""Keeps a student's scratch work from changing the values that a lesson goes on to use.

A student will write ``m = 12`` in an exercise, since that is the text's own symbol. Each later
cell of the lesson would then fail, or worse, quietly give another result.
"""

from collections.abc import Collection
from functools import cache
from typing import Any

from fatlib.suite._pages import display


class Guard:
    """Notes each name that one of the lesson's own cells sets, and can put those back."""

    def __init__(self, shell: Any) -> None:
        self.cells: Collection[str] = ()  # their ids, which JupyterLab sends and papermill does not
        self._names: dict[str, Any] = shell.user_ns
        self._theirs = {*shell.user_ns_hidden}
        self._kept = self._public()
        self._before: dict[str, Any] | None = None
        self._is_live = False
        shell.events.register("pre_run_cell", self._start)
        shell.events.register("post_run_cell", self._end)

    def restore(self) -> None:
        changed = [n for n, value in self._kept.items() if self._names.get(n) is not value]
        if changed and self._is_live:
            self._names.update(self._kept)
            display.say(
                f"Your work had changed {', '.join(changed)}, which the lesson still needs, so "
                "the lesson's values have been restored. To try another value, change it in the "
                "lesson's own cell."
            )

    def _public(self) -> dict[str, Any]:
        return {n: v for n, v in self._names.items() if n[0] != "_" and n not in self._theirs}

    def _start(self, cell: Any) -> None:
        self._before = None
        if cell.cell_id in self.cells:
            self._is_live = True
            self.restore()
            self._before = self._public()

    def _end(self, _: Any) -> None:
        if (before := self._before) is not None:
            now = self._public().items()
            self._kept |= {n: v for n, v in now if n not in before or before[n] is not v}


guard_of = cache(Guard)  # one a kernel, however often the first cells are run
