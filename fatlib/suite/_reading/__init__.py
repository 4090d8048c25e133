"""One reader for every kind of user file, as people really save it. It reads rightly, or asks.

``reader`` takes a file through five steps, each in one place:

1. ``grid`` and ``workbooks`` decode it to cells.
2. ``finding`` finds the table among them.
3. ``shape`` brings that to one test a row.
4. ``roles`` tells which column is what; ``values`` and ``outcomes`` then read them.
5. ``rest`` accounts for all that was not read.

``supplied`` then holds a paper's own tests to what that paper asks of them.
"""

from fatlib.suite._reading.questions import Options, shell
from fatlib.suite._reading.reader import Reading, read
from fatlib.suite._reading.vocabulary import FORMS, KINDS

__all__ = ["FORMS", "KINDS", "Options", "Reading", "read", "shell"]
