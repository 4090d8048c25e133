"""The text of --unit: a unit, a factor, a factor on a unit, or a logarithm."""

import re
from dataclasses import replace

from fatlib.suite._reading.cells import clock
from fatlib.suite._reading.cells.numbers import readings
from fatlib.suite._reading.cells.parts import means_cycles
from fatlib.suite._reading.messages import listed, say
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.terms import units
from fatlib.suite._reading.terms.kinds import word_for
from fatlib.suite._reading.terms.units import Unit
from fatlib.suite._reading.terms.vocabulary import ROLES

_FORM = re.compile(
    r"(?:(?P<log>(?i:log10|log|lg|ln))\b[ *]*)?"
    r"(?:[x×]?(?P<factor>10\^-?\d+|10[³⁶]|[\d.]+(?:[eE][-+]?\d+)?)[ *×]*)?"
    r"(?P<name>.*)"
)
_OWN_NAME = re.compile(r"[^\W\d][\w/·%°^ .-]{0,19}")


def parse(text: str, role: str) -> Unit:
    """A load may be in any unit. One that we do not know is kept under its own name."""
    usual = ROLES[role].unit
    if role == "time" and text.lower() in clock.ORDERS:
        return Unit(usual, clock=text.lower())
    found = _FORM.fullmatch(text.strip())
    unit = _named(found["name"], usual) if found else None
    factor = readings(found["factor"] or "1")[0] if found else None
    if not (found and unit and factor):
        known = listed(units.SPELLINGS.get(usual, ()), 12)
        raise Refusal(say("unknown_given_unit", role=word_for(role), text=text, units=known))
    log = (found["log"] or "").lower()
    return replace(unit.times(factor), log="log10" if log in ("log", "lg") else log)


def _named(name: str, usual: str) -> Unit | None:
    if known := units.find(name, usual):
        return known
    if not name or (usual == "cycles" and means_cycles(name)):
        return Unit(usual)
    return Unit(name, stands_for="load") if usual == "MPa" and _OWN_NAME.fullmatch(name) else None
