"""Three critical-plane criteria, judged on bending-torsion tests by the scatter factor T."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fatlib import InputError
from fatlib._checks import finite, not_negative, positive, probability
from fatlib._numerals import about, significant
from fatlib.analyses._outcome import Draft, Outcome, checked, drafting, interval
from fatlib.basquin import Basquin
from fatlib.multiaxial import criterion, kind_of_load

if TYPE_CHECKING:
    from fatlib.scatter import Scatter

_CRITERIA = "C1", "C2", "C3"


def multiaxial(
    table: pd.DataFrame,
    *,
    confidence: float = 0.95,
    bending_slope: float | None = None,
    bending_limit: float | None = None,
    torsion_limit: float | None = None,
    limit_cycles: float = 2e6,
    uniaxial_within: float = 0.012,
    in_phase_below: float = 20.0,
    seed: int = 1,
) -> Outcome:
    """Compare three critical-plane criteria on constant-amplitude tests in bending and torsion.

    Each criterion gives an equivalent stress, whose life is read from the bending S-N line. C1
    takes the normal stress on the plane of maximum normal stress. C2 combines the shear and normal
    stresses on the plane of maximum shear stress. C3 combines them on a plane whose angle depends
    on the ratio of the two fatigue limits. `fatlib.multiaxial.criterion` gives the formulas. C3
    has a correction of one sign in the published formula, and with it C3 gives the same lives as
    C2 for loads in phase.

    The criteria are ranked by the scatter factor T = 10^E, where E is the root mean square of
    log10(tested life / calculated life). T = 1 is a perfect prediction. Run-outs and tests in pure
    bending are left out of T.

    Parameters
    ----------
    table : pandas.DataFrame
        One test a row, with the columns ``sigma_a`` and ``tau_a`` (the amplitudes of the bending
        and shear stresses) and ``cycles``. Optional columns are ``phase`` (in degrees) and
        ``runout`` (True if the specimen did not fail). Stresses are in MPa, unless
        ``table.attrs["unit"]`` names another unit.
    confidence : float, default 0.95
        The confidence level of every interval, between 0 and 1.
    bending_slope : float, optional
        The exponent of the bending S-N line. By default it is fitted to the tests in pure bending.
    bending_limit, torsion_limit : float, optional
        The stress amplitudes at ``limit_cycles`` in pure bending and in pure torsion, in MPa. By
        default they are fitted to the uniaxial tests.
    limit_cycles : float, default 2e6
        The life at which the two fatigue limits are taken, in cycles.
    uniaxial_within : float, default 0.012
        A test counts as uniaxial if the other stress adds less than this fraction to the von Mises
        stress.
    in_phase_below : float, default 20
        A test counts as in phase if its phase shift is smaller than this, in degrees.
    seed : int, default 1
        It has no effect, and is accepted so that earlier calls keep working.

    Returns
    -------
    Outcome
        Its tables are ``lives`` (each test with its three calculated lives) and ``scatter``. The
        main keys of its ``results`` are these.

        - ``scatter``: T of "C1", "C2" and "C3". ``scatter_by_loading`` has it by type of loading.
        - ``bias``: the geometric mean of tested life / calculated life. Below 1 it is unsafe.
        - ``best`` and ``scatter_interval``: the criterion with the lowest T, and T's interval.
          If two have the same T, ``best`` is the one with the lower number.
        - ``bending_slope``, ``bending_limit`` and ``torsion_limit``: as given or fitted.

    References
    ----------
    Karolczuk, Kurek and Łagoda (2015), Fatigue life of aluminium alloy 6082 T6 under constant and
    variable amplitude bending with torsion, Journal of Theoretical and Applied Mechanics 53,
    421-430.

    Examples
    --------
    At the torsion limit, C2 gives 2 million cycles. These lives are half and twice that, so T = 2.

    >>> import pandas as pd
    >>> from fatlib import analyses
    >>> tests = pd.DataFrame({"sigma_a": 0, "tau_a": 91, "cycles": [1e6, 4e6]})
    >>> found = analyses.multiaxial(tests, bending_slope=8, bending_limit=154, torsion_limit=91)
    >>> round(found.results["scatter"]["C2"], 2)
    2.0
    """
    from fatlib.scatter import scatter_factor

    with drafting(table) as draft:
        probability("confidence", confidence)
        positive("limit_cycles", limit_cycles)
        tests = _sorted_by_kind(table, uniaxial_within, in_phase_below)
        is_fitted = bending_limit is None or torsion_limit is None
        if bending_slope is None or bending_limit is None:
            own = _own_line(draft, tests, "Bending", "-p bending_slope M -p bending_limit MPA")
            bending_slope = own.slope if bending_slope is None else bending_slope
            if bending_limit is None:
                bending_limit = float(own.strength(limit_cycles))
        positive("bending_slope", bending_slope)
        positive("bending_limit", bending_limit)
        bending = Basquin.through(bending_limit, limit_cycles, bending_slope)
        if torsion_limit is None:
            torsion = _own_line(draft, tests, "Torsion", "-p torsion_limit MPA")
            torsion_limit = float(torsion.strength(limit_cycles))
            draft.warn(
                f"The criteria assume parallel lines, but the slopes are {bending.slope:.1f} in "
                f"bending and {torsion.slope:.1f} in torsion.",
                abs(np.log(torsion.slope / bending.slope)) > np.log(1.25),
            )
        for name in _CRITERIA:
            rule = criterion(name, bending_limit, torsion_limit)
            tests[name] = bending.life(rule.amplitude(tests.sigma_a, tests.tau_a, tests.phase))

        # All criteria agree in pure bending, so the paper leaves those tests out of T.
        failed = tests[~tests.runout]
        judged = failed[failed.kind != "Bending"] if (failed.kind != "Bending").any() else failed
        draft.fits = {name: scatter_factor(judged.cycles, judged[name]) for name in _CRITERIA}
        by_kind = {
            kind: {name: scatter_factor(rows.cycles, rows[name]).T for name in _CRITERIA}
            for kind, rows in failed.groupby("kind")
        }
        draft.results = {
            "scatter": {name: found.T for name, found in draft.fits.items()},
            "bias": {name: found.bias for name, found in draft.fits.items()},
            "scatter_by_loading": by_kind,
            "n": len(tests),
            "bending_slope": bending_slope,
            "bending_limit": bending_limit,
            "torsion_limit": torsion_limit,
        }
        frame = pd.DataFrame(by_kind).T.assign(Tests=failed.kind.value_counts())
        draft.tables = {"lives": tests, "scatter": frame.rename_axis("Loading")}
        _answer(draft, judged, confidence, limit_cycles)
        _warn(draft, tests, len(judged))
        draft.warn(
            "The fatigue limits are extrapolated beyond the longest test.",
            is_fitted and tests.cycles.max() < limit_cycles,
        )
        return draft.done("multiaxial")


def _sorted_by_kind(
    table: pd.DataFrame, uniaxial_within: float, in_phase_below: float
) -> pd.DataFrame:
    """The tests with their ``kind`` of loading. Only those out of phase keep a phase."""
    tests = checked(table, "sigma_a", "tau_a", "cycles")
    sigma, tau = not_negative("sigma_a", tests.sigma_a), not_negative("tau_a", tests.tau_a)
    phase = finite("phase", tests.get("phase", np.zeros(len(tests))))
    cycles = positive("cycles", tests.cycles)
    kind = kind_of_load(sigma, tau, phase, uniaxial_within, in_phase_below)
    phase = np.where(kind == "Out of phase", phase, 0)
    return tests.assign(sigma_a=sigma, tau_a=tau, cycles=cycles, phase=phase, kind=kind)


def _own_line(draft: Draft, tests: pd.DataFrame, kind: str, remedy: str) -> Basquin:
    from fatlib.sn import fit_line

    rows = tests[tests.kind == kind]
    try:
        stress = rows.sigma_a if kind == "Bending" else rows.tau_a
        line = fit_line(stress, rows.cycles, rows.runout).line
    except InputError:
        raise InputError(
            f"The tests in pure {kind.lower()} ({len(rows)}) do not determine an S-N line. Add "
            f"failures at two levels or more, or give {remedy}."
        ) from None
    draft.warn(f"The {kind.lower()} line is fitted to only {len(rows)} tests.", len(rows) < 6)
    return line


def _answer(draft: Draft, judged: pd.DataFrame, confidence: float, limit_cycles: float) -> None:
    found: dict[str, Scatter] = draft.fits
    rounded = {name: round(each.T, 6) for name, each in found.items()}
    best, *tied = [name for name in _CRITERIA if rounded[name] == min(rounded.values())]
    ends = found[best].interval(confidence) if len(judged) > 1 else None
    draft.results |= {"best": best, "scatter_interval": ends}
    lives = f"the {len(judged)} lives" if ends else "the one life"
    if (judged.kind == "Bending").all():
        opening = "Every failure is in pure bending, so the tests cannot rank the criteria. "
        opening += f"The bending line predicts {lives}"
    elif tied:
        opening = f"{' and '.join([best, *tied])} agree, and best predict {lives} with torsion"
    else:
        opening = f"{best} best predicts {lives} with torsion"
    span = interval(confidence, *ends, _factor) if ends else "one test gives no interval"
    bias = found[best].bias
    side = "short, which is safe" if bias > 1 else "long, which is unsafe"
    off = _factor(max(bias, 1 / bias))
    draft.say(
        f"{opening}, typically within a scatter factor T = {_factor(found[best].T)} ({span}). On "
        "average the calculated lives are "
        f"{'right' if off == _factor(1) else f'{off} times too {side}'}."
    )
    bending, torsion = (significant(draft.results[f"{k}_limit"]) for k in ("bending", "torsion"))
    draft.say(
        f"T is {', '.join(f'{_factor(each.T)} for {name}' for name, each in found.items())}. These "
        f"values use a bending S-N line of slope {significant(draft.results['bending_slope'], 3)}, "
        f"and fatigue limits at {about(limit_cycles)} cycles of {bending} {draft.unit} in bending "
        f"and {torsion} {draft.unit} in torsion, as amplitudes. C1, C2 and C3 are critical-plane "
        "criteria. C1 uses the plane of maximum normal stress, C2 that of maximum shear stress, "
        "and C3 a plane whose angle depends on the two fatigue limits."
    )


def _factor(value: float) -> str:
    return significant(value, 3) if value < 1000 else about(value)


def _warn(draft: Draft, tests: pd.DataFrame, judged: int) -> None:
    kinds, best = set(draft.results["scatter_by_loading"]), draft.results["best"]
    draft.warn(
        "The paper tested no out-of-phase load, and near a phase shift of 90° the criteria can be "
        "unsafe.",
        "Out of phase" in kinds,
    )
    draft.warn(
        "No test combines the loads, so the criteria are hardly tested. Add tests that do.",
        not {"In phase", "Out of phase"} & kinds,
    )
    draft.warn(f"Even {best} fits poorly: T is above 3.", draft.fits[best].T > 3)
    draft.warn(
        f"T comes from few tests ({judged}), so another criterion may be best.", judged <= 10
    )
    draft.warn(
        f"Run-outs ({tests.runout.sum()} here) are left out of T and the figure.",
        tests.runout.any(),
    )
