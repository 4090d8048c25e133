"""Commands, quoted so that the user can paste them into their shell."""

import os
import re
import shlex
from collections.abc import Iterable


def shell(words: Iterable[str]) -> str:
    return " ".join(map(_for_windows, words)) if os.name == "nt" else shlex.join(words)


def _for_windows(word: str) -> str:
    """cmd.exe gives no meaning to & or > within double quotes. It does to %, so that stays out."""
    if re.fullmatch(r"[\w./\\:=+-]+", word):
        return word
    return "^%".join(map(_in_quotes, word.split("%")))


def _in_quotes(text: str) -> str:
    """The program takes "" for a quote, and halves the backslashes that stand before a quote."""
    doubled = re.sub(r'(\\+)(?="|$)', r"\1\1", text)
    return '"' + doubled.replace('"', '""') + '"'
