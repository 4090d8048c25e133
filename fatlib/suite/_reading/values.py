"""From a table whose columns are known to checked arrays, with a note on all that was done."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fatlib import InputError
from fatlib._checks import Floats
from fatlib.suite._reading import numbers as _numbers
from fatlib.suite._reading import outcomes as _outcomes
from fatlib.suite._reading import roles as _roles
from fatlib.suite._reading.table import Layout
from fatlib.suite._reading.vocabulary import COLUMNS, Kind, meaning

_UNITS = {
    "stress": "MPa",
    "cycles": "cycles",
    "mm": "mm",
    "µm": "µm",
    "degrees": "degrees",
    "s": "s",
}
_NO_METAL = 2e4  # MPa: a reading of "124,700" that gives more is not the one meant


@dataclass
class Columns:
    """Reads the columns of one table, and keeps what there is to say about them."""

    layout: Layout
    kind: Kind
    roles: _roles.Roles
    separator: str
    decimal: str
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    measure: str = ""

    def __post_init__(self) -> None:
        self.places = {r: self.roles.index(r) for r in self.kind.values if r in self.roles}
        self.numeric = {role: i for role, i in self.places.items() if role != "group"}
        self.factors = {role: self._factor(role, i) for role, i in self.numeric.items()}
        self.layout = self.tidy(self.layout)
        if not self.layout.data:
            raise InputError("it has a header but no rows of data. Add the tests.")
        cells = [cell for i in self.numeric.values() for cell in self.layout.column(i)]
        self.marks = _numbers.evidence([_outcomes.unmarked(cell)[0] for cell in cells])
        if self.separator == "," and not any("," in str(cell) for cell in cells):
            self.marks = {"point"}
        if self.marks == {"comma"} or self.decimal == "comma":
            self.notes.append("The decimal mark is a comma.")

    def tidy(self, layout: Layout) -> Layout:
        """Without remarks, and with no row that has slipped against the header."""
        kept, skipped = [], []
        width = len(layout.header) or len(self.roles)
        is_ragged = len({len(cells) for _, cells in layout.data}) > 1 and self.separator == ","
        # Where spaces part the cells, a blank one lets those after it slip to the left.
        numbers = [
            i
            for _, cells in self.layout.data[:50]
            for i, c in enumerate(cells)
            if _numbers.is_number(c)
        ]
        least = max(numbers, default=0) + 1 if self.separator in (" ", "  ") else 0
        for number, cells in layout.data:
            used = [
                cells[i] for i, r in enumerate(self.roles[: len(cells)]) if r not in ("", "skip")
            ]
            if str(cells[0]).startswith("# ") or all(cell == "" for cell in used):
                skipped.append(number)
            elif len(cells) > width and (
                any(map(_numbers.is_number, cells[width:]))
                or (is_ragged and re.search(r",\d{1,3},\d{3}\b", f",{','.join(map(str, cells))}"))
            ):
                raise InputError(
                    f"row {number} has {len(cells)} cells, and the table only {width}. If "
                    "a number holds a comma or a space, take that out or put the number in quotes."
                )
            elif len(cells) < min(least, width):
                raise InputError(
                    f"row {number} has {len(cells)} cells, where others have {least}, and spaces "
                    "do not show which is missing. Fill it in, or save the table as CSV."
                )
            else:
                kept.append((number, cells))
        if skipped:
            listed = ", ".join(map(str, skipped[:10])) + " and more" * (len(skipped) > 10)
            self.warnings.append(f"Rows that hold only a remark were left out: {listed}.")
        return replace(layout, data=kept)

    def numbers(self, role: str, layout: Layout) -> Floats:
        """A column in the file's own unit."""
        index, column = self.numeric[role], COLUMNS[role]
        cells, rows, title = layout.column(index), layout.rows, layout.title(index)
        if role == "cycles":
            cells = [_outcomes.unmarked(cell)[0] for cell in cells]
        most = _NO_METAL / self.factors[role] if column.get("units") == "stress" else np.inf
        if role == "phase":  # a uniaxial test has none
            cells = [
                str(cell).rstrip("°").strip() if cell not in ("", "-", "–") else "0"
                for cell in cells
            ]
        # Whole cycles are not given to three decimals, whatever the rest of the file suggests.
        is_whole = role == "cycles" and self.factors[role] == 1 and self.separator != ","
        values = np.array(
            _numbers.parse(cells, rows, title, self.decimal, self.marks, most, is_whole)
        )
        faults = {
            "must be above zero": values <= 0 if column.get("least") == "positive" else [],
            "cannot be negative": values < 0 if column.get("least") == "zero" else [],
            "must be a whole number": values % 1 != 0 if role == "count" else [],
            "is beyond all reason": np.abs(values) > 1e30,
        }
        for rule, broken in faults.items():
            for i in np.flatnonzero(broken)[:1]:
                raise InputError(
                    f"row {rows[i]}: {values[i]:g} in {title} {rule}. Mend it, or remove the row."
                )
        return values

    def groups(self) -> Any:
        cells = self.layout.column(self.places["group"])
        names = [f"{cell:.15g}" if isinstance(cell, float) else cell or "(none)" for cell in cells]
        if "" in cells:
            self.warnings.append(
                "Some tests have no group, as under merged cells; they form the group (none)."
            )
        return np.array(names, dtype=object)

    def _factor(self, role: str, index: int) -> float:
        found, title = meaning(self.layout.name(index), role), self.layout.title(index)
        factor, unit = found.factor, _UNITS.get(COLUMNS[role].get("units", ""), "")
        measure = found.measures[0] if len(found.measures) == 1 else ""
        if (
            len(found.measures) > 1
            and role != "sigma"
            and found.measures != ("amplitude", "maximum")
        ):
            raise InputError(f"{title} names both {' and '.join(found.measures)}. Keep one.")
        note = f"{role}: {title}"
        note += f", multiplied by {factor:.6g} to convert it to {unit}" if factor != 1 else ""
        if role in ("sigma_a", "tau_a"):
            if measure == "maximum":
                raise InputError(
                    f"{title} holds maxima, and this kind takes amplitudes. Convert it."
                )
            factor /= 2 if measure == "range" else 1
            note += ", a range that was halved" if measure == "range" else ", taken as an amplitude"
        elif role in ("sigma", "tau") and found.is_named and measure in ("amplitude", "range"):
            self.warnings.append(
                f"The header of {title} says {measure}, but its values are counted as the stress "
                "at one instant after another. A list of cycles is no history."
            )
        elif role in ("stress", "limit"):
            self.measure = measure
            note += (
                f", the {measure}"
                if measure
                else "; the file does not say if it is an amplitude, a range or a maximum"
            )
        self.notes.append(f"{note}.")
        if len(found.doubt) > 1 and unit:
            self.warnings.append(
                f"In {title}, {found.doubt!r} is no known name or unit. Results are labelled "
                f"{unit}, but are in the column's own unit if that is another."
            )
        return factor
