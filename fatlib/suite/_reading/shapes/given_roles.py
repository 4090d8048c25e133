"""The roles that the user gives with --columns. They move with their columns in later shapes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from fatlib.suite._reading.given import Given
from fatlib.suite._reading.layout import Shape
from fatlib.suite._reading.messages import both, say
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.table import Table
from fatlib.suite._reading.terms.kinds import word_for


@dataclass(frozen=True, kw_only=True)
class GivenRoles(Shape):
    keeps_numbers = True

    roles: Mapping[int, str]

    def arrange(self, table: Table) -> Table:
        return replace(table, roles=self.roles)


def find(table: Table, given: Given) -> GivenRoles | None:
    if table.roles:  # a matrix has set them
        return None
    roles = _in_order(table, given) if given.is_in_order else _by_name(table, given)
    roles = _by_own_titles(table, given, roles) | roles
    return GivenRoles(roles=roles) if roles else None


def _by_name(table: Table, given: Given) -> dict[int, str]:
    found = {(i, each.role) for each in given.columns for i in table.locate(each.column)}
    roles = dict(sorted(found))
    if twice := [i for i, role in found if roles[i] != role]:
        raise Refusal(say("two_roles", column=table.title(twice[0])), table.view((), twice))
    return roles


def _in_order(table: Table, given: Given) -> dict[int, str]:
    roles = [each.role for each in given.columns]
    if missing := [word_for(role) for role in given.kind.numbers if role not in roles]:
        raise Refusal(say("roles_missing", roles=both(missing)))
    for places in table.countable_columns():
        if len(places) == len(roles):
            return dict(zip(places, roles, strict=True))
    cause = say("wrong_count", names=len(roles), count=len(table.filled), columns=table.listing())
    raise Refusal(cause, table.view())


def _by_own_titles(table: Table, given: Given, taken: dict[int, str]) -> dict[int, str]:
    """Each column with one of the kind's own titles, unless another is named for its role too."""
    kind = given.kind
    named = {i: table.role(i, kind) for i in table.filled} | taken if kind.titles else {}
    roles = list(named.values())
    return {i: r for i, r in named.items() if kind.titled(table.name(i)) and roles.count(r) == 1}
