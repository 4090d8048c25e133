"""A table of tests with its stresses and lives, by which a guess about outcomes is checked."""

from dataclasses import dataclass

import numpy as np

from fatlib._checks import Floats
from fatlib.suite._reading.cells.parts import parts
from fatlib.suite._reading.layout import Layout
from fatlib.suite._reading.table import Table

_ROUND_LIVES = [m * 10.0**e for e in range(5, 12) for m in (1, 1.5, 2, 2.5, 3, 4, 5, 6)]


@dataclass(frozen=True)
class Tests:
    table: Table
    layout: Layout
    stresses: Floats | None
    lives: Floats | None

    @property
    def has_marks(self) -> bool:
        """Whether some life is marked as a run-out in its own cell."""
        column = self.layout.columns.get("cycles")
        return column is not None and any(
            parts(c).is_runout for c in self.table.column(column.index)
        )


def stopped_at(lives: Floats) -> float:
    """The life at which tests seem to have been stopped, or 0. A counter may overshoot a little."""
    longest = float(lives.max())
    rounds = [limit for limit in _ROUND_LIVES if limit <= longest]
    for limit in (*rounds, float(f"{longest / 1.004:.2g}"), longest):
        reached = lives[lives >= limit]
        near = np.sum(reached <= limit * (1.01 if limit in _ROUND_LIVES else 1.001))
        is_lone = longest == limit >= 2e6 and f"{limit:.0f}".rstrip("0") in "125"
        if (near > 1 and near > len(reached) / 2) or is_lone:
            return limit
    return 0.0
