"""HTML pages that need no network: the templates, and a notebook with its maths as SVG."""

import re
from collections import defaultdict
from functools import cache
from html import escape
from typing import Any

import jinja2
import mistune
import ziamath
from markupsafe import Markup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers.python import PythonLexer

from fatlib.suite._ledger.verdicts import MARKS, VERDICTS

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("fatlib.suite._pages"),
    autoescape=jinja2.select_autoescape(["html"]),
    keep_trailing_newline=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_CODE = HtmlFormatter(cssclass="code", style="friendly")
ziamath.config.svg2 = False  # no shared ids, which would repeat within a page
ziamath.config.precision = 2


def page(template: str, **content: Any) -> str:
    return _TEMPLATES.get_template(template).render(marks=MARKS, verdicts=VERDICTS, **content)


def notebook_page(notebook: Any, paper: dict[str, Any]) -> str:
    colours = Markup("\n".join(_CODE.get_token_style_defs(".code")))
    return page("notebook.html", paper=paper, cells=_cells(notebook), colours=colours)


def analysis_page(
    notebook: Any, results: dict[str, Any], run: dict[str, Any], files: list[str]
) -> str:
    outputs = defaultdict(list)
    for cell in _cells(notebook):
        for role, html in cell.get("outputs", []):
            outputs[role].append(html)
    return page("analysis.html", results=results, outputs=outputs, run=run, files=files)


def _cells(notebook: Any) -> list[dict[str, Any]]:
    """Each cell as pieces of HTML: its source, and its outputs with their roles."""
    found: list[dict[str, Any]] = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            found.append({"prose": Markup(_markdown(cell.source))})
        elif cell.cell_type == "code" and cell.source.strip():
            outputs = [(o.get("metadata", {}).get("role", ""), _output(o)) for o in cell.outputs]
            found.append(
                {
                    "code": Markup(highlight(cell.source, PythonLexer(), _CODE)),
                    "outputs": [(role, Markup(html)) for role, html in outputs],
                    "number": cell.execution_count,
                    "solution": "solution" in cell.metadata.get("tags", []),
                }
            )
    return found


def _output(output: Any) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        about = output.metadata.get("image/png", {})
        alt = escape(about.get("alt", data.get("text/plain", "Figure")))
        width = f' width="{int(about["width"])}"' if "width" in about else ""
        return f'<img alt="{alt}"{width} src="data:image/png;base64,{data["image/png"].strip()}">'
    if "text/html" in data:
        return str(data["text/html"])
    if "text/markdown" in data:
        return str(_markdown(data["text/markdown"]))
    return f"<pre>{escape(data.get('text/plain', output.get('text', '')))}</pre>"


@cache
def _maths(tex: str, inline: bool) -> str:
    try:
        formula = ziamath.Latex(tex, inline=inline, size=17)
    except Exception:  # a slip in one formula must not cost the whole report
        return f'<code class="bad-maths">{escape(tex)}</code>'
    spoken = escape(" ".join(re.sub(r"[\\{}]", " ", tex).split()))
    shift = f' style="vertical-align:{formula.getyofst() - 1:.1f}px"' if inline else ""
    svg = re.sub(r' xmlns(:xlink)?="[^"]*"', "", formula.svg())
    return svg.replace("<svg", f'<svg role="img" aria-label="{spoken}"{shift}', 1)


_markdown = mistune.create_markdown(plugins=["math", "table"])
assert _markdown.renderer is not None
_markdown.renderer.register("inline_math", lambda _, tex: _maths(tex, True))
_markdown.renderer.register(
    "block_math", lambda _, tex: f'<p class="maths">{_maths(tex, False)}</p>'
)
