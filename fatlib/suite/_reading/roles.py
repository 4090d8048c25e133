"""Step 4: which column is what, by its name, its unit and its values. If they disagree, ask."""

import math
import re
from itertools import pairwise
from statistics import median

import numpy as np

from fatlib import InputError
from fatlib.suite._reading import outcomes
from fatlib.suite._reading.numbers import Uncalculated, is_number, is_value, rough
from fatlib.suite._reading.questions import Question
from fatlib.suite._reading.table import Table, key
from fatlib.suite._reading.vocabulary import (
    COLUMNS,
    FLAGS,
    OF_THE_MEAN,
    Kind,
    is_other_stress,
    meaning,
    role_of,
    words,
)

Roles = dict[int, str]  # by column: a role, or "skip". One that nobody has spoken for is absent.
_MEASURES = ("amplitude", "range", "maximum")  # in the order in which they are offered


def assign(table: Table, kind: Kind, runout_at: float | None) -> Roles:
    roles = dict(table.given)
    has_flags = any((roles.get(i) or role_of(table.name(i), kind)) in FLAGS for i in table.filled)
    for role in kind.values:
        if role in OF_THE_MEAN and role not in table.given.values():
            continue
        if role == "cycles" and role not in kind.required and has_flags and runout_at is None:
            roles = {
                i: "skip" if r == role else r for i, r in roles.items()
            }  # the flags tell it all
        elif role in table.given.values():
            if list(table.given.values()).count(role) > 1:
                raise InputError(
                    f"--columns gives the {role} to several columns. Name one, by its number."
                )
        elif (place := _by_name(table, roles, role, kind)) is not None:
            roles[place] = role
    if missing := [role for role in kind.numbers if role not in roles.values()]:
        roles |= _by_values(table, roles, missing, kind)
    for role in (r for r in OF_THE_MEAN if r in kind.columns and r not in roles.values()):
        found = [i for i in table.filled if i not in roles and _tells_mean(table, roles, i, role)]
        roles |= dict.fromkeys(found if len(found) == 1 else [], role)
    if kind.is_history and "sigma" not in table.given.values():
        _refuse_cycles(table, next(i for i, role in roles.items() if role == "sigma"))
    for i in table.filled if kind.has_outcomes else ():
        if i not in roles and (role := _flag(table, i, kind)):
            roles[i] = role
    for i in table.filled:
        formulas = [
            (n, c)
            for n, c in zip(table.rows, table.column(i), strict=True)
            if isinstance(c, Uncalculated)
        ]
        if formulas and (
            roles.get(i, "skip") != "skip"
            or (
                i not in roles
                and kind.has_outcomes
                and outcomes.has_words([c for _, c in formulas])
            )
        ):
            raise InputError(
                f"row {formulas[0][0]}: the formula {formulas[0][1][:40]} in {table.title(i)} was "
                "never calculated. Open the workbook in a spreadsheet, recalculate it and save it."
            )
    return roles


def _tells_mean(table: Table, roles: Roles, index: int, role: str) -> bool:
    """Only a column that can be nothing else. One that is left unread still brings its warning."""
    name, cells = table.name(index), table.column(index)
    found, values = meaning(name, role), np.array(rough(cells, min))
    if not found.is_named or found.doubt or not all(map(is_number, cells)):
        return False
    if role == "mean" and meaning(name, "minimum").is_named:
        return False  # "Smin" is no "Sm"
    place = next(i for i, r in roles.items() if r == "stress")
    stress, stresses = meaning(table.name(place), "stress"), rough(table.column(place))
    if role == "ratio":
        # A bare R may be a notch's radius, unless a value or a compressive maximum rules that out.
        is_no_radius = values.max() < 1 or values.min() <= 0.1 or min(stresses, default=1) <= 0
        return bool((values != 1).all() and (is_no_radius or len(words(name)) > 1))
    if found.has_unit and found.own_unit != stress.own_unit:
        return False
    if role == "minimum":
        # Su is also the tensile strength, and lies above the stress then.
        is_minimum = "min" in name.lower() or values.max() < max(stresses, default=0)
        return len(stress.measures) == 1 and "mean" not in roles.values() and bool(is_minimum)
    # A bare "Mean" may be that of the lives.
    is_near = np.median(np.abs(values)) < 20 * max(map(abs, stresses), default=0)
    return len(name) > 1 and bool(is_near or found.has_unit or "repeats" in roles.values())


def _refuse_cycles(table: Table, index: int) -> None:
    """Ranges with their counts, or maxima beside minima, are cycles that were already counted."""
    measures = set(meaning(table.name(index), "sigma").measures)
    for i in (i for i in table.filled if i != index and measures):
        name = table.name(i)
        is_count = any(meaning(name, role).is_named for role in ("cycles", "specimens"))
        if is_other_stress(name) or (is_count and "maximum" not in measures):
            raise Question(
                f"{table.title(index)} beside {table.title(i)} is a list of cycles, and no record "
                "of the stress from one instant to the next. The kind spectrum reads such a list.",
                {"it is such a record all the same": _option(table, {index: "sigma"})},
            )


def _by_name(table: Table, roles: Roles, role: str, kind: Kind) -> int | None:
    """The one column that is named best, if its values agree."""
    free = [i for i in table.filled if i not in roles and not is_other_stress(table.name(i))]
    if role == "time":
        free = [i for i in free if any(cell != "" for cell in table.column(i))]
    named = {i: found for i in free if (found := meaning(table.name(i), role)).is_named}
    if not named:
        return None
    ranks = {i: (bool(found.doubt), found.is_weak) for i, found in named.items()}
    best = [i for i in named if ranks[i] == min(ranks.values())]
    if len(best) > 1:
        best.sort(
            key=lambda i: (
                bool(_objection(table, i, role)),
                [*_MEASURES, ""].index([*named[i].measures, ""][0]),
            )
        )
        cause = f"{' and '.join(map(table.title, best[:6]))} could each be the {_word(role)}."
    elif doubt := named[best[0]].doubt:
        cause = f"{table.title(best[0])} has the unit or note {doubt!r}, which is not known."
    elif cause := _objection(table, best[0], role):
        cause = f"{table.title(best[0])} is named like the {_word(role)}, but {cause}."
        best = [*_candidates(table, roles | {best[0]: role}, role)[:2], best[0]]
    else:
        return best[0]
    answers = {
        f"{table.title(i)} is the {_word(role)}": _option(table, {i: role}) for i in best[:4]
    }
    if role == "cycles" and len(best) > 1 and not any(_objection(table, i, role) for i in best):
        answers["each holds lives of other specimens"] = _option(
            table, dict.fromkeys(sorted(best), role)
        )
    if role not in kind.required:
        answers["there is none"] = _option(table, dict.fromkeys(best, "skip"))
    raise Question(cause, answers)


def _objection(table: Table, index: int, role: str) -> str:
    """Why these values cannot be what their name says."""
    cells = table.column(index)
    values, has_unit = rough(cells), meaning(table.name(index), role).has_unit
    steps, levels = np.diff(rough(cells, min)), sorted(set(values))
    if len(values) > 2 and values == list(range(1, len(values) + 1)) and role != "time":
        return "it runs 1, 2, 3 like a specimen number" * (
            role not in ("group", "sigma", "tau", "diameter", "repeats")
        )
    if (
        role == "sigma"
        and len(values) > 4
        and steps[0] > 0
        and np.allclose(steps, steps[0], rtol=0.02)
    ):
        return "it only rises in even steps, like a time"
    if (
        role == "stress"
        and not has_unit
        and not meaning(table.name(index), role).measures
        and len(levels) > 1
        and levels[0] <= 1
        and levels == [levels[0] // 1 + n for n in range(len(levels))]
    ):
        return "it only numbers the levels"
    if (
        role == "cycles"
        and not has_unit
        and len(values) > 2
        and not meaning(table.name(index), role).log
    ):
        if len(values) > 3 and (steps > 0).all() and np.mean(steps == 1) >= 0.5:
            return "it counts upward like a specimen number"
        for i in table.filled if max(values) < 1000 else ():
            other = rough(table.column(i))
            if (
                len(other) == len(values)
                and min(other) > 10 * max(values)
                and _spread(other) > max(2 * _spread(values), 1)
            ):
                return f"its values are small, and those of {table.title(i)} look like lives"
    if (
        role == "cycles"
        and table.separator in (",", " ")
        and not meaning(table.name(index + 1), "stress").is_named
    ):
        joined = [f"{a},{b}" for a, b in zip(cells, table.column(index + 1), strict=True)]
        if all(re.fullmatch(r"\d{1,3},\d{3}", text) for text in joined):
            return f"with the next it looks like one number cut at its thousands, as {joined[0]}"
    return ""


def _by_values(table: Table, roles: Roles, missing: list[str], kind: Kind) -> Roles:
    """With no name to go by, accept only a table that can mean one thing."""
    numbers = {i: rough(table.column(i)) for i in _numeric(table, roles, kind.has_outcomes)}
    names = {key(table.name(i)) for i in numbers}
    is_open = (
        not table.named
        and "repeats" not in missing
        and (names <= {"", "x", "y"} or (len(kind.numbers) == 1 and not roles))
    )
    wanted, places = missing, list(numbers)
    if kind.is_history and [_rises(rough(table.column(i), min)) for i in numbers] == [True, False]:
        wanted = ["time", *missing]
    elif len(numbers) == len(wanted) > 1:
        # Lives are the largest numbers and scatter most; a size in mm is below any stress.
        places.sort(key=lambda i: _spread(numbers[i]) if len(wanted) == 2 else median(numbers[i]))
        lives, stresses = numbers[places[-1]], rough(table.column(places[-2]), min)
        is_open &= wanted[-2:] == ["stress", "cycles"] and _spread(lives) > 2 * _spread(stresses)
        is_open &= median(lives) > median(stresses) and (
            len(wanted) == 2 or places == list(numbers)
        )
    found = dict(zip(places, wanted, strict=False))
    if (
        is_open
        and len(places) == len(wanted)
        and not any(_objection(table, *pair) for pair in found.items())
    ):
        return found
    cause = "no header names" if table.header else "it has no header to name"
    role = "cycles" if "cycles" in missing else missing[0]
    likely = _candidates(table, roles, role)[: 4 if len(missing) == 1 else 2]
    answers = {f"{table.title(i)} is the {_word(role)}": _option(table, {i: role}) for i in likely}
    if (
        role == "cycles"
        and len(wide := [i for i in sorted(numbers) if _may_be_lives(table, i)]) > 1
    ):
        answers = {
            "each holds lives of other specimens": _option(table, dict.fromkeys(wide, role))
        } | answers
    raise Question(
        f"{cause} the {' or the '.join(map(_word, missing))}. It has {table.listing()}. Name what "
        f"matters with --columns {','.join(f'{_word(r)}=NAME' for r in missing)}.",
        answers,
    )


def _may_be_lives(table: Table, index: int) -> bool:
    is_summary = set(words(table.name(index))) & set(COLUMNS["summary"]["keys"].split())
    return median(rough(table.column(index))) > 2000 and not is_summary


def _numeric(table: Table, roles: Roles, has_outcomes: bool) -> list[int]:
    columns = {i: table.column(i) for i in table.filled if i not in roles}
    return [
        i
        for i, cells in columns.items()
        if sum(map(is_value, cells)) > len(cells) / 2
        and rough(cells)
        and not (has_outcomes and outcomes.is_two_valued(cells))
    ]


def _candidates(table: Table, roles: Roles, role: str) -> list[int]:
    """The free columns that could have the role, the likeliest first."""
    lives = next((rough(table.column(i)) for i, r in roles.items() if r == "cycles"), [])

    def likeness(index: int) -> tuple[bool, float]:
        values = rough(table.column(index))
        if role == "cycles":
            return meaning(table.name(index), role).has_key, _spread(values) + math.log(
                abs(median(values)) + 1
            )
        can_tell = len(values) == len(lives) > 2 and np.ptp(values) > 0 and np.ptp(lives) > 0
        fall = -np.corrcoef(values, np.argsort(np.argsort(lives)))[0, 1] if can_tell else 0
        return meaning(table.name(index), role).has_key, float(fall)

    free = [
        i
        for i in _numeric(table, roles, role != "sigma")[:100]
        if not is_other_stress(table.name(i))
    ]
    free = [i for i in free if not _objection(table, i, role)]
    least = 3 if role == "cycles" else -0.3  # lives are large and scatter, and fall with stress
    return sorted((i for i in free if likeness(i) > (False, least)), key=likeness, reverse=True)


def _flag(table: Table, index: int, kind: Kind) -> str:
    """The role of a column that tells outcomes by its name, or by nameless 0 and 1."""
    name, cells = table.name(index), table.column(index)
    for role in FLAGS:
        if meaning(name, role).is_named:
            return outcomes.by_legend(name, role)
    if not outcomes.is_two_valued(cells) or len(set(cells)) < 2:
        return ""
    loose = [role for role in FLAGS if meaning(name, role).has_key]
    return (
        "outcome"
        if not table.header
        else f"{loose[0]}?"
        if len(loose) == 1
        else "outcome"
        if loose
        else ""
    )


def _option(table: Table, roles: Roles) -> dict[str, str]:
    return table.option({i: _word(role) for i, role in roles.items()})


def _word(role: str) -> str:
    return {"sigma": "stress", "repeats": "count"}.get(role, role)


def _rises(values: list[float]) -> bool:
    return len(values) > 3 and all(a < b for a, b in pairwise(values))


def _spread(values: list[float]) -> float:
    logs = [math.log(value) for value in values if value > 0]
    return max(logs, default=0) - min(logs, default=0)
