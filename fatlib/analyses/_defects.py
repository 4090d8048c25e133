"""The Weibull modulus of a weakest link, from the limits of series with hemispherical pits."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fatlib._checks import probability
from fatlib._numerals import about
from fatlib.analyses._outcome import Draft, Outcome, checked, drafting, interval

if TYPE_CHECKING:
    from fatlib.defects import Pits


def defects(
    table: pd.DataFrame,
    *,
    confidence: float = 0.95,
    layer: str = "wall",
    depth: float | None = None,
    poisson: float = 0.33,
    thickness: float | None = None,
) -> Outcome:
    """Fit the Weibull modulus of a weakest-link model to the fatigue limits of pitted specimens.

    The failure probability is P = 1 − exp(−∫ (σ / σ0)^m dV / V0). σ is the largest principal
    stress around hemispherical pits, from an elastic finite-element solution, and the integral
    covers the layer in which cracks start. The Weibull modulus m and the scale σ0 · V0^(1/m) are
    fitted to all the pitted series together. A polished series sets the part played by the smooth
    surface.

    Parameters
    ----------
    table : pandas.DataFrame
        One series of specimens a row, with the columns ``diameter`` (of the pits, in µm), ``count``
        (of pits on a specimen; 0 for a polished series) and ``limit`` (the fatigue limit). Stresses
        are in MPa, unless ``table.attrs["unit"]`` names another unit.
    confidence : float, default 0.95
        The confidence level of every interval, between 0 and 1.
    layer : {"wall", "face"}, default "wall"
        Whether the layer in which cracks start follows the pit's wall or the flat face.
    depth : float, optional
        The depth of that layer, in µm. By default it is 50 µm, the published value for AA7050, and
        a warning says so.
    poisson : float, default 0.33
        Poisson's ratio.
    thickness : float, optional
        The thickness of a plate in bending, in mm. By default the nominal stress is uniform.

    Returns
    -------
    Outcome
        Its tables are ``pitted`` and, if m is determined, ``errors``. The main keys of its
        ``results`` are these.

        - ``weibull_m`` and ``m_interval``: the modulus, or None if the tests do not determine it.
        - ``scale_for_1_mm3``: σ0 for V0 = 1 mm³, in MPa.
        - ``rms_error``: the root-mean-square relative error on the pitted series, as a fraction.

    References
    ----------
    Abroug, Pessard, Germain and Morel (2018), Fatigue size effect due to defects in an AA7050
    alloy, 12th International Fatigue Congress, MATEC Web of Conferences.

    Examples
    --------
    With pits of one size, the limit falls as count^(−1/m). These limits are calculated for m = 22.

    >>> import pandas as pd
    >>> from fatlib import analyses
    >>> series = pd.DataFrame({"diameter": 400, "count": [1, 5, 22, 44]})
    >>> series["limit"] = 137 * series["count"] ** (-1 / 22)
    >>> round(analyses.defects(series, depth=50).results["weibull_m"], 1)
    22.0
    """
    from fatlib import pit
    from fatlib.defects import Pits

    with drafting(table) as draft:
        probability("confidence", confidence)
        series = checked(table, "diameter", "count", "limit")
        draft.warn(
            "The layer is 50 µm deep, as the paper found for AA7050. Set depth for your alloy.",
            depth is None,
        )
        pits = Pits(pit.solve(poisson), 50.0 if depth is None else depth, layer, thickness)
        _answer(draft, series, pits, confidence)
        return draft.done("defects", thickness=thickness)


def _answer(draft: Draft, series: pd.DataFrame, pits: Pits, confidence: float) -> None:
    from fatlib.defects import fit_modulus, modulus_interval

    columns = series.diameter, series["count"], series.limit
    fit = fit_modulus(pits, *columns)
    pitted = series[(series["count"] > 0) & (series.diameter > 0)]
    model, m = fit.model, fit.model.link.m
    low, high = modulus_interval(pits, *columns, confidence)
    if not fit.is_on_a_bound:  # m holds the polished limit fixed, so it may lie just outside
        low, high = min(low, m), max(high, m)
    span = interval(confidence, low or -np.inf, high, about)
    draft.results |= {"m_interval": (low, high), "rms_error": fit.rms_error, "n": len(series)}
    draft.tables["pitted"] = pitted[["diameter", "count", "limit"]]
    if fit.is_on_a_bound:
        draft.results |= {"weibull_m": None, "scale_for_1_mm3": None}
        draft.fits["model"] = None
        draft.say(
            f"The {len(pitted)} pitted series cannot determine the Weibull modulus m ({span}). "
            f"Their limits fall too {'little' if m > 20 else 'steeply'} with the pits' size and "
            "count. Test larger pits, and one pit against many, and check the layer."
        )
        return
    draft.results |= {"weibull_m": m, "scale_for_1_mm3": model.link.scale}
    draft.fits["model"] = model
    draft.say(
        f"The Weibull modulus is m = {about(m)} ({span}). Ten times as many defects lower the "
        f"fatigue limit by up to {100 * (1 - 10 ** (-1 / m)):.1f} %."
    )
    polished = len(series) - len(pitted)
    draft.say(
        f"The fit uses {len(pitted)} pitted series and {polished or 'no'} polished series, with "
        f"cracks that start within {pits.depth:g} µm of the "
        f"{'wall of a pit' if pits.follows == 'wall' else 'flat face'}. The root-mean-square error "
        f"on the pitted series is {100 * fit.rms_error:.1f} %."
    )
    predicted = model.limit(pitted.diameter, pitted["count"])
    draft.tables["errors"] = pd.DataFrame(
        {
            "Diameter [µm]": pitted.diameter,
            "Count": pitted["count"],
            f"Limit [{draft.unit}]": pitted.limit,
            f"Model [{draft.unit}]": predicted,
            "Error [%]": (100 * (predicted / pitted.limit - 1)).round(1),
        }
    )
    draft.warn(
        "The error is above 5 %, so the fit is poor. Try the other choice of layer.",
        fit.rms_error > 0.05,
    )
    draft.warn(f"Two parameters are fitted to only {len(pitted)} pitted series.", len(pitted) < 6)
    draft.warn(
        "With no polished series, the model overestimates the fatigue limit of specimens with very "
        "small pits.",
        not polished,
    )
    draft.warn(
        "Every series has the same number of pits, so m depends entirely on the assumed layer.",
        pitted["count"].nunique() < 2,
    )
