"""The style of fatlib's figures, and the standard diagrams of fatigue analysis.

No function here opens a window or writes a file. Each makes a figure, or draws on given axes.
"""

from fatlib.plots._diagrams import (
    life_comparison,
    life_shares,
    pit_limits,
    pit_section,
    sn_tests,
    staircase,
)
from fatlib.plots._style import figure, line_style, literal, log_axes, points, sketch, thumbnail

__all__ = [
    "figure",
    "life_comparison",
    "life_shares",
    "line_style",
    "literal",
    "log_axes",
    "pit_limits",
    "pit_section",
    "points",
    "sketch",
    "sn_tests",
    "staircase",
    "thumbnail",
]
