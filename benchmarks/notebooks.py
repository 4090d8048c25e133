"""A notebook run in this process with nothing drawn, so that its own functions can be called."""

import io
import json
import os
from contextlib import ExitStack, chdir, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest import mock

from fatlib.suite._ledger.workspace import OUT_VARIABLE
from fatlib.suite._pages import display, exhibits, sliders

ROOT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Run:
    names: dict[str, Any]  # all that the notebook defined
    shown: list[str]  # its HTML outputs in order, and last all that it printed


def run_notebook(path: Path) -> Run:
    names: dict[str, Any] = {}
    shown: list[str] = []

    def show(content: dict[str, str], **_: Any) -> None:
        if "text/html" in content:
            shown.append(content["text/html"])

    with ExitStack() as stack:
        stack.enter_context(chdir(path.parent))
        stack.enter_context(mock.patch.dict(os.environ, {OUT_VARIABLE: ""}))
        stack.enter_context(mock.patch.object(display, "display", show))
        for module in (exhibits, sliders):
            stack.enter_context(mock.patch.object(module, "render", return_value=b""))
        printed = stack.enter_context(redirect_stdout(io.StringIO()))
        for cell in json.loads(path.read_bytes())["cells"]:
            if cell["cell_type"] == "code":
                exec("".join(cell["source"]), names)
    return Run(names, [*shown, printed.getvalue()])


def paper_notebook(key: str) -> Path:
    [path] = ROOT.glob(f"notebooks/*_{key}.ipynb")
    return path
