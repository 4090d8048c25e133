"""Asks one version of fatlib what it offers. The tests call its functions for today's version.

As a script, it asks the version on PYTHONPATH about the release's WORKSPACE, and prints JSON:

probe.py WORKSPACE OUT
"""

import contextlib
import importlib
import inspect
import io
import json
import os
import pkgutil
import re
import sys
from pathlib import Path
from unittest import mock

import fatlib
from fatlib.suite._cli import main


def arguments(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in parameters
    ]


def names():
    modules = [
        f"fatlib.{m.name}" for m in pkgutil.iter_modules(fatlib.__path__) if m.name[0] != "_"
    ]
    for module in (fatlib, *map(importlib.import_module, modules)):
        for name in module.__all__:
            thing = getattr(module, name)
            yield f"{module.__name__}.{name}", arguments(thing)
            if inspect.isclass(thing) and not issubclass(thing, BaseException):
                for member in {*dir(thing), *getattr(thing, "__dataclass_fields__", ())}:
                    if member[0] != "_" or member == "__call__":
                        found = arguments(getattr(thing, member, None))
                        yield f"{module.__name__}.{name}.{member}", found


def options():
    def usage(*command):
        with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.suppress(SystemExit):
            main([*command, "--help"])
        return printed.getvalue()

    for command in re.findall(r"^    ([a-z]+)\b", usage(), re.M):
        for option in re.findall(r"^  (--?[a-z-]+)", usage(command), re.M):
            yield f"fatlib {command} {option}", []


def surface():
    """Every public name with its arguments, and every option."""
    return dict([*names(), *options()])


def analyses(workspace, out):
    """The results of each analysis notebook on its example. A kernel for each would be slow."""
    found = {}
    for notebook in sorted(Path(workspace).glob("notebooks/analyses/*.ipynb")):
        folder, scope = Path(out, notebook.stem), {}
        with (
            contextlib.chdir(notebook.parent),
            contextlib.redirect_stdout(io.StringIO()),
            mock.patch.dict(os.environ, FATLIB_OUT=str(folder)),
        ):
            for cell in json.loads(notebook.read_bytes())["cells"]:
                if cell["cell_type"] == "code":
                    exec("".join(cell["source"]), scope)
        found[notebook.stem] = json.loads((folder / "results.json").read_bytes())
    return found


def without_pictures():
    return mock.patch("matplotlib.figure.Figure.savefig")


if __name__ == "__main__":
    with without_pictures():
        answer = {
            "code": fatlib.__file__,
            "surface": surface(),
            "analyses": analyses(*sys.argv[1:]),
        }
    json.dump(answer, sys.stdout)
