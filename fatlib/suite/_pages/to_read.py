"""What the report tells a reader to take from each of a paper's figures."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fatlib.suite._reading.supplied.wanted import Figure, figures_from
from fatlib.suite._reading.terms.kinds import FORMS


@dataclass(frozen=True)
class ToRead:
    """An alternative shows only series that an earlier figure shows too."""

    name: str
    x: str
    y: str
    sets: list[str]
    file: str
    is_alternative: bool


def figures_to_read(request: Mapping[str, Any]) -> list[ToRead]:
    by_name: dict[str, list[Figure]] = {}
    for figure in figures_from(request.get("figures", ()), request.get("axis", {})):
        by_name.setdefault(figure.name, []).append(figure)
    found, seen = [], set[str]()
    for name, parts in by_name.items():
        own = {part.series for part in parts}
        x = " or ".join(dict.fromkeys(part.x.title for part in parts))
        y = " or ".join(dict.fromkeys(part.y.title for part in parts))
        sets = [each for part in parts for each in _sets(part, request["kind"])]
        stem = re.sub(r"\W", "", name).lower() if name.startswith("Fig") else "diagram"
        found.append(ToRead(name, x, y, sets, f"{stem}.csv", own <= seen))
        seen |= own
    return found


def _sets(figure: Figure, kind: str) -> list[str]:
    name = f"{figure.series} mm2" if kind == "sections" else figure.series
    if figure.apart:
        return [name, figure.apart]
    return [name, f"{name} run-outs"] if FORMS[kind][0].has_outcomes else [name]
