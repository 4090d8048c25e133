"""One column of tested lives, beside a column of calculated lives for each criterion."""

import re

from fatlib.suite._reading.given import Given
from fatlib.suite._reading.messages import listed, say
from fatlib.suite._reading.shapes.side_by_side import SideBySide
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names

_CRITERION = re.compile(r"(?i)(?<![a-z])c\d(?!\d)")


def find(table: Table, given: Given) -> SideBySide | None:
    if "calculated" not in given.kind.required:
        return None
    tested = table.columns_of("tested", given.kind)
    columns = [i for i, role in table.roles.items() if role == "calculated"] or [
        i for i in table.filled if i not in (*tested, *table.roles) and _is_calculated(table, i)
    ]
    is_one_criterion = len(columns) == 1 and _CRITERION.search(table.name(columns[0]))
    if len(tested) != 1 or table.columns_of("group", given.kind):
        return None
    if len(columns) < 2 and not is_one_criterion:
        return None
    return SideBySide(
        blocks=[[i] for i in columns],
        names=["calculated life"],
        shared=[i for i in table.filled if i not in columns],
        skipped=(),
        are_series=True,
        labels=[table.name(i) for i in columns],
        label_name="series",
        reasons=(say("criteria_stacked", columns=listed(map(table.title, columns), 12)),),
    )


def _is_calculated(table: Table, index: int) -> bool:
    """As "Ncal C1", or "C1" alone. An equivalent stress or a ratio of lives is none."""
    name = table.name(index)
    rest = names.read(_CRITERION.sub(" ", name), "calculated")
    is_bare = _CRITERION.match(name) and set(rest.unknown.split()) <= {"a", "0", "5"}
    is_ratio = names.read(name, "tested").has_key or "/" in name
    are_lives = max(table.greatest(index), default=0) >= 1000
    return bool(rest.has_key or is_bare) and are_lives and not is_ratio
