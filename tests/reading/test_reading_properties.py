"""A table written in a random dialect reads back as it was, or is refused with the remedy."""

import random
import shlex

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from fatlib import InputError
from fatlib.suite._cli import _parser, _reading
from fatlib.suite._reading import KINDS, Options, read

NAMES = {
    "stress": ["S", "σa", "Sa", "stress amplitude", "Spannung [MPa]", "Contrainte", "naprężenie"],
    "cycles": ["N", "Nf", "cycles to failure", "Lastspiele", "Numero di cicli", "Liczba cykli"],
    "runout": ["runout", "Run-out", "Durchläufer"],
    "extra": ["specimen", "operator"],
}
FLAGS = [("0", "1"), ("false", "TRUE"), ("no", "yes"), ("", "RO"), ("failure", "run-out")]
TESTS = st.tuples(st.integers(100, 9999), st.integers(1000, 10**10), st.booleans())


def number(value, mark, style):
    if style == "scientific":
        return f"{value:.10E}".replace(".", mark)
    if style == "power":
        mantissa, exponent = f"{value:.10e}".split("e")
        return f"{mantissa.replace('.', mark)}·10^{int(exponent)}"
    group = {"plain": "", "spaces": " ", "marks": "," if mark == "." else "."}[style]
    return f"{value:,}".replace(",", group)


@settings(max_examples=400)
@given(st.lists(TESTS, min_size=1, max_size=12), st.data())
def test_a_random_dialect_reads_back(tmp_path_factory, tests, data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    separator, mark = pick(",", ";", "\t", " ", "    "), pick(".", ",")
    style, flags = pick("plain", "spaces", "marks", "scientific", "power"), pick(*FLAGS)
    if separator.isspace() and separator != "\t":
        flags = flags if flags[0] else FLAGS[0]
    order = data.draw(st.permutations(list(NAMES)))
    case = pick(str, str.upper, str.lower)
    table = [{role: case(pick(*names)) for role, names in NAMES.items()}]
    if pick(True, False):
        table.append({"stress": "[MPa]", "cycles": "[-]", "runout": "[-]", "extra": "[-]"})
    for i, (tenths, cycles, runout) in enumerate(tests):
        stress = f"{tenths // 10}{mark}{tenths % 10}"
        table.append(
            {
                "stress": stress,
                "cycles": number(cycles, mark, style),
                "runout": flags[runout],
                "extra": f"P{i}",
            }
        )
    lines = [
        separator.join(f'"{row[r]}"' if separator in row[r] else row[r] for r in order)
        for row in table
    ]
    lines = [*pick([], ["Fatigue tests, rig 4", ""], ["# 12 March"]), *lines, *pick([], ["", ""])]
    text = pick("\n", "\r\n", "\r").join(lines)
    path = tmp_path_factory.getbasetemp() / "dialect.txt"
    try:
        path.write_bytes(text.encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252", "cp1250")))
    except UnicodeEncodeError:
        path.write_bytes(text.encode())
    try:
        found = read("sn", path, Options()).columns
    except InputError as error:  # such outcomes are most unlikely, and earn a question
        assert "makes the longest lives failures" in str(error)
        return
    stress, cycles, runout = zip(*tests, strict=True)
    assert found["stress"] * 10 == pytest.approx(stress)
    assert found["cycles"] == pytest.approx(cycles)
    assert tuple(found["runout"]) == runout


def campaign(rng):
    """Tests as a laboratory runs them: levels, several lives at each, and run-outs at 10⁷."""
    top, each = rng.randint(200, 900), rng.randint(2, 4)
    levels = [round(top * 0.88**i, rng.choice([0, 1])) for i in range(rng.randint(3, 6))]
    lives = (
        2e4 * (top / s) ** 11 * rng.lognormvariate(0, 0.5) for s in levels for _ in range(each)
    )
    return [(levels[i // each], min(round(n), 10**7)) for i, n in enumerate(lives)], each


def laid_out(rng, tests, each):
    """Rows of cells in a random shape, with a random header."""
    s, n = rng.choice(NAMES["stress"]).replace(" [MPa]", ""), rng.choice(NAMES["cycles"])
    if rng.random() < 0.15:
        s, n = rng.choice([(s, "Reps"), ("Applied", n), ("A", "B")])
    marked = [[stress, ">1e7" if life == 10**7 else life] for stress, life in tests]
    shape = rng.choice(["plain", "flags", "flags", "counts", "wide", "side", "blocks"])
    names, units, rows = [s, n], ["MPa", "-"], marked
    if shape == "flags":
        name, no, yes = rng.choice(
            [
                *((rng.choice(NAMES["runout"]), *pair) for pair in FLAGS),
                ("failed", 1, 0),
                ("Censor", 1, 0),
                ("Censor", 0, 1),
                ("Remark", "", "test stopped"),
                ("Runout code", 0, 1),
            ]
        )
        names, units = [s, n, name], [*units, "-"]
        rows = [[stress, life, yes if life == 10**7 else no] for stress, life in tests]
    elif shape == "counts":
        names, units = [s, n, rng.choice(["count", "No. of specimens"])], [*units, "-"]
        rows = [[*row, marked.count(row)] for i, row in enumerate(marked) if row not in marked[:i]]
    elif shape == "wide":
        names, units = [s, *(f"{n} {i + 1}" for i in range(each))], ["MPa", *"-" * each]
        rows = [
            [marked[i][0], *(r[1] for r in marked[i : i + each])]
            for i in range(0, len(tests), each)
        ]
    elif shape == "side":
        half = -(-len(tests) // 2)
        names, units = names * 2, units * 2
        rows = [a + b for a, b in zip(marked[:half], [*marked[half:], ["", ""]], strict=False)]
    if shape != "side" and rng.random() < 0.5:
        name = rng.choice(["No.", "Specimen", "ID", "Frequency [Hz]", "Operator"])
        value = {"No.": lambda i: i + 1, "Frequency [Hz]": lambda _: 30}.get(name, "P{}".format)
        names, units = [name, *names], ["-", *units]
        rows = [[value(i), *row] for i, row in enumerate(rows)]
    head = [names, units] if rng.random() < 0.4 else [names]
    if shape == "side":
        head = [["welded", "", "plain", ""], *head]
    if shape == "blocks":
        rows = [*rows[:each], [], *head, *rows[each:]]
    titles = rng.choice(
        [[], [], [["Fatigue tests, rig 4"], []], [["Material:", "6082"], ["R", -1], []]]
    )
    return [*titles, *head, *rows, *rng.choice([[], [], [[], ["All tests ran in air"]]])]


def saved(rng, rows, path):
    if rng.random() < 0.2:
        with xlsxwriter.Workbook(path) as book:
            sheet, left = book.add_worksheet(), rng.choice([0, 2])
            for i, row in enumerate(rows):
                sheet.write_row(i, left, row)
        return
    separator, mark = rng.choice([(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ",")])
    width = max(map(len, rows)) * rng.choice([0, 1])  # a spreadsheet pads every row

    def cell(value):
        text = f"{value:g}".replace(".", mark) if isinstance(value, float) else str(value)
        return f'"{text}"' if separator in text else text

    lines = (separator.join(map(cell, [*row, *[""] * (width - len(row))])) for row in rows)
    text = rng.choice(["\n", "\r\n"]).join(lines)
    try:
        path.write_bytes(
            text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252", "cp1250"]))
        )
    except UnicodeEncodeError:
        path.write_bytes(text.encode())


def test_a_random_layout_gives_that_table_or_a_question_that_offers_it(tmp_path):
    def is_right(options):
        found = read("sn", tmp_path / "t", options).columns
        rows = zip(found["stress"], found["cycles"], found["runout"], strict=True)
        return sorted(rows) == sorted((s, n, n == 10**7) for s, n in tests)

    for seed in range(400):
        tests, each = campaign(rng := random.Random(seed))
        saved(rng, rows := laid_out(rng, tests, each), tmp_path / "t")
        try:
            assert is_right(Options()), (seed, rows)
        except InputError as error:
            is_unclear = any(name in str(rows) for name in ("Censor", "Reps", "Applied", "'A'"))
            offers = [
                shlex.split(line)[1:] for line in str(error).splitlines() if line[:4] == " " * 4
            ]
            # Every offer must work, so none is left untried.
            works = [is_right(_reading(_parser().parse_args(words))) for words in offers]
            assert is_unclear and any(works), (seed, rows, str(error))


PIECES = [
    "S",
    "N",
    "time",
    "RO",
    "1",
    "0",
    "200",
    "1e7",
    ">",
    ",",
    ";",
    " ",
    "\t",
    "\n",
    '"',
    ".",
    "[",
    "-",
    "#",
]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(PIECES), max_size=30), st.sampled_from(list(KINDS)))
def test_rubbish_gives_a_table_or_a_message_and_never_a_crash(tmp_path_factory, pieces, kind):
    path = tmp_path_factory.getbasetemp() / "rubbish.txt"
    path.write_bytes("".join(pieces).encode())
    try:
        assert len(read(kind, path, Options())) > 0
    except InputError as error:
        assert str(error).startswith(str(path))
