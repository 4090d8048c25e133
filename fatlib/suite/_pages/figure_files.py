"""A figure as the bytes of a PNG or a PDF, with every letter drawn if any font has it."""

import io
import re
import warnings
from contextlib import nullcontext
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from fatlib import FatigueWarning
from fatlib.suite._pages.pdf_fonts import truetype

_NO_ENGINE: Any = {"figure.autolayout": False, "figure.constrained_layout.use": False}


def render(figure: Figure, kind: str) -> bytes:
    """Without the dates and versions that would vary between runs."""
    engine = figure.get_layout_engine()
    content, missing = _save(figure, kind)
    if missing and (fonts := _fonts_with(missing)):
        for text in figure.findobj(Text):
            text.set_fontfamily([*text.get_fontfamily(), *fonts])
        figure.set_layout_engine(engine)
        content, missing = _save(figure, kind)
    if missing and kind == "png":
        warnings.warn(
            f"No TrueType font on this computer has the letters {''.join(missing)[:40]}, so a "
            "figure shows boxes for them. They are correct in the figure's CSV file. Install "
            "such a font and clear matplotlib's font cache, or use other names.",
            FatigueWarning,
            stacklevel=2,
        )
    return content


def _save(figure: Figure, kind: str) -> tuple[bytes, list[str]]:
    blank = ["Software"] if kind == "png" else ["Creator", "Producer", "CreationDate"]
    quick: Any = {"pil_kwargs": {"compress_level": 3}} if kind == "png" else {}
    buffer = io.BytesIO()
    missing: dict[str, None] = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph ")
        _settle_layout(figure)
        with truetype() if kind == "pdf" else nullcontext():
            figure.savefig(buffer, format=kind, metadata=dict.fromkeys(blank), **quick)
    for warning in caught:
        if glyph := re.match(r"Glyph (\d+) ", str(warning.message)):
            missing[chr(int(glyph[1]))] = None
        else:
            warnings.warn(warning.message, stacklevel=3)
    return buffer.getvalue(), list(missing)


def _settle_layout(figure: Figure) -> None:
    """Lay the figure out once. With a layout engine, savefig draws it twice for every file."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        with matplotlib.rc_context(_NO_ENGINE):
            figure.set_layout_engine(None)


def _fonts_with(letters: list[str]) -> list[str]:
    """Upright TrueType families that have some of them. A PDF can embed no other outlines so."""
    wanted, families = set(map(ord, letters)), []
    for entry in sorted(font_manager.fontManager.ttflist, key=lambda e: (e.name, e.fname)):
        is_plain = entry.style == "normal" and entry.weight in (400, "normal", "regular")
        if not (wanted and is_plain and entry.fname.lower().endswith((".ttf", ".ttc"))):
            continue
        try:
            font = font_manager.get_font(entry.fname)
        except (OSError, RuntimeError):  # it was removed, or is a font of bitmaps
            continue
        found = {code for code in wanted if font.get_char_index(code)}
        outlines = font.get_sfnt_table("maxp")  # only TrueType's have points
        if found and outlines and outlines.get("maxPoints") and "Last Resort" not in entry.name:
            wanted -= found
            families.append(entry.name)
    return families
