"""A strain where a stress is needed: the two ways to go on."""

from fatlib.suite._reading.guess.assignment import Assignment
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.refusal import Answer
from fatlib.suite._reading.terms import names
from fatlib.suite._reading.terms.kinds import word_for
from fatlib.suite._reading.terms.spelling import words

_ALUMINIUM = 70_000  # Young's modulus in MPa
_SIZES = {"µε": 1e-6, "mm/m": 1e-3, "%": 1e-2, "mm/mm": 1.0}


def answers(found: Assignment, index: int, role: str) -> list[Answer]:
    """Hooke's law suits a load in service. The strain of a test is seldom elastic."""
    table, word, unit = found.table, word_for(role), _likely_unit(found, index)
    column = {} if index in table.roles else table.option({index: role})
    title = table.title(index)
    kept = Answer(
        say("strain_is_kept", column=title, unit=unit), column | {"unit": f"{word}={unit}"}
    )
    if not found.kind.is_long:
        return [kept]
    elastic = {"unit": f"{word}={_ALUMINIUM * _SIZES[unit]:g}MPa"}
    return [Answer(say("strain_is_elastic", column=title, unit=unit), column | elastic), kept]


def _likely_unit(found: Assignment, index: int) -> str:
    """As the header says; or else the unit in which the values are elastic strains."""
    header = found.table.name(index)
    if (unit := names.read(header, "stress").unit) and unit.name in _SIZES:
        return unit.name
    largest = max(map(abs, found.table.least(index)))
    if largest > 20 or "microstrain" in words(header):
        return "µε"
    return "%" if largest > 0.05 else "mm/mm"
