"""The templates, and an executed notebook laid out in them."""

import base64
import hashlib
import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers.python import PythonLexer

from fatlib._numerals import about
from fatlib.suite._ledger.verdicts import MARKS, VERDICTS
from fatlib.suite._pages import content

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("fatlib.suite._pages"),
    autoescape=jinja2.select_autoescape(["html"]),
    keep_trailing_newline=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_CODE = HtmlFormatter(cssclass="code", style="friendly")
_COLOURS = Markup("\n".join(_CODE.get_token_style_defs(".code")))
_LINK = re.compile(r"(?<=\]\()((?:lessons/)?\d\w+)\.ipynb(?=\))")  # to a paper or a lesson


def page(template: str, **values: Any) -> str:
    """Each page's policy names the checksum of our one script, so that no other can run."""
    script = _TEMPLATES.get_template("page.js").render()
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    shared = {"script": Markup(script), "digest": digest, "marks": MARKS, "verdicts": VERDICTS}
    return _TEMPLATES.get_template(template).render(shared | values)


def notebook_page(notebook: Any, paper: dict[str, Any], folder: Path) -> str:
    def page_of(name: str) -> str:
        return "index.html#lessons" if name.startswith("lessons/") else f"{name}.html"

    cells = _cells(notebook, folder, page_of)
    return page("notebook.html", paper=paper, cells=cells, colours=_COLOURS)


def lesson_page(notebook: Any, outline: dict[str, Any], source: Path) -> str:
    cells = _cells(notebook, source.parent, lambda name: f"{name}.html")
    return page("lesson.html", outline=outline, name=source.name, cells=cells, colours=_COLOURS)


def course_page(outlines: dict[str, dict[str, Any]]) -> str:
    def prose(text: str) -> Markup:
        return Markup(content.prose(text).strip().removeprefix("<p>").removesuffix("</p>"))

    return page("course.html", outlines=outlines, prose=prose, about=about)


def analysis_page(
    notebook: Any, results: dict[str, Any], run: dict[str, Any], files: list[str], advice: str
) -> str:
    outputs = defaultdict(list)
    for cell in notebook.cells:
        for role, html in _outputs(cell):
            outputs[role].append(html)
    values = {"results": results, "outputs": outputs, "run": run, "files": files, "advice": advice}
    return page("analysis.html", **values)


def _cells(notebook: Any, folder: Path, page_of: Callable[[str], str]) -> list[dict[str, Any]]:
    """Each cell as pieces of HTML: its source, and its outputs with their roles."""
    found: list[dict[str, Any]] = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            text = _LINK.sub(lambda link: page_of(link[1]), cell.source)
            html = content.prose(text, cell.get("attachments", {}), folder)
            found.append({"prose": Markup(html)})
        elif cell.cell_type == "raw":
            found.append({"prose": Markup(content.plain(cell.source))})
        elif cell.source.strip():
            found.append(
                {
                    "code": Markup(highlight(cell.source, PythonLexer(), _CODE)),
                    "outputs": _outputs(cell),
                    "number": cell.execution_count,
                    "solution": "solution" in cell.metadata.get("tags", []),
                    "fold": _fold(cell),
                }
            )
    return found


def _fold(cell: Any) -> str:
    """What stands for code that JupyterLab folds: its first line, if that is a comment."""
    if not cell.metadata.get("jupyter", {}).get("source_hidden"):
        return ""
    first = cell.source.partition("\n")[0]
    return first.removeprefix("# ") if first.startswith("# ") else "Code"


def _outputs(cell: Any) -> list[tuple[str, Markup]]:
    shown = cell.get("outputs", [])
    return [(o.get("metadata", {}).get("role", ""), Markup(content.output(o))) for o in shown]
