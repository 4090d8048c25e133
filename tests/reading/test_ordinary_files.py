"""Other files of the kinds that were once refused or misread."""

import re

import numpy as np
import pytest
from reading_support import lists, offered, read_text, refusal

from fatlib import analyses
from fatlib.suite._pages.frame import as_frame
from fatlib.suite._reading.decode import text as text_files

STRESS, LIVES = [280, 280, 210, 210], [46000, 58000, 530000, 720000]
BODY = "280;46000;{0}\n280;58000;{0}\n210;530000;{0}\n210;720000;{1}\n"


@pytest.mark.parametrize(
    ("header", "failure", "runout", "encoding", "measure"),
    [
        (
            "Amplitud de tensión (MPa);Ciclos hasta rotura;Resultado",
            "rotura",
            "sin rotura",
            "cp1252",
            "amplitude",
        ),
        ("Esfuerzo máximo [MPa];Número de ciclos;Falla", "sí", "no", "cp1252", "maximum"),
        (
            "Tensão alternada (MPa);Ciclos até a falha;Estado",
            "falhou",
            "não falhou",
            "cp1252",
            "amplitude",
        ),
        (
            "Амплитуда напряжений, МПа;Число циклов до разрушения;Результат",
            "разрушен",
            "не разрушен",
            "cp1251",
            "amplitude",
        ),
        (
            "Максимальное напряжение цикла σmax, МПа;Долговечность N, циклов;Разрушение",
            "да",
            "нет",
            "utf-16",
            "maximum",
        ),
        ("应力幅/MPa;疲劳寿命/次;试验结果", "断裂", "未断", "gbk", "amplitude"),
        ("最大应力σmax（MPa）;循环次数N;备注", "", "越出", "gbk", "maximum"),
        ("応力振幅 σa [MPa];破断繰返し数 Nf [回];結果", "破断", "未破断", "cp932", "amplitude"),
    ],
)
def test_other_languages(tmp_path, header, failure, runout, encoding, measure):
    text = f"{header}\n{BODY.format(failure, runout)}"
    for content in (text, text.encode(encoding)):
        found = read_text(tmp_path, content)
        assert lists(found) == {"stress": STRESS, "cycles": LIVES, "runout": [0, 0, 0, 1]}
        assert (found.measure, found.unitless) == (measure, [])


@pytest.mark.parametrize("header", ["Sale", "Salsa", "Insole", "Lastname", "Sofa", "Ranges2"])
def test_a_word_is_never_split_to_find_a_role(tmp_path, header):
    found = read_text(tmp_path, f"{header};S;N\n1;280;46000\n7;210;530000")
    assert lists(found) == {"stress": [280, 210], "cycles": [46000, 530000], "runout": [0, 0]}
    assert "no header names the stress" in refusal(read_text, tmp_path, f"{header};N\n2;5\n7;9")


@pytest.mark.parametrize(
    "text",
    [
        "S,N\n280,46000\n,58000\n210,530000\n,720000",
        'S;N\n280;46000\n";58000\n210;530000\n";720000',
        "Specimen  Stress  Cycles\nA1        280     46000\nA2                58000\n"
        "A3        210     530000\nA4                720000",
    ],
)
def test_a_blank_stress_means_as_above(tmp_path, text):
    found = read_text(tmp_path, text)
    assert (lists(found)["stress"], lists(found)["cycles"]) == (STRESS, LIVES)
    assert "The rows are 3, 5." in found.warnings[0]


def test_a_minimum_and_a_group_are_written_once_too(tmp_path):
    text = "Series,Smax,Smin,N\nA,300,30,5e4\n,,,6e4\nB,200,20,5e5\n,,,6e5"
    found = lists(read_text(tmp_path, text))
    assert (found["group"], found["mean"]) == (["A", "A", "B", "B"], [165, 165, 110, 110])


def test_a_blank_among_stresses_that_are_written_out_is_missing(tmp_path):
    text = "S,N\n280,46000\n280,58000\n,530000\n210,720000"
    assert "row 4: column 'S' is empty" in refusal(read_text, tmp_path, text)


@pytest.mark.parametrize("mark", ["*", "†", " (a)", "a", "¹", " 1)", "[1]"])
@pytest.mark.parametrize(
    ("note", "is_runout"),
    [
        ("run-out", True),
        ("specimen did not fail", True),
        ("stopped without failure", True),
        ("failed in the grip", False),
        ("not a run-out", False),
        (None, False),
    ],
)
def test_a_footnote_on_a_life(tmp_path, mark, note, is_runout):
    text = f"S;N\n280;46000\n210;530000\n200;720000{mark}\n"
    found = read_text(tmp_path, text + (f"{mark.strip()} {note}" if note else ""))
    assert lists(found)["cycles"] == [46000, 530000, 720000]
    assert lists(found)["runout"] == [False, False, is_runout]
    assert is_runout or any("rows 4 are marked" in warning for warning in found.warnings)


@pytest.mark.parametrize("cell", ["420 ± 8", "420±8", "420 +/- 8", "420 ± 8 MPa", "420 (±2%)"])
@pytest.mark.parametrize("separator", [",", "\t"])
def test_a_tolerance(tmp_path, cell, separator):
    found = read_text(tmp_path, f"S{separator}N\n{cell}{separator}46000\n300{separator}9e5")
    assert lists(found)["stress"] == [420, 300]
    assert "tolerance" in found.warnings[0]


LOADS = {"Smax": [300, 250, 200], "Smin": [30, 25, 20], "Sa": [135, 112.5, 90], "R": [0.1] * 3}
LOADS |= {"Range": [270, 225, 180], "Sm": [165, 137.5, 110], "Sa [ksi]": [19.6, 16.3, 13.1]}


@pytest.mark.parametrize("kind", ["sn", "spectrum"])
@pytest.mark.parametrize(
    "names", ["Smax,Smin,Range", "Smax,Smin,Sm,Sa,Range,R", "Smax,Sa", "Sa,Sa [ksi],Sm"]
)
def test_columns_that_agree_need_no_question(tmp_path, kind, names):
    rows = zip(*(LOADS[name] for name in names.split(",")), [5e4, 2e5, 9e5], strict=True)
    found = read_text(tmp_path, "\n".join([f"{names},N", *(str(r)[1:-1] for r in rows)]), kind)
    amplitudes = found.columns["stress"] / {"range": 2, "amplitude": 1}[found.measure]
    assert (amplitudes.tolist(), lists(found)["mean"]) == (LOADS["Sa"], LOADS["Sm"])
    assert found.warnings == []


def test_columns_that_disagree_do(tmp_path):
    text = "Smax,Smin,Range,N\n300,30,270,5e4\n250,25,125,2e5"
    assert "could each be the stress" in refusal(read_text, tmp_path, text)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Pressure bar", "file units"),
        ("Signal, mV", "file units"),
        ("Gauge [furlongs]", "file units"),
        ("Displacement", "file units"),
        ("Strain [µm/m]", "µε"),
        ("Strain (%)", "%"),
        ("Load [MN]", "MN"),
        ("Gauge 3", "MPa"),
    ],
)
def test_only_what_may_be_a_stress_is_taken_to_be_in_mpa(tmp_path, header, unit):
    assert read_text(tmp_path, f"{header}\n5\n-3\n8\n1", "history").unit == unit


def test_a_strain_is_no_stress_of_a_test(tmp_path):
    text = "Strain amplitude [%],N\n0.8,400\n0.6,900\n0.5,2000\n0.4,9000\n0.3,40000"
    [found] = offered(refusal(read_text, tmp_path, text))
    assert found.unit == "%"


@pytest.mark.parametrize(
    "header", ["Max stress,Min stress", "Peak [MPa],Valley [MPa]", "Load max (kN),Load min (kN)"]
)
def test_a_peak_and_a_valley_in_each_row(tmp_path, header):
    found = lists(read_text(tmp_path, f"t,{header}\n0,200,10\n2,160,100\n4,180,20", "history"))
    assert found == {"time": [0, 1, 2, 3, 4, 5], "stress": [200, 10, 160, 100, 180, 20]}


def test_peaks_with_counts_are_a_spectrum_and_a_thinned_log_says_so(tmp_path):
    text = "Cycles,Smax,Smin\n" + "".join(f"{n},200,{n % 7}\n" for n in (100, 5, 2000))
    assert "The kind spectrum reads" in refusal(read_text, tmp_path, text, "history")
    text = "Cycle,Smax,Smin\n" + "".join(f"{n},200,{n % 7}\n" for n in range(1, 702, 100))
    assert "8 rows of the log span 701" in read_text(tmp_path, text, "history").warnings[0]


CYCLES = [(20, -10, 400), (20, 30, 100), (60, -10, 9), (60, 10, 5), (100, 30, 1)]


@pytest.mark.parametrize(
    "text",
    [
        "Range\\Mean,-10,10,30\n20,400,0,100\n60,9,5,0\n100,0,0,1",
        ";-10;10;30;Total\n20;400;;100;500\n60;9;5;;14\n100;;;1;1\nSum;409;5;101;515",
        "Rainflow matrix of ranges\n   -10 10 30\n20 400 0 100\n60 9 5 0\n100 0 0 1",
        "Mean / Range [MPa]\t20\t60\t100\n30\t100\t0\t1\n10\t0\t5\t0\n-10\t400\t9\t0",
        "From,To,Count\n-20,0,400\n40,20,100\n20,-40,9\n-20,40,5\n80,-20,1",
        "Max,Min,Cycles\n0,-20,400\n40,20,100\n20,-40,9\n40,-20,5\n80,-20,1",
    ],
)
def test_one_spectrum_in_many_layouts(tmp_path, text):
    found = read_text(tmp_path, text, "spectrum")
    assert (sorted(zip(*lists(found).values(), strict=True)), found.measure) == (CYCLES, "range")


def test_a_matrix_of_turning_points(tmp_path):
    found = read_text(tmp_path, "From\\To,-50,0,50\n-50,0,4,1\n0,3,0,0\n50,2,0,0", "spectrum")
    assert lists(found) == {
        "stress": [50, 100, 50, 100],
        "mean": [-25, 0, -25, 0],
        "count": [4, 1, 3, 2],
    }


def test_a_matrix_whose_edges_could_be_either_way_round(tmp_path):
    message = refusal(read_text, tmp_path, ",10,30\n20,4,0\n60,0,5", "spectrum")
    assert [lists(found)["stress"] for found in offered(message)] == [[20, 60], [10, 30]]


@pytest.mark.parametrize(
    "stamps",
    [
        "23:59:59.5 00:00:00 00:00:02",
        "2024-02-29T23:59:59.5Z 2024-03-01T00:00:00Z 2024-03-01T01:00:02+01:00",
        "31.01.2024_23:59:59.5 01.02.2024_00:00:00 01.02.2024_00:00:02",
        "1/2/2024_11:59:59.5_PM 1/3/2024_12:00:00_AM 1/3/2024_12:00:02_AM",
        "00:59.5 01:00.0 01:02.0",
    ],
)
def test_clock_times(tmp_path, stamps):
    rows = (f"{stamp.replace('_', ' ')},{i % 2}" for i, stamp in enumerate(stamps.split()))
    found = read_text(tmp_path, "\n".join(["Timestamp,Stress", *rows]), "history")
    assert lists(found)["time"] == [0, 0.5, 2.5]


def test_a_time_of_two_fields_is_not_guessed(tmp_path):
    text = "Time,Stress\n10:00,5\n10:01,-3\n10:02,8"
    found = read_text(tmp_path, text, "history")
    assert "time" not in found.columns
    assert "--unit time=mm:ss" in found.warnings[0]
    assert lists(read_text(tmp_path, text, "history", unit="time=hh:mm"))["time"] == [0, 60, 120]


def test_a_long_history_with_time_stamps_and_a_closing_line(tmp_path, monkeypatch):
    monkeypatch.setattr(text_files, "_BLOCK", 50_000)
    stamps = np.datetime64("2024-12-31T23:50") + np.arange(12_000) * np.timedelta64(100, "ms")
    text = "Time;Stress\n" + "".join(f"{t};{i % 7},5\n" for i, t in enumerate(stamps))
    found = read_text(tmp_path, f"{text}The logger was stopped", "history")
    assert found.columns["time"] == pytest.approx(np.arange(12_000) / 10)
    assert found.columns["stress"].tolist() == [i % 7 + 0.5 for i in range(12_000)]
    assert "left out: 12002" in found.warnings[0]


def test_a_quote_that_is_never_closed_is_only_a_character(tmp_path):
    assert len(read_text(tmp_path, 'S,N,note\n200,5,"a\n150,7,b\n100,9,c')) == 3


def test_a_quoted_cell_may_have_several_lines(tmp_path):
    text = '"Stress\n[ksi]","N\n10^3",note\n30,5,"broke at\nflaw 2"\n20,9,'
    assert lists(read_text(tmp_path, text))["cycles"] == [5000, 9000]


@pytest.mark.parametrize(
    "text", ['{"stress": [200], "cycles": [5000]}', '[\n {"S": 200, "N": 5}\n]']
)
def test_json_is_refused_by_name(tmp_path, text):
    assert "JSON is not read" in refusal(read_text, tmp_path, text)


def test_compressive_peaks_given_as_magnitudes(tmp_path):
    message = refusal(read_text, tmp_path, "Smax,Smin,N\n48,480,2100\n40,400,9000")
    assert "compression, with R above 1" in message
    tests = read_text(tmp_path, "Smax,Stress ratio,N\n480,10,2100\n440,10,5000\n400,10,9000")
    assert re.search("R above 1.*amplitude is 0.45 times", refusal(analyses.sn, as_frame(tests)))


def test_where_keeps_the_rows_below_a_label_that_is_written_once(tmp_path):
    text = "Material,S,N\nA,280,46000\n,250,58000\nB,210,530000\n,200,720000"
    assert lists(read_text(tmp_path, text, where="Material=A"))["cycles"] == LIVES[:2]


@pytest.mark.parametrize(
    "text",
    [
        "S;N·10-3, циклов\n280;46\n280;58\n210;530\n210;720",
        "S,Nf x103\n280,46\n280,58\n210,530\n210,720",
        "S,Vida (miles de ciclos)\n280,46\n280,58\n210,530\n210,720",
        "S,2Nf\n280,92000\n280,116000\n210,1060000\n210,1440000",
        "S,N\n280,4.6万\n280,58k\n210,0.53M\n210,7.2 × 105",
        "S,280,280,210,210\nN,46000,58000,530000,720000",
        "S,N\n0 ± 280,46000\n0 ± 280,58000\n50 ± 210,530000\n50 ± 210,720000",
    ],
)
def test_more_ways_to_write_the_same_tests(tmp_path, text):
    found = lists(read_text(tmp_path, text))
    assert (found["stress"], found["cycles"]) == (STRESS, pytest.approx(LIVES))


def test_lives_in_parentheses(tmp_path):
    text = "S,N\n280,46000\n210,(5000000)\nValues in brackets are run-outs"
    assert lists(read_text(tmp_path, text))["runout"] == [False, True]
    assert "no number" in refusal(read_text, tmp_path, "S,N\n(2800),46000\n210,5e6")


@pytest.mark.parametrize(
    "text",
    [
        "Range,Cycles\n0-10,100\n10-20,20\n20-30,3",
        "Range histogram\nFrom,To,Count\n0,10,100\n10,20,20\n20,30,3",
        "Range,Exceedances\n10,123\n20,23\n30,3",
        "Range,Cumulative cycles\n10,100\n20,120\n30,123",
        "Range,Half cycles\n10,200\n20,40\n30,6",
    ],
)
def test_a_histogram(tmp_path, text):
    found = read_text(tmp_path, text, "spectrum")
    assert (lists(found), found.measure) == (
        {"stress": [10, 20, 30], "count": [100, 20, 3]},
        "range",
    )


def test_a_matrix_with_the_titles_of_its_edges_outside(tmp_path):
    text = ",,Amplitude (ksi),\n,,10,20\nMean,50,7,\n,100,,2"
    found = read_text(tmp_path, text, "spectrum")
    assert found.columns["stress"] / 6.894757 == pytest.approx([10, 20])
    assert found.columns["mean"] / 6.894757 == pytest.approx([50, 100])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("stress\n50\n-9999\n-40\n80", "lies far beyond all others"),
        ("stress\n50000\n-40000\n80000", "no metal can bear"),
        ("x\n0.001\n-0.002\n0.001", "more like a strain"),
        ("stress\n50\n-40\n80\nAll stresses in ksi", "mentions 'ksi'"),
    ],
)
def test_unlikely_stresses_bring_a_warning(tmp_path, text, words):
    assert words in " ".join(read_text(tmp_path, text, "history").warnings)


@pytest.mark.parametrize(
    ("unit", "name", "factor"),
    [
        ("N/m^2", "MPa", 1e-6),
        ("MN m-2", "MPa", 1),
        ("N mm⁻²", "MPa", 1),
        ("lbf/in^2", "MPa", 6.894757e-3),
        ("10^3 psi", "MPa", 6.894757),
        ("kN/m", "kN/m", 1),
        ("kN-m", "kN·m", 1),
    ],
)
def test_units_that_differ_only_in_their_signs(tmp_path, unit, name, factor):
    text = f"Time (s),Stress ({unit})\n0,5\n1,-3"
    for found in (
        read_text(tmp_path, text, "history"),
        read_text(tmp_path, "5\n-3", "history", unit={"stress": unit}),
    ):
        assert (found.columns["stress"][0], found.unit) == (pytest.approx(5 * factor), name)


@pytest.mark.parametrize(
    "text",
    [
        '"stress" "cycles"\n"1" 280 46000\n"2" 280 58000\n"3" 210 530000\n"4" 210 720000',
        "  stress cycles\n0  280  46000\n1  280  58000\n2  210 530000\n3  210 720000",
        "S N runout\n"
        + "".join(f"{s:e} {n:e} {0:e}\n" for s, n in zip(STRESS, LIVES, strict=True)),
    ],
)
def test_tables_from_r_pandas_and_matlab(tmp_path, text):
    assert lists(read_text(tmp_path, text)) == {
        "stress": STRESS,
        "cycles": LIVES,
        "runout": [0] * 4,
    }


def test_the_index_of_pandas_is_no_time(tmp_path):
    text = ",0\n0,20.5\n1,-7.5\n2,11.5\n3,2.5"
    assert lists(read_text(tmp_path, text, "history")) == {"stress": [20.5, -7.5, 11.5, 2.5]}


def test_lives_written_several_to_a_line(tmp_path):
    found = read_text(tmp_path, "370 706 716 746 785\n797 844 855 858 886\n930 960", "lives")
    assert (len(found), found.columns["cycles"].sum()) == (12, 9453)


def test_failures_and_run_outs_in_columns_of_their_own(tmp_path):
    text = "Stress,Cycles to failure,Stress,Run-out\n280,46000,--,--\n--,--,210,1e7"
    assert lists(read_text(tmp_path, text)) == {
        "stress": [280, 210],
        "cycles": [46e3, 1e7],
        "runout": [0, 1],
    }


def test_a_defects_area_is_offered_as_its_square_root(tmp_path):
    text = "Defect area (µm²),Fatigue limit\n900,120\n40000,90"
    [found] = offered(refusal(read_text, tmp_path, text, "kitagawa"))
    assert found.columns["sqrt_area"] == pytest.approx([30, 200])


@pytest.mark.parametrize("rows", [2, 6000])
def test_full_and_half_cycles_add_up(tmp_path, rows):
    text = "Range,Full cycles,Half cycles\n" + "20,10,3\n40,1,1\n" * rows
    assert read_text(tmp_path, text, "spectrum").columns["count"].sum() == 13 * rows


def test_reversals_beside_their_cycles_do_not(tmp_path):
    found = read_text(tmp_path, "Range,Cycles,Reversals\n20,10,20\n40,1,2", "spectrum")
    assert lists(found)["count"] == [10, 1]


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Min stress,Max stress", {"stress": [50, 100, 200], "mean": [75, 150, 300]}),
        ("Mean stress,Amplitude", {"stress": [100, 200, 400], "mean": [50, 100, 200]}),
        ("Amplitude,Range", {"stress": [50, 100, 200]}),
    ],
)
def test_columns_that_meet_by_chance_are_no_classes(tmp_path, header, expected):
    found = read_text(tmp_path, f"{header},n\n50,100,9\n100,200,5\n200,400,2", "spectrum")
    assert lists(found) == expected | {"count": [9, 5, 2]}


def test_the_survivors_of_a_life_table_are_run_outs_only_at_its_end(tmp_path):
    text = "Cycles,Failures,Survivors\n10000,1,19\n20000,3,16\n30000,7,9"
    found = read_text(tmp_path, text, "lives")
    assert (len(found), found.columns["runout"].sum()) == (20, 9)


def test_a_blank_beside_the_other_load_is_none(tmp_path):
    found = lists(read_text(tmp_path, "σa,τa,N\n300,,12000\n,180,30000", "multiaxial"))
    assert (found["sigma_a"], found["tau_a"]) == ([300, 0], [0, 180])


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("size", "Radius (mm),S,N\n2,300,5e4\n5,250,9e4\n10,200,4e5", "no header names the size"),
        ("kitagawa", "Pit depth (um),limit\n20,300\n50,250\n90,200", "no header names"),
        ("history", "Max,Min,Repeats\n200,20,100\n150,-10,2000", "The kind spectrum reads"),
        ("sn", "No,S,N,Result\n1,300,5e4,failed\n2,300,6e4,failed\n3,,42e4,failed", "row 4"),
        ("staircase", "S,failed\n,0\n145,1\n140,0\n145,1", "row 2: column 'S' is empty"),
    ],
)
def test_where_a_guess_would_go_wrong_it_is_not_made(tmp_path, kind, text, words):
    assert words in refusal(read_text, tmp_path, text, kind)


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("lives", "Cycles,Cumulative failures\n12000,1\n23000,3\n31000,7", "seems to count"),
        ("spectrum", "Range,Cycles per block,Blocks\n200,1,50\n150,10,2000", "not multiplied"),
        ("spectrum", "Smax,Smin,n\n200,(20),5\n150,(10),20", "mean stress is not allowed for"),
        ("multiaxial", "σa,τa,phase,N\n200,50,1.57,1e5\n90,90,0,2e5", "--unit phase=rad"),
        ("kitagawa", "sqrt_area,limit\n0.05,280\n0.1,250", "--unit sqrt_area=mm"),
    ],
)
def test_what_may_change_the_answer_brings_a_warning(tmp_path, kind, text, words):
    assert words in " ".join(read_text(tmp_path, text, kind).warnings)


@pytest.mark.parametrize("footer", ["245,338500,average", "\n245,338500", "280,720000,max"])
def test_a_summary_with_its_label_on_the_right_or_with_none(tmp_path, footer):
    rows = [f"{s},{n}" for s, n in zip(STRESS, LIVES, strict=True)] * 2
    found = read_text(tmp_path, "\n".join(["S,N", *rows, footer]))
    assert lists(found)["cycles"] == LIVES * 2
    assert "left out" in found.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "range,mean,count,from_stress,to_stress\n400,0,1000,-200,200\n300,0,10000,150,-150",
        "Amplitude,Cycles applied,Cycles to failure\n400,1000,1e4\n300,1e4,1e5\n200,1e5,1e6",
    ],
)
def test_further_columns_of_a_spectrum_are_passed_over(tmp_path, text):
    found = lists(read_text(tmp_path, text, "spectrum"))
    assert (found["stress"][:2], found["count"][:2]) == ([400, 300], [1000, 10000])
