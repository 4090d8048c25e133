"""A notebook's prose and outputs as HTML that needs no network and runs no script."""

import base64
import mimetypes
import re
from collections.abc import Mapping
from functools import cache
from html import escape, unescape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import mistune
import nh3
import ziamath

ziamath.config.svg2 = False  # no shared ids, which would repeat within a page
ziamath.config.precision = 2

_PICTURES = ("image/png", "image/jpeg", "image/gif", "image/webp", "image/svg+xml")
_TAGS = nh3.ALLOWED_TAGS | {"style", "tfoot", "font", "section"}
_ATTRIBUTES = nh3.ALLOWED_ATTRIBUTES | {
    "*": {"class", "id", "style", "title", "align"},
    "details": {"open"},
    "font": {"color", "size"},
}
_DISPLAYED = (
    r"\$\$(?:(?!\$\$)[\s\S])+?\$\$"
    r"|\\\\\[[\s\S]+?\\\\\]"
    r"|\\begin\{(?P<ENV>[a-zA-Z]+\*?)\}[\s\S]*?\\end\{(?P=ENV)\}"
)
_INLINE = r"\$(?:[^$\\]|\\.)+?\$(?!\d)|\\\\\(.+?\\\\\)"
_SLOT = re.compile(r'<span class="maths-(\d+)"></span>')


def prose(source: str, attachments: Mapping[str, Any] = {}, folder: Path | None = None) -> str:
    """Markdown as Jupyter shows it. A pasted picture, or one within ``folder``, is embedded."""
    formulas: list[str] = []  # our own SVG, which goes in after the cleaning

    def slot(text: str) -> str:
        formulas.append(_maths(text))
        return f'<span class="maths-{len(formulas) - 1}"></span>'

    def parse(kind: str) -> Any:
        def rule(_: Any, match: re.Match[str], state: Any) -> int:
            state.append_token({"type": kind, "raw": slot(match[0].strip())})
            return match.end()

        return rule

    renderer = mistune.HTMLRenderer(escape=False, allow_harmful_protocols=True)  # cleaned below
    markdown = mistune.create_markdown(renderer=renderer, plugins=["table", "strikethrough"])
    alone = rf"^ {{0,3}}(?:{_DISPLAYED.replace('ENV', 'alone')})[ \t]*$"
    markdown.block.register("formula", alone, parse("block_html"), before="list")
    markdown.inline.register("formula", f"{_DISPLAYED}|{_INLINE}", parse("inline_html"), "escape")
    html = re.sub(r"<(h[1-6])>(.*?)</\1>", _anchored, str(markdown(source)))
    html = clean(html, attachments, folder)
    return _SLOT.sub(lambda m: formulas[int(m[1])] if int(m[1]) < len(formulas) else "", html)


def clean(html: str, attachments: Mapping[str, Any] = {}, folder: Path | None = None) -> str:
    """Only harmless tags stay. An SVG becomes an image, in which no browser runs a script."""

    def allow(tag: str, name: str, value: str) -> str | None:
        if (tag, name) == ("img", "src"):
            return _embedded(value, attachments, folder)
        is_inline = re.match(r"(?i)(data|attachment):", re.sub(r"[\x00-\x20]", "", value))
        return None if name in ("href", "cite") and is_inline else value

    html = re.sub(r"(?is)<svg\b.*?</svg>", lambda m: _image("image/svg+xml", m[0], "Figure"), html)
    return nh3.clean(
        html,
        tags=_TAGS,
        clean_content_tags={"script", "iframe"},
        attributes=_ATTRIBUTES,
        attribute_filter=allow,
        url_schemes={"http", "https", "mailto", "data", "attachment"},
    )


def output(shown: Mapping[str, Any]) -> str:
    """The richest form of one output that a page can hold."""
    data, metadata = shown.get("data", {}), shown.get("metadata", {})
    for kind in _PICTURES:
        if kind in data:
            about = metadata.get(kind, {})
            alt = about.get("alt", data.get("text/plain", "Figure"))
            return _image(kind, data[kind], alt, about.get("width"))
    if "text/html" in data:
        return clean(data["text/html"])
    for kind in ("text/markdown", "text/latex"):
        if kind in data:
            return prose(data[kind])
    return plain(data.get("text/plain", shown.get("text", "")))


def plain(text: str) -> str:
    uncoloured = re.sub(r"\x1b\[[\d;]*[a-zA-Z]", "", text)
    return f"<pre>{escape(uncoloured)}</pre>"


def _anchored(heading: re.Match[str]) -> str:
    name = unescape(re.sub(r"<[^>]*>", "", heading[2])).strip().replace(" ", "-")
    return f'<{heading[1]} id="{escape(name)}">{heading[2]}</{heading[1]}>'


def _address(kind: str, content: str) -> str:
    """A notebook holds an SVG as text, and other pictures in base 64."""
    if kind == "image/svg+xml" and "<svg" in content:
        if "xmlns=" not in content:
            content = content.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
        content = base64.b64encode(content.encode()).decode()
    return f"data:{kind};base64,{''.join(content.split())}"


def _image(kind: str, content: str, alt: object, width: object = None) -> str:
    size = f' width="{escape(str(width))}"' if width else ""
    return f'<img alt="{escape(str(alt))}"{size} src="{escape(_address(kind, content))}">'


def _embedded(source: str, attachments: Mapping[str, Any], folder: Path | None) -> str | None:
    """Without an address, a browser shows the picture's alternative text."""
    if source.startswith("data:image/"):
        return source
    name = unquote(source)
    if name.startswith("attachment:"):
        forms = attachments.get(name.removeprefix("attachment:"), {})
        return next((_address(kind, forms[kind]) for kind in _PICTURES if kind in forms), None)
    if folder and (kind := mimetypes.guess_type(name)[0] or "") in _PICTURES:
        path = (folder / name).resolve()
        if path.is_relative_to(folder.resolve().parent) and path.is_file():
            return _address(kind, base64.b64encode(path.read_bytes()).decode())
    return None


@cache
def _maths(text: str) -> str:
    """A formula with its delimiters, as SVG."""
    inline = not text.startswith(("$$", r"\\[", r"\begin"))
    tex = re.sub(r"^(\$\$?|\\\\[(\[])|(\$\$?|\\\\[)\]])$", "", text)
    tex = re.sub(r"\\label\{[^}]*\}|\\(nonumber|notag)\b|\\(begin|end)\{equation\*?\}", "", tex)
    tex = re.sub(r"&\s*=\s*&", "&=", tex)
    tex = re.sub(r"\\(begin|end)\{(align|eqnarray|gather|multline)\*?\}", r"\\\1{aligned}", tex)
    try:
        formula = ziamath.Latex(tex.strip(), inline=inline, size=17)
    except Exception:  # a slip in one formula must not cost the whole report
        return f'<code class="bad-maths">{escape(text)}</code>'
    spoken = escape(" ".join(re.sub(r"[\\{}]", " ", tex).split()))
    shift = f' style="vertical-align:{formula.getyofst() - 1:.1f}px"' if inline else ""
    svg = re.sub(r' xmlns(:xlink)?="[^"]*"', "", formula.svg())
    svg = svg.replace("<svg", f'<svg role="img" aria-label="{spoken}"{shift}', 1)
    return svg if inline else f'<span class="maths">{svg}</span>'
