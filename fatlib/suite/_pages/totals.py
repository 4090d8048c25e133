"""The sentences that sum up all papers. The report, its findings and the README share them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from fatlib.suite._ledger.conclusions import tally_phrases
from fatlib.suite._ledger.figure_states import STATES
from fatlib.suite._ledger.verdicts import tally

Papers = Sequence[Mapping[str, Any]]

KEY_TO_TESTS = (
    "An independent test checks a conclusion against measurements from another study, which may "
    "be by the same authors. It lies within a paper's scope if it has the same material, loading "
    "and range as the paper. A test outside the scope shows whether a finding is general, and "
    "cannot refute the paper. “Holds” means that the measurements support the conclusion, and "
    "“fails” that they contradict it. “Mixed” means that one test holds and another fails. "
    "“Inconclusive” means that the measurements allow both answers, and “untried” that we have "
    "no test of the conclusion. A language model transcribed the independent tests that come "
    "with fatlib."
)


def opening(papers: Papers) -> str:
    checked = [paper for paper in papers if paper["claims"]]
    fields = {paper.get("field", "") for paper in checked}
    subject = f" on {fields.pop()}" if len(fields) == 1 and all(fields) else ""
    return (
        f"We recomputed the results of {_counted(len(checked), 'paper')}{subject}, from copies "
        "that have the text without the figures."
    )


def totals(papers: Papers) -> str:
    """A sentence on the conclusions, and one on the results that could be checked."""
    counts = tally(claim for paper in papers for claim in paper["claims"])
    agreeing = counts["reproduced"] + counts["consistent"]
    differing = counts["differs"]
    results = (
        f"We could check {agreeing + differing} of "
        f"{_counted(counts.total() - counts['identity'], 'published result')}: "
        f"{agreeing} {'agrees' if agreeing == 1 else 'agree'} with ours, and "
        f"{differing} {'differs' if differing == 1 else 'differ'}."
    )
    if not (conclusions := [each for paper in papers for each in paper["conclusions"]]):
        return results
    answers = _listed(list(tally_phrases(conclusions).values()))
    return f"Of {_counted(len(conclusions), 'conclusion')}, {answers}. {results}"


def figure_counts(papers: Papers) -> str:
    theirs = [figure for paper in papers for figure in paper["theirs"].values()]
    ours = [f for paper in papers for f in paper["gallery"].values() if "status" not in f]
    counts = Counter(STATES[figure["status"]] for figure in theirs)
    in_order = dict.fromkeys(STATES.values())
    states = [f"{counts[state]} as “{state}”" for state in in_order if counts[state]]
    real = [sum(map(has_real_points, figures)) for figures in (theirs, ours)]
    return (
        f"Of the papers' {_counted(len(theirs), 'figure')}, we list "
        f"{_listed(states or ['none'])}. We show real test points in {real[0]} of them, and in "
        f"{real[1]} of the {len(ours)} figures that we added."
    )


def has_real_points(figure: Mapping[str, Any]) -> bool:
    return bool({"printed", "independent", "supplied"} & set(figure.get("points", ())))


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def _listed(parts: list[str]) -> str:
    return parts[0] if len(parts) == 1 else f"{', '.join(parts[:-1])} and {parts[-1]}"
