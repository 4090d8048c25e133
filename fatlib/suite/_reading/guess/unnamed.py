"""Roles that no header names. A table that can mean only one thing is read; of others, ask."""

from statistics import median

from fatlib.suite._reading.guess import bare_table, candidates, only_candidate, strain
from fatlib.suite._reading.guess.assignment import Assignment
from fatlib.suite._reading.guess.objections import objection
from fatlib.suite._reading.messages import listed, say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.terms import names
from fatlib.suite._reading.terms.kinds import word_for
from fatlib.suite._reading.terms.spelling import words
from fatlib.suite._reading.terms.vocabulary import LISTS

_LONG_LIST = 20  # rows, from which a spectrum may well be a list of single cycles


def assign(found: Assignment) -> None:
    if found.missing:
        found.roles |= bare_table.roles(found)
    for role in _in_order_of_search(found):
        only_candidate.assign(found, role)
    if found.missing == ["repeats"] and not candidates.likeliest(found, "repeats"):
        _count_each_row_once(found)
    if found.missing:
        raise _question(found)


def _in_order_of_search(found: Assignment) -> list[str]:
    """The lives come first, since they help to tell the rest."""
    return sorted(found.missing, key=lambda role: role != "cycles")


def _count_each_row_once(found: Assignment) -> None:
    """Maxima beside minima, with nothing that could be a count, are a log of single cycles."""
    has_minima = any(found.name(i, "minimum").is_named for i in found.free)
    has_other_numbers = any(
        not names.is_other_stress(found.table.name(i)) for i in _unexplained(found)
    )
    if (has_minima or found.index("minimum") is not None) and not has_other_numbers:
        found.given = found.given.without("repeats")
        found.reasons.append(say("each_row_once"))


def _unexplained(found: Assignment) -> list[int]:
    """The columns of numbers, other than those that number the rows."""
    return [i for i in candidates.numeric(found) if not objection(found, i, "repeats")]


def _question(found: Assignment) -> Refusal:
    table, role = found.table, _in_order_of_search(found)[0]
    likely = candidates.likeliest(found, role)[: 8 if len(found.missing) == 1 else 2]
    answers = [answer for i in likely for answer in _answers(found, i, role)]
    if role == "cycles":
        answers = [*_several_lives_a_row(found), *answers]
    if role == "repeats" and len(likely) > 1:
        answers.append(
            Answer(say("counts_add_up"), table.option(dict.fromkeys(sorted(likely), role)))
        )
    if role == "repeats" and (len(table.data) >= _LONG_LIST or not _unexplained(found)):
        answers.append(Answer(say("each_row_is_a_cycle"), {"columns": "count=none"}))
    needed = list(map(word_for, found.missing))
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


def _several_lives_a_row(found: Assignment) -> list[Answer]:
    table = found.table

    def may_be_lives(index: int) -> bool:
        is_summary = LISTS["summary"].intersection(words(table.name(index)))
        is_other = is_summary or names.is_other_quantity(table.name(index), "cycles")
        return median(table.greatest(index)) > 2000 and not is_other

    lives = dict.fromkeys(filter(may_be_lives, candidates.numeric(found)), "cycles")
    return [Answer(say("other_specimens"), table.option(lives))] if len(lives) > 1 else []
