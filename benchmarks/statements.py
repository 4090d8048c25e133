"""A paper's notebook as single statements, so that only those that a result needs are run."""

import ast
import dis
import functools
import json
import re
from collections.abc import Callable
from types import CodeType
from typing import NamedTuple

from benchmarks.notebooks import paper_notebook


class Statement(NamedTuple):
    code: CodeType
    checks: list[str]  # the claims that it checks, as patterns
    sets: set[str]
    uses: set[str]
    is_for_supplied_tests: bool


def needed(key: str, is_wanted: Callable[[Statement], bool]) -> list[CodeType]:
    """From the last line back: each that is wanted, or that sets a name which a later one uses."""
    return _backward(_statements(key), {"paper"}, is_wanted)


def for_supplied_tests(key: str) -> list[CodeType]:
    """The cells that judge by supplied tests, and what they need from the cells before them."""
    own = [statement for statement in _statements(key) if statement.is_for_supplied_tests]
    used = set[str]().union(*(s.uses for s in own)) - set[str]().union(*(s.sets for s in own))
    before = _statements(key)[: _statements(key).index(own[0])]
    return _backward(before, used | {"paper"}, lambda _: False) + [s.code for s in own]


def _backward(
    statements: list[Statement], names: set[str], is_wanted: Callable[[Statement], bool]
) -> list[CodeType]:
    kept: list[CodeType] = []
    for statement in reversed(statements):
        if statement.sets & names or is_wanted(statement):
            names = names | statement.uses
            kept.insert(0, statement.code)
    return kept


@functools.cache
def _statements(key: str) -> list[Statement]:
    path, found = paper_notebook(key), []
    for cell in json.loads(path.read_bytes())["cells"]:
        source = "".join(cell["source"]) if cell["cell_type"] == "code" else ""
        judges = "supplied" in cell["metadata"].get("tags", []) and "paper.figure(" not in source
        for line in ast.parse(source).body:
            code = compile(ast.Module([line], []), path.name, "exec")
            found.append(Statement(code, _checks(line), _sets(line), _uses(line), judges))
    return found


def _checks(line: ast.stmt) -> list[str]:
    return [
        re.sub(r"\{.*?\}", "*", ast.unparse(call.args[0]).removeprefix("f").strip("'"))
        if not isinstance(call.args[0], ast.Name)
        else "*"
        for call in ast.walk(line)
        if isinstance(call, ast.Call) and ast.unparse(call.func) == "paper.check"
    ]


def _uses(line: ast.stmt) -> set[str]:
    """The notebook's names that a statement reads; not a function's or a loop's own variables."""

    def loaded(code: CodeType) -> set[str]:
        steps = dis.get_instructions(code)
        names = {step.argval for step in steps if step.opname in ("LOAD_NAME", "LOAD_GLOBAL")}
        return names.union(*(loaded(c) for c in code.co_consts if isinstance(c, CodeType)))

    names = loaded(compile(ast.Module([line], []), "", "exec"))
    targets = [loop.target for loop in ast.walk(line) if isinstance(loop, ast.For)]
    own = {node.id for each in targets for node in ast.walk(each) if isinstance(node, ast.Name)}
    return names - own if isinstance(line, ast.For) else names


def _sets(line: ast.AST) -> set[str]:
    if isinstance(line, ast.FunctionDef):
        return {line.name}
    if isinstance(line, ast.Import | ast.ImportFrom):
        return {alias.asname or alias.name for alias in line.names}
    if isinstance(line, ast.Expr | ast.Assign):  # not what a comprehension in it sets
        line = ast.Tuple(getattr(line, "targets", []), ast.Load())
    stores = (n for n in ast.walk(line) if isinstance(getattr(n, "ctx", None), ast.Store))
    return {n.id for store in stores for n in ast.walk(store) if isinstance(n, ast.Name)}
