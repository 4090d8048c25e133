"""A spectrum's column that names the unit in every row, as that of ``cycles.csv`` does."""

from dataclasses import replace

from fatlib import InputError
from fatlib.suite._reading.numbers import text
from fatlib.suite._reading.roles import Roles
from fatlib.suite._reading.table import Table, key
from fatlib.suite._reading.vocabulary import NO_UNIT, is_unit, meaning


def into_header(table: Table, roles: Roles) -> tuple[Table, Roles]:
    """Add that unit to the header of the stress, unless the header names one itself."""
    places = [i for i in table.filled if i not in roles and key(table.name(i)) in ("unit", "units")]
    if not places or "repeats" not in roles.values():
        return table, roles
    stress = next(i for i, role in roles.items() if role == "stress")
    if meaning(table.name(stress), "stress").has_unit:
        return table, roles
    unit = text(table.column(places[0])[0])
    if unit != NO_UNIT and not is_unit(unit, "stress", "loads"):
        return table, roles
    header = list(table.header)
    header[stress] += f" [{unit}]"
    return replace(table, header=header), roles | {places[0]: "unit"}


def named(table: Table, roles: Roles) -> str:
    """The unit in the first row; empty if there is no such column."""
    return next((text(table.column(i)[0]) for i, role in roles.items() if role == "unit"), "")


def require_one(table: Table, roles: Roles, unit: str) -> None:
    for place in (i for i, role in roles.items() if role == "unit"):
        for row, cell in zip(table.rows, table.column(place), strict=True):
            if cell not in (unit, ""):
                raise InputError(
                    f"row {row}: the unit is {text(cell)!r}, and in the first row {unit!r}. "
                    "Convert all rows to one unit."
                )
