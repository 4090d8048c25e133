"""Reading a text as a file, and following the commands that a refusal offers."""

import shlex

import pytest

from fatlib import InputError
from fatlib.suite._cli import _parser, _reading
from fatlib.suite._reading import Options, read


def read_text(folder, content, kind="sn", **options):
    path = folder / "t.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read(kind, path, Options(**options))


def lists(reading):
    return {name: values.tolist() for name, values in reading.columns.items()}


def refusal(reader, *arguments, **options):
    with pytest.raises(InputError) as caught:
        reader(*arguments, **options)
    return str(caught.value)


def offered(message):
    """What each of the commands in a refusal reads."""
    commands = [line for line in message.splitlines() if line.startswith("    fatlib ")]
    parsed = [_parser().parse_args(shlex.split(command)[1:]) for command in commands]
    return [read(each.kind, each.file, _reading(each)) for each in parsed]
