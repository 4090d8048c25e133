"""The three staircases of Table 2. No figure shows them, so they come as the authors' table."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.supplied.figure import either_way
from benchmarks.supplied.route import Case, Study

STAIRCASES = {"polished": (15, 174), "1 × 400": (10, 137), "22 × 400": (10, 123)}
STEP, SCATTER = 10, 7.0  # MPa


def _staircase(rng: Any, count: int, limit: float) -> tuple[Any, Any]:
    """One in which each outcome occurs at least three times, so that it can be evaluated."""
    stress, failed = [STEP * round(limit / STEP)], []
    for strength in rng.normal(limit, SCATTER, count):
        failed.append(stress[-1] > strength)
        stress.append(stress[-1] + (-STEP if failed[-1] else STEP))
    if min(sum(failed), count - sum(failed)) < 3:
        return _staircase(rng, count, limit)
    return np.array(stress[:-1]), np.array(failed)


def _dixon_mood(stress: Any, failed: Any) -> tuple[float, float]:
    by_failures = 2 * failed.sum() <= len(failed)
    counted = stress[failed == by_failures]
    spread = counted.var() / STEP**2
    deviation = 1.62 * STEP * (spread + 0.029) if spread > 0.3 else 0.53 * STEP
    return counted.mean() + STEP * (0.5 - by_failures), deviation


def study(rng: Any, is_off: bool = False) -> Study:
    published: dict[str, float] = {}
    lines = ["series,stress amplitude [MPa],failed"]
    for name, (count, limit) in STAIRCASES.items():
        stress, failed = _staircase(rng, count, limit)
        claims = f"table02/{name}/limit", f"table02/{name}/deviation"
        published |= dict(zip(claims, _dixon_mood(stress, failed), strict=True))
        lines += [f"{name},{s},{int(f)}" for s, f in zip(stress, failed, strict=True)]
    wrong = [f"table02/{rng.choice(list(STAIRCASES))}/limit"] if is_off else []
    published |= {claim: either_way(1.08, rng) * published[claim] for claim in wrong}
    return Study(published, {"staircases.csv": "\n".join(lines)}, (*wrong,))


_case = partial(Case, "defects", "sequences", "a table")
CASES = [
    _case("The paper is right", study, is_right=True, runs=60),
    _case("Strength 8 % off in one series", partial(study, is_off=True)),
]
