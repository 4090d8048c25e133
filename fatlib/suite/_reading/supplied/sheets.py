"""Tests that are kept one series to a sheet, or one series to a file."""

from dataclasses import replace

import numpy as np

from fatlib.suite._reading.digitised.set_names import size_in
from fatlib.suite._reading.given import Label
from fatlib.suite._reading.messages import listed, say
from fatlib.suite._reading.reading import Reading
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.supplied import series
from fatlib.suite._reading.supplied.wanted import Wanted
from fatlib.suite._reading.terms.kinds import Kind

LOADS = {"bending": "sigma_a", "torsion": "tau_a"}


def label_in(name: str, kind: Kind, wanted: Wanted | None) -> Label | None:
    """The column that the name of a sheet or a file stands for, if it names a size or a series."""
    if "size" in kind.columns:
        size = size_in(name)
        return size and Label(size.role, size.title, size.value)
    found = series.named(name, wanted) if wanted else None
    return Label("group", "series", found) if found else None


def uniaxial(reading: Reading, load: str) -> Reading:
    """S-N tests in bending or in torsion alone, with the columns of tests that have both."""
    if reading.measure == "maximum" or {"mean", "ratio"} & set(reading.columns):
        raise Refusal(say("other_measure", own=reading.measure, measure="amplitude"))
    stress = reading.columns["stress"] / (2 if reading.measure == "range" else 1)
    columns = dict.fromkeys(LOADS.values(), 0 * stress) | {LOADS[load]: stress}
    columns |= {name: reading.columns[name] for name in ("cycles", "runout")}
    return replace(reading, columns=columns, measure="")


def stacked(readings: dict[str, Reading]) -> Reading:
    """One table from those of several sheets, given by name."""
    (name, first), *others = readings.items()
    shared = set(first.columns)
    for other_name, other in others:
        if other.unit != first.unit or ("stress" in shared and other.measure != first.measure):
            raise Refusal(say("sheets_differ", first=name, second=other_name))
        shared &= set(other.columns)
    every = readings.values()
    lost = {column for each in every for column in each.columns} - shared
    if lost - {"mean", "ratio", "minimum"}:
        raise Refusal(say("sheets_differ", first=name, second=others[-1][0]))
    columns = {
        c: np.concatenate([r.columns[c] for r in every]) for c in first.columns if c in shared
    }

    def gathered(part: str) -> list[str]:
        """What is said of every sheet stands once."""
        told = {
            sheet: [t for t in getattr(each, part) if t != str(say("from_sheet", name=sheet))]
            for sheet, each in readings.items()
        }
        common = [text for text in told[name] if all(text in own for own in told.values())]
        own = ((sheet, text) for sheet in told for text in told[sheet] if text not in common)
        messages = [say("on_each_sheet", text=text) for text in common]
        messages += [say("on_sheet", name=sheet, text=text) for sheet, text in own]
        return list(map(str, messages))

    return replace(
        first,
        columns=columns,
        notes=[str(say("from_sheets", names=listed(map(repr, readings), 30))), *gathered("notes")],
        warnings=gathered("warnings"),
        is_in_order=all(each.is_in_order for each in every),
    )
