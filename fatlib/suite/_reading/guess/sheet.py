"""Which sheet of a workbook holds the table."""

from fatlib.suite._reading import limits
from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.decode.sheet import Sheet
from fatlib.suite._reading.decode.workbook import Workbook
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.guess import frame
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.table import Table


def choose(book: Workbook, given: Given) -> str:
    """The sheet that the user has named, or the only one that holds a table."""
    if not book.sheets:
        raise Refusal(say("empty"))
    wanted = given.options.sheet
    chosen = _named(book, wanted) if wanted else with_tables(book, given)
    if len(chosen) != 1:
        names = chosen or list(book.sheets)
        answers = [Answer(say("sheet_is_meant", name=name), {"sheet": name}) for name in names]
        if wanted:
            raise Refusal(say("no_such_sheet", name=wanted, names=", ".join(names)), None, answers)
        raise Refusal(say("several_sheets", names=", ".join(names)), None, answers)
    if excess := book.sheets[chosen[0]].excess:
        raise Refusal(excess)
    return chosen[0]


def _named(book: Workbook, wanted: str) -> list[str]:
    if wanted in book.sheets:
        return [wanted]
    return [name for name in book.sheets if name.lower() == wanted.lower()]


def with_tables(book: Workbook, given: Given) -> list[str]:
    if len(book.sheets) == 1:
        return list(book.sheets)
    return [name for name, sheet in book.sheets.items() if _holds_a_table(sheet, given)]


def _holds_a_table(sheet: Sheet, given: Given) -> bool:
    rows, needed = sheet.rows, len(given.kind.numbers)
    table = Table.cut(rows, frame.find(rows, given, "\t"))
    full = [c for _, c in table.data[: limits.SAMPLE] if sum(map(is_value, c)) >= needed]
    if full and table.frame.header.named >= needed:
        return True
    are_settings = all(len(c) < 3 and c[0] != "" and not is_value(c[0]) for c in full)
    return len(full) > 2 and not are_settings
