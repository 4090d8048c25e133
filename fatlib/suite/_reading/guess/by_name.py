"""The column that a header names for a role, if its values agree."""

from fatlib.suite._reading.guess import agreement, candidates, scale
from fatlib.suite._reading.guess.assignment import Assignment
from fatlib.suite._reading.guess.objections import objection
from fatlib.suite._reading.messages import Message, both, say
from fatlib.suite._reading.refusal import Answer, Refusal
from fatlib.suite._reading.terms import names, units
from fatlib.suite._reading.terms.kinds import word_for
from fatlib.suite._reading.terms.vocabulary import ROLES

# A history needs the maxima, with their minima. Other kinds are best served by the amplitude.
_PREFERRED = ("amplitude", "range", "maximum", "")
_PREFERRED_IN_A_HISTORY = ("", "maximum", "amplitude", "range")


def assign(found: Assignment, role: str) -> None:
    best = _best_named(found, role) if found.is_open(role) else []
    if len(best) > 1:
        best = _among_rivals(found, best, role)
    if not best:
        return
    if doubt := objection(found, best[0], role):
        found.reasons.append(_instead(found, best[0], role, doubt))
    else:
        _refuse_an_unknown_unit(found, best[0], role)
        found.roles[best[0]] = role


def _best_named(found: Assignment, role: str) -> list[int]:
    free = [i for i in found.free if not names.is_other_stress(found.table.name(i))]
    ranks = {}
    for i in free:
        if (name := found.name(i, role)).is_named and not _is_something_else(found, i, role):
            is_kept = name.is_weak and bool(name.unit and name.unit.stands_for)
            ranks[i] = (bool(name.unknown), name.is_weak, is_kept)
    return [i for i, rank in ranks.items() if rank == min(ranks.values())]


def _is_something_else(found: Assignment, index: int, role: str) -> bool:
    """A strain is no stress, and neither is "f [Hz]"."""
    header = found.table.name(index)
    is_weak = found.name(index, role).is_weak and names.is_other_quantity(header, role)
    return ROLES[role].unit == "MPa" and (names.is_strain(header) or is_weak)


def _among_rivals(found: Assignment, rivals: list[int], role: str) -> list[int]:
    """The one that is to be read, of several that are named equally well."""
    preferred = _PREFERRED_IN_A_HISTORY if found.kind.is_history else _PREFERRED
    rivals.sort(key=lambda i: preferred.index([*found.name(i, role).measures, ""][0]))
    sound = [i for i in rivals if not objection(found, i, role)]
    if len(sound) == 1 or (not sound and role == "repeats"):
        return sound or rivals[:1]
    if sound and agreement.all_agree(found, sound, role):
        others = both(map(found.table.title, sound[1:]))
        found.reasons.append(say("agree", column=found.table.title(sound[0]), others=others))
        found.roles |= agreement.roles_of_the_others(found, sound, role)
        return sound[:1]
    offered = sound or rivals
    cause = say("rivals", columns=both(map(found.table.title, rivals)), role=word_for(role))
    raise Refusal(cause, found.table.view((), offered), _answers(found, offered, role))


def _answers(found: Assignment, columns: list[int], role: str) -> list[Answer]:
    table = found.table
    answers = [
        *agreement.with_a_maximum(found, columns),
        *(found.answer(i, role) for i in columns[:6]),
    ]
    if role == "cycles" and len(columns) > 1:
        answers.append(
            Answer(say("other_specimens"), table.option(dict.fromkeys(sorted(columns), role)))
        )
    if role not in found.kind.required:
        answers.append(Answer(say("there_is_none"), table.option(dict.fromkeys(columns, "skip"))))
    return answers


def _refuse_an_unknown_unit(found: Assignment, index: int, role: str) -> None:
    """Words that we do not know beside a unit that we do are only a remark."""
    name, table = found.name(index, role), found.table
    is_remark = name.unit is not None and not name.may_be_scaled
    if not name.unknown or is_remark or found.given.unit_of(role, table, index):
        return
    answers = _answers(found, [index], role)
    if ROLES[role].unit == "MPa" and not name.unit:
        own = Answer(say("its_own_unit"), table.option({index: role}))
        answers = [own, Answer(say("it_is_in", unit="MPa"), {"unit": f"{word_for(role)}=MPa"})]
    if ROLES[role].unit == "cycles" and not units.is_unit(name.unknown, "s"):
        answers = [*scale.answers_for_counts(table, index, role), *answers]
    cause = say("unknown_unit", column=table.title(index), words=name.unknown)
    raise Refusal(cause, table.view((), [index]), answers)


def _instead(found: Assignment, index: int, role: str, doubt: Message) -> Message:
    """A name that the values belie. Each row of a log of cycles counts once; of others, ask."""
    table = found.table
    if role == "repeats" and len(table.data) > 4:
        rising = [
            i for i in found.free if found.name(i, role).is_named and objection(found, i, role)
        ]
        found.roles |= dict.fromkeys(rising, "skip")
        found.given = found.given.without(role)
        return say("counts_are_row_numbers", columns=both(map(table.title, rising)))
    others = [i for i in candidates.likeliest(found, role) if i != index][:2]
    cause = say("belied", column=table.title(index), role=word_for(role), reason=doubt)
    answers = [found.answer(i, role) for i in others] + _answers(found, [index], role)
    raise Refusal(cause, table.view((), [index, *others]), answers)
