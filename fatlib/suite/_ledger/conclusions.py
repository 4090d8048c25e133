"""What a paper asks its reader to believe, and our answers to each, all computed."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from fatlib import InputError
from fatlib.suite._ledger.claims import Claim, check_keys
from fatlib.suite._ledger.stored import read_stored
from fatlib.suite._ledger.trials import Trial, by_scope, description, regardless_of_scope
from fatlib.suite._ledger.verdicts import Reading, Verdict

COLUMNS = (
    "id",
    "statement",
    "follows",
    "readings",
    "elsewhere",
    "tests",
    "note",
    "in_scope",
    "out_of_scope",
)
MARKS = {"yes": "✓", "open": "?", "no": "✗"}


@dataclass(frozen=True)
class Conclusion:
    id: str
    location: str
    statement: str
    rests_on: tuple[str, ...]
    trials: tuple[Trial, ...]
    starts_from: tuple[str, ...] = ()  # printed results that its claims take as given
    tested_part: str = ""  # of the statement, if the independent tests bear on only a part of it


def read_conclusions(folder: Path, claims: Mapping[str, Claim]) -> dict[str, Conclusion]:
    """Those of ``conclusions.toml``, which a data folder need not have."""
    path = folder / "conclusions.toml"
    found: dict[str, Conclusion] = {}
    for entry in read_stored(path).get("conclusion", []) if path.exists() else []:
        try:
            conclusion = _conclusion(entry, claims)
            trials = [trial.id for each in (*found.values(), conclusion) for trial in each.trials]
            if conclusion.id in found or len(set(trials)) < len(trials):
                raise InputError("an id is used twice; give each conclusion and trial its own")
        except InputError as error:
            raise InputError(f"{path}, {entry.get('id')}: {error}") from None
        found[conclusion.id] = conclusion
    return found


def _conclusion(entry: dict[str, Any], claims: Mapping[str, Claim]) -> Conclusion:
    texts = "id", "location", "statement"
    check_keys(entry, {*texts, "rests_on", "starts_from", "tested_part", "trial"}, texts)
    rests_on = _named(entry.get("rests_on"), claims)
    for claim in (claims[name] for name in rests_on):
        if not (claim.basis or claim.missing):
            raise InputError(f"it rests on {claim.id!r}, so give that claim its basis")
    trials = tuple(map(Trial.read, entry.get("trial", [])))
    given = _named(entry["starts_from"], claims) if "starts_from" in entry else ()
    part = str(entry.get("tested_part", ""))
    return Conclusion(
        entry["id"], entry["location"], entry["statement"], rests_on, trials, given, part
    )


def _named(patterns: Any, claims: Mapping[str, Claim]) -> tuple[str, ...]:
    if not (isinstance(patterns, list) and patterns):
        raise InputError('give rests_on as a list of claims, such as ["slope", "table01/*"]')
    found: list[str] = []
    for pattern in map(str, patterns):
        if not (named := [n for n in claims if n == pattern or fnmatchcase(n, pattern)]):
            raise InputError(f"it rests on {pattern!r}, which matches no claim in claims.toml")
        found += [name for name in named if name not in found]
    return tuple(found)


def answers(
    conclusion: Conclusion,
    claims: Mapping[str, Claim],
    verdicts: Mapping[str, Verdict],
    outcomes: Mapping[str, dict[str, Any]],
) -> dict[str, Any]:
    """Readings that disagree leave a conclusion open, and ``split`` then counts their answers.

    ``readings`` counts those that give the conclusion's own answer, or else the largest group.
    It is open too if a printed result that it starts from differs; ``shaken`` names those.
    """
    own = {name: verdicts[name] for name in conclusion.rests_on}
    by_reading = Counter(_follows(case, claims) for case in _cases(own))
    follows = next(iter(by_reading)) if len(by_reading) == 1 else "open"
    given = {name: verdicts[name].verdict for name in conclusion.starts_from if name in verdicts}
    if shaken := [name for name, verdict in given.items() if verdict == "differs"]:
        follows, by_reading = "open", Counter(open=by_reading.total())
    agree = by_reading[follows] or max(by_reading.values())
    has_choices = any(verdict.readings for verdict in own.values())
    trials = [outcomes[trial.id] for trial in conclusion.trials]
    return vars(conclusion) | {
        "follows": follows,
        "shaken": shaken,
        "readings": f"{agree} of {by_reading.total()}" if has_choices else "",
        "split": {a: by_reading[a] for a in MARKS if a in by_reading}
        if len(by_reading) > 1
        else {},
        "interpretations": by_reading.total(),
        "elsewhere": regardless_of_scope(trials),
        **by_scope(trials),
        "tests": "; ".join(map(description, trials)),
        "trials": trials,
    }


def _follows(verdicts: Mapping[str, str], claims: Mapping[str, Claim]) -> str:
    if "differs" in verdicts.values():
        return "no"
    could_have_failed = any(claims[name].basis != "identity" for name in verdicts)
    return "yes" if could_have_failed and "unverifiable" not in verdicts.values() else "open"


def _cases(verdicts: Mapping[str, Verdict]) -> list[dict[str, str]]:
    """The claims' verdicts in each reading. Claims that share a choice take the same option."""
    cases: list[tuple[Reading, dict[str, str]]] = [({}, {})]
    for name, verdict in verdicts.items():
        cases = [
            (so_far | reading, found | {name: own})
            for so_far, found in cases
            for reading, own in verdict.readings or [({}, verdict.verdict)]
            if all(so_far.get(choice, option) == option for choice, option in reading.items())
        ]
    if not cases:
        raise InputError(
            f"The claims {list(verdicts)} have no interpretation in common. Give the same option "
            "the same name in each claim."
        )
    return [found for _, found in cases]


def tally_phrases(conclusions: Iterable[Mapping[str, Any]]) -> dict[str, str]:
    """For each answer that is given, how often: {"yes": "3 follow", "no": "1 does not follow"}."""
    counts = Counter(conclusion["follows"] for conclusion in conclusions)
    one = {"yes": "follows", "no": "does not follow", "open": "is open"}
    many = {"yes": "follow", "no": "do not follow", "open": "are open"}
    return {
        answer: f"{counts[answer]} {one[answer] if counts[answer] == 1 else many[answer]}"
        for answer in MARKS
        if counts[answer]
    }


def on_interpretations(conclusion: Mapping[str, Any]) -> str:
    """What our interpretations of the text gave, if the answer depends on any."""
    if not conclusion["readings"]:
        return ""
    count = conclusion["interpretations"]
    tried = f"The text leaves some choices open, so we tried {count} interpretations of it"
    if not conclusion["split"]:
        return f"{tried}, and all give this answer."
    says = {"yes": "follows", "no": "does not follow", "open": "stays open"}
    split = ", and ".join(f"{says[answer]} in {n}" for answer, n in conclusion["split"].items())
    return (
        f"{tried}. The conclusion {split}. These counts are not votes: we chose the "
        "interpretations, and at most one of them is what the authors did."
    )
