"""The papers' ledgers against values that were computed apart from this project."""

import json
import re
from collections import Counter

import numpy as np
import pytest
from scipy import stats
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
defects | agreement | 5.5 | reproduced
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
    found = [float(row["T"]) for row in table if row["Criterion"] not in ("C3", "von Mises")]
    assert found == pytest.approx([1.091, 3.753, 1.968, 12.19, 1.841, 35.11, 2.359], rel=4e-4)
    [von_mises, _] = [float(row["T"]) for row in table if row["Criterion"] == "von Mises"]
    assert von_mises == pytest.approx(1.63, abs=0.0055)


def test_the_reversal_and_the_readings_agree_with_the_second_opinion(results):
    def column(table, title):
        return [row[title] for row in rows(results / f"tables/{table}.csv")]

    assert column("bending_torsion/by_ratio", "T")[:4] == ["1.730", "2.108", "6.388", "1.798"]
    gaps = column("bending_torsion/readings", "Gap, with C2 on its first plane")
    assert gaps[4:7] == ["0.00: ruled out", "0.15: possible", "0.13: possible"]
    assert {"3.75", "5.24"} <= set(column("defects/readings", "RMS error [%]"))
    assert {"-0.130", "-0.0997"} <= set(column("defects/readings", "Slope, one pit"))
    assert column("defects/staircase", "Standard deviation, 5 % quantile")[0] == "3.1"
    assert column("mfsl_hcf/other_alloys", "C_r") == ["1.56", "1.98", "3.22"]
    assert column("mfsl_vhcf/same_alloy", "Size law, infinite size")[1::3] == ["167", "182"]


def test_the_gumbel_analysis_of_real_lives_agrees_with_the_second_opinion(results):
    assert "μ = 0.9298 and β = 0.1428" in read(results / "02_mfsl_vhcf.html")
    assert rows(results / "tables/mfsl_vhcf/real_lives.csv")[1]["Statistic, Gumbel"] == "0.2723"


def test_the_size_laws_agree_with_the_second_opinion(results):
    table = {row["Size law"]: row for row in rows(results / "tables/size_laws/size_laws.csv")}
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
profiles/steel | Ratio of strengths | - 1.086 1.077 - 1.236 1.218
profiles/steel | Error of Moore [%] | - 1.2 -16.7 - - -3.1
profiles/steel | Error of Shigley-Mischke [%] | - 1.5 -6.3 - - 6.1
profiles/steel | Error of Heywood [%] | - 4.9 2.9 - - 14.2
profiles/steel | Calculated/measured life | - 1.08 0.72 - 2.08 1.37
mfsl_vhcf/other_tests | Steel W | 37 -0.059 - - 0.352 0.012 0.043
mfsl_vhcf/other_tests | Steel L | 40 -0.152 - - 1.29 0.0012 0.006
mfsl_vhcf/other_tests | Chen, nominal stress | 27 - - - 1.94 0.69
mfsl_vhcf/other_tests | Chen, stress at the notch | 27 - - - 10.4
mfsl_vhcf/other_scatter | Tridello, horizontal | 0.729
mfsl_vhcf/other_scatter | Tridello, vertical | 0.893
size_laws/measurements | Measured | 1.131 1.077 1.086 1.218 1.236 1.440 1.096
size_laws/measurements | Multifractal, very high cycle | 1.201 - - - - 1.06 1.06
defects/other_slopes | reliable tests | -0.1646 -0.214 -0.116
defects/other_slopes | reliable, not machined | -0.2087
defects/other_slopes | nominal stress | -0.1748 -0.249 -0.096
bending_torsion/other_metals | LY12CZ, C1, in phase | 1.82
bending_torsion/other_metals | LY12CZ, C2, in phase | 1.22
""".strip().splitlines()


@pytest.mark.parametrize("line", OTHER_TESTS)
def test_a_fit_to_other_tests_agrees_with_the_second_opinion(results, line):
    """A dash stands for a cell on which there is no second opinion."""
    table, name, values = line.split(" | ")
    cells = (list(row.values()) for row in rows(results / f"tables/{table}.csv"))
    [found] = [row[row.index(name) + 1 :] for row in cells if name in row]
    for cell, value in zip(found, values.split(), strict=False):
        half = 0.55 * 10 ** -len(value.partition(".")[2])
        assert value == "-" or float(cell) == pytest.approx(float(value), abs=half)


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("01_mfsl_hcf", "1.73 in the first step, and 2.11 in the second"),  # a ratio of 1.22
        ("01_mfsl_hcf", "2.94 in the first step, and 3.18 in the second"),  # a ratio of 1.08
        ("02_mfsl_vhcf", "5 % at 10⁷ cycles, 16 % at 10⁹ and 21 % at 10¹⁰"),
        ("03_defects", "21.8 (5 mm plate), 23.3 (10 mm plate), 25.3 (uniform tension)"),
        ("03_defects", "largest errors of 10 to 16 %"),
        ("03_defects", "stays below 6.15 %"),
        ("04_profiles", "p = 0.78 in series W and p = 0.013 in series L"),
        ("05_bending_torsion", "T of 3.63 for C1 and 1.28 for C2"),
    ],
)
def test_a_sentence_agrees_with_the_second_opinion(results, page, text):
    assert text in read(results / f"{page}.html")


def test_every_independent_test_has_an_interval_or_is_a_p_value(results):
    papers = [json.loads(read(path)) for path in results.glob("papers/*.json")]
    trials = [t for paper in papers for each in paper["conclusions"] for t in each["trials"]]
    assert len(trials) > 20
    for trial in trials:
        assert all(c["has_interval"] != trial["is_p_value"] for c in trial["choices"]), trial


def test_every_data_set_that_ships_is_entered_as_a_test(results):
    entered = " ".join(row["tests"] for row in rows(results / "conclusions.csv")).lower()
    for path in ROOT.glob("data/independent/*.csv"):
        assert set(path.stem.lower().split("_")[1:]) & set(re.findall(r"\w+", entered)), path.name


def test_every_verdict_short_of_reproduced_explains_itself(results):
    needs = {"consistent": "inputs allows", "differs": "conclusion", "unverifiable": "Missing:"}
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
    assert f"real test points in {len(marked)} of them" in page


def test_each_of_the_46_figures_is_listed_in_one_of_four_states(results):
    page = read(results / "index.html")
    listed = Counter(re.findall(r"Fig\. \d+(?:</a>)?</td><td>([^<]+)</td>", page))
    assert listed.total() == 46
    assert len(listed) == 4
    drawn = listed["drawn"] + listed["drawn without its points"]
    assert drawn == len(list(results.glob("figures/*/fig*.png")))


@pytest.mark.parametrize("name", ["fig01", "fig02"])
def test_the_gev_cdf_is_eq_5_and_is_marked_as_assumed(results, name):
    points = rows(results / f"figures/mfsl_vhcf/{name}.csv")
    x, y = np.array([(p["x"], p["y"]) for p in points if p["panel"] == "a"], float).T
    assert y == pytest.approx(stats.gumbel_r.cdf(x, 1 - 0.36651 * 0.5, 0.5), abs=1e-5)
    assert {p["series"] for p in points if p["origin"] != "assumed"} == {"Median, Eq. 3"}
