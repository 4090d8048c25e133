"""What the reader returns."""

from dataclasses import dataclass, field
from typing import Any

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

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def title(self, column: str) -> str:
        """A header from which the column, with its measure and unit, would be read again."""
        if column not in ("stress", "limit", "sigma", "tau", "sigma_a", "tau_a", "mean"):
            return column
        name = "mean stress" if column == "mean" else f"{column} {self.measure}".strip()
        return name.replace("stress", "load") if self.unit == NO_UNIT else f"{name} [{self.unit}]"
