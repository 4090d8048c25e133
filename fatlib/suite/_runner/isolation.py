"""A kernel's environment, in which the user's own set-up changes no result and shows on no page."""

from collections.abc import Mapping
from pathlib import Path

_PERSONAL = (
    "MPLBACKEND",
    "PYTHONDEVMODE",
    "PYTHONINSPECT",
    "PYTHONOPTIMIZE",
    "PYTHONSAFEPATH",  # it would hide a module beside the notebook
    "PYTHONSTARTUP",
    "PYTHONWARNINGS",
)
# As it loads, matplotlib reads the user's settings and styles, and names the files it dislikes.
# Before the first cell, that goes to no output. A warning loses its path for the same reason.
_START_UP = """
def _start():
    import gc
    import warnings

    gc.set_threshold(100_000)  # at the usual 700, a tenth of a run is spent looking for garbage

    import matplotlib.style
    import matplotlib.font_manager

    matplotlib.rcdefaults()
    warnings.formatwarning = lambda message, category, *_: f"{category.__name__}: {message}\\n"


_start()
del _start
"""


def isolated(environment: Mapping[str, str], private: Path) -> dict[str, str]:
    """``environment`` without the user's settings. Ours are written into the folder ``private``."""
    start_up = private / "profile_default" / "startup" / "fatlib_start.py"
    start_up.parent.mkdir(parents=True, exist_ok=True)
    start_up.write_text(_START_UP, encoding="utf-8")
    (private / "matplotlibrc").touch()
    return {name: value for name, value in environment.items() if name not in _PERSONAL} | {
        "IPYTHONDIR": str(private),
        "MATPLOTLIBRC": str(private / "matplotlibrc"),
        "OMP_NUM_THREADS": "1",  # the notebooks are the parallelism
        "OPENBLAS_NUM_THREADS": "1",
    }
