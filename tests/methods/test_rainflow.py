import tracemalloc
from collections import Counter

import numpy as np
import pandas as pd
import pytest
import rainflow as peer
from hypothesis import given, settings
from hypothesis import strategies as st

from fatlib import InputError, rainflow
from fatlib.rainflow import count


def by_range(signal):
    cycles, total = count(signal), Counter()
    for size, number in zip(cycles.ranges, cycles.counts, strict=True):
        total[size] += number
    return total


def assert_same_as_peer(signal):
    cycles = count(signal)
    theirs = [cycle[:3] for cycle in peer.extract_cycles(signal) if cycle[0] > 0]
    assert sorted(zip(cycles.ranges, cycles.means, cycles.counts, strict=True)) == sorted(theirs)


def ring_down(size):
    return np.linspace(size, 1, size) * (-1.0) ** np.arange(size)


@pytest.mark.parametrize(
    ("signal", "expected"),
    [
        ([-2, 1, -3, 5, -1, 3, -4, 4, -2], {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}),
        ([0, 5, 1, 4], {3: 0.5, 4: 0.5, 5: 0.5}),
        ([1, 4], {3: 0.5}),
        ([0, 2, 7], {7: 0.5}),
        ([3, 3, 3], {}),
        ([3], {}),
        ([], {}),
        ([0, 0, 2, 2, 6, 6, 1, 1], {5: 0.5, 6: 0.5}),
        ([0, 100, 50, 50.5, 0], {0.5: 1, 100: 1}),
        (np.array([-128, 127, -128], dtype=np.int8), {255: 1}),
        (np.array([5, 0, 250], dtype=np.uint8), {5: 0.5, 250: 0.5}),
        (pd.Series([0, 5, 1, 4], index=[9, 7, 7, 0]), {3: 0.5, 4: 0.5, 5: 0.5}),
    ],
)
def test_the_known_pitfalls(signal, expected):
    assert by_range(signal) == expected


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_a_gap_is_an_error_with_its_position(bad):
    with pytest.raises(InputError, match="at position 2"):
        count([0, 1, bad, 1])


def test_a_table_is_no_signal():
    with pytest.raises(InputError, match="one flat series"):
        count([[0, 1], [1, 0]])


@given(st.lists(st.integers(-3, 3), min_size=3, max_size=80))
def test_short_signals_full_of_ties_match_the_peer(signal):
    assert_same_as_peer(signal)


# Each run is a start, an end, a length and a mean: blocks, ring-downs and run-ups, rich in ties.
RUNS = st.tuples(st.integers(0, 12), st.integers(0, 12), st.integers(1, 25), st.integers(-3, 3))


@settings(max_examples=400)
@given(st.lists(RUNS, min_size=1, max_size=8), st.sampled_from([3, 16, 2**17]), st.integers(1, 2))
def test_nests_of_any_shape_match_the_peer(runs, block, plateau):
    parts = [np.linspace(a, b, n).round() * (-1) ** np.arange(n) + mean for a, b, n, mean in runs]
    signal = np.r_[0, 0, np.concatenate(parts).repeat(plateau)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rainflow, "_BLOCK", block)
        patch.setattr(rainflow, "_WORTH_A_PASS", 1)
        patch.setattr(rainflow, "_FEW", 0)
        assert_same_as_peer(signal)


def test_the_signal_is_not_changed():
    signal = np.r_[ring_down(1000), -ring_down(1000)[::-1]]
    signal.flags.writeable = False
    assert count(signal).counts.sum() == 999.5


def test_a_gap_in_a_later_block_is_named_by_its_place_in_the_signal():
    with pytest.raises(InputError, match="at position 200000"):
        count(np.r_[np.zeros(200_000), np.nan, 0])


@pytest.mark.parametrize("block", [7, 1000, 2**16])
@pytest.mark.parametrize("levels", [2, 5, 1000])
def test_long_signals_match_the_peer_across_blocks(monkeypatch, block, levels):
    monkeypatch.setattr(rainflow, "_BLOCK", block)
    steps = np.random.default_rng(levels).integers(-levels, levels + 1, 20_000)
    for signal in (steps, steps.cumsum(), steps[::-2].astype(float)):
        assert_same_as_peer(signal)


@pytest.mark.parametrize(
    "signal",
    [
        ring_down(20_000),
        ring_down(20_000)[::-1],
        np.r_[ring_down(20_000), -ring_down(20_000)[::-1]],
        np.r_[-9, np.resize([1, -1], 40_000), 9],
        np.outer(np.tile([1, 2, 5, 4, 3], 4).repeat(1000), [1, -1]).ravel(),
        np.outer(np.random.default_rng(1).uniform(0.5, 1.5, 200), ring_down(200)).ravel(),
    ],
    ids=["ring-down", "run-up", "both", "constant within a large cycle", "blocks", "impacts"],
)
def test_nested_cycles_take_few_passes_and_little_memory(monkeypatch, signal):
    monkeypatch.setattr(rainflow, "_BLOCK", 2**12)  # as small beside these as beside a long record
    signal, looked_at, closing = signal.astype(float), [], rainflow._closing
    monkeypatch.setattr(rainflow, "_closing", lambda p: looked_at.append(len(p)) or closing(p))
    tracemalloc.start()
    count(signal)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert sum(looked_at) < 5 * len(signal)
    assert peak < 5 * signal.nbytes
    assert_same_as_peer(signal)


def test_the_sea_surface(validation):
    elevation = validation("history_sea_surface").elevation_m
    cycles = count(elevation)
    assert (cycles.counts.sum(), round(cycles.ranges.max(), 2)) == (1085.5, 3.63)
    assert cycles.counts @ cycles.ranges**3 == pytest.approx(1617.157, abs=5e-4)
    assert cycles.amplitudes.max() == pytest.approx(3.63 / 2)
    assert_same_as_peer(elevation.to_numpy())
