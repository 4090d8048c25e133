"""The measures of a specimen's size, and each law's strength at a size that was not tested."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fatlib import InputError, size_factor
from fatlib._checks import Floats, positive
from fatlib._numerals import about
from fatlib.analyses._outcome import Draft, interval

if TYPE_CHECKING:
    from fatlib.size_law import SizeLawFit

LEVEL = 0.05  # of every test
_CORRELATIONS = {  # each with its stated range of diameters, in mm
    "Moore": (size_factor.moore, 3.2, 48),
    "Heywood": (size_factor.heywood, 0, 50),
    "Shigley and Mischke": (size_factor.shigley_mischke, 8, 250),
    "Roark": (size_factor.roark, 50, 230),
}


@dataclass(frozen=True)
class Measure:
    """How the file gives size. ``length`` turns it into the ``length_name``, in mm."""

    name: str
    unit: str
    dimensions: int
    length_name: str
    length: Callable[[ArrayLike], Floats]

    def show(self, size: float) -> str:
        return f"{about(size, 4)} {self.unit}"


MEASURES = {
    "size": Measure("diameter", "mm", 1, "diameter", lambda d: positive("size", d)),
    "area": Measure("area", "mm²", 2, "diameter of equal area", size_factor.equivalent_diameter),
    "volume": Measure(
        "volume", "mm³", 3, "cube root of the volume", lambda v: np.cbrt(positive("volume", v))
    ),
}


def show_ratio(value: float) -> str:
    return f"{value:.3f}" if 0.1 <= value < 10 else about(value)


def opened(low: float, high: float) -> tuple[float, float]:
    """A positive quantity that may be 0, or is beyond all reason, has no end there."""
    return low or -np.inf, high if high < 1e100 else np.inf


def law_ratio(l_ch: ArrayLike, length: float, over: float) -> Floats:
    """The ratio of the multifractal law's strengths at two lengths. l_ch may be infinite."""
    return np.sqrt(1 + (over / length - 1) * (1 - over / (over + np.asarray(l_ch))))


def predict(
    draft: Draft,
    fit: "SizeLawFit",
    sizes: pd.Series,
    target: float,
    measure: Measure,
    confidence: float,
) -> None:
    """Adds to a ``draft`` that holds the intervals and the tests of fit of both laws."""
    length, largest = measure.length([target, sizes.max()]).tolist()
    step = np.log(target / sizes.max())
    powers = draft.results["power_interval"] * step if step else np.zeros(2)
    ratios = {
        "multifractal": float(law_ratio(fit.law.l_ch, length, largest)),
        "power law": (length / largest) ** fit.power,
    }
    spans = {
        "multifractal": opened(
            *sorted(law_ratio(draft.results["intervals"]["l_ch"], length, largest))
        ),
        "power law": opened(*sorted(np.exp(powers.clip(max=700)))),
    }
    beyond = not sizes.min() <= target <= sizes.max()
    outside = list(ratios) if beyond else []
    notes: dict[str, list[str]] = {}
    for name, key in (("multifractal", "lack_of_fit"), ("power law", "power_lack_of_fit")):
        notes[name] = ["extrapolated"] if beyond else []
        if draft.results[key] is not None and draft.results[key] < LEVEL:
            notes[name].append("fails its goodness-of-fit test")
    for name, (factor, least, most) in _CORRELATIONS.items():
        # They describe a section, not a volume; and Roark's is for heavy sections alone.
        if measure.dimensions == 3 or (name == "Roark" and max(length, largest) < least):
            continue
        try:
            ratios[name] = float(np.divide(*factor([length, largest], extrapolate=True)))
        except InputError as error:
            draft.warn(f"The correlation of {name} gives no value here: the {error}")
            continue
        notes[name] = []
        if min(length, largest) < least or max(length, largest) > most:
            notes[name].append(f"outside its stated diameters of {least} to {most} mm")
            outside.append(name)
    draft.results |= {"predictions": ratios, "prediction_intervals": spans, "extrapolated": outside}
    draft.tables["predictions"] = pd.DataFrame(
        {"Strength ratio": ratios, "Caution": {name: "; ".join(n) for name, n in notes.items()}}
    ).rename_axis("Law")

    def phrase(name: str, called: str) -> str:
        span = [interval(confidence, *spans[name], show_ratio)] if name in spans else []
        remarks = "; ".join(span + notes[name])
        text = f"{show_ratio(ratios[name])} by {called}"
        return f"{text} ({remarks})" if remarks else text

    handbook = ", ".join(phrase(name, name) for name in ratios if name in _CORRELATIONS)
    draft.say(
        f"The ratio of the strength at {measure.show(target)} to that at "
        f"{measure.show(sizes.max())} is {phrase('multifractal', 'the multifractal law')} and "
        f"{phrase('power law', 'the power law')}. "
        + (
            "Beyond the tested sizes, a confidence interval is valid only if its law is. "
            if beyond
            else ""
        )
        + (
            f"The handbook's empirical size factors, which do not use the tests, give {handbook}."
            if handbook
            else "The handbook's size factors apply to a cross-section, and not to a volume."
        )
    )
