"""What the tests' kernel server does once, so that no kernel that is forked from it need do it.

It loads fatlib, and draws a figure, which fills matplotlib's caches and cuts the PDF fonts.
"""

from importlib import import_module

import matplotlib

from fatlib import plots
from fatlib.suite._pages.figure_files import render

for name in (
    "fatlib.analyses",
    "fatlib.suite._pages.analysis",
    "fatlib.suite._pages.paper",
    "statsmodels.discrete.discrete_model",
):
    import_module(name)

with matplotlib.rc_context():
    figure, ax = plots.figure()
    ax.set_xlabel(r"Stress $\sigma_a$ [MPa]")
    ax.set_title("Warm-up", weight="bold")
    for kind in ("png", "pdf"):
        render(figure, kind)
