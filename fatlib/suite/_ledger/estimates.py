"""What an estimator makes of supplied tests, and how far their errors could move that."""

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import optimize, special

from fatlib import FatigueWarning, InputError
from fatlib.suite._ledger.claims import Claim
from fatlib.suite._ledger.rounding import Rounded, decimals, propagate

Floats = NDArray[np.float64]
Estimator = Callable[..., Any]  # from a table to a value for each claim; NaN where it gives none
Curve = Callable[..., Any]  # from a table and a value for each claim to a number for each row

_DRAWS = 40
# A paper has up to ten fits, and each a few constants. This keeps its false alarms under 5 %.
_FALSE_ALARMS = 0.002


class Misreading(Protocol):
    """The errors of supplied tests. The reader knows them, from the figures' axes."""

    def is_exact(self, table: pd.DataFrame) -> bool: ...

    def draws(
        self, table: pd.DataFrame, count: int, with_missing: bool
    ) -> Iterator[pd.DataFrame]: ...


def quietly(function: Callable[..., Any], *arguments: Any) -> Any:
    with warnings.catch_warnings(action="ignore", category=FatigueWarning):
        return function(*arguments)


@dataclass(frozen=True)
class Fit:
    """Published claims that come from one fit, and the tests to repeat it on.

    ``misreading`` is None for tests that no figure can show, whose number the paper gives.
    """

    claims: Sequence[Claim]
    table: pd.DataFrame
    inputs: Sequence[Rounded]
    misreading: Misreading | None
    curve: Curve | None


class Estimate:
    """It raises InputError if the estimator does."""

    def __init__(self, fit: Fit, estimator: Estimator) -> None:
        self._fit, self._estimator = fit, estimator
        self._inputs = [each.value for each in fit.inputs]
        self._values = self._of(fit.table, *self._inputs)
        pairs = zip(fit.claims, self._values.tolist(), strict=True)
        self.values = {claim.id: value for claim, value in pairs if math.isfinite(value)}

    def _of(self, table: pd.DataFrame, *inputs: Any) -> Floats:
        return np.ravel(quietly(self._estimator, table, *inputs)).astype(float)

    def rounding(self, claim: Claim) -> tuple[float, float]:
        """The values that the rounding of the published inputs allows."""
        place, value = self._fit.claims.index(claim), self.values[claim.id]

        def at(*inputs: Any) -> float:
            with suppress(InputError):
                return float(np.nan_to_num(self._of(self._fit.table, *inputs)[place], nan=value))
            return value

        return propagate(at, self._fit.inputs)[1] if self._fit.inputs else (value, value)

    def interval(self, claim: Claim) -> tuple[float, float]:
        """The values that all the errors allow."""
        low, high = self.rounding(claim)
        moves = self._drawn[:, self._fit.claims.index(claim)] - self.values[claim.id]
        moves = moves[np.isfinite(moves)]
        if len(moves) < 2:
            return low, high
        reach = special.stdtrit(len(moves), 1 - _FALSE_ALARMS / 2) * np.sqrt(np.mean(moves**2))
        return float(low - reach), float(high + reach)

    @cached_property
    def _drawn(self) -> Floats:
        """The values for other tables that might be the true one, a row for each."""
        fit, found = self._fit, []
        for table in fit.misreading.draws(fit.table, _DRAWS, True) if fit.misreading else ():
            with suppress(InputError):
                found.append(self._of(table, *self._inputs))
        return np.reshape(found, (-1, len(self._values)))

    @cached_property
    def on_the_curve(self) -> list[Claim]:
        """The claims that shape the curve. A measure of the fit, such as R², does not."""
        if not self._fit.curve:
            return []
        return [c for c, step in zip(self._fit.claims, self._steps, strict=True) if step.any()]

    @cached_property
    def _published(self) -> Floats:
        return np.array([float(claim.printed) for claim in self._fit.claims])

    @cached_property
    def _steps(self) -> Floats:
        """How the published curve moves as each constant goes to the end of its rounding."""
        halves = np.diag([10.0 ** -decimals(claim.printed) / 2 for claim in self._fit.claims])
        at_rest = self._curve(self._published)
        return np.array([self._curve(self._published + half) - at_rest for half in halves])

    def _curve(self, values: Floats) -> Floats:
        assert self._fit.curve
        return np.asarray(self._fit.curve(self._fit.table, *values), dtype=float)

    @cached_property
    def gap(self) -> float:
        """The RMS distance from our curve to the nearest that rounds to the published constants."""
        miss = self._curve(self._values) - self._curve(self._published)
        nearest = optimize.lsq_linear(self._steps.T, miss, bounds=(-1, 1), method="bvls")
        return float(np.sqrt(np.mean(nearest.fun**2)))

    @cached_property
    def allowed_gap(self) -> float:
        """The distance that the errors could make.

        Constants of one fit move together, and far from linearly if the tests hardly fix them. The
        curve that they give moves little, and nearly as a normal variable. Its squared distance
        is then close to a scaled χ² (Satterthwaite), whose scale the draws estimate.
        """
        ours = self._curve(self._values)
        moves = np.reshape([self._curve(v) - ours for v in self._drawn], (-1, len(ours)))
        moves = moves[np.isfinite(moves).all(axis=1)]
        # The steps are straight lines, and the curve is not.
        slack = 0.01 * float(np.sqrt(np.mean(self._steps**2)))
        if len(moves) < 2 or not moves.any():
            return slack
        products = moves @ moves.T
        degrees = np.trace(products) ** 2 / np.sum(products**2)
        ratio = special.fdtri(degrees, degrees * len(moves), 1 - _FALSE_ALARMS)
        return slack + float(np.sqrt(ratio * np.mean(moves**2)))
