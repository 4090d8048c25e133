"""Roles that no header names. A table that can mean only one thing is read; of others, ask."""

from itertools import pairwise
from statistics import median

from fatlib.suite._reading.guess import candidates, strain
from fatlib.suite._reading.guess.assignment import Assignment
from fatlib.suite._reading.guess.objections import objection, spread
from fatlib.suite._reading.messages import listed, say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.terms import names
from fatlib.suite._reading.terms.kinds import word_for
from fatlib.suite._reading.terms.spelling import key, words
from fatlib.suite._reading.terms.vocabulary import LISTS

_CLEAR_FALL = 0.6  # a correlation of stress with shorter lives that leaves little doubt


def assign(found: Assignment) -> None:
    if _missing(found):
        found.roles |= _of_a_bare_table(found)
    for role in _missing(found):
        _take_the_only_candidate(found, role)
    if _missing(found) == ["repeats"] and not candidates.likeliest(found, "repeats"):
        _count_each_row_once(found)
    if _missing(found):
        raise _question(found)


def _missing(found: Assignment) -> list[str]:
    absent = found.given.absent & {"repeats"}
    missing = [r for r in found.kind.numbers if r not in found.roles.values() and r not in absent]
    return sorted(missing, key=lambda role: role != "cycles")  # the lives help to tell the rest


def _of_a_bare_table(found: Assignment) -> dict[int, str]:
    """A table with no names to go by, whose values allow one meaning."""
    columns = candidates.numeric(found)
    wanted = [role for role in found.kind.numbers if role in _missing(found)]
    is_nameless = {key(found.table.name(i)) for i in columns} <= {"", "x", "y"}
    is_single = len(found.kind.numbers) == 1 and not found.roles
    if found.table.frame.header.named or "repeats" in wanted or not (is_nameless or is_single):
        return {}
    if found.kind.is_history and [_rises(found, i) for i in columns] == [True, False]:
        wanted = ["time", *wanted]
    elif len(columns) == len(wanted) > 1:
        columns = _with_lives_last(found, columns) if wanted[-2:] == ["stress", "cycles"] else []
    roles = dict(zip(columns, wanted, strict=True)) if len(columns) == len(wanted) else {}
    return {} if any(objection(found, *pair) for pair in roles.items()) else roles


def _rises(found: Assignment, index: int) -> bool:
    values = found.table.least(index)
    return len(values) > 3 and all(a < b for a, b in pairwise(values))


def _with_lives_last(found: Assignment, columns: list[int]) -> list[int]:
    """Lives are the largest numbers and scatter most. A size in mm is below any stress."""
    table = found.table
    measure = spread if len(columns) == 2 else median
    ordered = sorted(columns, key=lambda i: measure(table.greatest(i)))
    lives, stresses = table.greatest(ordered[-1]), table.least(ordered[-2])
    are_lives = spread(lives) > 2 * spread(stresses) and median(lives) > median(stresses)
    return ordered if are_lives and (len(columns) == 2 or ordered == columns) else []


def _take_the_only_candidate(found: Assignment, role: str) -> None:
    """One column alone is suggested by its header; or one alone has the values for the role."""
    ranks = {i: candidates.likeness(found, i, role) for i in candidates.likeliest(found, role)}
    suggested = [i for i, rank in ranks.items() if rank.is_suggested and _suits(found, i, role)]
    if len(suggested) == 1 and _has_no_rival(found, suggested[0], ranks, role):
        [index] = suggested
        found.reasons.append(
            say("only_suggested", column=found.table.title(index), role=word_for(role))
        )
    elif len(ranks) == 1 and not suggested and _is_plain_from_values(found, *ranks.popitem(), role):
        [index] = candidates.likeliest(found, role)
        found.reasons.append(
            say("only_candidate", column=found.table.title(index), role=word_for(role))
        )
    else:
        return
    found.roles[index] = role


def _suits(found: Assignment, index: int, role: str) -> bool:
    """Whether its unit is known, and no other role that is missing could claim it."""
    others = (
        r for r in found.kind.values if r != role and found.is_open(r) and r in found.kind.required
    )
    is_claimed = any(found.name(index, other).has_key for other in others)
    return not is_claimed and not names.unknown_unit(found.table.name(index), role)


def _has_no_rival(
    found: Assignment, index: int, ranks: dict[int, candidates.Likeness], role: str
) -> bool:
    """A word and a unit together outweigh other columns of numbers. One of them alone does not."""
    rank = ranks[index]
    if role == "stress" and rank.by_values < 0:
        return False
    if role == "sigma" and not rank.has_key:  # every other channel must say what else it is
        return all(
            names.is_other_quantity(found.table.name(i), role) for i in _others(found, index)
        )
    is_a_maximum = found.name(index, role).measures == ("maximum",) and found.kind.is_long
    return (rank.has_key and (rank.has_unit or is_a_maximum)) or (
        len(ranks) == 1 and role != "repeats"
    )


def _others(found: Assignment, index: int) -> list[int]:
    return [i for i in candidates.numeric(found) if i != index and not objection(found, i, "sigma")]


def _is_plain_from_values(
    found: Assignment, index: int, rank: candidates.Likeness, role: str
) -> bool:
    """Beside a named stress or named lives, the other of the two shows in how they fall."""
    header = found.table.name(index)
    if not rank.is_possible or names.unknown_unit(header, role) or len(_missing(found)) > 1:
        return False
    if role == "sigma":
        return found.index("time") is not None and not _others(found, index)
    stress = index if role == "stress" else found.index("stress")
    lives = index if role == "cycles" else found.index("cycles")
    if (
        role not in ("stress", "cycles")
        or stress is None
        or lives is None
        or len(found.table.data) < 5
    ):
        return False
    return candidates.fall(found.table.least(stress), found.table.greatest(lives)) > _CLEAR_FALL


def _count_each_row_once(found: Assignment) -> None:
    """Maxima beside minima, with nothing that could be a count, are a log of single cycles."""
    has_minima = any(found.name(i, "minimum").is_named for i in found.free)
    if has_minima or found.index("minimum") is not None:
        found.given = found.given.without("repeats")
        found.reasons.append(say("each_row_once"))


def _question(found: Assignment) -> Refusal:
    table, missing = found.table, _missing(found)
    role = missing[0]
    likely = candidates.likeliest(found, role)[: 8 if len(missing) == 1 else 2]
    answers = [answer for i in likely for answer in _answers(found, i, role)]
    if (
        role == "cycles"
        and len(wide := [i for i in candidates.numeric(found) if _may_be_lives(found, i)]) > 1
    ):
        answers.insert(0, Answer(say("other_specimens"), table.option(dict.fromkeys(wide, role))))
    if role == "repeats":
        answers.append(Answer(say("each_row_is_a_cycle"), {"columns": "count=none"}))
    needed = [word_for(r) for r in found.kind.numbers if r in missing]
    facts = {
        "roles": listed(needed, joint=f" {say('or_the')} "),
        "columns": table.listing(),
        "option": ",".join(f"{word}=NAME" for word in needed),
    }
    cause = say("not_named", **facts) if table.header else say("no_header", **facts)
    return Refusal(cause, table.view((), likely), answers)


def _answers(found: Assignment, index: int, role: str) -> list[Answer]:
    if role in ("sigma", "stress") and names.is_strain(found.table.name(index)):
        return strain.answers(found, index, role)
    return [found.answer(index, role)]


def _may_be_lives(found: Assignment, index: int) -> bool:
    header = found.table.name(index)
    is_other = LISTS["summary"].intersection(words(header)) or names.is_other_quantity(
        header, "cycles"
    )
    return median(found.table.greatest(index)) > 2000 and not is_other
