"""What the reader returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from fatlib.suite._reading.messages import Message
from fatlib.suite._reading.terms.units import NO_UNIT


@dataclass(frozen=True)
class Reading:
    """``measure`` is "amplitude", "range" or "maximum", or empty if the file does not say."""

    columns: dict[str, Any]
    measure: str
    titles: list[str]
    notes: list[str]
    warnings: list[str]
    unit: str = "MPa"  # of the stress
    is_in_order: bool = True
    name: str = ""  # of the file
    sha256: str = ""
    unread: list[str] = field(default_factory=list)  # the columns of numbers that were passed over
    unitless: list[str] = field(default_factory=list)  # the roles whose unit was assumed
    tool: str = ""  # the digitiser that wrote the file
    figures: list[str] = field(default_factory=list)  # the paper's figure that each row is from
    calibrated: dict[str, dict[str, list[float]]] = field(default_factory=dict)  # as in Points

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def telling(self, messages: Sequence[Message]) -> "Reading":
        """With these further notes and warnings."""
        return replace(
            self,
            notes=[*self.notes, *(str(each) for each in messages if not each.is_warning)],
            warnings=[*self.warnings, *(str(each) for each in messages if each.is_warning)],
        )

    def title(self, column: str) -> str:
        """A header from which the column, with its measure and unit, would be read again."""
        if column not in ("stress", "limit", "sigma", "tau", "sigma_a", "tau_a", "mean"):
            return column
        name = "mean stress" if column == "mean" else f"{column} {self.measure}".strip()
        return name.replace("stress", "load") if self.unit == NO_UNIT else f"{name} [{self.unit}]"
