"""Which figure a data set was read from, by its own name and by the file's."""

import re
from dataclasses import replace

from fatlib.suite._reading.digitised.set_names import size_in
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.supplied import series
from fatlib.suite._reading.supplied.wanted import Figure, Wanted

# As "Fig. 6(a)", "figure_06a" or "f10"; or "6a" if that is the whole name.
_FIGURE = re.compile(
    r"(?i)(?:(?<![a-z])(?:fig(?:ure)?[ ._-]*|f(?=\d))|^(?=\d+[a-d]$))"
    r"0?(\d+)(?:[ _]?\(?([a-d])(?![a-z\d=]| =)\)?)?"
)


def figures_of(name: str, file_name: str, wanted: Wanted) -> list[Figure]:
    """The figures that may hold this data set. They all have the same series."""
    in_name = _mentioned(name, wanted)
    own, rest = _series_in(name, wanted)
    if not own and not in_name:
        own = _series_in(file_name, wanted)[0]
    mentioned = in_name or _mentioned(file_name, wanted)
    # In a file of Fig. 10, "C2" means that figure's "C2 a = 0.5".
    found = [figure for figure in mentioned if figure.series.startswith(own)]
    if own and not found:
        if in_name:
            raise Refusal(say("not_in_figure", name=name[:60], figure=in_name[0].name, series=own))
        found = _showing(own, wanted)
    apart = series.spelt(rest, wanted)
    if apart and apart in {figure.apart for figure in wanted.figures}:
        return [replace(f, series=f.apart) for f in found[:1]] or _showing(apart, wanted)
    return found if len({figure.series for figure in found}) == 1 else []


def require_the_files_figure(found: list[list[Figure]], file_name: str, wanted: Wanted) -> None:
    """A file that is named for a figure may hold others too, but not only others."""
    mentioned = _mentioned(file_name, wanted)
    shown = [f for figures in found for f in figures if f.name != f.series]
    if mentioned and shown and not {f.name for f in mentioned} & {f.name for f in shown}:
        figure, own = mentioned[0].name, shown[0].series
        raise Refusal(say("not_in_figure", name=file_name[:60], figure=figure, series=own))


def _mentioned(text: str, wanted: Wanted) -> list[Figure]:
    """A name that mentions several figures tells nothing."""
    found = _FIGURE.findall(text)
    if len(found) != 1:
        return []
    number, letter = found[0]
    mentions = [(f, m) for f in wanted.figures if (m := _FIGURE.match(f.name)) and m[1] == number]
    return [f for f, own in mentions if not (letter and own[2]) or own[2] == letter.lower()]


def _series_in(text: str, wanted: Wanted) -> tuple[str, str]:
    """The series that a name mentions, and the rest of the name."""
    bare = _FIGURE.sub(" ", text).strip(" _-,")
    if "size" in wanted.form.columns:
        size = size_in(bare)
        return (f"{size.value:g} mm", "") if size and size.role == "size" else ("", bare)
    name, rest = series.mentioned(bare, wanted)
    whole = series.spelt(bare, wanted) if bare else None
    if whole and whole not in {figure.apart for figure in wanted.figures}:
        return whole, ""
    return name or "", rest


def _showing(name: str, wanted: Wanted) -> list[Figure]:
    """A series that no figure of the paper shows may come from another with the same axes."""
    found = [figure for figure in wanted.figures if figure.series == name]
    if found or "sigma_a" in wanted.form.columns:  # there the series tells which stress Y is
        return found
    return [Figure(name, name, wanted.figures[0].x, wanted.figures[0].y)]
