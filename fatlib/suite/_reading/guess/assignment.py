"""The roles that have been given out so far."""

from dataclasses import dataclass, field

from fatlib.suite._reading.cells.parts import is_value
from fatlib.suite._reading.given import Given
from fatlib.suite._reading.messages import Message, say
from fatlib.suite._reading.refusal import Answer
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names
from fatlib.suite._reading.terms.kinds import Kind, word_for
from fatlib.suite._reading.terms.names import Name


@dataclass
class Assignment:
    """``measure`` is that of the stress, where something other than its header tells it."""

    table: Table
    given: Given
    roles: dict[int, str]
    measure: str = ""
    reasons: list[Message] = field(default_factory=list)

    @property
    def kind(self) -> Kind:
        return self.given.kind

    @property
    def free(self) -> list[int]:
        return [i for i in self.table.filled if i not in self.roles]

    @property
    def missing(self) -> list[str]:
        """The roles that are needed and have no column. A spectrum can do without counts."""
        settled = {*self.roles.values(), *(self.given.absent & {"repeats"})}
        return [role for role in self.kind.numbers if role not in settled]

    def index(self, role: str) -> int | None:
        return next((i for i, own in self.roles.items() if own == role), None)

    def is_open(self, role: str) -> bool:
        """Whether a column may still be found for it."""
        return role not in self.roles.values() and role not in self.given.absent

    def name(self, index: int, role: str) -> Name:
        return names.read(self.table.name(index), role)

    def has_numbers(self, index: int) -> bool:
        """Whether most of its cells are numbers."""
        cells = self.table.head.column(index)
        return bool(self.table.head.least(index)) and sum(map(is_value, cells)) > len(cells) / 2

    def answer(self, index: int, role: str) -> Answer:
        case = say("column_is", column=self.table.title(index), role=word_for(role))
        is_a_peak = role == "sigma" and self.name(index, role).measures == ("maximum",)
        return Answer(case, self.table.option({index: "maximum" if is_a_peak else role}))
