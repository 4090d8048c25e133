"""Headers, shapes and questions, beyond the one file of each fault."""

import re
import shlex
from functools import partial

import numpy as np
import pytest
from reading_support import read_text

from fatlib import InputError
from fatlib.suite._cli import _parser, _reading
from fatlib.suite._reading import read
from fatlib.suite._reading.decode import text as text_files

FOUR = [(280, 46e3), (280, 58e3), (210, 53e4), (210, 72e4)]
BODY = "280;46000\n280;58000\n210;530000\n210;720000\n"
HISTORY = "".join(f"{t / 4}\t{s}\n" for t, s in enumerate([0, 172, -141, 188, -166, 151]))


@pytest.fixture
def reading(tmp_path):
    return partial(read_text, tmp_path)


def pairs(found):
    both = zip(found.columns["stress"].round(6), found.columns["cycles"].round(0), strict=True)
    return sorted(both)


@pytest.mark.parametrize(
    "text",
    [
        f"Stress;Cycles to\namplitude;failure\nMPa;-\n{BODY}",
        f"Nominal;Number of\nstress;cycles\n{BODY}",
        f"Rig\0 4\nS;N\n{BODY}Mean;338500\nAll tests ran at 30 Hz in air\n",
        "Mean;Stress;Cycles\nstress;amplitude;\n" + re.sub(r"(?m)^(?=\d)", "0;", BODY),
        "No.;Stress [MPa];;Cycles\n;min;max;\n" + re.sub(r"(?m)^(?=\d)", "A;28;", BODY),
        "S;N\n280 MPa;46k\n280 MPa;58000 cycles\n210 MPa;0.53 million\n210MPa;720000\n",
        "S;log10 N\n" + "".join(f"{s};{np.log10(n):.9f}\n" for s, n in FOUR),
        "S;ln(N)\n" + "".join(f"{s};{np.log(n):.9f}\n" for s, n in FOUR),
        f"S;Cycles (log scale)\n{BODY}".replace(" (log scale)", " (log)"),
        "S;Reversals\n" + "".join(f"{s};{2 * n:.0f}\n" for s, n in FOUR),
        "Force [kN];S;N\n" + re.sub(r"(?m)^(?=\d)", "9;", BODY),
        "S;N\n280;46000\n280;58000\n\nS;N\n210;530000\n210;720000\n",
        "S;Life 1;Life 2;Life 3\n280;46000;58000;\n210;530000;-;720000\n",
        "S;N1 [10^3];N2 [10^3]\n280;46;58\n210;530;720\n",
        "S;N;\n280;46000;58000\n210;530000;720000\n",
        "S;Cycles;\nMPa;Specimen 1;Specimen 2\n280;46000;58000\n210;530000;720000\n",
        ";Cycles to failure;;\nStress;1;2;3\n280;46000;58000;\n210;530000;;720000\n",
        "S;Specimens;N1;N2\n280;2;46000;58000\n210;2;530000;720000\n",
        "S;N1;RO1;N2;RO2\n280;46000;0;58000;0\n210;530000;0;720000;0\n",
        "280 MPa;210 MPa\n46000;530000\n58000;720000\n",
        "Lives\nS = 280 MPa;S = 210 MPa\n46000;530000\n58000;720000\n",
    ],
)
def test_one_table_in_many_layouts(reading, text):
    found = reading(text)
    assert pairs(found) == sorted(FOUR)
    assert set(found.columns) - {"mean"} == {"stress", "cycles", "runout"}


@pytest.mark.parametrize(
    "text",
    [
        "as built,,T6,\nX,Y,X,Y\n46000,280,58000,280\n530000,210,720000,210\n",
        "as built;;;T6;\nS;N;;S;N\nMPa;-;;MPa;-\n280;46000;;280;58000\n210;530000;;210;720000\n",
        "Stress (as built);Cycles (as built);Stress (T6);Cycles "
        "(T6)\n280;46000;280;58000\n210;530000;210;720000",
        "as built\nS;N\n280;46000\n210;530000\n\nT6\nS;N\n280;58000\n210;720000\n",
    ],
)
def test_series_keep_their_names(reading, text):
    found = reading(text)
    assert pairs(found) == sorted(FOUR)
    assert found.columns["group"].tolist() == ["as built"] * 2 + [found.columns["group"][-1]] * 2
    assert found.columns["group"][-1].replace(" ", "") == "T6"
    assert pairs(reading(text, where="series=as built")) == [(210, 53e4), (280, 46e3)]


@pytest.mark.parametrize(
    "text",
    [
        "S;Failures;Survivals\n150;0;2\n160;3;1\n",
        "S;Tested;Failed\n150;2;0\n160;4;3\n",
        "S;n;Failures\n150;2;\n160;4;3\n",
        "S;Failed;Count\n150;0;2\n160;1;3\n160;0;1\n170;1;0\n",
    ],
)
def test_counts_a_level(reading, text):
    found = reading(text, "staircase")
    tests = sorted(zip(*found.columns.values(), strict=True))
    assert tests == [(150, 0), (150, 0), (160, 0), (160, 1), (160, 1), (160, 1)]
    assert not found.is_in_order


LABVIEW = (
    "LabVIEW Measurement\t\nWriter_Version\t2\nTime\t10:31:22\n***End_of_Header***\t\n\t\n"
    "Channels\t1\t\nSamples\t6\t\nY_Unit_Label\tkN\t\nX0\t0.0\t\nDelta_X\t0.25\t\n"
    "***End_of_Header***\t\t\nX_Value\tLoad\tComment\n"
)
OPENFAST = "Predictions were generated on 01-Jan-2020\n\nTime  " + "  ".join(
    f"Ch{i}" for i in range(24)
)
OPENFAST += "\n(s)  " + "(kN-m)  " * 24 + "\n" + re.sub(r"\t(.*)", r"  \1" * 24, HISTORY)


@pytest.mark.parametrize(
    ("text", "options", "unit"),
    [
        (LABVIEW + HISTORY, {}, "kN"),
        ("Time\tForce\ns\tN\n" + HISTORY, {}, "N"),
        ("Zeit\tKanal 1\ns\tMPa\n" + HISTORY, {"columns": "stress=Kanal 1"}, "MPa"),
        (OPENFAST, {"columns": {"stress": "ch17"}}, "kN·m"),
    ],
)
def test_machines_files(reading, text, options, unit):
    found = reading(text, "history", **options)
    assert found.columns["stress"].tolist() == [0, 172, -141, 188, -166, 151]
    assert (found.columns["time"][-1], found.unit) == (1.25, unit)


def test_a_long_history_may_repeat_its_header_and_be_filtered(reading, monkeypatch):
    monkeypatch.setattr(text_files, "_BLOCK", 3001)
    values = np.random.default_rng(1).normal(0, 100, 12_000).round(2)
    head = "\nData Acquisition\t\t\tTime:\t{}\ts\nTime\tStress\tRun\ns\tksi\t\n"
    text = "".join(
        head.format(i / 7) * (i % 997 == 0) + f"{i}\t{v}\t{i % 2}\n" for i, v in enumerate(values)
    )
    assert reading(text, "history").columns["stress"] / 6.894757293168361 == pytest.approx(values)
    assert len(reading(text, "history", where="Run=1")) == 6000


SIX = "300;20000;1\n280;50000;1\n250;200000;1\n220;900000;1\n200;2000000;0\n190;2000000;0\n"
STRESS, RUNOUT = [300, 280, 250, 220, 200, 190], [False] * 4 + [True] * 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"S;N;Censor\n{SIX}", "both ways"),
        (f"S;N;Zustand\n{SIX}", "may mark the run-outs"),
        (f"S;N;Runout\n{SIX}", "makes the longest lives failures"),
        (f"Fa;Reps;End of test code\n{SIX}", "may mark the run-outs"),
        (f"alpha;beta;gamma\n{SIX}", "no header names"),
        (f"Stress [bar];N;Status\n{SIX}", "'bar'"),
        ("Smin;Smax;Sa;N;failed\n" + re.sub(r"(?m)^(\d+)", r"10;6\1;\1", SIX), "could each be"),
        (
            "Stress (min);Stress (peak, gross area);N;failed\n"
            + re.sub(r"(?m)^(?=\d)", "10;", SIX),
            "not known",
        ),
        (
            "Stress level;Sigma target;N;failed\n"
            + "".join(f"{1 + i // 2};{row}\n" for i, row in enumerate(SIX.split())),
            "numbers the levels",
        ),
        (
            "N;S;Umdr;failed\n"
            + "".join(f"{101 + i};{row}\n" for i, row in enumerate(SIX.split())),
            "counts upward",
        ),
        (
            "S;N;Note\n" + SIX.replace(";1\n", ";\n").replace(";0\n", ";a run-out, we think\n"),
            "row 6",
        ),
    ],
)
def test_the_first_command_on_offer_gives_the_table_and_all_of_them_work(reading, text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        reading(text)
    commands = [
        shlex.split(line)[1:] for line in str(refusal.value).splitlines() if line[:4] == " " * 4
    ]
    found = [
        read("sn", (given := _parser().parse_args(words)).file, _reading(given))
        for words in commands
    ]
    assert found[0].columns["stress"].tolist() == STRESS
    assert found[0].columns["runout"].tolist() == RUNOUT
    assert all(10 not in each.columns["stress"] for each in found)


def test_a_time_is_never_taken_for_the_stress(reading):
    with pytest.raises(InputError, match=r"(?s)even steps, like a time.*stress=B"):
        reading("S\tB\n" + HISTORY, "history")


@pytest.mark.parametrize("remark", ["test stopped", "Stopped at 2e6 cycles", "no failure"])
def test_a_remark_that_means_a_run_out(reading, remark):
    text = "S;N;Note\n" + SIX.replace(";1\n", ";\n").replace(";0\n", f";{remark}\n")
    assert reading(text).columns["runout"].tolist() == RUNOUT


@pytest.mark.parametrize(
    "name",
    ["T [°C]", "Test temperature", "Surface", "Kt", "R", "Min stress", "Orientation", "Umgebung"],
)
def test_a_condition_that_varies_is_warned_of_with_its_remedy(reading, name):
    text = f"{name};S;N;failed\n" + "".join(
        f"{2 + i % 2};{row}\n" for i, row in enumerate(SIX.split())
    )
    [where] = re.findall(r"--where (\S+)\.", " ".join(reading(text).warnings))
    assert len(reading(text, where=where)) == 3
    assert reading(text.replace("\n3;", "\n2;")).warnings == []


@pytest.mark.parametrize(
    ("encoding", "given"), [("cp1251", ""), ("cp932", ""), ("gbk", "gbk"), ("cp437", "cp437")]
)
def test_other_code_pages(reading, encoding, given):
    name = {
        "cp1251": "сталь закалённая",
        "cp932": "アルミニウム合金",
        "gbk": "铝合金",
        "cp437": "Müller",
    }[encoding]
    text = "S;N;group\n" + BODY.replace("\n", f";{name}\n")
    assert set(reading(text.encode(encoding), encoding=given).columns["group"]) == {name}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": "cycles=Reps"}, "no column 'Reps'.*'S', column 'N'"),
        ({"columns": "life=N"}, "not 'life'"),
        ({"columns": "stress=N,cycles=N"}, "two roles"),
        ({"where": "S"}, "COLUMN=VALUE"),
        ({"where": "S=7"}, "none of the 4 rows"),
        ({"encoding": "klingon"}, "not 'klingon'"),
        ({"encoding": "hex"}, "not 'hex'"),
    ],
)
def test_a_wrong_option_is_explained(reading, options, message):
    with pytest.raises(InputError, match=message):
        reading(f"S;N\n{BODY}", **options)


def test_counts_cannot_pass_the_limit(reading):
    with pytest.raises(InputError, match="limit of 100,000"):
        reading("cycles,count\n5000,999999999\n6000,1\n", "lives")
