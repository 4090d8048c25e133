"""Step 4, once the roles are known: each column as checked numbers, in the unit of the analyses."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fatlib import InputError
from fatlib._checks import Floats
from fatlib.suite._reading import numbers
from fatlib.suite._reading.roles import Roles
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.vocabulary import COLUMNS, NO_UNIT, OF_THE_MEAN, Kind, meaning

_UNITS = {
    "stress": "MPa",
    "cycles": "cycles",
    "mm": "mm",
    "mm²": "mm²",
    "mm³": "mm³",
    "µm": "µm",
    "degrees": "degrees",
    "s": "s",
}
_NO_METAL = 2e4  # MPa: a reading of "124,700" that gives more is not the one meant


@dataclass
class Values:
    """``unit`` and ``measure`` are those of the stress."""

    table: Table
    kind: Kind
    roles: Roles
    decimal: str
    measure: str = ""
    unit: str = ""

    def __post_init__(self) -> None:
        places = {role: i for i, role in self.roles.items()}
        self.places = {r: places[r] for r in self.kind.values if r in places and r != "group"}
        self.factors: dict[str, float] = {}
        self.unitless: list[str] = []  # the roles that are taken to be in their usual unit
        for role, i in self.places.items():
            self.factors[role] = self._describe(role, i)
        cells = [numbers.bare(c)[0] for i in self.places.values() for c in self.table.column(i)]
        self.marks = numbers.evidence(cells)
        if self.table.separator == "," and not any("," in str(cell) for cell in cells):
            self.marks = {"point"}
        if self.marks == {"comma"} or self.decimal == "comma":
            self.table.notes.append("The decimal mark is a comma.")

    def read(self, role: str, table: Table) -> Floats:
        """A column of ``table``, which is ours or a later part of it."""
        index, column, factor = self.places[role], COLUMNS[role], self.factors[role]
        cells, rows, title = table.column(index), table.rows, table.title(index)
        if role == "phase":  # a uniaxial test has none
            cells = [str(c).rstrip("°").strip() if c not in ("", "-", "–") else "0" for c in cells]
        elif column.get("least") == "zero":  # a dash is the usual way to say that there is none
            cells = ["0" if cell in ("-", "–", "—") else cell for cell in cells]
        if column.get("units") in ("mm", "µm"):
            cells = [cell.lstrip("Ø⌀øφ ") if isinstance(cell, str) else cell for cell in cells]
        parts = list(map(numbers.bare, cells))
        factors = {"": factor} | {u: self._of_cell(u, role) for *_, u in parts if u}
        # What is not the column's own mark or unit stays in the cell, which is then no number.
        cells = [
            cell if (marked and role != "cycles") or not factors[unit] else number
            for cell, (number, marked, unit) in zip(cells, parts, strict=True)
        ]
        found = meaning(table.name(index), role)
        most = (
            _NO_METAL / factor if column.get("units") == "stress" and not found.own_unit else np.inf
        )
        # Whole cycles are not given to three decimals, whatever the rest of the file suggests.
        is_whole = (
            role == "cycles"
            and set(factors.values()) == {1}
            and self.table.separator != ","
            and not found.log
        )
        values = np.array(
            numbers.parse(
                cells, rows, title, self.decimal, self.marks, 15 if found.log else most, is_whole
            )
        )
        # Larger values are no logarithms: the header only tells how they were plotted.
        if found.log and values.max() < (300 if role == "constant" else 50):
            if found.log == "log" and values.max() > 10.5:
                raise InputError(
                    f"{title} holds logarithms of an unknown base. Write log10 or ln in its header."
                )
            values = np.exp(values) if found.log == "ln" else 10**values
            table.notes.append(f"{role}: the logarithms were undone.")
        # The maximum of a cycle in compression is negative. Its minimum, mean or R then shows it.
        is_signed = self.measure == "maximum" and any(r in self.places for r in OF_THE_MEAN)
        is_positive = column.get("least") == "positive" and not (role == "stress" and is_signed)
        faults = {
            "must be above zero": values <= 0 if is_positive else [],
            "cannot be negative": values < 0 if column.get("least") == "zero" else [],
            "must be a whole number": values % 1 != 0 if role == "count" else [],
            "is beyond all reason": np.abs(values) > (1e300 if role == "constant" else 1e30),
        }
        for rule, broken in faults.items():
            for i in np.flatnonzero(broken)[:1]:
                raise InputError(
                    f"row {rows[i]}: {values[i]:g} in {title} {rule}. Mend it, or remove the row."
                )
        return values * np.array([factors[unit] for *_, unit in parts])

    def groups(self) -> Any:
        cells = next(
            (self.table.column(i) for i, role in self.roles.items() if role == "group"), []
        )
        if "" in cells:
            self.table.warnings.append("Some tests have no group; they form the group (none).")
        return np.array([numbers.text(cell) or "(none)" for cell in cells], dtype=object)

    def _of_cell(self, unit: str, role: str) -> float:
        """The factor of a unit that stands in a cell; 0 if it is none of this column's."""
        found = meaning(f"x [{unit}]", role)
        if unit.lower() == "cycles":
            return float(role == "cycles")
        is_stress = COLUMNS[role].get("units") == "stress"
        if not found.has_unit or (is_stress and (found.own_unit or "MPa") != self.unit):
            return 0.0
        return found.factor * self._halving(role)

    def _halving(self, role: str) -> float:
        measures = meaning(self.table.name(self.places[role]), role).measures
        return 0.5 if role in ("sigma_a", "tau_a") and measures == ("range",) else 1.0

    def _describe(self, role: str, index: int) -> float:
        """Note what the column is, and return its factor."""
        table, name, title = self.table, self.table.name(index), self.table.title(index)
        found, unit = meaning(name, role), _UNITS.get(COLUMNS[role].get("units", ""), "")
        own = [numbers.bare(cell)[2] for cell in table.column(index)]
        if role in ("mean", "minimum") and not found.has_unit and not any(own):
            table.notes.append(f"{role}: {title}, taken to be in the unit of the stress.")
            return self.factors["stress"]
        if not found.has_unit and role != "cycles" and any(own):  # the cells name the unit
            found = meaning(f"{name or 'x'} [{next(filter(None, own))}]", role)
            if "" in own and found.factor != 1:
                raise InputError(
                    f"row {table.rows[own.index('')]}: {title} has no unit, where other rows have "
                    "one. Add it."
                )
        measure = found.measures[0] if len(found.measures) == 1 else ""
        if (
            len(found.measures) > 1
            and role != "sigma"
            and found.measures != ("amplitude", "maximum")
        ):
            raise InputError(f"{title} names both {' and '.join(found.measures)}. Keep one.")
        note = f"{'stress' if role == 'sigma' and 'tau' not in self.places else role}: {title}"
        note = note.replace("repeats", "count", role == "repeats")
        if unit in ("MPa", "s") and not (found.has_unit or found.own_unit or found.doubt):
            self.unitless.append(role)
        if unit == "MPa":
            is_unknown = not found.has_unit and found.doubt and any(sign in name for sign in "[(")
            unit = found.own_unit or (NO_UNIT if is_unknown else unit)
            if self.unit not in ("", unit):
                raise InputError(
                    f"{title} is in {unit}, and the other load in {self.unit}. Convert both to MPa."
                )
            self.unit = unit
            note += f", in {unit}" if found.has_unit or unit == NO_UNIT else ", taken to be in MPa"
        elif unit and unit != "cycles":
            note += f", in {unit}"
        note += f", multiplied by {found.factor:.6g} to convert it" if found.factor != 1 else ""
        if role in ("sigma_a", "tau_a"):
            if measure == "maximum":
                raise InputError(
                    f"{title} holds maxima, and this kind takes amplitudes. Convert it."
                )
            note += (
                "; a range, which was halved" if measure == "range" else "; taken as an amplitude"
            )
        elif role in ("sigma", "tau") and found.is_named and measure in ("amplitude", "range"):
            table.warnings.append(
                f"The header of {title} says {measure}, but its values are counted as the stress "
                "at one instant after another. A list of cycles is no history."
            )
        elif role in ("stress", "limit"):
            self.measure = measure
            note += f"; the {measure}" if measure else "; amplitude, range or maximum is not said"
        table.notes.append(f"{note}.")
        if found.doubt and unit and not found.has_unit and any(sign in name for sign in "[("):
            table.warnings.append(
                f"In {title}, {found.doubt!r} is no known unit, so nothing was converted."
            )
        return found.factor * self._halving(role)
