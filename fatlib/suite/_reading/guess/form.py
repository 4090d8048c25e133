"""Which of a kind's sets of columns a file has, as a diameter, an area or a volume for ``size``."""

from fatlib.suite._reading.given import Given
from fatlib.suite._reading.options import Options
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms import names
from fatlib.suite._reading.terms.kinds import Kind


def parsed(forms: list[Kind], options: Options) -> list[Given]:
    """The options for each form that has the roles which they name."""
    found, refusals = [], []
    for form in forms:
        try:
            found.append(Given.parse(options, form))
        except Refusal as refusal:
            refusals.append(refusal)
    if not found:
        raise refusals[0]
    return found


def how_well_named(table: Table, given: Given) -> tuple[bool, int, int, bool]:
    """The form for which this is highest is taken."""
    header, needed = table.header[:1000], set(given.kind.numbers)
    told = given.roles | set(given.units)
    named = needed & ({names.role_of(name, given.kind) for name in header} | told)
    mentioned = [r for r in needed - named if any(names.read(name, r).has_key for name in header)]
    is_labelled = given.label is not None and given.label.role in needed
    return named == needed, len(named), len(mentioned), is_labelled
