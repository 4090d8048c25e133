"""The papers' ledgers against values that were computed apart from this project."""

import re
from collections import Counter

import pytest
from support import ROOT, contents, fatlib, read, rows

SECOND_OPINION = """
profiles | table01/mean/E | 68665.6 | consistent
profiles | table01/deviation/E | 989.3 | reproduced
profiles | table01/deviation/Ru | 9.43 | reproduced
profiles | stress-ratio | 0.11 | reproduced
profiles | table10/Tests/exponent | -0.13540 | consistent
profiles | slope | 7.35 | reproduced
profiles | table05/3.5/K_HC | 1.135 | consistent
profiles | table09/560/Shigley-Mischke | 0.8646 | reproduced
profiles | table10/Moore/b | 2.5533 | differs
profiles | table10/Heywood/b | 2.5724 | differs
profiles | table10/Shigley-Mischke/b | 2.5216 | differs
profiles | table11/90/Tests | 77254 | reproduced
profiles | table11/60/Tests | 1523040 | reproduced
profiles | table11/90/Shigley-Mischke | 14856 | differs
profiles | table11/60/Shigley-Mischke | 292877 | differs
profiles | safe-formula | 1.33 | unverifiable
mfsl_hcf | table02/D21-T6/A_T | 0.42758 | consistent
mfsl_hcf | table02/EN AW-7075/A_T | 0.01194 | reproduced
mfsl_hcf | table02/24 S-T/C_r∞ | 1.8668 | reproduced
mfsl_hcf | table02/75 S-T6/C_r∞ | 1.9682 | differs
mfsl_hcf | mean/A_T | 0.1458 | reproduced
mfsl_hcf | mean/C_r∞ | 1.918 | reproduced
mfsl_hcf | converges/A_T | 36 | differs
mfsl_hcf | converges/C_r∞ | 1.05 | reproduced
defects | slope/1 | -0.090 | reproduced
defects | slope/22 | -0.095 | reproduced
defects | drop | 18.2 | reproduced
defects | kt | 2.07 | unverifiable
defects | scale | 194.6 | unverifiable
defects | worst | 0.50 | unverifiable
defects | after-30 | 1.7 | reproduced
mfsl_vhcf | disappears | 1.044 | unverifiable
mfsl_vhcf | asymptote/small | -0.5 | reproduced
bending_torsion | table03/σaf/value | 153.95 | reproduced
bending_torsion | table03/τaf/value | 91.39 | reproduced
bending_torsion | table03/n′/value | 0.0774 | unverifiable
bending_torsion | table03/K′/value | 638 | unverifiable
bending_torsion | c1-fails | 67.3 | reproduced
"""


@pytest.mark.parametrize("line", SECOND_OPINION.strip().splitlines())
def test_a_claim_agrees_with_the_second_opinion(results, line):
    paper, name, value, verdict = line.split(" | ")
    [claim] = [c for c in rows(results / "claims.csv") if (c["paper"], c["id"]) == (paper, name)]
    half = 0.55 * 10 ** -len(value.partition(".")[2])
    assert float(claim["recomputed"]) == pytest.approx(float(value), abs=half)
    assert claim["verdict"] == verdict


def test_the_replication_agrees_with_the_second_opinion(results):
    table = rows(results / "tables/bending_torsion/replication.csv")
    found = [float(row["T"]) for row in table if row["Criterion"] != "C3"]
    assert found == pytest.approx([1.091, 3.753, 1.968, 12.19, 1.841, 35.11, 2.359], rel=4e-4)


def test_the_reversal_and_the_readings_agree_with_the_second_opinion(results):
    def column(table, title):
        return [row[title] for row in rows(results / f"tables/{table}.csv")]

    assert column("bending_torsion/by_ratio", "T of C1")[:2] == ["1.730", "6.388"]
    assert column("bending_torsion/by_ratio", "T of C2")[:2] == ["2.108", "1.798"]
    gaps = column("bending_torsion/readings", "Gap to C2 on the plane of higher stress")
    assert gaps[4:7] == ["0.00: ruled out", "0.15: possible", "0.13: possible"]
    assert {"3.75", "5.24"} <= set(column("defects/readings", "RMS error [%]"))
    assert {"-0.130", "-0.0997"} <= set(column("defects/readings", "Slope, one pit"))
    assert column("defects/staircase", "Deviation from")[0] == "3.1"
    assert column("mfsl_hcf/other_alloys", "C_r") == ["1.56", "1.98", "3.22"]
    assert column("mfsl_vhcf/same_alloy", "This law, infinite size")[1::2] == ["167", "182"]


def test_the_gumbel_analysis_of_real_lives_agrees_with_the_second_opinion(results):
    assert "μ = 0.9298 and β = 0.1428" in read(results / "02_mfsl_vhcf.html")
    assert rows(results / "tables/mfsl_vhcf/real_lives.csv")[1]["Statistic, Gumbel"] == "0.2723"


def test_the_size_laws_agree_with_the_second_opinion(results):
    table = {row["Law"]: row for row in rows(results / "tables/size_laws/size_laws.csv")}
    expected = {
        "Moore": ["1.154", "1.163"],
        "Shigley-Mischke": ["1.106", "1.251"],
        "Multifractal, very high cycle": ["1.201", "1.266"],
        "Weakest link, section": ["1.099", "1.234"],
        "Weakest link, surface": ["1.048", "1.111"],
    }
    for law, ratios in expected.items():
        assert [cell for title, cell in table[law].items() if "Strength" in title] == ratios


OTHER_TESTS = """
profiles/steel | Common slope | 5.3034 5.0524
profiles/steel | Strength, 2 over 32 mm² | 1.0765 1.2178
profiles/steel | Strength, 8 over 32 mm² | 1.0856 1.2363
profiles/steel | p that the lines are parallel | 0.78 0.013
profiles/steel | Error of Moore [%] | -16.7 -3.1
profiles/steel | Error of Heywood [%] | 2.9 14.2
mfsl_vhcf/other_tests | l_ch [mm] | 0.3524 1.292 1.94 10.4
mfsl_vhcf/other_tests | p of lack of fit | 0.012 0.0012
mfsl_vhcf/other_tests | The same for a power law | 0.043 0.006
defects/other_slopes | 316L | -0.1646 -0.214 -0.116
defects/other_slopes | 316L, no machined defects | -0.2087
defects/other_slopes | AlSi10Mg | -0.1748 -0.249 -0.096
""".strip().splitlines()


@pytest.mark.parametrize("line", OTHER_TESTS)
def test_a_fit_to_other_tests_agrees_with_the_second_opinion(results, line):
    table, name, values = line.split(" | ")
    found = {
        first: rest for first, *rest in map(dict.values, rows(results / f"tables/{table}.csv"))
    }
    for cell, value in zip(found[name], values.split(), strict=False):
        half = 0.55 * 10 ** -len(value.partition(".")[2])
        assert float(cell) == pytest.approx(float(value), abs=half)


def test_every_paper_is_tried_on_other_tests(results):
    found = rows(results / "conclusions.csv")
    assert {c["paper"] for c in found if c["elsewhere"] != "untried"} == {c["paper"] for c in found}
    assert "T is 1.822 for C1 and 1.219 for C2" in read(results / "05_bending_torsion.html")


def test_every_verdict_short_of_reproduced_explains_itself(results):
    needs = {"consistent": "rounding allows", "differs": "conclusion", "unverifiable": "Missing:"}
    claims = rows(results / "claims.csv")
    assert ",".join(claims[0]) == "paper,id,location,quantity,printed,recomputed,verdict,note,basis"
    assert set(Counter(claim["verdict"] for claim in claims)) == {"reproduced", *needs}
    for claim in claims:
        assert needs.get(claim["verdict"], "") in claim["note"]
        assert "no likely cause" not in claim["note"]


def test_two_runs_are_the_same_byte_for_byte_and_change_no_source(results, tmp_path):
    def sources():
        return [contents(ROOT / name) for name in ("notebooks", "data", "figures")]

    before = sources()
    assert fatlib("reproduce", "--out", tmp_path, cwd=ROOT).returncode == 0
    assert sources() == before
    assert (tmp_path / "claims.csv").read_bytes() == (results / "claims.csv").read_bytes()
    for name in ("tables", "figures", "notebooks"):
        first, second = contents(results / name), contents(tmp_path / name)
        assert first.keys() == second.keys()
        assert [file for file in first if first[file] != second[file]] == []


def test_the_report_counts_the_figures_that_have_real_points(results):
    page = read(results / "index.html")
    marked = re.findall(r'src="figures/(\w+/fig\d+).png"[^\n]*\n<figcaption><b>●', page)
    assert marked == [
        *(f"defects/fig{n:02}" for n in (6, 11, 12, 13)),
        "profiles/fig08",
        "profiles/fig11",
    ]
    assert f"{len(marked)} of them have real points" in page
