"""The whole analysis of each kind of test, as the command and its notebook run it.

Each function takes a pandas DataFrame, and the notebook's parameters by name. ``fatlib.suite.read``
makes that DataFrame from a file. Each returns an ``Outcome``, which displays its answer in Jupyter
and draws itself with ``plot``. Input that cannot give an answer raises ``fatlib.InputError``.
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
