"""A table written in a random dialect reads back as it was, or is refused with the remedy."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fatlib import InputError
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
    found = read("sn", path, Options()).columns
    stress, cycles, runout = zip(*tests, strict=True)
    assert found["stress"] * 10 == pytest.approx(stress)
    assert found["cycles"] == pytest.approx(cycles)
    assert tuple(found["runout"]) == runout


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
