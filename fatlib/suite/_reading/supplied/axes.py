"""A digitiser's X and Y, turned into the columns that the paper's figure shows."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fatlib._checks import Floats
from fatlib.suite._reading.digitised import points as table
from fatlib.suite._reading.digitised import slips
from fatlib.suite._reading.digitised.export import DataSet, Export
from fatlib.suite._reading.digitised.points import Points, Record
from fatlib.suite._reading.given import Given, Named
from fatlib.suite._reading.messages import Message, listed, say
from fatlib.suite._reading.options import Options
from fatlib.suite._reading.reading import Reading
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.supplied import placing
from fatlib.suite._reading.supplied.sheets import LOADS
from fatlib.suite._reading.supplied.wanted import Axis, Figure, Wanted

_NEAR_ZERO = 0.01  # of an axis. A point that is read so little beyond zero lies at zero.


@dataclass(frozen=True)
class _Placed:
    """A data set, with the axes that its X and Y lie on."""

    data_set: DataSet
    is_runout: bool
    figure: Figure
    axes: tuple[Axis, Axis]


def of_papers_tests(
    export: Export, file_name: str, wanted: Wanted, given: Given
) -> tuple[Points, Options]:
    """The table, and the options that give its columns their roles."""
    placed = list(_placed(export, file_name, wanted, _named(given)))
    messages = [table.account(export), *_accounts(placed), *_pooled(placed), *_beyond_zero(placed)]
    records = [(p.figure.name, record) for p in placed for record in _records(p, wanted)]
    points = Points(
        table.as_sheets([record for _, record in records]),
        tool=export.tool,
        messages=messages,
        figures={row: figure for row, (figure, _) in enumerate(records, 2)},
        calibrated={p.figure.name: _calibrated(p) for p in placed if p.data_set.calibration},
    )
    measure = given.measure or wanted.measure
    columns = dict.fromkeys(axis.column for each in placed for axis in each.axes)
    roles = [f"{measure if column == 'stress' else column}={column}" for column in columns]
    return points, replace(given.options, columns=",".join(roles), separator="")


def _named(given: Given) -> dict[str, Named]:
    """What --columns says of X and of Y."""
    if given.is_in_order:
        return dict(zip("XY", given.columns, strict=False))
    return {each.column.upper(): each for each in given.columns}


def _placed(
    export: Export, file_name: str, wanted: Wanted, named: dict[str, Named]
) -> Iterator[_Placed]:
    labels = table.labelled(export, file_name)
    found = [placing.figures_of(label, file_name, wanted) for label, _ in labels]
    placing.require_the_files_figure(found, file_name, wanted)
    known = {figures[0].series: figures for figures in found if figures}
    repeats = Counter[str]()
    for data_set, (label, is_runout), figures in zip(export.sets, labels, found, strict=True):
        if is_runout and not label and len(known) == 1:
            [figures] = known.values()
        if not figures:
            names = listed(dict.fromkeys(repr(f.series) for f in wanted.figures), 12)
            raise Refusal(say("set_not_known", name=(data_set.name or file_name)[:60], names=names))
        figure, axes = _by_values(data_set, figures, named)
        if figure.name in {each.apart for each in wanted.figures}:
            # Several figures may show these tests, so each data set counts as a figure of its own.
            repeats[figure.name] += 1
            figure = replace(figure, name=f"{figure.name}, data set {repeats[figure.name]}")
        yield _Placed(data_set, is_runout, figure, axes)


def _by_values(
    data_set: DataSet, figures: list[Figure], named: dict[str, Named]
) -> tuple[Figure, tuple[Axis, Axis]]:
    """The figure, and the way round, that admits the most of the two axes; the first if tied."""
    ways = [(figure, (figure.x, figure.y)) for figure in figures]
    ways += [(f, (f.y, f.x)) for f in figures if f.x.scale == f.y.scale == "log"]
    ways = [way for way in ways if _agrees(way[1], named)] or ways
    values = np.transpose(data_set.points)

    def admitted(way: tuple[Figure, tuple[Axis, Axis]]) -> int:
        return sum(axis.admits(own) for axis, own in zip(way[1], values, strict=True))

    figure, axes = max(ways, key=admitted)
    if admitted((figure, axes)) < 2 and len(named) == 2:  # the user says that they are plain
        axes = Axis(axes[0].column), Axis(axes[1].column)
        figure = replace(figure, name=figure.series)
    return figure, axes


def _agrees(axes: tuple[Axis, Axis], named: dict[str, Named]) -> bool:
    pairs = zip("XY", axes, strict=True)
    roles = {axis.column for axis in axes}
    return all(
        named[letter].role == axis.column
        for letter, axis in pairs
        if letter in named and named[letter].role in roles
    )


def _records(placed: _Placed, wanted: Wanted) -> Iterator[Record]:
    series, columns = placed.figure.series, wanted.form.columns
    own: Record = {name: 0.0 for name in LOADS.values() if name in columns}
    if "size" in columns:
        own["size [mm]"] = float(series.split()[0])
    elif "group" in columns:
        own["series"] = series
    if "runout" in columns:
        own["runout"] = float(placed.is_runout)
    elif placed.is_runout:
        return  # it has no life to compare
    shown = np.transpose(placed.data_set.points)
    x, y = (_quantity(axis, values) for axis, values in zip(placed.axes, shown, strict=True))
    titles = [axis.column for axis in placed.axes]
    for pair in zip(x.tolist(), y.tolist(), strict=True):
        yield own | dict(zip(titles, pair, strict=True))


def _quantity(axis: Axis, shown: Floats) -> Floats:
    if axis.power < 0 and not axis.ln:  # a very large section lies at 1/A = 0
        reach = _NEAR_ZERO * shown.max()
        shown = np.where((shown <= 0) & (shown > -reach), reach / 100, shown)
    with np.errstate(all="ignore"):
        quantity = axis.quantity(shown)
    is_sound = np.isfinite(quantity) & (quantity > 0)
    if axis.power != 1 and not (is_sound.all() and axis.admits(shown)):
        value = np.median(shown) if is_sound.all() else shown[~is_sound][0]
        low, high = axis.between
        raise Refusal(say("not_that_axis", title=axis.title, value=value, low=low, high=high))
    return quantity


def _calibrated(placed: _Placed) -> dict[str, list[float]]:
    pairs = zip(placed.axes, placed.data_set.calibration, strict=True)
    return {axis.column: list(marks.ends) for axis, marks in pairs}


def _accounts(placed: list[_Placed]) -> Iterator[Message]:
    by_axes: dict[tuple[str, str], list[str]] = {}
    for each in placed:
        x, y = (axis.title or axis.column for axis in each.axes)
        by_axes.setdefault((x, y), []).append(
            each.figure.name if each.figure.apart else f"{each.figure.name}, {each.figure.series}"
        )
    for (x, y), figures in by_axes.items():
        yield say("axes_read", figures=listed(dict.fromkeys(figures), 12, "; "), x=x, y=y)
    if any(each.is_runout and each.axes[0].column in ("tested", "calculated") for each in placed):
        yield say("runouts_left_out")


def _pooled(placed: list[_Placed]) -> Iterator[Message]:
    """Several data sets of one series are suspect, unless the figure has many kinds of marker."""
    names: dict[Figure, list[str]] = {}
    for each in (each for each in placed if not each.is_runout):
        names.setdefault(each.figure, []).append(repr(each.data_set.name[:40]))
    for figure, own in names.items():
        if len(set(own)) > 1 and figure.apart:
            yield say("markers_pooled", names=listed(own), series=figure.series)
        elif len(set(own)) > 1:
            yield say("sets_pooled", names=listed(own), series=figure.series)


def _beyond_zero(placed: list[_Placed]) -> Iterator[Message]:
    for each in placed:
        for axis, shown in zip(each.axes, np.transpose(each.data_set.points), strict=True):
            if axis.power < 0 and shown.min() <= 0:
                yield say("read_beyond_zero", name=each.data_set.name[:60], title=axis.title)


def check_values(reading: Reading, wanted: Wanted, given: Given) -> None:
    """Ask what an axis shows if its values are not those of the paper's figure."""
    if len(_named(given)) == 2:
        return
    for name in dict.fromkeys(reading.figures):
        figure = next((f for f in wanted.figures if f.name == name), wanted.figures[0])
        axes = wanted.axes_of(figure.name)
        for axis in axes:
            values = reading.columns[axis.column][np.array(reading.figures) == name]
            if (values > 0).any() and not axis.admits(shown := axis.shown(values[values > 0])):
                low, high = axis.between
                facts = {"title": axis.title, "value": np.median(shown), "low": low, "high": high}
                raise Refusal(say("not_that_axis", **facts), None, _answers(figure, wanted), True)
        _require_logarithmic_lives(reading, name, figure, wanted)


def _require_logarithmic_lives(reading: Reading, name: str, figure: Figure, wanted: Wanted) -> None:
    if figure.x.column not in ("cycles", "tested"):
        return
    rows = np.array(reading.figures) == name
    if figure.x.column == "cycles":
        rows &= reading.columns[figure.y.column] > 0
    lives = reading.columns[figure.x.column][rows]
    stress = reading.columns[figure.y.column][rows] if figure.x.column == "cycles" else None
    if slips.look_linear(lives, stress):
        cause = say("lives_look_linear", low=lives.min(), high=lives.max())
        raise Refusal(cause, None, _answers(figure, wanted)[-1:], True)


def _answers(figure: Figure, wanted: Wanted) -> list[Answer]:
    x, y = figure.x.column, figure.y.column
    logs = ",".join(f"{column}=log10" for column in (x, y))
    answers = [
        Answer(say("axis_is_logarithm", axis="X"), {"unit": f"{x}=log10"}),
        Answer(say("axis_is_logarithm", axis="Y"), {"unit": f"{y}=log10"}),
        Answer(say("axes_are_logarithms"), {"unit": logs}),
    ]
    if y == "stress":
        others = [m for m in ("amplitude", "range", "maximum") if m != wanted.measure]
        answers += [Answer(say("y_is_measure", measure=m), {"columns": f"{m}=Y"}) for m in others]
        y = wanted.measure
    answers.append(Answer(say("axes_are_right"), {"columns": f"{x}=X,{y}=Y"}))
    return [replace(answer, last_resort=True) for answer in answers]  # each must settle it alone
