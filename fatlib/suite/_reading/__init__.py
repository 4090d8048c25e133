"""One reader for every kind of user file, as people really save it. It reads rightly, or asks.

Guessing and reading are separate jobs::

    file -- decode --> grid -- guess --> Layout -- apply --> table -- account --> notes, warnings
                                           ^
                                  the user's options (Given)

``reader.py`` runs them in that order. ``terms`` and ``cells`` tell what a word or a cell means.

To add                      Edit
a spelling of a header      ``terms/vocabulary.toml``, under ``[synonyms]``
a unit                      ``terms/units.toml``
a layout                    ``shapes/``, as its ``__init__.py`` says
or reword a message         ``messages.toml``
"""

from fatlib.suite._reading.options import Options
from fatlib.suite._reading.reader import read
from fatlib.suite._reading.reading import Reading
from fatlib.suite._reading.shell import shell
from fatlib.suite._reading.terms.kinds import FORMS, KINDS

__all__ = ["FORMS", "KINDS", "Options", "Reading", "read", "shell"]
