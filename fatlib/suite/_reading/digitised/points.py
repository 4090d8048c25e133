"""A digitiser's data sets as one table, which the reader then takes like any other."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fatlib.suite._reading import limits
from fatlib.suite._reading.cells.types import Cell
from fatlib.suite._reading.decode.sheet import Sheet
from fatlib.suite._reading.decode.workbook import Workbook
from fatlib.suite._reading.digitised import set_names
from fatlib.suite._reading.digitised.export import DataSet, Export
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.messages import Message, listed, say
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.terms.kinds import Kind

Record = dict[str, Cell]  # one point, by the header of each column

_SHEET = "points"
_HIGHEST_STRESS = 3000  # MPa. The median life of a figure is longer, in cycles.


@dataclass(frozen=True)
class Points(Workbook):
    """``figures`` names the paper's figure of each row, if that is known.

    ``calibrated`` has, by figure and column, the two values at which the user marked the axis.
    """

    tool: str = ""
    messages: Sequence[Message] = ()
    figures: dict[int, str] = field(default_factory=dict)
    calibrated: dict[str, dict[str, list[float]]] = field(default_factory=dict)


def as_sheets(records: Sequence[Record]) -> dict[str, Sheet]:
    """The header is row 1. A load that a record does not have is zero."""
    header = list(dict.fromkeys(title for record in records for title in record))
    sheet = Sheet(_SHEET, limits.MOST_TESTS)
    sheet.add(1, dict(enumerate(header)))
    for row, record in enumerate(records, 2):
        sheet.add(row, {i: record.get(title, 0.0) for i, title in enumerate(header)})
    return {_SHEET: sheet}


def of_users_tests(export: Export, file_name: str, kind: Kind) -> Points:
    """With no paper to say what X and Y are, their values must tell."""
    named = labelled(export, file_name)
    labels = {label for label, _ in named}
    if "" in labels and len(labels) == 2:  # a set of run-outs belongs to the only other
        named = [(max(labels), runout) if runout else (label, runout) for label, runout in named]
    records = []
    for data_set, (label, is_runout) in zip(export.sets, named, strict=True):
        own = _what_it_names(data_set, label, is_runout, {label for label, _ in named}, kind)
        if any(runout for _, runout in named):
            own["runout"] = float(is_runout)
        records += [{"X": x, "Y": y, **own} for x, y in data_set.points]
    return Points(as_sheets(records), tool=export.tool, messages=[account(export)])


def roles_by_values(export: Export, given: Given) -> dict[str, str]:
    """Which axis has the lives and which the stresses; nothing if the values leave that open."""
    x, y = np.median([point for each in export.sets for point in each.points], axis=0)
    if min(x, y) > 0 and max(x, y) > _HIGHEST_STRESS > min(x, y):
        return {"cycles": "X", "stress": "Y"} if x > y else {"cycles": "Y", "stress": "X"}
    if "cycles" in given.units:  # lives in millions, or their logarithms
        return {"cycles": "X", "stress": "Y"}
    return {}


def _what_it_names(
    data_set: DataSet, label: str, is_runout: bool, labels: set[str], kind: Kind
) -> Record:
    if is_runout and not label and len(labels) > 1:
        raise Refusal(say("whose_runouts", name=data_set.name[:60]))
    if "group" in kind.columns:
        return {"series": label or data_set.name} if len(labels) > 1 else {}
    if not (size := set_names.size_in(label)):
        raise Refusal(say("set_names_no_size", name=(data_set.name or label)[:60]))
    return {size.title: size.value}


def labelled(export: Export, file_name: str) -> list[tuple[str, bool]]:
    """Each set's name without its outcome, and whether it holds run-outs.

    A single set takes from the file's name whatever its own name does not say.
    """
    found = [set_names.without_outcome(each.name) for each in export.sets]
    if len(found) == 1:
        (label, is_runout), of_file = found[0], set_names.without_outcome(file_name)
        if set_names.is_nameless(label):
            found = [(of_file[0], of_file[1] if is_runout is None else is_runout)]
    return [(label, bool(is_runout)) for label, is_runout in found]


def account(export: Export) -> Message:
    sets = (say("set_of", name=each.name[:60], count=len(each.points)) for each in export.sets)
    return say("from_digitiser", tool=export.tool, sets=listed(sets, 30))
