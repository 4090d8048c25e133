"""A paper's own tests, once read: in the paper's measure of stress, and in its series."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from fatlib.suite._reading.cells.numbers import is_number
from fatlib.suite._reading.cells.parts import possible_values
from fatlib.suite._reading.messages import Message, listed, say
from fatlib.suite._reading.reading import Reading
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.terms.kinds import FORMS, Kind
from fatlib.suite._reading.terms.spelling import fold

_OTHER_RATIO = 0.05  # more than the rounding of a published R
_NOMINAL = 0.05  # a machined section misses its drawing by less


def conform(
    reading: Reading,
    kind: str,
    series: Mapping[str, Sequence[str]],
    measure: str,
    ratio: float | None,
) -> Reading:
    """``series`` has each name with its other spellings, and ``ratio`` is the paper's R."""
    _require_enough(reading, FORMS[kind][0])
    columns, told = dict(reading.columns), list[Message]()
    if measure:
        factor = _to_measure(reading, measure, ratio)
        columns["stress"] = factor * columns["stress"]
        if not reading.measure:
            told.append(say("papers_measure", measure=measure))
        elif reading.measure != measure:
            told.append(say("to_papers_measure", factor=factor, measure=measure))
    if series:
        columns["group"] = _in_series(reading, series)
        counts = (say("rows_in", count=n, name=s) for s, n in Counter(columns["group"]).items())
        told.append(say("rows_a_series", counts=listed(counts, 100, "; ")))
    return replace(
        reading,
        columns=columns,
        notes=[*reading.notes, *(str(message) for message in told if not message.is_warning)],
        warnings=[*reading.warnings, *(str(message) for message in told if message.is_warning)],
        measure=measure or reading.measure,
    )


def _require_enough(reading: Reading, form: Kind) -> None:
    if absent := [name for name in form.required if name not in reading.columns]:
        raise Refusal(say("column_absent", role=absent[0]))
    if len(reading) < form.fewest:
        raise Refusal(say("too_few_tests", count=len(reading), fewest=form.fewest))
    if reading.unit != "MPa":
        raise Refusal(say("loads_not_in_mpa", unit=reading.unit))
    if "failed" in form.required and not reading.is_in_order:
        raise Refusal(say("order_needed"))


def _to_measure(reading: Reading, measure: str, ratio: float | None) -> float:
    per_amplitude = {"amplitude": 1.0, "range": 2.0}
    if ratio is not None:
        per_amplitude["maximum"] = 2 / (1 - ratio)
    if (own := reading.measure or measure) not in per_amplitude:
        raise Refusal(say("other_measure", own=own, measure=measure))
    columns = reading.columns
    if ratio is not None and {"mean", "ratio"} & set(columns):
        stress, mean = columns["stress"], columns.get("mean", 0)
        amplitude = stress - mean if own == "maximum" else stress / per_amplitude[own]
        with np.errstate(all="ignore"):
            found = columns.get("ratio", (mean - amplitude) / (mean + amplitude))
        if (other := found[~(np.abs(found - ratio) <= _OTHER_RATIO)]).size:
            raise Refusal(say("other_ratio", own=other[0], ratio=ratio))
    return per_amplitude[measure] / per_amplitude[own]


def _in_series(reading: Reading, series: Mapping[str, Sequence[str]]) -> np.ndarray:
    """A series that may be spelt as nothing is that of a file which names none."""
    known = {_key(text): name for name, others in series.items() for text in (name, *others)}
    labels = reading.columns.get("group", [""] * len(reading))
    for label, name in product(set(labels), filter(is_number, series)):
        if _is_nominally(label, float(name)):
            known[_key(label)] = name
    if strange := [label for label in dict.fromkeys(labels) if _key(label) not in known]:
        raise _refusal(strange, "; ".join(series))
    return np.array([known[_key(label)] for label in labels], dtype=object)


def _is_nominally(label: str, size: float) -> bool:
    """A label may give the size as it was measured."""
    values = possible_values(label) or possible_values(_key(label))
    return bool(values) and abs(max(values) - size) <= _NOMINAL * size


def _refusal(strange: list[str], names: str) -> Refusal:
    if strange != [""]:
        labels = listed((repr(label[:40]) for label in strange), 5)
        return Refusal(say("no_such_series", labels=labels, names=names))
    answers = [
        Answer(say("column_names_series", number=i), {"columns": f"group=#{i}"})
        for i in range(1, 13)
    ]
    return Refusal(say("series_not_named", names=names), None, answers, blind=True)


def _key(label: str) -> str:
    """The same for "22 × 400", "22x400 µm" and "22 defects Ø400"; and for "28" and "28,0 mm²"."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", re.sub("[×*]", "x", fold(label)))
    text = re.sub(r"(?<=\d) *(defect|hole|pit)s? *(of )? *(d )? *(?=\d)", "x", text)
    text = re.sub(r"^fig(ure)?\W*0?", "fig", text)
    text = re.sub(r"(?<=\d) ?(mm\^?2|um)\b|(?<=\d)\.0+(?!\d)|\.(?!\d)|(?<!\d)\.", "", text)
    return re.sub(r"[^\w.]|_", "", text)
