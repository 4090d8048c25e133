"""The kinds of file, and the roles that their columns can have."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from fatlib.suite._reading.terms.spelling import phrase

FLAGS = ("runout", "failed", "outcome")  # each tells whether a test failed
OF_THE_MEAN = ("mean", "ratio", "minimum", "maximum")  # each tells the mean, with the stress


@dataclass(frozen=True)
class Kind:
    columns: tuple[str, ...]
    required: tuple[str, ...]
    fewest: int
    extra: tuple[str, ...] = ()
    titles: tuple[tuple[str, str], ...] = ()  # headers that name a role in this kind alone

    @property
    def is_history(self) -> bool:
        return "time" in self.columns

    @property
    def is_spectrum(self) -> bool:
        return "repeats" in self.columns

    @property
    def is_long(self) -> bool:
        """A file of loads, which may have millions of rows."""
        return self.is_history or self.is_spectrum

    @property
    def takes_points(self) -> bool:
        """Whether its tests could be the points of a figure, in named data sets."""
        has_series = {"group", "size", "area", "volume", "sigma_a"}.intersection(self.columns)
        return bool(has_series) and "failed" not in self.required

    @property
    def has_outcomes(self) -> bool:
        return any(name in FLAGS for name in self.columns)

    @property
    def values(self) -> list[str]:
        """The columns other than the outcome."""
        return [name for name in self.columns if name not in FLAGS]

    @property
    def numbers(self) -> list[str]:
        """The columns of numbers that must be there."""
        return [name for name in self.required if name not in FLAGS]

    @property
    def roles(self) -> list[str]:
        return [*self.values, *FLAGS, "specimens"] if self.has_outcomes else self.values

    def titled(self, header: str) -> str:
        return dict(self.titles).get(phrase(re.sub(r"[\[(].*", "", header[:200])), "")


def word_for(role: str) -> str:
    """What a user calls the role."""
    return {"sigma": "stress", "repeats": "count", "specimens": "count"}.get(role, role)


def _forms(
    columns: str, fewest: int, extra: str = "", titles: Mapping[str, list[str]] = {}
) -> list[Kind]:
    """One form for each choice among the kind's alternative columns."""
    own_titles = tuple((title, role) for role in titles for title in titles[role])
    forms = []
    for choice in product(*(word.split("|") for word in columns.split())):
        names = "+".join(choice).split("+")
        every = tuple(name.rstrip("?") for name in names)
        required = tuple(name for name in names if "?" not in name)
        forms.append(Kind(every, required, fewest, tuple(extra.split()), own_titles))
    return forms


_FILE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
FORMS = {name: _forms(**entry) for name, entry in (_FILE["kinds"] | _FILE["supplied"]).items()}
KINDS = {name: FORMS[name][0] for name in _FILE["kinds"]}
