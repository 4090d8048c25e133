"""The data that a paper's authors could supply, as ``paper.toml`` asks for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from fatlib import InputError
from fatlib._numerals import is_number
from fatlib.suite._ledger.claims import check_keys


@dataclass(frozen=True)
class Request:
    name: str
    data: str  # what to ask for, in a sentence or two
    kind: str  # of file, for the reader
    template: str  # the header of a file to fill in
    series: Mapping[str, list[str]] = field(default_factory=dict)  # with their other spellings
    measure: str = ""  # of stress, as the paper has it
    ratio: float | None = None  # of the least stress to the largest
    axes: tuple[str, ...] = ()  # the columns that a figure shows, each on a logarithmic axis
    figures: Sequence[Mapping[str, Any]] = ()  # the paper's own that show them, one series each
    axis: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # of those, by name
    digitise: str = ""  # what a reader must know who takes the points from those figures


def named_requests(about: Mapping[str, Any]) -> dict[str, Request]:
    """A request without a name only tells the reader what to ask for, and what to do ``then``."""
    found = {}
    for entry in (entry for entry in about.get("request", []) if "name" in entry):
        try:
            check_keys(
                entry, {f.name for f in fields(Request)}, ("name", "data", "kind", "template")
            )
            if not entry["name"].isidentifier() or entry["name"] in found:
                raise InputError("give it a unique name made of letters, digits and _")
        except InputError as error:
            raise InputError(f"paper.toml, the request {entry['name']}: {error}") from None
        found[entry["name"]] = Request(**entry | {"axes": tuple(entry.get("axes", ()))})
    return found


def files_of(supply: Any) -> dict[str, list[Any]]:
    """A notebook's parameter as the files of each name. As text it reads "NAME=FILE;NAME=FILE"."""
    if isinstance(supply, Mapping):
        lists = {n: list(f) if isinstance(f, list | tuple) else [f] for n, f in supply.items()}
        return {name: files for name, files in lists.items() if files}
    found: dict[str, list[Any]] = {}
    for part in filter(str.strip, str(supply or "").split(";")):
        name, _, file = (piece.strip() for piece in part.partition("="))
        if not (name and file):
            raise InputError(
                f"supply takes NAME=FILE, not {supply!r}. Separate several files with a semicolon."
            )
        found.setdefault(name, []).append(file)
    return found


def check_supply(names: list[str], requests: Mapping[str, Request], digitised: Any) -> None:
    for name in names:
        if name not in requests:
            known = f"Choose from: {', '.join(requests)}." if requests else "It asks for none."
            raise InputError(f"The paper asks for no data named {name!r}. {known}")
    if not (is_number(str(digitised)) and 0 <= float(digitised) <= 0.1):
        raise InputError(
            "digitised is the reading error as a fraction of an axis, from 0 to 0.1, not "
            f"{digitised}. For 1 %, give 0.01."
        )
    if float(digitised) and not any(requests[name].axes for name in names):
        cause = f"no figure shows {' or '.join(names)}" if names else "no file is supplied"
        raise InputError(f"digitised is for points that were read off a figure, but {cause}.")
