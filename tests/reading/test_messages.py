"""The code and messages.toml agree, also for messages that no other test brings about."""

import ast
from string import Formatter

from support import ROOT, read

from fatlib.suite._reading.messages import WORDING

TEMPLATES = [entry for section in WORDING.values() for entry in section.items()]


def calls():
    for path in ROOT.glob("fatlib/suite/_reading/**/*.py"):
        for node in ast.walk(ast.parse(read(path))):
            match node:
                case ast.Call(ast.Name("say"), [ast.Constant(key)], keywords):
                    yield key, {keyword.arg for keyword in keywords}


def test_each_message_is_worded_once_and_used():
    assert sorted(key for key, _ in TEMPLATES) == sorted({key for key, _ in calls()})


def test_each_call_gives_the_facts_that_its_message_needs():
    for key, given in calls():
        needed = {name for _, name, _, _ in Formatter().parse(dict(TEMPLATES)[key]) if name}
        has_unpacked_facts = None in given
        assert given - {None} <= needed if has_unpacked_facts else given == needed, key
