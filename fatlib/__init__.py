"""Methods of fatigue analysis. Each module covers one subject, and takes arrays.

A module is loaded when it is first used, so ``fatlib.sn`` works after ``import fatlib``. For the
whole analysis of a table of tests, see ``fatlib.analyses``.
"""

from importlib import import_module as _import_module
from importlib.util import find_spec as _find_spec

__all__ = ["FatigueWarning", "InputError"]


class InputError(ValueError):
    """The input cannot give an answer. The message names the cause and the remedy.

    It is a subclass of ``ValueError``.

    Examples
    --------
    >>> import fatlib
    >>> issubclass(fatlib.InputError, ValueError)
    True
    """


class FatigueWarning(UserWarning):
    """An answer was found, but it needs care. The message says why.

    It is a subclass of ``UserWarning``, so the ``warnings`` module can filter or record it.

    Examples
    --------
    >>> import warnings
    >>> from fatlib import size_factor
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     factor = size_factor.moore(100)
    >>> caught[0].category.__name__
    'FatigueWarning'
    """


def __getattr__(name: str) -> object:
    if name.isidentifier() and not name.startswith("_") and _find_spec(f"fatlib.{name}"):
        return _import_module(f"fatlib.{name}")
    raise AttributeError(f"module 'fatlib' has no attribute {name!r}")
