"""The files that span all papers: the report, its findings, the claims and the provenance."""

from collections import Counter
from pathlib import Path
from typing import Any

from fatlib.suite._ledger.claims import title
from fatlib.suite._ledger.stored import csv_text, write_json, write_text
from fatlib.suite._pages.render import page

_COLUMNS = ("id", "location", "quantity", "printed", "recomputed", "verdict", "note")


def write_report(out: Path, papers: dict[str, dict[str, Any]], failures: dict[str, str]) -> None:
    papers = dict(sorted(papers.items(), key=lambda item: item[1]["notebook"]))
    rows = []
    for key, paper in papers.items():
        mark = ", ".join(f"{name} = {value}" for name, value in paper["what_if"].items())
        for claim in paper["claims"]:
            marked = claim | {"note": f"What-if run: {mark}. {claim['note']}"} if mark else claim
            rows.append([key, *(marked[column] for column in _COLUMNS)])
    write_text(out / "claims.csv", csv_text([("paper", *_COLUMNS), *rows]))
    runs = {key: p["provenance"] | {"what_if": p["what_if"]} for key, p in papers.items()}
    write_json(out / "provenance.json", {"papers": runs})
    counts = {key: Counter(c["verdict"] for c in p["claims"]) for key, p in papers.items()}
    content = {"papers": papers, "counts": counts, "findings": _findings(papers), "title": title}
    for name in ("index.html", "findings.md"):
        write_text(out / name, page(name, failures=failures, **content))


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
