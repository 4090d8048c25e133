"""The design strength over every shape of curve and of scatter that the tests do not rule out.

The candidates are the two curves with a limit; and, with lognormal or Weibull scatter, the curve
with two slopes and the line whose scatter may grow. The plain line is a member of the last. They
form one confidence region: every curve whose likelihood is close enough to the best of them all.
"""

from contextlib import suppress

from fatlib import InputError, _two_slopes
from fatlib._censored import SCATTERS, likelihood_drop
from fatlib._families import FamilyFit
from fatlib._limit_likelihood import LimitCurve
from fatlib.analyses._sn_curve import Curve
from fatlib.analyses._sn_shapes import Limited, Line, TwoSlopes, fit_growing


def cautious_strength(curve: Curve, cycles: float, p: float, confidence: float) -> float:
    """The lowest strength in that region, in the fitted stress; 0 if the tests do not bound it."""
    series, candidates = curve.series, _candidates(curve)
    if not candidates:
        return 0.0
    floor = max(fit.log_likelihood for fit in candidates)
    floor -= likelihood_drop(series.failures, 1 + series.fits_gamma, confidence)

    def lowest(life: float) -> float:
        allowed = (fit for fit in candidates if fit.log_likelihood > floor)
        return min(fit.least_strength(life, p, floor) for fit in allowed)

    longest = series.cycles.max()
    if cycles <= longest or isinstance(curve.shape, Line):
        return lowest(cycles)
    # Beyond the longest test, nothing rules out that the first slope returns.
    return min(lowest(cycles), lowest(longest) * (longest / cycles) ** (1 / curve.line.slope))


def _candidates(curve: Curve) -> list[FamilyFit | LimitCurve]:
    series = curve.series
    if curve.growing is None:  # the lives lie exactly on a line, or are too few
        return []
    found: list[FamilyFit | LimitCurve | None] = [curve.growing, fit_growing(series, "weibull")]
    for shape in curve.shapes.values():
        if isinstance(shape, TwoSlopes):
            found.append(shape.free.fit)
            tests = series.stress, series.cycles, series.runout, series.lift
            with suppress(InputError):
                found.append(_two_slopes.fit(SCATTERS["weibull"], *tests).fit)
        elif isinstance(shape, Limited) and (shape.name != "knee" or series.runout.any()):
            found.append(shape.curve)
    return [fit for fit in found if fit is not None]
