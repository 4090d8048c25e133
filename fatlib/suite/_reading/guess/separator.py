"""What separates the cells of a text file."""

import re
from collections import Counter
from typing import NamedTuple

from fatlib.suite._reading import limits
from fatlib.suite._reading.cells import rows as looks
from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.cells.types import Cell, text
from fatlib.suite._reading.decode.splitting import SPACE, SPACES, Aligned, Line, split
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.guess import aligned, frame
from fatlib.suite._reading.guess.scan import roles_of
from fatlib.suite._reading.messages import Message, say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names, units
from fatlib.suite._reading.terms.kinds import word_for

# In order of preference, where several read a file equally well. The last leaves one column.
_NAMES = {
    "\t": say("tabs"),
    ";": say("semicolons"),
    "|": say("bars"),
    ",": say("commas"),
    SPACES: say("runs_of_spaces"),
    SPACE: say("spaces"),
    "": say("line_ends"),
}
_SAMPLE_CHARACTERS = 100_000


class _Score(NamedTuple):
    is_named: bool  # the header names every column that is needed
    share: float  # of the rows that are whole
    named: int
    has_header: bool


def in_words(separator: str) -> Message:
    if isinstance(separator, Aligned):
        return say("alignment")
    return _NAMES.get(separator) or say("character", character=separator)


def choose(lines: list[Line], given: Given) -> str:
    """The separator under which the file looks most like a table of this kind."""
    if given.separator not in (None, SPACE):
        return given.separator or ""
    sample = _sample(lines, given)
    tables = {each: _table(sample, each, given) for each in _candidates(sample, given)}
    scores = {each: _score(table, given) for each, table in tables.items()}
    best = _kind_of_space(tables, scores) if given.separator else _best(tables, scores, given)
    return (aligned.find(sample, tables[best]) if best in (SPACE, SPACES) else None) or best


def _best(tables: dict[str, Table], scores: dict[str, _Score], given: Given) -> str:
    if any(_spaces_lie_in_names(tables[each], scores, given) for each in scores if each.strip(" ")):
        scores = {each: score for each, score in scores.items() if SPACE not in each}
    best = max(scores, key=scores.__getitem__)
    if scores[""] == scores[best] and _has_several_numbers_a_row(tables[best]):
        return _one_column_or_several(tables[best], given)
    return "" if best == "," and _cuts_only_the_name(tables[best]) else best


def _has_several_numbers_a_row(table: Table) -> bool:
    return any(sum(map(is_value, cells)) > 1 for _, cells in table.data)


def _cuts_only_the_name(table: Table) -> bool:
    is_one_column = all(len(cells) == 1 for _, cells in table.data)
    return is_one_column and len(table.header) == 2 and _is_a_unit(table.header[1])


def _is_a_unit(name: str) -> bool:
    """Then the comma in "Stress, MPa" separates no columns."""
    return units.is_unit(name) or name.lower() in units.OF_OTHER_QUANTITIES


def _sample(lines: list[Line], given: Given) -> list[Line]:
    """The header, the first rows of data and what lies just above them."""
    spans = given.rows or given.header
    if spans:
        start = max(sum(number < spans.first for number, _ in lines) - limits.SAMPLE // 2, 0)
    else:
        start = frame.after_the_titles([line for _, line in lines[: limits.HEAD]])
    found, size = [line for line in lines[:start] if line[0] in (given.header or ())], 0
    for line in lines[start : start + limits.SAMPLE]:
        found.append(line)
        size += len(line[1]) if not spans or line[0] >= spans.first else 0
        if size > _SAMPLE_CHARACTERS and sum(map(_has_digits, found[-10:])) == 10:
            break
    return found


def _has_digits(line: Line) -> bool:
    return re.search(r"\d", line[1]) is not None


def _candidates(lines: list[Line], given: Given) -> list[str]:
    """A sign that stands only in comments separates nothing."""
    if given.separator == SPACE:
        return [SPACES, SPACE]
    texts = [line.strip(" ") for _, line in lines if not line.startswith("# ")]
    return [each for each in _NAMES if not each or any(each in text for text in texts)]


def _table(lines: list[Line], separator: str, given: Given) -> Table:
    rows = split(lines, separator)
    return Table.cut(rows, frame.find(rows, given, separator))


def _kind_of_space(tables: dict[str, Table], scores: dict[str, _Score]) -> str:
    """With --separator space, a name may hold a single space if wider gaps separate the cells."""
    are_alike = tables[SPACES].data == tables[SPACE].data
    if are_alike:
        header, widths = tables[SPACES].header, {len(c) for _, c in tables[SPACES].data}
        return SPACES if len(header) >= min(widths, default=0) else SPACE
    return SPACES if scores[SPACES] > scores[SPACE] and scores[SPACES].is_named else SPACE


def _spaces_lie_in_names(table: Table, scores: dict[str, _Score], given: Given) -> bool:
    """Whether a firmer separator gives a table with a header, so that its spaces are no matter."""
    separator = table.frame.separator
    if not table.header or scores[separator].share <= 0.5:
        return False
    if len({names.role_of(name, given.kind) for name in table.header[:100]} - {""}) > 1:
        return True
    if separator == ",":  # it may be a decimal mark
        return False
    is_as_good = SPACE not in scores or scores[separator].share >= scores[SPACE].share
    return is_as_good or _names_every_number(table)


def _names_every_number(table: Table) -> bool:
    return len(table.usual) > 1 and all(map(table.name, table.usual))


def _score(table: Table, given: Given) -> _Score:
    named, needed = table.frame.header.named, len(given.kind.numbers)
    share = _share_of_whole_rows(table, given) if _has_given_width(table, given) else 0.0
    if named < needed and table.data and not given.rows:  # nor may numbers be left over as titles
        left_over = sum(bool(looks.pattern(cells)) for _, cells in table.titles)
        share *= len(table.data) / (len(table.data) + left_over)
    return _Score(named >= needed and share > 0, share, named, bool(table.header))


def _has_given_width(table: Table, given: Given) -> bool:
    """Whether the table has the columns that --columns counts on."""
    if given.is_in_order:
        return len(given.columns) in map(len, table.countable_columns())
    numbers = [int(each.column) for each in given.columns if each.column.isdecimal()]
    return max(numbers, default=0) <= table.width or bool(table.header)


def _share_of_whole_rows(table: Table, given: Given) -> float:
    needed = len(given.kind.numbers)
    widths = Counter(len(cells) for _, cells in table.data)
    width = len(table.header) or max(widths, key=widths.__getitem__, default=0)
    wanted = {*given.kind.numbers}
    is_marked_out = given.rows and given.columns  # then anything may stand beside the table
    named = {i for i, name in enumerate(table.header[:1000]) if roles_of(name, given) & wanted}

    def is_whole(cells: list[Cell]) -> bool:
        places = [i for i, cell in enumerate(cells) if is_value(cell)]
        if len(places) < needed or (places[-1] >= width and not is_marked_out):
            return False
        if any(map(_is_cut_wrongly, cells)):
            return False
        if table.header:
            return len(named.intersection(places)) >= min(needed, len(named))
        is_short = needed == 1 and len(places) == len(cells) < width
        return not is_short and not any(_is_a_piece(cells[i]) for i in places)

    return sum(is_whole(cells) for _, cells in table.data) / (len(table.data) or 1)


def _is_cut_wrongly(cell: Cell) -> bool:
    """Whether it holds numbers with a firm separator between them, as "5;30" of "0,5;30,2"."""
    return re.fullmatch(r"-?\d+[;\t|]-?\d+", text(cell)) is not None


def _is_a_piece(cell: Cell) -> bool:
    """Whether it is a piece of a number that was cut up, as of 1,050 or -0,5."""
    return re.fullmatch(r"0\d+|-0", text(cell)) is not None


def _one_column_or_several(table: Table, given: Given) -> str:
    """Lines such as "12,5" read equally well as one number and as two."""
    separator = table.frame.separator
    if table.header:
        return "" if any(map(_is_a_unit, table.header[1:])) else separator
    if given.columns and not given.is_in_order:
        return separator
    if given.options.decimal:
        return ""
    word = word_for(given.kind.numbers[0])
    answers = [Answer(say("one_column"), {"decimal": "comma" if separator == "," else "point"})]
    if given.kind.numbers == ["cycles"] and separator == SPACE:
        every = Answer(say("every_number_is_a_life"), {"separator": "space"})
        answers.insert(0 if table.width > 2 else 1, every)
    answers += [
        Answer(say("column_is_read", number=n), {"columns": f"{word}={n}"})
        for n in range(1, min(table.width, 3) + 1)
    ]
    raise Refusal(say("separator_or_mark", separator=in_words(separator)), table.view(), answers)
