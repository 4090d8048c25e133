"""The reader, on files as people save them. A silent misread is the worst fault there is."""

import zipfile

import numpy as np
import openpyxl
import pytest
from reading_support import lists

from fatlib import InputError
from fatlib.sn import fit_line
from fatlib.suite._reading import Options, limits, read
from fatlib.suite._reading.decode import text as text_files

STRESS, CYCLES, RUNOUT = [200, 150.5, 100], [120_000, 1_234_567, 1e7], [False, False, True]


@pytest.fixture
def reading(tmp_path):
    def of(content, kind="sn", **options):
        path = tmp_path / "tests.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(kind, path, Options(**options))

    return of


def workbook(tmp_path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    return (tmp_path / "book.xlsx").read_bytes()


@pytest.mark.parametrize(
    "text",
    [
        "stress,cycles\n200,120000\n150.5,1234567\n100,>1e7",
        "sep=;\nσa;Nf\nMPa;-\n200;120.000\n150,5;1.234.567\n100;> 10.000.000\n",
        'S,N,Status\n200,"120,000",failure\n150.5,"1,234,567",Failed\n100,"10,000,000",Run-Out\n',
        "Spannungsamplitude [N/mm²];Lastspielzahl;Durchläufer\n200;1,2·10^5;nein\n150,5;1 234 "
        "567;nein\n100;10⁷;ja",
        "Contrainte (MPa);Nombre de cycles à "
        "rupture;Rompu\n200;1,2E+05;oui\n150,5;1\u202f234\u202f567;oui\n100;1e7;non",
        "Ampiezza di tensione;Numero di "
        "cicli;Esito\n200;120000;rotto\n150,5;1234567;rotto\n100;1e7;non rotto",
        "Amplituda naprężenia;Liczba cykli;Uwagi\n200;120000;\n150,5;1234567;\n100;1e7;RO".encode(
            "cp1250"
        ),
        "Stress amplitude [MPa] Cycles to failure Run out\n200 120000 no\n150.5 1234567 no\n100 "
        "1e7 yes",
        "Stress amplitude   Cycles\n200       120 000\n150,5   1 234 567\n100    10 000 000   RO",
        "# stress cycles\n200 1.2 x 10^5\n150.5 1234567\n100 1e7 run out\n",
        "120000 200\n1234567 150.5\n10000000 100 RO",
        "S;N;Censored (1 - failure, 0 - runout)\n200;120000;1\n150.5;1234567;1\n100;1e7;0",
        "S;N;Censored (failure=1, runout=0)\n200;120000;1\n150.5;1234567;1\n100;1e7;0",
        "S;N;Bruch (0: ja, 1: nein)\n200;120000;0\n150.5;1234567;0\n100;1e7;1",
        "Biegespannung;LW;Bemerkung\n±200;1,2.10^5;\n±150,5;1234567;\n±100;1e7;ohne Bruch",
        "Contrainte en MPa;Nbre de cycles;Obs\n200;120000;R\n150,5;1234567;R\n100;1e7;NR",
        "Run,Salt,Cycles "
        "completed,Pass/Fail\n1,200,120000,Fail\n2,150.5,1234567,Fail\n3,100,1e7,Pass",
        "Sa;N;Bruch;Durchläufer;Prüfer\nMPa;1000;;;\n200;120;x;;DL\n150,5;1234,567;x;;DL\n100;10000;;x;DL",
        "S;N\n200;120.000\n150,5;1.234.567\n100;>1.0E+07 (RO)",
        "200,120000\n150.5,1234567\n100,10000000+",
        "200 120000\n150,5 1234567\n100 >1e7",
        "Rig "
        "4,,\nDate,2024,\n\n,stress_GPa,kilocycles,,Failed\n,0.2,120,,1\n\n,0.1505,1234.567,,1\n,.1,10000,,0",
        "No.\tN\tSa\tRO\n\t[10^3]\t[MPa]\t\n1\t120\t200\t\n2\t1234.567\t150.5\t\n3\t10000\t100\tx",
        "Stress;Cycles;Censor (1 = failure)\nMPa;10³;\n200;120;1\n150,5;1234,567;1\n100;10000;0",
        "Mean "
        "stress,StressAmplitude,CyclesToFailure,censored\n0,200,120000,F\n0,150.5,1234567,F\n0,100,1e7,T",
        "S,N (x1000),run-out [0/1]\r200,120,0.0\r150.5,1234.567,0.0\r100,10000,1.0\r\x1a",
        "S\tN\n200\t120'000\n150.5\t1'234'567\n100\t≥1e7\n".encode("utf-16-le"),
        "S|N|result\n-----\n200|120000|F\n150.5|1234567|F\n100|1e7|S\n",
        "Fatigue life\nStress levels were chosen at "
        "random\nS,N\n200,120000\n150.5,1234567\n100,1e7 (RO)",
    ],
)
def test_one_table_in_many_dialects(reading, text):
    found = lists(reading(text))
    assert set(found) - {"mean"} == {"stress", "cycles", "runout"}
    assert found["stress"] == pytest.approx(STRESS)
    assert found["cycles"] == pytest.approx(CYCLES)
    assert found["runout"] == RUNOUT


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        ("lives", "1,234,567\n987,654\n", {"cycles": [1234567, 987654]}),
        ("lives", "120000 cycles\n150000\n180500", {"cycles": [120000, 150000, 180500]}),
        ("lives", "Cycles,Bin\n120000,3\n150000,5", {"cycles": [120000, 150000]}),
        ("history", "Stress, MPa\n12,5\n-3,25", {"stress": [12.5, -3.25]}),
        ("defects", "d [?m];n;limit\n400;22;123", {"diameter": [400]}),
        ("staircase", "S;N;Result\n140;1e5;failure\n130;;run-out", {"failed": [True, False]}),
        (
            "multiaxial",
            "Δσ/2;τa;Phasenversatz;N\n200;0;-;5\n9;9;90°;5",
            {"sigma_a": [200, 9], "phase": [0, 90]},
        ),
        ("lives", "1 234 567\n987 654\n", {"cycles": [1234567, 987654]}),
        ("lives", "Life\n1,5E+05\n2,5E+05\n", {"cycles": [15e4, 25e4]}),
        ("lives", "N\nkilocycles\n12\n15\n", {"cycles": [12e3, 15e3]}),
        ("lives", "Lives\nof the second batch of bars\n12\n15\n", {"cycles": [12, 15]}),
        ("history", "stress\n12,5\n−3,25\n7\n", {"stress": [12.5, -3.25, 7]}),
        ("history", "12,5\n-0,25\n", {"stress": [12.5, -0.25]}),
        ("history", "120.125\n130.250\n", {"stress": [120.125, 130.25]}),
        ("history", "0,5\n1,-3\n2,4\n3,0\n", {"time": [0, 1, 2, 3], "stress": [5, -3, 4, 0]}),
        (
            "history",
            "t [ms];σ;τ\n0;1;2\n500;3;4",
            {"time": [0, 0.5], "sigma": [1, 3], "tau": [2, 4]},
        ),
        ("history", "Shear stress,Normal stress\n1,2\n3,4", {"sigma": [2, 4], "tau": [1, 3]}),
        ("staircase", "140 1\n130 0\n140 0\n150 1", {"failed": [True, False, False, True]}),
        ("staircase", "140 0\n130 1\n140 1\n150 0", {"failed": [True, False, False, True]}),
        ("staircase", "S,result\n140,x\n130,o", {"failed": [True, False]}),
        ("staircase", "S,runout\n140,0\n130,1", {"failed": [True, False]}),
        ("size", "3 400 1e6\n6 300 1e8", {"size": [3, 6], "stress": [400, 300]}),
        ("size", "Ø [in],Δσ [ksi],N\n1,10,5", {"size": [25.4], "stress": [68.94757]}),
        (
            "defects",
            "Defect size (mm),Number of defects,Fatigue limit\n0.4,22,123",
            {"diameter": [400], "count": [22]},
        ),
        (
            "defects",
            "d [µm];n;limit\n400;22;123".encode("cp1252"),
            {"diameter": [400], "count": [22]},
        ),
        (
            "multiaxial",
            "Δσ,τa,φ [°],N\n200,50,90,1e5",
            {"sigma_a": [100], "tau_a": [50], "phase": [90]},
        ),
    ],
)
def test_the_other_kinds(reading, kind, text, expected):
    found = lists(reading(text, kind))
    for name, values in expected.items():
        assert found[name] == pytest.approx(values)


@pytest.mark.parametrize(
    ("header", "measure"),
    [
        ("Sa", "amplitude"),
        ("σ_a (R = -1) [MPa]", "amplitude"),
        ("Δσ", "range"),
        ("Étendue de contrainte", "range"),
        ("Spannungsschwingbreite", "range"),
        ("σmax", "maximum"),
        ("Stress (max)", "maximum"),
        ("Peak-to-peak stress", "range"),
        ("2σa", "range"),
        ("Δσ/2", "amplitude"),
        ("Stress", ""),
    ],
)
def test_the_measure_is_kept_and_named(reading, header, measure):
    found = reading(f"{header};N\n200;1e5\n")
    assert (found.measure, lists(found)["stress"]) == (measure, [200])


@pytest.mark.parametrize(
    ("kind", "text", "message", "options", "expected"),
    [
        (
            "sn",
            "S,N,Censor\n200,5,1\n100,9,0",
            "--columns failed=Censor",
            {"columns": "stress,cycles,failed"},
            {"runout": [False, True]},
        ),
        (
            "sn",
            "200,5000,1\n100,900000,0",
            "--columns runout=3",
            {"columns": "stress,cycles,runout"},
            {"runout": [True, False]},
        ),
        (
            "sn",
            "S;N\n200;1,234\n100;9,876",
            "(?s)row 2.*--decimal",
            {"decimal": "point"},
            {"cycles": [1234, 9876]},
        ),
        (
            "sn",
            "S;N\n200;250.000\n100;900.000",
            "--decimal",
            {"decimal": "comma"},
            {"cycles": [25e4, 9e5]},
        ),
        (
            "sn",
            "Smax,Sa,N\n200,90,5",
            "--columns stress=Sa",
            {"columns": "skip,stress,cycles"},
            {"stress": [90]},
        ),
        (
            "sn",
            "Stress [bar],N\n200,5",
            "(?s)'bar'.*--columns stress=1",
            {"columns": "stress,cycles"},
            {"stress": [200]},
        ),
        (
            "sn",
            "foo,bar\n200,5000\n100,900000",
            "--columns",
            {"columns": "stress,cycles"},
            {"stress": [200, 100]},
        ),
        (
            "sn",
            "200,300\n190,310",
            "--columns",
            {"columns": "cycles,stress"},
            {"stress": [300, 310]},
        ),
        (
            "history",
            "12,5\n-3,25\n",
            "--decimal comma",
            {"decimal": "comma"},
            {"stress": [12.5, -3.25]},
        ),
        ("history", "12,5\n-3,25\n", "--columns", {"columns": "sigma,tau"}, {"tau": [5, 25]}),
        ("lives", "120 000\n150 500\n", "", {"columns": "cycles"}, {"cycles": [120e3, 150.5e3]}),
        (
            "staircase",
            "S,N\n140,1e5\n130,2e6",
            "which tests failed",
            {"runout_at": 2e6},
            {"failed": [True, False]},
        ),
    ],
)
def test_two_readings_are_settled_by_the_user(reading, kind, text, message, options, expected):
    if message:
        with pytest.raises(InputError, match=message):
            reading(text, kind)
    assert expected.items() <= lists(reading(text, kind, **options)).items()


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("sn", "", "is empty"),
        ("sn", "S,N\n", "no rows"),
        ("sn", "S,N\n200,5\n100,many", "row 3: column 'N' holds 'many'"),
        ("sn", "S,N\n200,\n100,9", "row 2: column 'N' is empty"),
        ("sn", "S,N\n\n200,0", "row 3: 0 in column 'N' must be above zero"),
        ("sn", "S,N\n200,−5", "must be above zero"),
        ("sn", "S,N\n200,nan\n100,9", "row 2"),
        ("sn", "S,N\n200,1e999\n100,9", "row 2"),
        ("sn", "S,N\nn/a,n/a\n100,9", "row 2|not known"),
        ("sn", "2O0,5000\n150,70000\n100,900000", "row 1"),
        ("lives", "N\n12O00\n15000", "row 2"),
        ("sn", "S;N;Censored (1=observed)\n200;5;1", "both ways"),
        ("sn", "S;N\n300;12.345\n200;1.0E+07", "--decimal"),
        ("sn", "S;N\n300.5;12.000\n200.5;900.000", "--decimal"),
        ("sn", "S,N,Note\n300,12,000\n200,900,000", "cut at its thousands"),
        ("sn", "ID  S  N  Freq\nA  300  12000  30\nB  250    30", "row 3 has 3 cells"),
        ("sn", "N;Stress;Anz\n1;300;12000\n2;250;150000\n3;200;900000", "specimen number"),
        ("sn", "ID;S;N\nA;300;5\n\nID;x;S;N\nB;b;250;9\nC;c;200;9", "row 4|row 5"),
        ("staircase", "S;Tested;Failures\n150;1;0\n140;2;3", "row 3"),
        ("lives", "N\nn/a\n15000", "row 2"),
        ("lives", "N\n#DIV/0!\n15000", "row 2"),
        ("lives", "n/a\n15000\n17000", "row 1"),
        ("lives", "12O00\n15000\n17000", "row 1"),
        ("sn", "S,N\n200,120,000\n100,9", "row 2 has 3 cells"),
        ("sn", "S,N,note\n200,120,000,\n100,9,", "row 2 has 4 cells"),
        ("sn", "S,N,runout\n200,5,0\n150,7,\n100,9,1", "row 3.*is empty"),
        ("sn", "S,N,runout\n200,5,2", "row 2"),
        ("sn", "S,N,status\n200,5,invalid", "row 2"),
        ("sn", "S,N,note\n200,5,almost a run-out", "row 2"),
        ("sn", "S,N,failed\n200,>1e7,1", "disagree"),
        ("sn", "Mean stress,N\n200,5", "no header names the stress"),
        ("sn", "S,log N\n200,13", "unknown base"),
        ("sn", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not text"),
        ("sn", b"PK\x03\x04broken", "no readable xlsx"),
        ("sn", b"\xd0\xcf\x11\xe0", "If it is locked"),
        ("multiaxial", "σmax,τa,N\n200,50,1e5", "takes amplitudes"),
        ("defects", "diameter,count,limit\n400,1.5,120", "whole number"),
        ("history", "stress\n1\nNaN\n3", "row 3"),
    ],
)
def test_bad_input_names_the_file_and_the_cause(reading, kind, text, message):
    with pytest.raises(InputError, match=rf"(?s)tests\.csv.*({message})"):
        reading(text, kind)


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("S,N\n200,5\n100,9\n90,9", "--runout-at 9"),
        ("id,S,N\nA,200,5\nB was lost,,\nC,100,9", "left out: 3"),
        ("S,N,mark\n200,5,0\n100,9,1", "may mark run-outs"),
        ("S,N,batch\n200,5,a\n100,9,b", "differ in column 'batch'"),
        ("All stresses are in ksi\nS,N\n20,5\n10,9", "mentions 'ksi'"),
        ("S,N,note\n200,5,grip\n100,9,RO", "name no outcome"),
        ("300,2\nS,N\n200,5\n100,9", "Row 1 holds numbers"),
        ("S,N,group\n200,5,Müller".encode("cp1252"), "save it as UTF-8"),
        ("S;N;Uwagi\n300;5;\n250;7;\n200;9;dziwna", "only the longest lives"),
        ("S;Unit;N\n30;ksi;5\n20;ksi;9", "mentions 'ksi'"),
        ("Cycles x 10^3\nS;N\n30;5\n20;9", "mentions 'x 10^3'"),
        ("S;Sm;N\n30;0;5\n20;50;9", "mean: column 'Sm'"),
        ("S;N;\n30;5;6\n20;9;10", "have no header"),
        ("S,N\n200,5\n100,9\nMean,7", "left out: 4 ('Mean 7')"),
        ("S,N\n,\n200,5\n100,9", "Blank rows were passed over: 1"),
        ("S [ksi],N\n20,5", "multiplied by 6.89476"),
        ("S,N\n200,5\n\n100,9", "Blank rows were passed over: 1"),
    ],
)
def test_nothing_happens_without_a_word(reading, text, word):
    found = reading(text)
    assert word in " ".join(found.notes + found.warnings)


@pytest.mark.parametrize(("one", "other"), ["BD", "FR", "FS"])
def test_initials_are_outcomes_only_under_such_a_header(reading, one, other):
    rows = f"\n300,5,{one}\n250,7,{one}\n200,9,{other}"
    assert lists(reading(f"S,N,Result{rows}"))["runout"] == [False, False, True]
    extra = reading(f"S,N,Position{rows}")
    assert not extra.columns["runout"].any()
    assert "only the longest lives" in extra.warnings[0]


def test_workbooks(reading, tmp_path):
    rows = [["Rig 4"], [], [None, "S", "N", "Run-out"], [None, 200, "1,2E+05", False]]
    rows += [[None, 150.5, 1234567, False], [None, 100, 1e7, True]]
    assert lists(reading(workbook(tmp_path, A=rows))) == {
        "stress": STRESS,
        "cycles": CYCLES,
        "runout": RUNOUT,
    }
    two = workbook(tmp_path, A=rows, B=rows)
    with pytest.raises(InputError, match="--sheet with one of: A, B"):
        reading(two)
    assert len(reading(two, sheet="b")) == 3
    with pytest.raises(InputError, match=r"row 7.*=B6"):
        reading(workbook(tmp_path, A=[*rows, [None, "=B6", "=C6"]]))


def test_the_limits(reading, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="limit of 100,000"):
        reading("S,N\n" + "200,5\n" * 100_001)
    monkeypatch.setattr(limits, "MOST_SAMPLES", 6000)
    with pytest.raises(InputError, match="limit of 6,000"):
        reading("1\n" * 8000, "history")
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("sheet.xml", bytes(2 * 10**6))
    monkeypatch.setattr(limits, "MOST_BYTES", 10**6)
    with pytest.raises(InputError, match="unpacks to more"):
        reading((tmp_path / "big.xlsx").read_bytes())


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), (" ", ","), ("\t", ".")])
def test_a_long_history_is_read_as_a_short_one(reading, monkeypatch, separator, mark):
    monkeypatch.setattr(text_files, "_BLOCK", 5000)
    values = np.random.default_rng(1).normal(0, 100, 12_000).round(3)
    lines = [f"{i}{separator}{str(v).replace('.', mark)}" for i, v in enumerate(values)]
    lines = [f"time{separator}stress", *lines[:7000], "", *lines[7000:]]
    found = reading("\n".join(lines).replace("-", "−"), "history")
    assert found.columns["stress"].tolist() == values.tolist()
    assert "Blank rows were passed over: 1." in found.notes
    for bad in ("nan", "", f"1{separator}2"):
        with pytest.raises(InputError, match="row 9001"):
            reading("\n".join([*lines[:9000], f"1{separator}{bad}", *lines[9001:]]), "history")


@pytest.mark.parametrize(
    ("name", "options", "tests", "runouts", "slope"),
    [
        ("fatigue-data-fractures.csv", {}, 30, 8, 24.075),
        ("fatigue-data-plain.csv", {"runout_at": 1e7}, 30, 8, 24.075),
        ("Test_dat.xlsx", {"runout_at": 1e7}, 452, 92, 17.875),
        ("laser_mbj.txt", {}, 17, 3, 5.917),
        ("Steel wire.csv", {"columns": "skip,stress,cycles,failed"}, 75, 10, 7.840),
    ],
)
def test_files_as_their_owners_saved_them(outside, name, options, tests, runouts, slope):
    found = read("sn", outside / "as-saved" / name, Options(**options))
    assert (len(found), found.columns["runout"].sum()) == (tests, runouts)
    assert fit_line(**found.columns).line.slope == pytest.approx(slope, abs=5e-4)


def test_the_other_files_as_saved(outside):
    def saved(kind, name):
        return read(kind, outside / "as-saved" / name, Options())

    for name in ("fatigue-data-plain.csv", "Test_dat.xlsx"):
        assert "--runout-at 10000000" in saved("sn", name).warnings[0]
    with pytest.raises(InputError, match="--sheet with one of: NARROW, AgerskovS_CA"):
        saved("sn", "Agerskov.xlsx")
    with pytest.raises(InputError, match=r"'Censor'.*both ways"):
        saved("sn", "Steel wire.csv")
    strips = saved("lives", "BIRNSAUN.DAT")
    assert (len(strips), strips.columns["cycles"][0]) == (101, 370)
    assert "'thousands'" in strips.warnings[0]
    assert len(saved("history", "long_series.csv")) == 10_001
