"""Step 2: where the table lies in a grid. What parts its cells, and which rows are its header."""

import re
from collections import Counter
from dataclasses import replace
from itertools import zip_longest

from fatlib.suite._reading.grid import MOST_TITLES, Row, split
from fatlib.suite._reading.numbers import Cell, is_number, is_value, text
from fatlib.suite._reading.questions import Options, Question
from fatlib.suite._reading.table import Table, is_rule, key, pattern_of, with_series
from fatlib.suite._reading.vocabulary import OF_THE_MEAN, Kind, is_unit, meaning, role_of, words

# In order of preference where several read a file equally well.
SEPARATORS = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    "  ": "runs of spaces",
    " ": "spaces",
    "": "line ends alone",
}
_GAP = re.compile(
    r"(?i)n[/.]?a\.?|nan|-?inf|null|none|\?+|#[\w/]+[!?]?|(about|ca\.?) \d+"
)  # for a number
_SCALE = re.compile(r"^(1|1000|1e\+?0?\d|10\^\d|10[³⁶])(?![\d.,])")  # in a row of units


def choose_separator(lines: list[str], kind: Kind, options: Options) -> str:
    """The separator under which the file looks most like a table of this kind."""
    tables = {
        separator: find(split(lines, separator), kind, separator)
        for separator in SEPARATORS
        if any(separator in line.strip(" \n") for line in lines) or not separator
    }
    columns = len(options.columns.split(",")) if options.columns and not kind.aliases else 0
    scores = {separator: _score(table, kind, columns) for separator, table in tables.items()}
    for hard in (s for s in "\t;|," if s in scores and tables[s].header and scores[s][1] > 0.5):
        known = {role_of(name, kind) for name in tables[hard].header[:100]} - {""}
        if len(known) > 1 or (hard != "," and scores[hard][1] >= scores.get(" ", (0, 0))[1]):
            scores = {s: score for s, score in scores.items() if " " not in s}  # they lie in names
    best = max(scores, key=scores.__getitem__)
    is_cut = any(sum(map(is_value, cells)) > 1 for _, cells in tables[best].data)
    if not (is_cut and scores[""] == scores[best]):
        return best
    if names := tables[best].header:  # "Stress, MPa" is one name
        return "" if any(is_unit(name) for name in names[1:]) else best
    if options.decimal or kind.aliases:
        return best if kind.aliases else ""
    numbers = range(1, min(tables[best].width, 3) + 1)
    raise Question(
        f"its {SEPARATORS[best]} may part columns, or belong to the numbers.",
        {"there is one column": {"decimal": "comma" if best == "," else "point"}}
        | {f"column {n} is to be read": {"columns": f"{kind.numbers[0]}={n}"} for n in numbers},
    )


def _score(table: Table, kind: Kind, columns: int) -> tuple[bool, float, int, bool]:
    """Whether the header names the columns, and the share of rows that are whole under it."""
    needed = len(kind.numbers)
    named = {i for i, role in _named(table.header, kind) if role in kind.numbers}
    widths = Counter(len(cells) for _, cells in table.data)
    usual = len(table.header) or max(widths, key=widths.__getitem__, default=0)

    def fits(cells: list[Cell]) -> bool:
        places = [i for i, cell in enumerate(cells) if is_value(cell)]
        if len(places) < needed or places[-1] >= usual or is_other_width:
            return False
        if table.header:
            return len(named & set(places)) >= min(needed, len(named))
        # With no header, look for the pieces of a number that was cut up: 1,050 or -0,5.
        is_short = needed == 1 and len(places) == len(cells) < usual
        return not is_short and not any(re.fullmatch(r"0\d+|-0", str(cells[i])) for i in places)

    is_other_width = bool(columns) and columns not in (table.width, len(table.filled))
    share = sum(fits(cells) for _, cells in table.data) / (len(table.data) or 1)
    is_named = table.named >= needed
    if not is_named:  # nor may rows of numbers be left over as titles
        share *= len(table.data) / (len(table.data) + sum(map(_has_value, table.titles)) or 1)
    return is_named and share > 0, share, table.named, bool(table.header)


def find(rows: list[Row], kind: Kind, separator: str = "\t") -> Table:
    """Split the rows into titles, header and data."""
    # LabVIEW says where its preamble, which is full of numbers, ends.
    ends = [i for i, (_, cells) in enumerate(rows[:60]) if cells[0] == "***End_of_Header***"][:2]
    preamble, rows = (rows[: ends[-1] + 1], rows[ends[-1] + 1 :]) if ends else ([], rows)
    # A row's pattern is the places of its numbers. The usual one is that of the data.
    patterns = [pattern_of(cells) for _, cells in rows[:MOST_TITLES]]
    [(usual, _)] = Counter(filter(None, patterns)).most_common(1) or [((), 0)]
    start = patterns.index(usual) if usual else len(patterns)
    width = len(rows[start][1]) if usual else 0

    def names(index: int) -> list[str]:
        cells = list(map(text, rows[index][1]))
        return _regroup(cells, width, kind) if separator == " " else cells

    place, named, needed = None, set[str](), set[int]()
    for i, pattern in enumerate(patterns):  # the header is the last row that names the most
        if (
            len(named) >= len(kind.numbers)
            and needed
            and needed & set(pattern)
            and _has_value(rows[i])
        ):
            break
        is_text = pattern != usual if separator == " " else not set(pattern) & set(usual)
        is_text &= not all(_GAP.fullmatch(str(cell)) for cell in rows[i][1])
        if (is_text and any(patterns[i + 1 : i + 5])) if usual else i < 20:
            roles = {role for _, role in _named(names(i), kind)}
            adds = i and _are_units(names(i), names(i - 1), kind, place == i - 1)
            is_whole = i < start or len(roles & {*kind.numbers, *kind.aliases}) >= len(kind.numbers)
            if len(roles) >= max(len(named), 1) and is_whole and not adds:
                place, named = i, roles
                needed = {
                    j for j, r in _named(names(i), kind) if r in (*kind.numbers, *kind.aliases)
                }
    if place is None:
        while start and _looks_like_data(rows[start - 1][1], usual, width):
            start -= 1
        above = [i for i in range(max(start - 3, 0), start) if not is_rule(rows[i])]
        if len(above) > 1 and _are_units(names(above[-1]), names(above[-2]), kind, False):
            above.pop()
        if not (usual and above and _could_be_names(names(above[-1]), usual, width)):
            return Table(preamble + rows[:start], [], rows[start:], separator)
        place = above[-1]

    heads, titles, start = [names(place)], preamble + rows[:place], place + 1
    while start < min(len(rows), place + 5) and not _has_value(rows[start]):
        below = names(start)
        if separator in (" ", "  ") and len(below) < len(heads[0]):
            below = _under_their_names(below, heads[0], kind)
        is_adrift = separator in (" ", "  ") and len(below) != len(heads[0])  # under which name?
        if is_subheading(rows[start]) and any(map(is_subheading, rows[start + 1 : -1])):
            break
        if is_rule(rows[start]) or _is_prose(below) or is_adrift:
            titles.append(rows[start])
        elif _looks_like_data([_SCALE.sub("", str(c)) for c in rows[start][1]], usual, width):
            if pattern_of(rows[start][1]) or not any(map(is_number, below)):
                break
            heads.append(below)
        elif any(below[i] for i in usual or range(len(below)) if i < len(below)):
            heads.append(below)
        else:
            titles.append(rows[start])
        start += 1
    units = [list(map(text, ["", *c[1:]])) for _, c in preamble if c[0] == "Y_Unit_Label"]
    upper = names(place - 1) if place and rows[place - 1][0] + 1 == rows[place][0] else []
    upper = [] if separator in (" ", "  ") or any(map(is_number, upper)) else upper
    header, over = _joined(heads + units, upper, kind)
    table = Table(titles, header, rows[start:], separator, len(named), heads, over)
    return _by_subheadings(_without_repeats(table, usual, kind), kind)


def _named(names: list[str], kind: Kind) -> list[tuple[int, str]]:
    """Each place whose name is that of one of the kind's columns of values, with that column."""
    found, roles = [], [role for role in kind.values if role not in OF_THE_MEAN]
    for i, name in enumerate(names[:1000]):
        own = {key(name), key(re.sub(r"[\[(].*", "", name))} & kind.aliases if kind.aliases else ()
        name = re.sub(r"(?<=[a-zA-Z])[ _]?1\b(?![.,^\d])", "", name)  # the first of N1, N2, ...
        found += [(i, r) for r in own or roles if own or meaning(name, r).is_named]
    return found


def _joined(heads: list[list[str]], upper: list[str], kind: Kind) -> tuple[list[str], list[str]]:
    """One name a column, and what stands over it. A blank goes on from its left, as when merged."""
    header: list[str] = []
    over: list[str] = []
    spanning = ""
    for above, first, *lower in zip_longest(upper, *heads, fillvalue=""):
        lower = [cell.strip("[]()") for cell in dict.fromkeys(lower) if cell not in ("", first)]
        is_part = lower and not first and _is_known(f"{spanning} {lower[0]}", kind)
        spanning = first or (spanning if is_part else "")
        first = spanning or (lower.pop(0) if lower else "")
        over.append(above or (over[-1] if over and first else ""))
        name = " ".join([first, *(f"[{cell}]" for cell in lower)])
        is_title = not upper or (upper[0] and not any(upper[1:]))
        if not is_title and over[-1] != first and _is_known(f"{over[-1]} {name}", kind):
            name = f"{over[-1]} {name}".strip()
        header.append(name)
    return header, over


def _is_known(name: str, kind: Kind) -> bool:
    name = re.sub(r"(?i)\b((specimen|sample|test) )?\d\b", "", name)
    return any(
        (m := meaning(name, role)).is_named and not m.doubt
        for role in (*kind.roles, "mean", "minimum")
    )


def skeleton(cells: list[Cell]) -> str:
    return re.sub(r"[-+]?\d[\d.,]*", "0", "".join("".join(map(text, cells)).split()))


def _without_repeats(table: Table, usual: tuple[int, ...], kind: Kind) -> Table:
    """Drop a header that comes again before each block. Titles that differ name the blocks."""
    heads = ["".join("".join(row).split()) for row in table.heads]
    known = {skeleton(cells) for _, cells in table.titles if not all(map(is_value, cells))}

    def is_title(cells: list[Cell]) -> bool:
        own = [cells[i] for i in usual if i < len(cells)]
        return skeleton(cells) in known or not any(
            is_value(c) or _GAP.fullmatch(str(c)) for c in own
        )

    blocks: list[tuple[list[Row], list[Row]]] = [([], [])]  # of titles and data
    for row in table.data:
        is_text = not (usual and usual[0] < len(row[1]) and is_number(row[1][usual[0]]))
        whole = "".join("".join(map(text, row[1])).split()) if is_text else None
        if whole == heads[0]:
            titles: list[Row] = []
            while blocks[-1][1] and is_title(blocks[-1][1][-1][1]):
                titles.insert(0, blocks[-1][1].pop())
            blocks.append((titles, []))
        elif blocks[-1][1] or len(blocks) == 1 or not (whole in heads or is_rule(row)):
            blocks[-1][1].append(row)
    if len(blocks) == 1:
        return table
    table.notes.append(f"The header comes again before each of {len(blocks)} blocks.")
    titles_of = [table.titles[len(table.titles) - len(blocks[1][0]) :], *(t for t, _ in blocks[1:])]
    labels = [
        " ".join(text(c) for _, cells in rows for c in cells if c != "") for rows in titles_of
    ]
    table = replace(table, data=[row for _, rows in blocks for row in rows])
    if kind.is_history or len(set(labels)) == 1 or "page" in words(labels[1]):
        return table
    return with_series(
        table, [label for label, (_, rows) in zip(labels, blocks, strict=True) for _ in rows], kind
    )


def is_subheading(row: Row) -> bool:
    first, *others = row[1]
    is_word = re.search(r"[^\W\d_]{3}", str(first)) and not _GAP.fullmatch(str(first))
    return bool(is_word) and not any(c != "" for c in others) and not is_value(first)


def _by_subheadings(table: Table, kind: Kind) -> Table:
    """Rows such as "Failures" and "Run-outs" that head the tests below them name their series."""
    data, labels, label = [], [], ""
    if kind.is_history or table.width < 2 or not table.data or not is_subheading(table.data[0]):
        return table
    for row in table.data:
        if is_subheading(row):
            label = text(row[1][0])
        else:
            data.append(row)
            labels.append(label)
    return with_series(replace(table, data=data), labels, kind) if len(set(labels)) > 1 else table


def _has_value(row: Row) -> bool:
    """A unit such as 10³ or 1 in a row of units is no value."""
    values = [row[1][i] for i in pattern_of(row[1])]
    is_scale = all(_SCALE.fullmatch(text(cell)) for cell in values)
    has_unit = any(re.fullmatch(r"(?i)\W*([kmg]?pa|k?p?si|n/mm.+)\W*", str(c)) for c in row[1])
    return bool(values) and not (is_scale and has_unit)


def _under_their_names(units: list[str], names: list[str], kind: Kind) -> list[str]:
    """Spaces do not show a row's blanks, but a unit suits only the column of its quantity."""
    placed = [""] * len(names)
    for unit in filter(is_unit, units):
        roles = {i: role_of(name, kind) for i, name in enumerate(names)}
        suited = [i for i, r in roles.items() if r and meaning(f"x {unit}", r).has_unit]
        if len(suited) != 1:
            return units
        placed[suited[0]] = unit
    return placed if any(placed) else units


def _is_prose(names: list[str]) -> bool:
    return any(len(words(name)) > 4 for name in names) and sum(map(bool, names)) == 1


def _could_be_names(names: list[str], usual: tuple[int, ...], width: int) -> bool:
    return (
        usual[-1] < len(names) <= width + 1
        and all(names[i] for i in usual)
        and not _is_prose(names)
    )


def _looks_like_data(cells: list[Cell], usual: tuple[int, ...], width: int) -> bool:
    """A row with digits where the data have numbers is data, however faulty."""
    texts = [str(cells[i]) for i in usual if i < len(cells)]
    digits = [
        re.fullmatch(r"[-+−>±~]?\d\S*( \w+)?", text) or _GAP.fullmatch(text) for text in texts
    ]
    return any(digits) and len(cells) <= width + 1 and (len(digits) == len(usual) or all(digits))


def _are_units(names: list[str], above: list[str], kind: Kind, is_header: bool) -> bool:
    """Whether a row that reads like a header only adds to the one above, as "kilocycles" to "N"."""
    if is_header and set(_named(names, kind)) <= set(_named(above, kind)) and not _is_prose(names):
        return True
    # Here s is a second and N a newton. A bare "S, N" needs names above it to be taken so.
    filled = [i for i, name in enumerate(names) if name.strip("[]()-– ")]
    units = [i for i in filled if is_unit(names[i]) or names[i][0] in "[("]
    is_under = len(above) >= len(names) and all(above[i] and not is_value(above[i]) for i in filled)
    is_clear = is_header or any(len(names[i]) > 1 for i in units)
    return (
        bool(units)
        and is_under
        and is_clear
        and (units == filled or (kind.is_history and "s" in names))
    )


def _regroup(tokens: list[str], width: int, kind: Kind) -> list[str]:
    """Names that were cut at their own spaces, put together until they match the data's width."""
    names: list[str] = []
    for token in tokens[tokens[0] in "#%" :][:100]:
        is_open = names and len(re.findall(r"[\[(]", names[-1])) > len(
            re.findall(r"[\])]", names[-1])
        )
        is_index = token.isdecimal() and len(tokens) > width  # as in "Life 1"
        if names and (is_open or is_index or (token[:1] in "[(/" and names[-1][:1] not in "[(")):
            names[-1] += f" {token}"
        else:
            names.append(token)

    def is_known(name: str) -> bool:
        return bool(role_of(name, kind)) or key(name) in kind.aliases

    for i in range(len(names)):  # the longest known name that starts here
        ends = range(min(i + 1 + len(names) - width, len(names), i + 6), i + 1, -1)
        if end := next((end for end in ends if is_known(" ".join(names[i:end]))), None):
            names[i:end] = [" ".join(names[i:end])]
    for i in range(len(names) - 1, 0, -1):  # then neighbours that are both unknown
        if len(names) > width and not is_known(names[i - 1]) and not is_known(names[i]):
            names[i - 1 : i + 1] = [" ".join(names[i - 1 : i + 1])]
    return names
