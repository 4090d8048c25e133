"""The five rules that every life from a user's tests must obey, on simulated laboratories.

Set FATLIB_TEST_LABORATORIES to a larger number for a longer search.
"""

import os
import re

import numpy as np
import pandas as pd
import pytest
from laboratory import laboratory, through_the_reader
from scipy import stats

from fatlib import analyses

SEEDS = range(int(os.environ.get("FATLIB_TEST_LABORATORIES", 9)))
PLAIN = ("amplitude", "mean", "MPa")
LINE = {"slope": 5, "limit": 100}


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    """A laboratory, a random spelling, and the analysis of its tests in that spelling."""
    folder, done = tmp_path_factory.mktemp("laboratories"), {}

    def of_seed(seed):
        if seed not in done:
            lab = laboratory(seed)
            spelling = lab.spelling()
            done[seed] = (
                spelling,
                analyses.sn(through_the_reader("sn", lab.tests, spelling, folder)),
            )
        return laboratory(seed), *done[seed]

    return of_seed


def summed(load, curve, spelling, folder, **parameters):
    table = through_the_reader("spectrum", load, spelling, folder)
    return analyses.spectrum(table, curve=curve, **parameters)


def service_load(lab):
    """Cycles from well below the tests to their top, with means on both sides of theirs."""
    rng, tests = lab.rng, lab.tests
    amplitude = rng.uniform(0.3 * tests.amplitude.min(), tests.amplitude.max(), 6)
    mean = amplitude * (rng.uniform(-0.6, 0.9, 6) + (tests["mean"] / tests.amplitude).mean())
    return pd.DataFrame({"amplitude": amplitude, "mean": mean, "count": 1e11 * amplitude**-3})


@pytest.mark.parametrize("seed", SEEDS)
def test_the_same_tests_give_the_same_answer(analysed, seed, tmp_path):
    lab, spelling, found = analysed(seed)
    plain = analyses.sn(through_the_reader("sn", lab.tests, PLAIN, tmp_path))
    assert found.results["model"] == plain.results["model"]
    if not plain.results["for_damage"]:
        assert not found.results["for_damage"]
        return
    load, of_the_load = service_load(lab), (*lab.spelling()[:2], spelling[2])
    for parameters in ({}, {"mean_stress": "ignore", "second_slope": "haibach"}):
        ours = summed(load, found, of_the_load, tmp_path, **parameters).results
        theirs = summed(load, plain, PLAIN, tmp_path, **parameters).results
        assert ours["life_cycles"] == pytest.approx(theirs["life_cycles"], rel=2e-3)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_a_measured_mean_stress_gives_the_answer_of_the_nominal_one(analysed, seed, tmp_path):
    lab, spelling, exact = analysed(seed)
    noise = lab.rng.uniform(-0.005, 0.005, len(lab.tests))  # at R = 0.5, R is 0.497 to 0.503
    written = ("amplitude", "R", spelling[2])
    measured = analyses.sn(through_the_reader("sn", lab.tests, written, tmp_path, noise))
    gammas = [found.results["walker_gamma"] for found in (measured, exact)]
    assert gammas[0] == pytest.approx(gammas[1], abs=0.02)
    if exact.results["for_damage"]:
        ours, theirs = (
            summed(lab.failed_levels(), curve, written, tmp_path).results["damage"]
            for curve in (measured, exact)
        )
        assert ours == pytest.approx(theirs, rel=0.1)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_loop_closes(analysed, seed, tmp_path):
    """The error allowed is that of a level's mean log life, at four standard errors."""
    lab, spelling, found = analysed(seed)
    if not found.results["for_damage"]:
        assert "group" in lab.tests  # equal groups are separated by chance, now and then
        return
    levels = lab.failed_levels()
    for i in range(len(levels)):
        level = levels.iloc[[i]]
        damage = summed(level, found, spelling, tmp_path).results["damage"]
        is_flat = lab.shape == "two_slopes" and level["count"].item() > 5e5
        error = lab.sd * (3 if is_flat else 1) / np.sqrt(level.specimens.item())
        assert damage > 0 and abs(np.log10(damage)) < 4 * error


@pytest.mark.parametrize("seed", SEEDS)
def test_a_curve_fits_its_own_tests(analysed, seed):
    """The lack-of-fit test of ASTM E739, on the levels at which all specimens failed."""
    _, _, found = analysed(seed)
    if "" not in found.fits["curves"] or found.answer[0].startswith("No curve"):
        return
    curve, lives = found.fits["curves"][""], np.geomspace(1e2, 1e11, 900)
    tests = curve.tests.assign(level=np.round(np.log(curve.stress), 6))
    tests = tests[~tests.groupby("level").runout.transform("any")]
    calculated = np.interp(-tests.level, -np.log(curve.strength(lives)), np.log(lives))
    misses = np.log(tests.cycles) - calculated
    # Scatter grows on a flat branch, so each level is judged by its own or the pooled, if larger.
    levels = misses.groupby(tests.level).agg(["mean", "var", "size"])
    variance = np.maximum(levels["var"], levels["var"].mean())
    ratio = (levels["size"] * levels["mean"] ** 2 / variance).mean()
    assert stats.f.sf(ratio, len(levels), len(tests) - len(levels)) > 0.01


@pytest.mark.parametrize("seed", range(3))
def test_an_answer_opens_by_saying_that_no_curve_fits(seed):
    rng = np.random.default_rng(seed)
    stress = np.repeat(np.geomspace(300, 150, 7), 4)
    zigzag = np.repeat(np.resize([0.3, -0.3], 7), 4)
    cycles = 10 ** (19 - 6 * np.log10(stress) + zigzag + rng.normal(0, 0.08, len(stress)))
    found = analyses.sn(pd.DataFrame({"stress": stress, "cycles": cycles}))
    assert found.answer[0].startswith("No curve")
    life = analyses.spectrum(pd.DataFrame({"amplitude": [200], "count": [1]}), curve=found.results)
    assert found.answer[0] in " ".join(life.answer)


@pytest.mark.parametrize("seed", range(3 * len(SEEDS)))
def test_a_repeat_is_a_repeat(seed):
    """One more repeat of a long record adds what the answer gives for a repeat."""
    rng = np.random.default_rng(seed)
    samples = rng.integers(4, 120)
    wave = rng.uniform(0, 250) * np.sin(np.linspace(0, rng.uniform(2, 9), samples))
    stress = (wave + rng.normal(rng.uniform(-30, 80), rng.uniform(20, 60), samples)).round()
    stress[0] += stress[0] == stress[-1]  # equal ends would be one instant
    parameters = LINE | {"threshold": 0.1, "mean_stress": ("none", "swt")[seed % 2]}

    def of(times):
        record = pd.DataFrame({"stress": np.tile(stress, times)})
        return analyses.history(record.assign(time=0.25 * record.index), **parameters).results

    once, before, after = of(1), of(5), of(6)
    added = {key: after[key] - before[key] for key in ("damage", "cycles", "duration")}
    repeats = 1 / added["damage"]
    assert [once["life_repeats"], once["life_cycles"], once["life_hours"]] == pytest.approx(
        [repeats, repeats * added["cycles"], repeats * added["duration"] / 3600]
    )
    cycles = analyses.history(pd.DataFrame({"stress": stress}), **parameters).tables["cycles"]
    counted = analyses.spectrum(cycles, **parameters)
    assert counted.results["damage"] == pytest.approx(once["damage"])
    if counted.results["life_repeats"] > 1.1 * repeats:
        assert "half cycles" in " ".join(counted.answer)


def quotes(answer, value):
    """Whether the answer has this number, to three digits."""
    numbers = re.findall(r"\d[\d,]*\.?\d*(?:e[-+]\d+)?", " ".join(answer))
    return any(float(n.replace(",", "")) == pytest.approx(value, rel=0.006) for n in numbers)


@pytest.mark.parametrize("seed", SEEDS)
def test_there_is_no_silent_optimism(analysed, seed, tmp_path):
    """Undo each assumption in turn. If the life falls by 10 %, the answer had the shorter one."""
    lab, spelling, curve = analysed(seed)
    if not curve.results["for_damage"]:
        return
    load = service_load(lab)
    for assumed, undone in [
        ({"threshold": 0.9}, {"threshold": 0}),
        ({"threshold": 0, "second_slope": "haibach"}, {"threshold": 0}),
        ({"mean_stress": "ignore"}, {}),
        ({}, {"mean_stress": "swt"} if lab.programme not in ("R = 10", "two ratios") else {}),
    ]:
        found, other = (summed(load, curve, spelling, tmp_path, **p) for p in (assumed, undone))
        if other.results["damage"] > 1.1 * found.results["damage"]:
            assert quotes(found.answer, other.results["life_repeats"]), assumed
    travelled = " ".join(found.answer + found.warnings)
    assert all(warning in travelled for warning in curve.warnings)
