"""TrueType fonts in PDF figures, embedded without the cost that matplotlib pays for each figure.

matplotlib cuts every font down to the glyphs that a figure uses, which takes longer than drawing
the figure. We ask it for the usual characters as well, so that one cut serves most figures. That
goes through a private function, so it is done only for the version that it was written against.
"""

import io
import string
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import matplotlib
from matplotlib import font_manager

_TRUETYPE = 42  # journals refuse matplotlib's default, Type 3
_KNOWN_VERSION = (3, 11)
_USUAL = string.printable + "−×·°±√∞µ⁻⁰¹²³⁴⁵⁶⁷⁸⁹αβγλμστΔﬀﬁﬂﬃ"
_CUTS: dict[tuple[Any, frozenset[int]], tuple[Any, bytes]] = {}


@contextmanager
def truetype() -> Iterator[None]:
    """Within this block, a PDF that matplotlib writes embeds its fonts as TrueType."""
    is_known = matplotlib.__version_info__[:2] == _KNOWN_VERSION
    with (
        matplotlib.rc_context({"pdf.fonttype": _TRUETYPE}),
        _shared_cuts() if is_known else nullcontext(),
    ):
        yield


@contextmanager
def _shared_cuts() -> Iterator[None]:
    from fontTools.ttLib import TTFont
    from matplotlib.backends import _backend_pdf_ps as backend

    cut_afresh = backend.get_glyphs_subset

    def cut(fontfile: Any, glyphs: Iterable[Any]) -> Any:
        font = font_manager.get_font(fontfile)
        wanted = frozenset([*glyphs, *(font.get_char_index(ord(letter)) for letter in _USUAL)])
        if (fontfile, wanted) not in _CUTS:
            with cut_afresh(fontfile, set(wanted)) as subset:
                _CUTS[fontfile, wanted] = subset, backend.font_as_file(subset.font).getvalue()
        subset, content = _CUTS[fontfile, wanted]
        return nullcontext(subset._replace(font=TTFont(io.BytesIO(content), recalcTimestamp=False)))

    backend.get_glyphs_subset = cut
    try:
        yield
    finally:
        backend.get_glyphs_subset = cut_afresh
