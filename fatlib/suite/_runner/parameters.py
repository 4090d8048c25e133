"""A notebook's parameters, and the command line's values for them."""

import ast
import json
import math
import textwrap
from collections.abc import Collection
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from fatlib import InputError

_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def defaults(notebook: Path) -> dict[str, Any]:
    """The assignments in the cell tagged ``parameters``."""
    return {name: value for name, (value, _) in _declared(notebook).items()}


def described(notebook: Path, apart: Collection[str] = ()) -> str:
    """A line for each parameter: its default, and the comment beside it or above it."""
    lines = [
        textwrap.fill(f"  {f'{name} = {value!r}':29} {meaning}", 100, subsequent_indent=" " * 32)
        for name, (value, meaning) in _declared(notebook).items()
        if name not in apart
    ]
    return "\n".join(lines) or "  none"


def _declared(notebook: Path) -> dict[str, tuple[Any, str]]:
    try:
        cells = json.loads(notebook.read_text(encoding="utf-8-sig"))["cells"]
        tagged = [c for c in cells if "parameters" in c["metadata"].get("tags", [])]
        found, source = {}, "".join(tagged[0]["source"]) if tagged else ""
        for line in ast.parse(source).body:
            match line:
                case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, value):
                    found[name] = ast.literal_eval(value) if value else None, _comment(source, line)
    except (OSError, ValueError, SyntaxError, KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"Cannot read the parameters of {notebook}: {error}. It must be a notebook whose "
            "parameters cell assigns plain values."
        ) from None
    return found


def _comment(source: str, line: ast.stmt) -> str:
    lines = ["", *source.split("\n")]
    beside = lines[line.end_lineno or line.lineno].encode()[line.end_col_offset :].decode().strip()
    return next((t[1:].strip() for t in (beside, lines[line.lineno - 1]) if t.startswith("#")), "")


def assign(given: list[list[str]], known: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """For each notebook, those ``given`` values that it takes, in the type of its default."""
    names = sorted({name for parameters in known for name in parameters})
    for name, _ in given:
        if name not in names:
            near = get_close_matches(name, names, n=1)
            hint = f"Did you mean {near[0]!r}? " if near else ""
            choices = ", ".join(names) or "none"
            raise InputError(
                f"There is no parameter {name!r}. {hint}The parameters are: {choices}. Add --help "
                "to see what they mean."
            )
    return [{n: _convert(n, text, p[n]) for n, text in given if n in p} for p in known]


def _convert(name: str, text: str, default: Any) -> Any:
    if isinstance(default, str):
        return text
    if isinstance(default, bool):
        if text.lower() not in _FLAGS:
            raise InputError(f"Parameter {name} takes true or false, not {text!r}.")
        return _FLAGS[text.lower()]
    if default is None and text.lower() == "none":
        return None
    if isinstance(default, list | tuple):
        return [_convert(name, part, 0.0) for part in text.strip("[]()").split(",")]
    try:
        number = float(text.replace("−", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"Parameter {name} takes a number such as 2.5 or 1e6, not {text!r}.")
    if isinstance(default, int):
        if not number.is_integer():
            raise InputError(f"Parameter {name} takes a whole number, not {text!r}.")
        return int(number)
    return number


def point_at(notebook: Any, files: dict[str, Any], advice: str = "") -> None:
    """Let an executed notebook read the files near it, wherever the folder is taken."""
    lines = {parameter: f"{parameter} = {name!r}" for parameter, name in files.items()}
    if advice:
        lines["file"] = f"# {' '.join(advice.split())}\n{lines['file']}"
    for cell in notebook.cells:
        if "injected-parameters" in cell.metadata.get("tags", []):
            for line in reversed(ast.parse(cell.source).body):
                if (name := ast.unparse(line).partition(" ")[0]) in lines:
                    source = cell.source.split("\n")
                    source[line.lineno - 1 : line.end_lineno] = [lines[name]]
                    cell.source = "\n".join(source)
