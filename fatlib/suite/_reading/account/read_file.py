"""A file as it was read, for the rules that look for what may have gone wrong."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fatlib.suite._reading.account import notes
from fatlib.suite._reading.decode.source import Source
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Layout
from fatlib.suite._reading.table import Table


@dataclass(frozen=True)
class ReadFile:
    source: Source
    given: Given
    layout: Layout
    table: Table  # of a long file, only the first part
    values: dict[str, Any]  # by role

    @cached_property
    def unread(self) -> list[int]:
        return notes.unread(self.table, self.layout)[:200]

    @cached_property
    def free(self) -> list[int]:
        """The unread columns that neither the user nor a rule has dismissed."""
        return [i for i in self.unread if i not in self.layout.roles]
