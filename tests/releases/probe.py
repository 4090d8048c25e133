"""Asks one version of fatlib, the one on PYTHONPATH, what it offers. It prints JSON.

probe.py surface                  every public name with its arguments, and every option
probe.py analyses WORKSPACE OUT   the results of each analysis notebook on its example
"""

import contextlib
import importlib
import inspect
import io
import json
import os
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import fatlib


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
        asked = [sys.executable, "-P", "-m", "fatlib", *command, "--help"]
        return subprocess.check_output(asked, encoding="utf-8", errors="replace")

    for command in re.findall(r"^    ([a-z]+)\b", usage(), re.M):
        for option in re.findall(r"^  (--?[a-z-]+)", usage(command), re.M):
            yield f"fatlib {command} {option}", []


def analyses(workspace, out):
    """In one process, since a kernel for each would cost ten times as much."""
    os.chdir(Path(workspace, "notebooks/analyses"))
    for notebook in sorted(Path().glob("*.ipynb")):
        os.environ["FATLIB_OUT"] = str(folder := Path(out, notebook.stem))
        cells, scope = json.loads(notebook.read_bytes())["cells"], {}
        with contextlib.redirect_stdout(io.StringIO()):
            for cell in cells:
                if cell["cell_type"] == "code":
                    exec("".join(cell["source"]), scope)
        yield notebook.stem, json.loads((folder / "results.json").read_bytes())


if __name__ == "__main__":
    found = [*names(), *options()] if sys.argv[1] == "surface" else analyses(*sys.argv[2:])
    json.dump({"code": fatlib.__file__, "found": dict(found)}, sys.stdout)
