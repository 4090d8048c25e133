"""A paper's own tests, once read: in the paper's measure of stress, and in its series."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from fatlib import InputError
from fatlib.suite._reading.numbers import is_number, rough
from fatlib.suite._reading.questions import Question
from fatlib.suite._reading.reader import Reading
from fatlib.suite._reading.vocabulary import FORMS, fold

_OTHER_RATIO = 0.05  # more than the rounding of a printed R
_NOMINAL = 0.05  # a machined section misses its drawing by less


def conform(
    reading: Reading,
    kind: str,
    series: Mapping[str, Sequence[str]],
    measure: str,
    ratio: float | None,
) -> Reading:
    """``series`` has each name with its other spellings, and ``ratio`` is the paper's R."""
    form = FORMS[kind][0]
    if absent := [name for name in form.required if name not in reading.columns]:
        raise InputError(f"it gives no {absent[0]}. Add that column.")
    if len(reading) < form.fewest:
        raise InputError(
            f"too few tests. It has {len(reading)}, and a check needs at least {form.fewest}. "
            "Ask for all of them."
        )
    if reading.unit != "MPa":
        raise InputError(f"its loads are in {reading.unit}. Convert them to stresses in MPa.")
    if "failed" in form.required and not reading.is_in_order:
        raise InputError("it gives counts. List the tests one a row, in the order that they ran.")
    columns, notes, warnings = dict(reading.columns), list(reading.notes), list(reading.warnings)
    if measure:
        factor = _to_measure(reading, measure, ratio)
        columns["stress"] = factor * columns["stress"]
        if not reading.measure:
            warnings.append(
                f"The file does not name its measure of stress, so it is taken to be the paper's, "
                f"the {measure}. If it is another, write that in the column's header."
            )
        elif reading.measure != measure:
            notes.append(
                f"The stress was multiplied by {factor:.4g} to give the paper's {measure}."
            )
    if series:
        columns["group"] = _in_series(reading, series)
        counts = Counter(columns["group"])
        notes.append(f"Rows a series: {'; '.join(f'{n} in {s}' for s, n in counts.items())}.")
    return replace(
        reading, columns=columns, notes=notes, warnings=warnings, measure=measure or reading.measure
    )


def _to_measure(reading: Reading, measure: str, ratio: float | None) -> float:
    per_amplitude = {"amplitude": 1.0, "range": 2.0}
    if ratio is not None:
        per_amplitude["maximum"] = 2 / (1 - ratio)
    if (own := reading.measure or measure) not in per_amplitude:
        raise InputError(f"it gives the {own} of the stress. Convert that to the {measure}.")
    columns = reading.columns
    if ratio is not None and {"mean", "ratio"} & set(columns):
        stress, mean = columns["stress"], columns.get("mean", 0)
        amplitude = stress - mean if own == "maximum" else stress / per_amplitude[own]
        with np.errstate(all="ignore"):
            found = columns.get("ratio", (mean - amplitude) / (mean + amplitude))
        if (other := found[~(np.abs(found - ratio) <= _OTHER_RATIO)]).size:
            raise InputError(
                f"it has tests at R = {other[0]:.2g}, and the paper's are at R = {ratio:g}. Check "
                "that it is the right file, or keep only the paper's tests with --where."
            )
    return per_amplitude[measure] / per_amplitude[own]


def _in_series(reading: Reading, series: Mapping[str, Sequence[str]]) -> np.ndarray:
    """A series that may be spelt as nothing is that of a file which names none."""
    known = {_key(text): name for name, others in series.items() for text in (name, *others)}
    labels = reading.columns.get("group", [""] * len(reading))
    for label, name in product(set(labels), filter(is_number, series)):
        sizes = np.array(rough([label]) or rough([_key(label)]))  # as measured, for the nominal one
        if np.any(np.abs(sizes - float(name)) <= _NOMINAL * float(name)):
            known[_key(label)] = name
    if strange := [label for label in dict.fromkeys(labels) if _key(label) not in known]:
        names = "; ".join(series)
        if strange == [""]:
            raise Question(
                "no header names the series. Put all tests in one table, with a column of them as "
                f"in the template. The series are: {names}.",
                {f"column {i} names them": {"columns": f"group=#{i}"} for i in range(1, 13)},
                blind=True,
            )
        raise InputError(
            f"the paper has no series {', '.join(repr(s[:40]) for s in strange[:5])}. Its series "
            f"are: {names}. Rename the rows, or leave them out with --where."
        )
    return np.array([known[_key(label)] for label in labels], dtype=object)


def _key(label: str) -> str:
    """The same for "22 × 400", "22x400 µm" and "22 defects Ø400"; and for "28" and "28,0 mm²"."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", re.sub("[×*]", "x", fold(label)))
    text = re.sub(r"(?<=\d) *(defect|hole|pit)s? *(of )? *(d )? *(?=\d)", "x", text)
    text = re.sub(r"^fig(ure)?\W*0?", "fig", text)
    text = re.sub(r"(?<=\d) ?(mm\^?2|um)\b|(?<=\d)\.0+(?!\d)|\.(?!\d)|(?<!\d)\.", "", text)
    return re.sub(r"[^\w.]|_", "", text)
