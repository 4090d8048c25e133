"""Everything that the reader says. The code states facts, and ``messages.toml`` words them."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

WORDING = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_TEMPLATES = {key: text for section in WORDING.values() for key, text in section.items()}


@dataclass(frozen=True)
class Message:
    key: str
    facts: dict[str, Any]

    @property
    def is_warning(self) -> bool:
        return self.key in WORDING["warnings"]

    def __str__(self) -> str:
        return " ".join(_TEMPLATES[self.key].split()).format(**self.facts)


def say(key: str, /, **facts: Any) -> Message:
    return Message(key, facts)


def listed(items: Iterable[object], most: int = 10, joint: str = ", ") -> str:
    every = list(map(str, items))
    shown = joint.join(every[:most])
    return str(say("and_more", items=shown)) if len(every) > most else shown


def both(items: Iterable[object]) -> str:
    return listed(items, 6, f" {say('and')} ")
