"""The rainflow counter against four others."""

import tracemalloc
from collections.abc import Iterator
from functools import partial
from typing import Any

import fatpack
import numpy as np
import rainflow
import rfcnt
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder
from scipy import signal, stats

from benchmarks.measure import Figure, seconds
from fatlib.rainflow import count


def _pylife(samples: Any) -> Any:
    return FourPointDetector(recorder=LoopValueRecorder()).process(samples).recorder


def _rfcnt(samples: Any) -> Any:
    width = np.ptp(samples) / 99
    return rfcnt.rfc(samples, width, class_offset=samples.min() - width / 2, spread_damage=-1)


_OTHERS = {
    "the package rainflow": lambda samples: list(rainflow.extract_cycles(samples.tolist())),
    "fatpack (which bins the signal)": fatpack.find_rainflow_ranges,
    "rfcnt (which bins the signal)": _rfcnt,
}


def _ring_down(size: int, run_up: bool) -> Any:
    envelope = np.abs(np.linspace(-1, 1 if run_up else 0, size)) + 1e-3
    return envelope * (-1.0) ** np.arange(size)


def _ordinary_loads(size: int = 10**6) -> Iterator[tuple[str, Any]]:
    """With 2 samples a cycle, each is a reversal, which is the most work."""
    for samples in (2, 20):
        cycle = np.cos(2 * np.pi * np.arange(samples) / samples)
        blocks = np.outer(np.repeat([100, 200, 300, 250, 150], 1000), cycle)
        yield f"block programme, {samples} samples per cycle", np.resize(blocks, size)
        ring = np.tile(cycle, 100) * np.exp(-np.linspace(0, 5, 100 * samples))
        impacts = np.outer(np.random.default_rng(1).uniform(0.5, 1.5, size // len(ring)), ring)
        yield f"decaying impacts, {samples} samples per cycle", impacts.ravel()


def _seconds_each(samples: Any) -> tuple[float, float]:
    """Ours and pyLife's, timed by turns so that a busy moment does not fall on one alone."""
    turns = [[seconds(partial(c, samples), 1) for c in (count, _pylife)] for _ in range(7)]
    ours, theirs = np.min(turns, axis=0)
    return ours, theirs


def run() -> Iterator[Figure]:
    band = signal.butter(2, [0.09, 0.11], "bandpass", output="sos")
    signals = {}
    for power in (6, 7):
        white = np.random.default_rng(power).normal(size=10**power)
        signals[f"white noise, 10^{power}"] = white
        signals[f"narrow-band noise, 10^{power}"] = signal.sosfilt(band, white)
    ours, ratios = {}, []
    for name, samples in signals.items():
        if abs(len(_pylife(samples).values_from) - (count(samples).counts == 1).sum()) > 0:
            raise RuntimeError(f"pyLife closes other cycles in {name}.")
        ours[name], theirs = _seconds_each(samples)
        ratios.append(theirs / ours[name])
        yield Figure(f"Rainflow: speed-up over pyLife, {name}", ratios[-1], at_least=1)
    yield Figure("Rainflow: speed-up over pyLife, geometric mean", stats.gmean(ratios), 1)
    for peer, counter in _OTHERS.items():
        ratios = [seconds(partial(counter, s), 1) / ours[name] for name, s in signals.items()]
        yield Figure(f"Rainflow: speed-up over {peer}, geometric mean", stats.gmean(ratios))

    for name, samples in _ordinary_loads():
        signals[name] = samples
        ratio = np.divide(*_seconds_each(samples))
        yield Figure(f"Rainflow: ratio of our time to pyLife's, {name}", ratio, at_most=2)
    for name, run_up in (("ring-down", False), ("ring-down and run-up", True)):
        short, signals[name] = _ring_down(10**6, run_up), _ring_down(10**7, run_up)
        growth = seconds(partial(count, signals[name]), 2) / seconds(partial(count, short), 2)
        yield Figure(
            f"Rainflow: ratio of the times for 10^7 and 10^6 samples, {name}", growth, at_most=20
        )
        signals[name] = short
    peaks = []
    for samples in signals.values():
        tracemalloc.start()
        count(samples)
        peaks.append(tracemalloc.get_traced_memory()[1] / samples.nbytes)
        tracemalloc.stop()
    yield Figure(
        "Rainflow: ratio of peak memory to the signal's size, worst case", max(peaks), at_most=5
    )
