"""The whole analysis of each kind of test, as the command and its notebook run it.

Each function takes a DataFrame with the kind's columns, and the notebook's parameters by name.
"""

from fatlib.analyses._outcome import Outcome

__all__ = ["Outcome"]
