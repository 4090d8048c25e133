"""Which tables a file holds: a digitiser's data sets, a sheet for each series, or just one."""

from dataclasses import dataclass, replace

from fatlib import InputError
from fatlib.suite._reading.decode.source import Source
from fatlib.suite._reading.decode.workbook import Workbook
from fatlib.suite._reading.digitised import slips
from fatlib.suite._reading.digitised.export import Export
from fatlib.suite._reading.digitised.find import export_in
from fatlib.suite._reading.digitised.points import of_users_tests, roles_by_values
from fatlib.suite._reading.given import Given, Label
from fatlib.suite._reading.guess import sheet
from fatlib.suite._reading.guess.form import parsed
from fatlib.suite._reading.messages import listed, say
from fatlib.suite._reading.one_table import read_table
from fatlib.suite._reading.options import Options
from fatlib.suite._reading.reading import Reading
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.supplied import axes, sheets
from fatlib.suite._reading.supplied.conform import conform
from fatlib.suite._reading.supplied.wanted import Wanted
from fatlib.suite._reading.terms.kinds import FORMS


@dataclass(frozen=True)
class WholeFile:
    """``name`` is the file's, without its ending. ``wanted`` is set if a paper asks for it."""

    kind: str
    name: str
    wanted: Wanted | None

    def read(self, source: Source | Export, options: Options) -> Reading:
        given = parsed(FORMS[self.kind], options)[0]
        has_figures = bool(self.wanted and self.wanted.figures)
        if export := export_in(source, given, may_be_bare=has_figures):
            return self._of_export(export, given)
        assert not isinstance(source, Export)
        if isinstance(source, Workbook) and (labels := self._series_sheets(source, given)):
            return self._of_sheets(source, labels, given)
        if isinstance(source, Workbook) and (reading := self._of_other_series(source, given)):
            return reading
        label = self._label(given.options.sheet, given) or self._label(self.name, given)
        return self._table(source, options, label)

    def _table(self, source: Source, options: Options, label: Label | None = None) -> Reading:
        try:
            reading = read_table(source, self.kind, options, label)
        except Refusal as refusal:
            if not (label and label.value in sheets.LOADS and self.kind == "multiaxial"):
                raise
            try:  # a table of bending alone needs no column of torsion
                reading = sheets.uniaxial(read_table(source, "sn", options, None), str(label.value))
            except InputError:
                raise refusal from None
        return conform(reading, self.wanted) if self.wanted else reading

    def _label(self, name: str, given: Given) -> Label | None:
        return sheets.label_in(name, given.kind, self.wanted) if name else None

    def _of_export(self, export: Export, given: Given) -> Reading:
        if len(export.sets) == 1 and not export.sets[0].name:
            export = replace(export, sets=[replace(export.sets[0], name=self.name)])
        export, told = slips.without_curves(export)
        slips.refuse_slips(export)
        if self.wanted and self.wanted.figures:
            reading = self._table(*axes.of_papers_tests(export, self.name, self.wanted, given))
            axes.check_values(reading, self.wanted, given)
        else:
            reading = self._of_users_points(export, given)
        if "runout" in reading.columns:
            told += slips.unmarked_runouts(reading.columns["cycles"], reading.columns["runout"])
        return reading.telling(told)

    def _of_users_points(self, export: Export, given: Given) -> Reading:
        options = replace(given.options, separator="")
        if given.is_in_order:
            words = options.columns.split(",")
            options = replace(options, columns=dict(zip(words, "XY", strict=True)))
        elif not given.columns:
            options = replace(options, columns=roles_by_values(export, given))
        reading = self._table(of_users_tests(export, self.name, given.kind), options)
        return reading.telling(list(slips.linear_lives(reading.columns)))

    def _series_sheets(self, book: Workbook, given: Given) -> dict[str, Label | None]:
        """Every sheet that holds a table, if two or more are named for a series."""
        if given.options.sheet or not (self.wanted or "size" in given.kind.columns):
            return {}
        labels = {name: self._label(name, given) for name in book.sheets}
        with_tables = sheet.with_tables(book, given)
        labels = {name: label for name, label in labels.items() if label or name in with_tables}
        return labels if len(set(labels.values()) - {None}) > 1 else {}

    def _of_other_series(self, book: Workbook, given: Given) -> Reading | None:
        """All sheets, if each names its own series, and no series is on two of them."""
        if given.options.sheet or not self.wanted or "group" not in given.kind.columns:
            return None
        if len(names := sheet.with_tables(book, given)) < 2:
            return None
        try:
            readings = {n: self._table(_alone(book, n), given.options) for n in names}
        except InputError:
            return None
        series = [name for each in readings.values() for name in set(each.columns["group"])]
        return sheets.stacked(readings) if len(set(series)) == len(series) else None

    def _of_sheets(self, book: Workbook, labels: dict[str, Label | None], given: Given) -> Reading:
        # Where the loads tell each test's series, a sheet of any name can hold more of them.
        needs_no_name = not {"group", "size"} & set(given.kind.columns)
        readings = {}
        for name in (name for name, label in labels.items() if label or needs_no_name):
            try:
                readings[name] = self._table(_alone(book, name), given.options, labels[name])
            except Refusal as refusal:
                cause = say("on_sheet", name=name, text=refusal.cause)
                raise Refusal(cause, refusal.view, refusal.answers, refusal.blind) from None
        others = [repr(name) for name in labels if name not in readings]
        told = [say("sheets_left_out", names=listed(others))] if others else []
        return sheets.stacked(readings).telling(told)


def _alone(book: Workbook, name: str) -> Workbook:
    return replace(book, sheets={name: book.sheets[name]})
