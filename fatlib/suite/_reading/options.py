"""The reading options, as the user typed them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True)
class Options:
    """Each is kept as the text that a command takes.

    A script may also give ``columns``, ``where`` and ``unit`` as mappings, and ``header`` and
    ``rows`` as a number or as a pair of the first and the last row.
    """

    columns: Any = ""
    sheet: str = ""
    decimal: str = ""
    runout_at: float | None = None
    where: Any = ()
    encoding: str = ""
    separator: str = ""
    header: Any = ""
    rows: Any = ""
    unit: Any = ""

    def __post_init__(self) -> None:
        texts = {
            "columns": ",".join(_items(self.columns)),
            "unit": ",".join(_items(self.unit)),
            "where": _items(self.where),
            "header": _span(self.header),
            "rows": _span(self.rows),
        }
        for name, value in texts.items():
            object.__setattr__(self, name, value)

    def adding(self, more: Mapping[str, Any]) -> "Options":
        """Further ``columns`` and ``unit`` join those that are there. Other options replace."""
        lists = {
            name: [*_items(getattr(self, name)), more[name]]
            for name in ("columns", "unit")
            if name in more
        }
        return replace(self, **{**more, **lists})

    def words(self) -> Iterator[str]:
        """As they would stand in a command."""
        for name, value in vars(self).items():
            for each in filter(None, value if name == "where" else [value]):
                yield f"--{name.replace('_', '-')}"
                yield each if isinstance(each, str) else f"{each:.15g}"


def _items(given: Any) -> list[str]:
    if isinstance(given, Mapping):
        return [f"{name}={value}" for name, value in given.items()]
    return [given] if isinstance(given, str) and given else list(given or ())


def _span(given: Any) -> str:
    if isinstance(given, tuple | list):
        return ":".join("" if end is None else str(end) for end in given)
    return "" if given is None else str(given)
