"""One reader for every kind of user file, as people really save it.

It never guesses between two readings, and it notes all that it skips, converts or assumes.
"""

from fatlib.suite._reading.reader import Options, Reading, read
from fatlib.suite._reading.vocabulary import KINDS

__all__ = ["KINDS", "Options", "Reading", "read"]
