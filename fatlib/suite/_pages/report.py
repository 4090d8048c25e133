"""The files that span all papers: the report, its findings, the two tables and the provenance."""

from collections import Counter
from pathlib import Path
from typing import Any

from fatlib._numerals import is_number
from fatlib.suite._ledger import conclusions, trials
from fatlib.suite._ledger.claims import title
from fatlib.suite._ledger.figure_states import STATES
from fatlib.suite._ledger.stored import csv_text, write_json, write_text
from fatlib.suite._ledger.verdicts import is_identity, tally
from fatlib.suite._pages import totals
from fatlib.suite._pages.origins import origin_in_words
from fatlib.suite._pages.render import page
from fatlib.suite._pages.to_read import figures_to_read

_COLUMNS = {
    "claims": ("id", "location", "quantity", "printed", "recomputed", "verdict", "note", "basis"),
    "conclusions": conclusions.COLUMNS,
}
_SCOPES = [
    ("in_scope", True, "Independent tests within the paper's scope"),
    ("out_of_scope", False, "Independent tests outside the paper's scope"),
]


def write_report(out: Path, papers: dict[str, dict[str, Any]], failures: dict[str, str]) -> None:
    papers = {
        key: _complete(papers[key]) for key in sorted(papers, key=lambda k: papers[k]["notebook"])
    }
    for part, columns in _COLUMNS.items():
        rows = []
        for key, paper in papers.items():
            mark = ", ".join(f"{name} = {value}" for name, value in paper["what_if"].items())
            files = ", ".join(each["file"] for each in paper["supplied"].values())
            for entry in paper[part]:
                rests_on = [
                    paper["by_id"][name]
                    for name in (*entry.get("rests_on", ()), *entry.get("shaken", ()))
                ] or [entry]
                is_supplied = any(claim["basis"] == "supplied" for claim in rests_on)
                start = f"What-if run: {mark}. " if mark else ""
                if is_supplied:
                    start += f"Supplied: {files}. "
                marked = entry | {"note": start + entry["note"]}
                rows.append([key, *(marked[column] for column in columns)])
        write_text(out / f"{part}.csv", csv_text([("paper", *columns), *rows]))
    runs = {key: p["provenance"] | {"what_if": p["what_if"]} for key, p in papers.items()}
    write_json(out / "provenance.json", {"papers": runs})
    for key, paper in papers.items():
        for request in (each for each in paper["request"] if "name" in each):
            write_text(
                out / "templates" / key / f"{request['name']}.csv", f"{request['template']}\n"
            )
    counts = {key: tally(paper["claims"]) for key, paper in papers.items()}
    listed = list(papers.values())
    content = {
        "papers": papers,
        "counts": counts,
        "total": sum(counts.values(), Counter()),
        "findings": _findings(papers),
        "opening": totals.opening(listed),
        "totals": totals.totals(listed),
        "figure_counts": totals.figure_counts(listed),
        "key_to_tests": totals.KEY_TO_TESTS,
        "scopes": _SCOPES,
        "states": STATES,
        "answer_marks": conclusions.MARKS,
        "tally_phrases": conclusions.tally_phrases,
        "in_words": trials.in_words,
        "origin_in_words": origin_in_words,
        "is_identity": is_identity,
        "is_number": is_number,
        "has_real_points": totals.has_real_points,
        "title": title,
        "figures_to_read": figures_to_read,
    }
    for name in ("index.html", "findings.md"):
        write_text(out / name, page(name, failures=failures, **content))


def _complete(paper: dict[str, Any]) -> dict[str, Any]:
    """A stored paper need have no authors, conclusions or misprints, nor its claims a basis."""
    claims = [{"basis": "", "supplied": []} | claim for claim in paper["claims"]]
    optional = {"authors": paper["citation"], "conclusions": [], "misprint": []}
    optional |= {"request": [], "supplied": {}, "digitised": 0}
    paper = optional | paper
    summary = paper.get("summary", {})
    drawn = {name: figure for name, figure in paper["figures"].items() if "caption" in figure}
    theirs = {name: figure for name, figure in paper["figures"].items() if "status" in figure}
    main = [name for name in drawn if drawn[name].get("status") != "redrawn sketch"]
    return paper | {
        "claims": claims,
        "by_id": {claim["id"]: claim for claim in claims},
        "conclusions": list(map(_complete_conclusion, paper["conclusions"])),
        "summary": {"text": paper.get("subject", ""), "figure": next(iter(main), "")} | summary,
        "theirs": theirs,
        "gallery": {name: drawn[name] for name in drawn if name != summary.get("figure")},
    }


def _complete_conclusion(conclusion: dict[str, Any]) -> dict[str, Any]:
    """A stored conclusion need not say what its tests show by scope, nor a test its choices."""
    tests = [
        {"is_p_value": False, "caveat": "", "choices": [{"name": "", "value": trial["value"]}]}
        | trial
        | {"method": (trial["quantity"], trial["limits"], trial["reason"])}
        for trial in conclusion["trials"]
    ]
    return {"tested_part": ""} | conclusion | trials.by_scope(tests) | {"trials": tests}


def _findings(papers: dict[str, dict[str, Any]]) -> list[dict[str, Any]]:
    """The claims that differ, gathered by cause: those that change a conclusion, then by size."""
    groups: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for key, paper in papers.items():
        for claim in paper["claims"]:
            if claim["verdict"] == "differs":
                groups.setdefault((key, claim["cause"]), []).append(claim)
    found = [
        {
            "paper": key,
            "cause": cause,
            "claims": claims,
            "conclusion": any(claim["conclusion"] for claim in claims),
            "locations": "; ".join(dict.fromkeys(claim["location"] for claim in claims)),
        }
        for (key, cause), claims in groups.items()
    ]
    return sorted(found, key=_weight, reverse=True)


def _weight(finding: dict[str, Any]) -> tuple[bool, float]:
    return finding["conclusion"], max(claim["gap"] for claim in finding["claims"])
