"""A role that no header names, where only one column can be meant."""

from dataclasses import replace

from fatlib.suite._reading.guess import candidates
from fatlib.suite._reading.guess.assignment import Assignment
from fatlib.suite._reading.guess.candidates import Likeness
from fatlib.suite._reading.guess.objections import objection
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.terms import names
from fatlib.suite._reading.terms.kinds import word_for

_CLEAR_FALL = 0.6  # a correlation of stress with shorter lives that leaves little doubt
_FEWEST = 5  # tests, below which such a correlation shows nothing


def assign(found: Assignment, role: str) -> None:
    """One column alone is suggested by its header; or one alone has the values for the role."""
    head = replace(found, table=found.table.head)
    ranks = {i: candidates.likeness(head, i, role) for i in candidates.likeliest(found, role)}
    suggested = [i for i, rank in ranks.items() if rank.is_suggested]
    if len(suggested or ranks) != 1:
        return
    [index] = suggested or ranks
    if not ranks[index].is_possible or not _suits(found, index, role):
        return
    facts = {"column": found.table.title(index), "role": word_for(role)}
    if suggested and _has_no_rival(found, index, ranks, role):
        found.reasons.append(say("only_suggested", **facts))
        found.roles[index] = role
    elif not suggested and _is_plain_from_values(found, index, role):
        found.reasons.append(say("only_candidate", **facts))
        found.roles[index] = role


def _suits(found: Assignment, index: int, role: str) -> bool:
    """Whether its unit is known, and no other role that is missing could claim it."""
    if any(found.name(index, other).has_key for other in found.missing if other != role):
        return False
    is_unknown = names.unknown_unit(found.table.name(index), role)
    return not (is_unknown or found.name(index, role).may_be_scaled)


def _has_no_rival(found: Assignment, index: int, ranks: dict[int, Likeness], role: str) -> bool:
    """A word and a unit together outweigh other columns of numbers. One of them alone does not."""
    rank = ranks[index]
    if role == "stress" and rank.by_values < 0:
        return False
    if role == "sigma" and not rank.has_key:  # every other channel must say what else it is
        others = map(found.table.name, _other_channels(found, index))
        return all(names.is_other_quantity(header, role) for header in others)
    is_a_peak = found.kind.is_long and found.name(index, role).measures == ("maximum",)
    # A unit of length alone does not tell a diameter from a depth.
    is_alone = (
        len(ranks) == 1 and role != "repeats" and (rank.has_key or role in ("stress", "cycles"))
    )
    return is_alone or (rank.has_key and (rank.has_unit or is_a_peak))


def _other_channels(found: Assignment, index: int) -> list[int]:
    return [i for i in candidates.numeric(found) if i != index and not objection(found, i, "sigma")]


def _is_plain_from_values(found: Assignment, index: int, role: str) -> bool:
    """Beside a named stress or named lives, the other of the two shows in how they fall."""
    if role == "sigma":
        return found.index("time") is not None and not _other_channels(found, index)
    pair = {"stress": found.index("stress"), "cycles": found.index("cycles"), role: index}
    stress, lives, table = pair["stress"], pair["cycles"], found.table
    if len(pair) > 2 or len(found.missing) > 1 or stress is None or lives is None:
        return False
    fall = candidates.fall(table.least(stress), table.greatest(lives))
    return len(table.data) >= _FEWEST and fall > _CLEAR_FALL
