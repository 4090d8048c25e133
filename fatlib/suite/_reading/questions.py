"""The reading options, and a refusal that offers them. Each offer is tried before it is made."""

import os
import shlex
import subprocess
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from fatlib import InputError

_MOST_OFFERS = 8


@dataclass(frozen=True)
class Options:
    """``columns`` and ``where`` may also be given as mappings, and one ``where`` as plain text."""

    columns: Any = ""
    sheet: str = ""
    decimal: str = ""
    runout_at: float | None = None
    where: Any = ()
    encoding: str = ""

    def __post_init__(self) -> None:
        def items(given: Any) -> list[str]:
            if isinstance(given, Mapping):
                return [f"{name}={value}" for name, value in given.items()]
            return [given] if isinstance(given, str) and given else list(given or ())

        object.__setattr__(self, "columns", ",".join(items(self.columns)))
        object.__setattr__(self, "where", items(self.where))

    def words(self) -> Iterator[str]:
        for name, value in vars(self).items():
            for each in filter(None, value if name == "where" else [value]):
                yield from (
                    f"--{name.replace('_', '-')}",
                    each if isinstance(each, str) else f"{each:.15g}",
                )


class Question(InputError):
    """The file can be read in several ways. ``answers`` has the options that choose each.

    If they are ``blind``, most will fail, and why is of no interest.
    """

    def __init__(
        self, cause: str, answers: Mapping[str, Mapping[str, Any]], blind: bool = False
    ) -> None:
        super().__init__(cause)
        self.answers, self.blind = answers, blind


def shell(words: Iterable[str]) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def explain(
    error: InputError,
    options: Options,
    attempt: Callable[[Options], object],
    command: str,
    after: str = "",
) -> str:
    """The cause, and a command for each answer under which the file is then read."""
    faults: list[str] = []

    def offers(question: InputError, so_far: Options, depth: int) -> Iterator[tuple[str, Options]]:
        told = len(faults)
        for case, more in getattr(question, "answers", {}).items():
            columns = ",".join(filter(None, [so_far.columns, more.get("columns")]))
            answered = replace(so_far, **{**more, "columns": columns})
            try:
                attempt(answered)
            except InputError as further:
                found = list(offers(further, answered, depth - 1)) if depth else []
                yield from ((f"{case}, and {then}", final) for then, final in found)
                if not found:
                    faults.append(f"\n  If {case}, this remains: {further}")
            else:
                yield case, answered
        if getattr(question, "blind", False):
            del faults[told:]

    lines = [
        f"\n  If {case}:\n    {command} {shell(final.words())} {after}".rstrip()
        for case, final in islice(offers(error, options, 3), _MOST_OFFERS)
    ]
    return "".join([str(error), *lines, *faults[:3]])
