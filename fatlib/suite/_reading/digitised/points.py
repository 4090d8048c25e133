"""A digitiser's data sets as one table, which the reader then takes like any other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from fatlib.suite._reading import limits
from fatlib.suite._reading.cells.types import Cell
from fatlib.suite._reading.decode.sheet import Sheet
from fatlib.suite._reading.decode.workbook import Workbook
from fatlib.suite._reading.digitised import set_names
from fatlib.suite._reading.digitised.export import DataSet, Export
from fatlib.suite._reading.messages import Message, listed, say
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.terms.kinds import Kind

Record = dict[str, Cell]  # one point, by the header of each column

_SHEET = "points"
_FEWEST_TRACED = 25  # points
_SLIGHT_TURN = 0.05  # radians, from one step along a traced line to the next
_WIDEST_LINEAR = 100  # the ratio of an axis's marks. Beyond it, the axis is surely logarithmic.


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
    return Points(as_sheets(records), tool=export.tool, messages=list(remarks(export)))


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


def remarks(export: Export) -> Iterator[Message]:
    """What was read, and what suggests a slip in digitising."""
    sets = (say("set_of", name=s.name[:60], count=len(s.points)) for s in export.sets)
    yield say("from_digitiser", tool=export.tool, sets=listed(sets, 30))
    for data_set in export.sets:
        _refuse_a_linear_calibration(data_set)
        if _is_traced(data_set):
            raise Refusal(say("traced", name=data_set.name[:60], count=len(data_set.points)))


def _refuse_a_linear_calibration(data_set: DataSet) -> None:
    for letter, axis in zip("XY", data_set.calibration, strict=False):
        low, high = sorted(axis.ends)
        if not axis.is_log and low > 0 and high >= _WIDEST_LINEAR * low:
            raise Refusal(say("not_logarithmic", axis=letter, low=low, high=high))


def _is_traced(data_set: DataSet) -> bool:
    """Whether most points go straight on from the two before, as along a drawn line."""
    points = np.array(data_set.points)
    if len(points) < _FEWEST_TRACED or not np.ptp(points, axis=0).all():
        return False
    if (points > 0).all():
        points = np.log(points)
    steps = np.diff(points / np.ptp(points, axis=0), axis=0)
    turns = np.abs(np.diff(np.arctan2(steps[:, 1], steps[:, 0])))
    lengths = np.hypot(*steps.T)
    is_even = np.abs(np.diff(lengths)) < lengths[1:] / 10
    return bool(np.mean((turns < _SLIGHT_TURN) & is_even) > 0.5)
