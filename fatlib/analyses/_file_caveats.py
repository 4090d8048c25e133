"""What a file leaves open, or may have lost, that could make a life too long."""

import numpy as np
import pandas as pd

from fatlib._checks import Floats

_USUAL_UNITS = {"stress": "MPa", "sigma": "MPa", "time": "seconds"}
_FEWEST_SAMPLES = 10  # in a cycle, at which a sine's peaks are missed by up to 5 %
_FLAT = 0.002  # the fraction of samples in flat tops from which a record may be clipped


def of_the_reading(table: pd.DataFrame, whose: str) -> list[str]:
    """What the reader doubted or assumed. ``whose`` is "the load's" or "the tests'"."""
    found = [f"Of {whose} file: {text}" for text in table.attrs.get("warnings", ())]
    for role in table.attrs.get("unitless", ()):
        if role in _USUAL_UNITS:
            name = "time" if role == "time" else "stress"
            found.append(
                f"{whose.capitalize()} file names no unit of {name}, so it is taken to be in "
                f"{_USUAL_UNITS[role]}."
            )
    return found


def of_a_load(table: pd.DataFrame) -> list[str]:
    found = of_the_reading(table, "the load's")
    if unread := table.attrs.get("unread"):
        listed = ", ".join(unread[:10]) + (" and more" if len(unread) > 10 else "")
        found.append(
            f"The load's file has numbers that were not read, in {listed}. If they give a further "
            "stress, a factor on the stress or a number of repeats, the life is too long. Include "
            "them in the columns that are read, or skip them with --columns skip=NAME."
        )
    return found


def of_the_peaks(stress: Floats, cycles: float) -> list[str]:
    """A record misses its true peaks if the gauge saturates, or between its samples."""
    found = []
    is_extreme = (stress == stress.max()) | (stress == stress.min())
    flat = np.count_nonzero(is_extreme[1:] & (stress[1:] == stress[:-1]))
    if cycles and flat > max(_FLAT * len(stress), 2):
        found.append(
            "The record stays at its highest or lowest value for several samples in a row. If the "
            "gauge was saturated there, the real peaks are higher, and the life is too long."
        )
    # With about two samples a cycle, the record is a list of peaks and valleys.
    if 2.5 * (cycles + 1) < len(stress) < _FEWEST_SAMPLES * cycles:
        found.append(
            f"The record has only {len(stress) / cycles:.0f} samples per cycle. If it was sampled "
            "at a fixed rate, it misses the peaks between them, and the life is too long."
        )
    return found
