"""S-N lines by maximum likelihood, for tests of which some may be run-outs."""

import warnings
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fatlib import FatigueWarning, InputError
from fatlib._censored import SCATTERS, Estimate, estimate, f_ratio, group_lines
from fatlib._checks import Flags, Floats, lives, one_of, positive, same_length
from fatlib.basquin import Basquin
from fatlib.regression import FTest

__all__ = ["Groups", "LineFit", "compare_groups", "fit_line"]

_MOST_GROUPS = 100


@dataclass(frozen=True)
class LineFit:
    """``line`` is the median. ``sd`` is the deviation of log10 N, as maximum likelihood has it.

    ``log_likelihood`` is that of log10 N. Intervals are those of least squares when the scatter is
    lognormal and there is no run-out, and approximate otherwise.
    """

    line: Basquin
    sd: float
    log_likelihood: float
    _estimate: Estimate = field(repr=False, compare=False)

    def life(self, stress: ArrayLike, p: float = 0.5) -> Floats:
        """The life by which the share ``p`` of specimens has failed."""
        return 10 ** self._estimate.quantile(_design(stress), p)

    def lower_life(self, stress: ArrayLike, p: float = 0.1, confidence: float = 0.95) -> Floats:
        """The tolerance curve: with this confidence, at most the share ``p`` fails before it."""
        return 10 ** self._estimate.bound(_design(stress), p, confidence)

    def slope_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        low, high = self._estimate.interval(1, confidence)
        return -high, -low


def fit_line(
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    scatter: str = "lognormal",
) -> LineFit:
    """Fit log10 N = intercept − slope · log10 S, with "lognormal" or "weibull" scatter.

    A run-out counts as a life that is at least as long as its cycles.

    >>> cycles = [1e5, 2e5, 8e5, 1.6e6, 6e6, 1e7]
    >>> fit = fit_line([200, 200, 150, 150, 100, 100], cycles, runout=[0, 0, 0, 0, 0, 1])
    >>> round(fit.line.slope, 4), round(fit.sd, 4)
    (5.9645, 0.1832)
    """
    design, y, runout = _tests(stress, cycles, runout, scatter)
    found = estimate(SCATTERS[scatter], design, y, runout)
    if found.scale < 1e-9:
        warnings.warn(
            "The failures lie exactly on a line, so they say nothing of scatter, and no interval "
            "means anything. Use more failures, with their lives as measured.",
            FatigueWarning,
            stacklevel=2,
        )
    line = Basquin(-float(found.coefficients[1]), float(found.quantile(np.array([1.0, 0]), 0.5)))
    return LineFit(line, found.scale * found.law.sd, found.log_likelihood, found)


@dataclass(frozen=True)
class Groups:
    """``lines`` share one slope. A small p in ``parallel`` speaks against that, and a small p in
    ``same_level`` against the groups sharing the whole line."""

    lines: dict[Hashable, Basquin]
    parallel: FTest
    same_level: FTest


def compare_groups(
    stress: ArrayLike,
    cycles: ArrayLike,
    group: Iterable[Hashable],
    runout: ArrayLike | None = None,
    scatter: str = "lognormal",
) -> Groups:
    """Likelihood-ratio tests between one line, parallel lines and free lines, at equal scatter."""
    design, y, runout = _tests(stress, cycles, runout, scatter)
    places: dict[Hashable, int] = {}
    index = np.array([places.setdefault(name, len(places)) for name in group])
    same_length(cycles=y, group=index)
    if not 2 <= len(places) <= _MOST_GROUPS:
        raise InputError(f"A comparison takes 2 to {_MOST_GROUPS} groups; here are {len(places)}.")
    law, count, centre = SCATTERS[scatter], len(places), float(design[:, 1].mean())
    (_, _, one), (b, scale, parallel), (_, _, free) = (
        group_lines(law, design[:, 1] - centre, y, runout, levels, slopes)
        for levels, slopes in ((0 * index, 0 * index), (index, 0 * index), (index, index))
    )
    failures, medians = int((~runout).sum()), b + scale * law.quantile(np.array(0.5))
    return Groups(
        {
            name: Basquin(-float(b[-1]), float(medians[i] - b[-1] * centre))
            for name, i in places.items()
        },
        FTest(*f_ratio(free - parallel, failures, count + 1, 2 * count)),
        FTest(*f_ratio(parallel - one, failures, 2, count + 1)),
    )


def _tests(
    stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None, scatter: str
) -> tuple[Floats, Floats, Flags]:
    one_of("scatter", scatter, SCATTERS)
    design, (life, runout) = _design(stress), lives(cycles, runout)
    same_length(stress=design[..., 1], cycles=life)
    return design, np.log10(life), runout


def _design(stress: ArrayLike) -> Floats:
    logs = np.log10(positive("stress", stress))
    return np.stack([np.ones_like(logs), logs], axis=-1)
