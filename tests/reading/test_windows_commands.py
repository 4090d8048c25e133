"""An offered command reaches the program unchanged, through an imitation of cmd.exe."""

import os
import re
import sys
from types import SimpleNamespace

import pytest

from fatlib.suite._reading import shell


def through_cmd(line):
    """cmd.exe expands %NAME% anywhere, and acts on & | < > and ^ outside double quotes."""
    line = re.sub(r"%(\w+)%", "EXPANDED", line)
    passed, is_quoted, characters = "", False, iter(line)
    for character in characters:
        is_quoted ^= character == '"'
        assert is_quoted or character not in "&|<>()", f"cmd.exe would act on {character}"
        passed += next(characters) if character == "^" and not is_quoted else character
    return passed


def as_arguments(line):
    """By the rules of Microsoft's C runtime."""
    words, is_quoted, position = [""], False, 0
    while position < len(line):
        token = re.match(r'(\\*)"|.', line[position:])
        position += token.end()
        if token[1] is None:
            words[-1:] = (
                [words[-1], ""] if token[0] == " " and not is_quoted else [words[-1] + token[0]]
            )
            continue
        words[-1] += "\\" * (len(token[1]) // 2)
        is_doubled = is_quoted and line[position : position + 1] == '"'
        if len(token[1]) % 2 or is_doubled:
            words[-1] += '"'
            position += is_doubled and not len(token[1]) % 2
        else:
            is_quoted = not is_quoted
    return words


@pytest.mark.parametrize(
    "word",
    [
        "R&D",
        "N=>1e7",
        "a|b",
        "x^2",
        "(a)",
        "my tests.csv",
        "C:\\R&D\\",
        '1/2" bar',
        "%PATH%",
        "5 %",
    ],
)
def test_a_word_survives(monkeypatch, word):
    windows = SimpleNamespace(**vars(os) | {"name": "nt"})
    monkeypatch.setattr(sys.modules[shell.__module__], "os", windows)
    words = ["fatlib", "--where", word, "--rows", "9:40"]
    assert as_arguments(through_cmd(shell(words))) == words
