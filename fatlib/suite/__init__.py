"""What a notebook needs from the machinery. It knows no fatigue and no paper.

The names load on first use, which keeps the command line quick to start.
"""

from importlib import import_module as _import_module
from typing import Any as _Any

_HOMES = {
    "Analysis": "_pages.analysis",
    "Finding": "_ledger.findings",
    "Lesson": "_pages.lesson",
    "Paper": "_pages.paper",
    "about": "._numerals",
    "explore": "_pages.sliders",
    "read": "_pages.frame",
    "rounded": "_ledger.rounding",
    "say": "_pages.display",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> _Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'fatlib.suite' has no attribute {name!r}")
    return getattr(_import_module(f".{_HOMES[name]}", __name__), name)
