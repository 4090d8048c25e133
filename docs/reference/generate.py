"""Write the API reference, one page for each public module, from the docstrings.

Run ``python docs/reference/generate.py`` in the project's environment after changing a docstring.
"""

import inspect
import pkgutil
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from importlib import import_module
from itertools import groupby
from pathlib import Path
from types import ModuleType
from typing import Any

import fatlib

FOLDER = Path(__file__).parent
NOTICE = "<!-- Written by docs/reference/generate.py. Edit the docstrings, and run it again. -->"
# NumPy's sections that list entries: a line with the name and type, and an indented description.
LISTS = {"Parameters", "Other Parameters", "Attributes", "Returns", "Yields", "Raises", "Warns"}
WIDTH = 100


def public_modules() -> list[ModuleType]:
    found = sorted(module.name for module in pkgutil.iter_modules(fatlib.__path__))
    return [fatlib, *(import_module(f"fatlib.{name}") for name in found if name[0] != "_")]


def members(cls: type) -> dict[str, Any]:
    """The public methods and properties of a class, with those that it inherits within fatlib."""
    found = {}
    for owner in reversed(cls.__mro__):
        if owner.__module__.partition(".")[0] != "fatlib":
            continue
        for name in vars(owner):
            member = getattr(cls, name, None)
            is_public = not name.startswith("_") or name == "__call__"
            if is_public and (inspect.isroutine(member) or is_property(member)):
                found[name] = member
    return found


def is_property(member: Any) -> bool:
    return isinstance(member, property | cached_property)


def parameters(thing: Any) -> list[inspect.Parameter]:
    """What a caller may pass, without annotations. A result's private fields are left out."""
    if is_property(thing) or (inspect.isclass(thing) and issubclass(thing, BaseException)):
        return []
    return [
        parameter.replace(annotation=parameter.empty)
        for name, parameter in inspect.signature(thing).parameters.items()
        if name != "self" and not name.startswith("_")
    ]


def sections(thing: Any) -> dict[str, str]:
    """The sections of a docstring by their headings. The text before the first has the key ""."""
    start, *rest = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(thing) or "", flags=re.M)
    return {"": start, **dict(zip(rest[::2], rest[1::2], strict=True))}


def entries(section: str) -> list[tuple[str, str]]:
    """The first line and the description of each entry in a section such as Parameters."""
    found = re.findall(r"^(\S.*)((?:\n(?: .*)?$)*)", section, flags=re.M)
    return [(head, " ".join(description.split())) for head, description in found]


def _inline(text: str) -> str:
    """Markdown for prose, in which only the code between backticks is markup."""
    parts = re.split(r"`+([^`]+)`+", text)
    parts[::2] = [re.sub(r"([*<])", r"\\\1", part) for part in parts[::2]]
    parts[1::2] = [f"`{part}`" for part in parts[1::2]]
    return "".join(parts)


def _list(section: str) -> str:
    lines = []
    for head, description in entries(section):
        name, _, kind = head.partition(" : ")
        term = f"`{name}` ({_inline(kind)})" if kind else f"`{name}`"
        lines.append(f"- {term}: {_inline(description)}" if description else f"- {term}")
    return "\n".join(lines)


def _language(paragraph: str) -> str:
    if paragraph.startswith(">>>"):
        return "pycon"
    return "text" if paragraph.startswith("    ") else ""


def _prose(section: str) -> Iterator[str]:
    """Paragraphs, with examples and indented formulas as blocks of code."""
    paragraphs = [part for part in section.strip("\n").split("\n\n") if part]
    for language, group in groupby(paragraphs, _language):
        text = "\n\n".join(group)
        yield f"```{language}\n{textwrap.dedent(text)}\n```" if language else _inline(text)


def _docstring(thing: Any) -> Iterator[str]:
    for heading, section in sections(thing).items():
        if heading:
            yield f"**{heading}**"
        yield from [_list(section)] if heading in LISTS else _prose(section)


def _signature(name: str, thing: Any) -> Iterator[str]:
    if not is_property(thing):
        call = f"{name}{inspect.Signature(parameters(thing))}"
        wrapped = textwrap.fill(call, WIDTH, subsequent_indent="    ", break_on_hyphens=False)
        yield f"```text\n{wrapped}\n```"


def _page(module: ModuleType) -> Iterator[str]:
    yield from (NOTICE, f"# `{module.__name__}`", *_docstring(module))
    names = ", ".join(f"`{name}`" for name in module.__all__)
    yield f"This page describes {names}. [The API page](../api.md) lists all modules."
    for name in module.__all__:
        thing = getattr(module, name)
        yield from (f"## `{name}`", *_signature(name, thing), *_docstring(thing))
        for own, member in members(thing).items() if inspect.isclass(thing) else ():
            full = f"{name}.{own}"
            yield from (f"### `{full}`", *_signature(full, member), *_docstring(member))


def pages() -> dict[str, str]:
    """The text of each page, by its file name."""
    return {
        f"{module.__name__.removeprefix('fatlib.')}.md": "\n\n".join(_page(module)) + "\n"
        for module in public_modules()
    }


def main() -> None:
    for name, text in pages().items():
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
