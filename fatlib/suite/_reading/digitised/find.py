"""Whether a file is a digitiser's export."""

import re
from collections.abc import Iterator
from dataclasses import replace

from fatlib.suite._reading import limits
from fatlib.suite._reading.cells.types import Row, at, text
from fatlib.suite._reading.decode.source import Source
from fatlib.suite._reading.decode.splitting import SPACE
from fatlib.suite._reading.decode.text import Text
from fatlib.suite._reading.digitised import engauge, webplotdigitizer
from fatlib.suite._reading.digitised.export import Export
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.terms.names import role_of

_SEPARATORS = (";", "\t", ",", SPACE)
_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d00")  # as 46.000, which a person wrote for 46000
_START = re.compile(r'[\s"#\ufeff]*[xX]\b')


def export_in(source: Source | Export, given: Given, may_be_bare: bool) -> Export | None:
    """Two columns with no header could be any table, so they count only if ``may_be_bare``."""
    if isinstance(source, Export):
        return _checked(source)
    if not given.kind.takes_points or _is_laid_out_by_hand(given):
        return None
    if isinstance(source, Text) and not (may_be_bare or _starts_like_one(source)):
        return None
    for rows in _grids(source, given):
        found = webplotdigitizer.all_sets(rows) or engauge.blocks(rows)
        if may_be_bare and not found:
            found = webplotdigitizer.one_set(rows)
        if found and not (_has_thousands(rows) or _is_a_header(found, given)):
            return _checked(found)
    return None


def _starts_like_one(source: Text) -> bool:
    """A quick look, which spares an ordinary table being split in four ways."""
    return any(_START.match(line) for _, line in source.lines[:2])


def _is_laid_out_by_hand(given: Given) -> bool:
    """Options that speak of the file's own rows and columns ask for it to be read as a table."""
    if given.header is not None or given.rows or given.options.decimal:
        return True
    if given.is_in_order:
        return len(given.columns) != 2
    return any(each.column.upper() not in ("X", "Y") for each in given.columns)


def _grids(source: Source, given: Given) -> Iterator[list[Row]]:
    if isinstance(source, Text):
        separators = _SEPARATORS if given.separator is None else (given.separator,)
        yield from (source.rows("", separator) for separator in separators)
    elif len(source.sheets) == 1 and not given.options.sheet:
        yield from (sheet.rows for sheet in source.sheets.values() if not sheet.excess)


def _has_thousands(rows: list[Row]) -> bool:
    cells = [text(at(row, 0)) for _, row in rows[2:]]
    return len(cells) > 2 and all(map(_GROUPED.fullmatch, cells))


def _is_a_header(export: Export, given: Given) -> bool:
    """In "x,stress,cycles", the names are those of columns, and not of data sets."""
    roles = (role_of(each.name, given.kind) for each in export.sets if len(each.name) > 1)
    return export.tool == engauge.TOOL and any(role in given.kind.numbers for role in roles)


def _checked(export: Export) -> Export:
    if export.tool == engauge.TOOL:
        engauge.refuse_interpolated(export.sets)
    sets = [each for each in export.sets if each.points]
    if not sets:
        raise Refusal(say("no_points"))
    if sum(len(each.points) for each in sets) > limits.MOST_TESTS:
        raise Refusal(say("too_many_rows", limit=limits.MOST_TESTS))
    return replace(export, sets=sets)
