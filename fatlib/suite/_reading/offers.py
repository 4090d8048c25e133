"""The text of a refusal, with a command for each answer. Each is tried before it is offered."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from fatlib import InputError
from fatlib.suite._reading.messages import Message, say
from fatlib.suite._reading.options import Options
from fatlib.suite._reading.reading import Reading
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.shell import shell

_MOST_OFFERS = 8
_MOST_TRIALS = 40
_MOST_FAULTS = 3
_DEEPEST = 3  # further questions that one command may answer


def explain(
    refusal: Refusal,
    options: Options,
    attempt: Callable[[Options], Reading],
    command: str,
    after: str,
    fewest: int,
) -> str:
    """The options that are offered stand between ``command`` and ``after``."""
    trials = _Trials(attempt, fewest)
    lines = [str(refusal), *refusal.view.lines()]
    for case, final in islice(trials.offers(refusal, options, _DEEPEST), _MOST_OFFERS):
        lines += [
            f"  {say('if', case=case)}",
            f"    {command} {shell(final.words())} {after}".rstrip(),
        ]
    return "\n".join([*lines, *(f"  {fault}" for fault in trials.faults[:_MOST_FAULTS])])


@dataclass
class _Trials:
    attempt: Callable[[Options], Reading]
    fewest: int  # rows that must be left if some are to be left out
    faults: list[Message] = field(default_factory=list)  # why an answer was not offered
    tried: list[Options] = field(default_factory=list)

    def offers(
        self, refusal: Refusal, so_far: Options, depth: int
    ) -> Iterator[tuple[Message, Options]]:
        known = len(self.faults)
        for answer in sorted(refusal.answers, key=lambda answer: answer.last_resort):
            options = so_far.adding(answer.options)
            if options not in self.tried and len(self.tried) < _MOST_TRIALS:
                self.tried.append(options)
                yield from self._try(answer.case, options, 0 if answer.last_resort else depth)
        if refusal.blind:
            del self.faults[known:]

    def _try(
        self, case: Message, options: Options, depth: int
    ) -> Iterator[tuple[Message, Options]]:
        try:
            reading = self.attempt(options)
        except InputError as further:
            found = []
            if depth and isinstance(further, Refusal):
                found = list(self.offers(further, options, depth - 1))
            yield from ((say("and_then", case=case, then=then), final) for then, final in found)
            if not found:
                self.faults.append(say("remains", case=case, fault=further))
        else:
            is_too_short = options.rows and len(reading) < self.fewest
            if _is_sensible(reading) and not is_too_short:
                yield case, options


def _is_sensible(reading: Reading) -> bool:
    """Whether an analysis could make something of it: some test fails, and some load varies."""
    columns = reading.columns
    if "runout" in columns and columns["runout"].all():
        return False
    if "failed" in columns and not columns["failed"].any():
        return False
    must_vary = "stress" in columns and "count" not in columns and len(reading) > 2
    return not must_vary or bool(np.ptp(columns["stress"]) > 0)
