"""A layout: everything that has to be decided before a file can be read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

from fatlib.suite._reading.messages import Message
from fatlib.suite._reading.spans import Spans
from fatlib.suite._reading.terms.kinds import Kind
from fatlib.suite._reading.terms.units import Unit

if TYPE_CHECKING:
    from fatlib.suite._reading.table import Table

CUMULATIVE = "cumulative"  # the measure of counts that include those of other rows


@dataclass(frozen=True)
class Header:
    """It is empty if the table has none."""

    rows: tuple[int, ...] = ()
    names: tuple[str, ...] = ()  # one for each column, with its rows of names and units joined
    parts: tuple[tuple[str, ...], ...] = ()  # those rows, as they stand
    over: tuple[str, ...] = ()  # what stands above each name, such as the name of a series
    named: int = 0  # how many of the kind's columns it names


@dataclass(frozen=True)
class Frame:
    """Where the table lies."""

    sheet: str
    separator: str
    header: Header
    rows: Spans


@dataclass(frozen=True, kw_only=True)
class Shape:
    """One step from the table as it is written toward one record a row."""

    # Whether it leaves each number of a plain row as it is, so that a long file can skip it.
    keeps_numbers: ClassVar[bool] = False

    reasons: tuple[Message, ...] = ()

    def arrange(self, table: "Table") -> "Table":
        raise NotImplementedError


@dataclass(frozen=True)
class Column:
    """A column of numbers, by its ``index`` in the table once that has its final shape."""

    role: str
    index: int
    unit: Unit
    measure: str = ""
    is_assumed: bool = False  # nothing states the unit
    cell_units: Mapping[str, float] = field(default_factory=dict)  # factors, by the cell's text
    decimal: str = ""  # "point" or "comma"; empty if nothing decides it
    is_decimal_given: bool = False


@dataclass(frozen=True)
class Outcomes:
    """All that marks a run-out. A legend tells, by a cell's key, whether its test is one."""

    legends: Mapping[int, Mapping[str, bool]] = field(default_factory=dict)  # by column
    footnotes: frozenset[str] = frozenset()  # the marks on a life that mean a run-out
    at: float | None = None  # every test this long or longer is one


@dataclass(frozen=True)
class Layout:
    kind: Kind
    frame: Frame
    shapes: tuple[Shape, ...]
    roles: Mapping[int, str]  # by column. One that nobody has spoken for is absent.
    columns: Mapping[str, Column]  # those of numbers, by role
    outcomes: Outcomes
    reasons: tuple[Message, ...] = ()

    def index(self, role: str) -> int | None:
        return next((i for i, own in self.roles.items() if own == role), None)

    @property
    def stress(self) -> Column | None:
        """The column that gives the table its unit and its measure of stress."""
        roles = ("stress", "limit", "sigma", "sigma_a")
        return next((self.columns[role] for role in roles if role in self.columns), None)
