"""A paper's own tests, once read: in the paper's measure of stress, and in its series."""

from collections import Counter
from dataclasses import replace

import numpy as np

from fatlib.suite._reading.messages import Message, listed, say
from fatlib.suite._reading.reading import Reading
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.supplied import series
from fatlib.suite._reading.supplied.wanted import Wanted
from fatlib.suite._reading.terms.kinds import Kind

_OTHER_RATIO = 0.05  # more than the rounding of a published R


def conform(reading: Reading, wanted: Wanted) -> Reading:
    _require_columns(reading, wanted.form)
    columns, told, measure = dict(reading.columns), list[Message](), wanted.measure
    if measure:
        factor = _to_measure(reading, measure, wanted.ratio)
        columns["stress"] = factor * columns["stress"]
        if not reading.measure:
            told.append(say("papers_measure", measure=measure))
        elif reading.measure != measure:
            told.append(say("to_papers_measure", factor=factor, measure=measure))
    if wanted.series and "group" in wanted.form.columns:
        columns["group"] = _in_series(reading, wanted)
        counts = (say("rows_in", count=n, name=s) for s, n in Counter(columns["group"]).items())
        told.append(say("rows_a_series", counts=listed(counts, 100, "; ")))
    return replace(reading, columns=columns, measure=measure or reading.measure).telling(told)


def _require_columns(reading: Reading, form: Kind) -> None:
    if absent := [name for name in form.required if name not in reading.columns]:
        raise Refusal(say("column_absent", role=absent[0]))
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


def _in_series(reading: Reading, wanted: Wanted) -> np.ndarray:
    """A series that may be spelt as nothing is that of a file which names none."""
    labels = reading.columns.get("group", [""] * len(reading))
    known = {label: series.named(label, wanted) for label in dict.fromkeys(labels)}
    if strange := [label for label, name in known.items() if name is None]:
        raise _refusal(strange, "; ".join(wanted.series))
    return np.array([known[label] for label in labels], dtype=object)


def _refusal(strange: list[str], names: str) -> Refusal:
    if strange != [""]:
        labels = listed((repr(label[:40]) for label in strange), 5)
        return Refusal(say("no_such_series", labels=labels, names=names))
    answers = [
        Answer(say("column_names_series", number=i), {"columns": f"group=#{i}"})
        for i in range(1, 13)
    ]
    return Refusal(say("series_not_named", names=names), None, answers, blind=True)
