"""The whole analysis of each kind of test, as the command and its notebook run it.

Each function takes a DataFrame with the kind's columns, and the notebook's parameters by name.
"""

from fatlib.analyses._defects import defects
from fatlib.analyses._history import history
from fatlib.analyses._kitagawa import kitagawa
from fatlib.analyses._lives import lives
from fatlib.analyses._multiaxial import multiaxial
from fatlib.analyses._outcome import Outcome
from fatlib.analyses._size import size
from fatlib.analyses._sn import sn
from fatlib.analyses._spectrum import spectrum
from fatlib.analyses._staircase import staircase

__all__ = [
    "Outcome",
    "defects",
    "history",
    "kitagawa",
    "lives",
    "multiaxial",
    "size",
    "sn",
    "spectrum",
    "staircase",
]
