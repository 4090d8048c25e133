"""Every ordinary file that release 1.1.0 read gives the same table, with no new question."""

import io
import json
import os
import random
import subprocess
import sys
import zipfile

import pytest
from reading_support import lists
from support import ROOT

from fatlib.suite._reading import Options, read

RELEASE = "74dda61"
READ_ALL = """
import json, pathlib, sys
from fatlib import InputError
from fatlib.suite._reading import Options, read
found = {}
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        old = read(path.suffix[1:], path, Options())
    except InputError:
        continue
    found[path.name] = {k: v.tolist() for k, v in old.columns.items()}, old.measure, old.unit
print(json.dumps(found))
"""
NAMES = {
    "stress": "S|σa|stress_MPa|StressAmplitude|stressamplitude|STRESS_RANGE"
    "|sigmamax|maxStress|MaxLoad"
    "|Nennspannungsamplitude|Oberspannung|Lastamplitude|Contrainte maximale|DeltaSigma|Force"
    "|Net section stress|Naprężenie|stress ksi|S (R=0.1)|Max. stress|Torque|Spannungshorizont",
    "cycles": "N|Nf|N_cycles|CyclesToFailure|nCycles|fatigue_life|Bruchlastspielzahl"
    "|Zyklenzahl|Lastzyklen|Durée de vie|No. of cycles|Nf/cycles|N [-]|cycle count|#cycles",
    "sample": "stress|Load|Force [kN]|Force (N)|signal|value|Sxx|load_kN|Stress [ksi]|Moment [Nm]",
    "time": "t|Time|time_s|Time (ms)|Zeit|t/s|Elapsed time|Time [min]|TotalTime",
    "size": "d|Diameter|diameter_mm|Ø|Dia (in)|Area [mm2]|V90 [mm³]|Probendurchmesser",
    "range": "range|Range [MPa]|amplitude|Δσ|Amplitude (kN)",
    "count": "count|n|Cycles|ni|Anzahl|Number of cycles",
}
UNITS = ["", "", " [MPa]", " (ksi)", " [N/mm²]", " [kN]", " / MPa"]
FLAGS = [
    ("runout", 0, 1),
    ("RunOut", "False", "True"),
    ("failed", 1, 0),
    ("Result", "Fracture", "No failure"),
    ("Bruch", "ja", "nein"),
    ("Censored (1=runout)", 0, 1),
    ("outcome", "F", "S"),
]
EXTRAS = {
    "Specimen": "A{}".format,
    "No.": lambda i: i + 1,
    "Freq [Hz]": lambda _: 30,
    "Date": "2021-03-1{}".format,
    "UTS [MPa]": lambda _: 350,
    "Group": lambda i: "AB"[i % 2],
    "Strain [%]": lambda i: 0.2 + i / 100,
}
TITLES = [[], [], ["Fatigue tests on 6082-T6, R = 0.1", ""], ["# exported 2021-03-04", "# rig 4"]]


def columns_of(rng, kind):
    def name(role):
        return rng.choice(NAMES[role].split("|"))

    stresses = [round(300 * 0.9 ** (i // 2), 1) for i in range(10)]
    lives = [min(round(3e4 * (300 / s) ** 9 * rng.lognormvariate(0, 0.4)), 10**6) for s in stresses]
    flag, failure, runout = rng.choice(FLAGS)
    outcomes = flag, [runout if life == 10**6 else failure for life in lives]
    stress, cycles = (name("stress") + rng.choice(UNITS), stresses), (name("cycles"), lives)
    samples = [round(rng.gauss(0, 80), 2) for _ in lives]
    return {
        "sn": [stress, cycles, outcomes],
        "lives": [cycles, outcomes],
        "size": [(name("size"), [rng.choice([3, 6, 12]) for _ in lives]), stress, cycles],
        "history": [(name("time"), [i / 4 for i in range(10)]), (name("sample"), samples)],
        "spectrum": [(name("range"), stresses), (name("count"), lives)],
    }[kind]


def made_up(rng, kind):
    columns = columns_of(rng, kind)
    for extra in rng.sample(list(EXTRAS), rng.randint(0, 2)):
        columns.insert(rng.randint(0, len(columns)), (extra, list(map(EXTRAS[extra], range(10)))))
    separator, mark = rng.choice([(",", "."), (";", ","), ("\t", "."), ("   ", "."), ("|", ".")])

    def cell(value):
        return f"{value:g}".replace(".", mark) if isinstance(value, float) else str(value)

    rows = zip(*([name, *values] for name, values in columns), strict=True)
    return "\n".join([*rng.choice(TITLES), *(separator.join(map(cell, row)) for row in rows)])


def test_the_released_reader_is_the_oracle(tmp_path):
    try:
        archive = subprocess.check_output(
            ["git", "archive", "--format=zip", RELEASE, "fatlib"], cwd=ROOT
        )
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"this needs git, and a clone with the commit {RELEASE}")
    zipfile.ZipFile(io.BytesIO(archive)).extractall(tmp_path / "release")
    (files := tmp_path / "files").mkdir()
    for seed in range(300):
        kind = (rng := random.Random(seed)).choice(
            ["sn", "sn", "lives", "size", "history", "spectrum"]
        )
        (files / f"{seed}.{kind}").write_text(made_up(rng, kind), encoding="utf-8")
    env = os.environ | {"PYTHONPATH": str(tmp_path / "release")}
    command = [sys.executable, "-P", "-c", READ_ALL, files]
    old = json.loads(subprocess.check_output(command, env=env))
    assert len(old) > 250
    for name, expected in old.items():
        found = read(name.partition(".")[2], files / name, Options())
        assert [lists(found), found.measure, found.unit] == expected, name
