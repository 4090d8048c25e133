"""What the simulations share: a case, the ledger's answer to it, and kinds of scatter."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Generator = np.random.Generator
Names = dict[str, Any]  # all that a notebook defined


@dataclass(frozen=True)
class Case:
    test: str  # the id of an independent test or of a claim
    truth: str
    speaks_against: Callable[[Generator], bool]


def fails(names: Names, trial: str, value: Any) -> bool:
    names["paper"].trial(trial, value, 0)
    return bool(names["paper"]._outcomes[trial]["outcome"] == "fails")


def differs(names: Names, claim: str, value: Any) -> bool:
    names["paper"].check(claim, value, margin=names["margins"].get(claim, 0))
    return bool(names["paper"]._verdicts[claim].verdict == "differs")


def normal(rng: Generator, count: int) -> Any:
    return rng.standard_normal(count)


def skewed(rng: Generator, count: int) -> Any:
    """The logarithm of a Weibull variable, with a mean of 0 and a standard deviation of 1."""
    return (np.euler_gamma - rng.gumbel(size=count)) * np.sqrt(6) / np.pi


# Our tests assume the first. The second shows what happens where that is wrong.
SCATTERS = {"lognormal": normal, "Weibull": skewed}
