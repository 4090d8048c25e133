"""The censored line and the bootstrap against their peers, at the same answer."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import surpyval
from lifelines import LogNormalAFTFitter
from scipy import stats

from benchmarks.measure import Figure, seconds
from fatlib.goodness import goodness_of_fit
from fatlib.sn import fit_line


def _surpyval(stress: Any, cycles: Any, runout: Any) -> float:
    model = surpyval.LogNormalAFT.fit(
        x=cycles, Z=np.log(stress / 150)[:, None], c=runout.astype(int)
    )
    return abs(model.params[-1])


def _lifelines(stress: Any, cycles: Any, runout: Any) -> float:
    frame = pd.DataFrame({"x": np.log(stress / 150), "cycles": cycles, "failed": ~runout})
    return -LogNormalAFTFitter().fit(frame, "cycles", "failed").params_["mu_", "x"]


def run() -> Iterator[Figure]:
    rng = np.random.default_rng(1)
    for count in (30, 3000):
        stress = np.resize([200.0, 170, 140, 120, 100], count)
        life = 10 ** rng.normal(19 - 6 * np.log10(stress), 0.2)
        tests = stress, np.minimum(life, 1e7), life > 1e7
        peers = _surpyval, _lifelines
        if not np.allclose(
            [peer(*tests) for peer in peers], fit_line(*tests).line.slope, rtol=1e-4
        ):
            raise RuntimeError("The peers find another optimum.")
        fastest = min(seconds(partial(peer, *tests)) for peer in peers)
        ratio = fastest / seconds(partial(fit_line, *tests), 20)
        name = (
            f"Censored S-N line, {count} tests: speed-up over the faster of surpyval and lifelines"
        )
        yield Figure(name, ratio, 20)

    for count in (15, 100):
        life = rng.gumbel(10, 2, count)
        theirs = partial(stats.goodness_of_fit, stats.gumbel_r, life, statistic="ad", rng=1)
        ours = partial(goodness_of_fit, "gumbel", life)
        peer, own = theirs(), ours()["Anderson-Darling"]
        if not np.isclose(peer.statistic, own.statistic) or abs(peer.pvalue - own.p_value) > 0.03:
            raise RuntimeError("SciPy finds another statistic or p-value.")
        name = f"Gumbel bootstrap, {count} lives: speed-up of our four tests over SciPy's one"
        yield Figure(name, seconds(theirs, 2) / seconds(ours), 10)
