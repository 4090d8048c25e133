"""A table as LaTeX that needs no package, compiles whatever its text, and fits a portrait page."""

import math
import unicodedata
import warnings
from collections.abc import Collection, Iterator

from fatlib import FatigueWarning
from fatlib._numerals import is_number

# In points: the narrowest standard page, the space beside a column, and a wide word.
_PAGE, _GAP, _WORD = 345, 6, 90
_SMALL = 0.86  # the width of \footnotesize
_MOST_LINES = 40


def _pairs(text: str, form: str) -> dict[str, str]:
    return {word[0]: form.format(word[1:]) for word in text.split()}


_SIGNS = (
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {"−": "$-$", "′": "$'$", "″": "$''$", "–": "--", "—": "---", '"': "''", "ο": "o"}
    | {"‘": "`", "’": "'", "“": "``", "”": "''", "„": ",,", "`": r"\`{}", "°": r"$^\circ$"}
    | dict.fromkeys("⌀∅", r"\O{}")
    | dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True))
    | _pairs(
        r"\textbackslash ~textasciitilde ^textasciicircum <textless >textgreater |textbar "
        "łl ŁL øo ØO ßss æae ÆAE œoe ŒOE ıi §S ¶P £pounds ©copyright …dots †dag",
        r"\{}{{}}",
    )
    | _pairs(
        "∞infty ≤leq ≥geq ≈approx ≠neq √surd ∫int ±pm ×times ·cdot ÷div →rightarrow ←leftarrow "
        "∆Delta ∑Sigma •bullet ∥parallel ⊥perp αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta "
        "θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi "
        "χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega",
        r"$\{}$",
    )
    | _pairs(
        "ðdh ÐDH þth ÞTH đdj ĐDJ «guillemotleft »guillemotright",
        r"{{\fontencoding{{T1}}\selectfont\{}}}",
    )
)
_ACCENTS = _pairs(
    "\u0300` \u0301' \u0302^ \u0303~ \u0304= \u0306u \u0307. \u0308\" \u030ar \u030bH \u030cv "
    "\u0323d \u0326c \u0327c",
    r"\{}{{%s}}",
) | {"\u0328": r"{\fontencoding{T1}\selectfont\k{%s}}"}


def table(
    caption: str, header: list[str], rows: list[list[str]], bold: Collection[tuple[int, int]]
) -> str:
    """A table too wide or too long for a page goes on in further ones, under its first column."""
    cells = [
        [" ".join(unicodedata.normalize("NFC", c).split()) for c in r] for r in (header, *rows)
    ]
    if lost := sorted({c for row in (*cells, [caption]) for c in "".join(row) if not _sign(c)}):
        warnings.warn(
            f"Plain LaTeX has no letters {''.join(lost)[:40]}, so a LaTeX table gives their code "
            "points. Its CSV has them right.",
            FatigueWarning,
            stacklevel=2,
        )
    columns = list(zip(*cells, strict=True))
    full = [max(map(_width, column)) for column in columns]
    sides = ["r" if all(is_number(c) for c in column[1:] if c) else "l" for column in columns]
    is_narrow = sum(full) + 2 * _GAP * len(full) <= _PAGE

    def line(i: int, widths: dict[int, float]) -> str:
        texts = [
            (r"\raggedright " if width < full[j] else "") + _text(cells[i][j], (i - 1, j) in bold)
            for j, width in widths.items()
        ]
        # The empty group keeps a leading [ or * from joining the row end above it.
        return "{}" + " & ".join(texts) + (r" \\" if is_narrow else r" \tabularnewline")

    parts: list[str] = []
    for widths in [dict(enumerate(full))] if is_narrow else _bands(columns, full):
        form = "".join(
            sides[j] if width >= full[j] else rf"p{{{math.floor(_SMALL * width)}pt}}"
            for j, width in widths.items()
        )
        heights = [max(_lines(row[j], w) for j, w in widths.items()) for row in cells]
        for page in _pages(heights):
            title = rf"\caption{{{_text(caption)}}}" if not parts else r"(continued)\par\smallskip"
            small = "" if is_narrow else rf"\footnotesize\setlength{{\tabcolsep}}{{{_GAP // 2}pt}}"
            parts += [
                rf"\begin{{table}}[htbp]\centering{title}{small}",
                rf"\begin{{tabular}}{{{form}}}\hline",
                line(0, widths) + r" \hline",
                *(line(i, widths) for i in page),
                r"\hline\end{tabular}\end{table}",
            ]
    return "\n".join(filter(None, parts)) + "\n"


def _bands(columns: list[tuple[str, ...]], full: list[float]) -> Iterator[dict[int, float]]:
    """The columns that share a page, each with its width. Spare room goes to those that wrap."""
    least = [
        min(whole, max(min(_width(word), _WORD) for cell in column for word in cell.split(" ")) + 2)
        for column, whole in zip(columns, full, strict=True)
    ]

    def spare(band: list[int]) -> float:
        return (_PAGE - _GAP * len(band)) / _SMALL - sum(least[j] for j in band)

    bands = [[0]]
    for j in range(1, len(columns)):
        if spare([*bands[-1], j]) < 0:
            bands.append([0])
        bands[-1].append(j)
    for band in bands:
        share = min(spare(band) / (sum(full[j] - least[j] for j in band) or 1), 1)
        yield {j: full[j] if share == 1 else least[j] + share * (full[j] - least[j]) for j in band}


def _lines(text: str, width: float) -> int:
    return 1 if _width(text) <= width else math.ceil(1.4 * _width(text) / width)


def _pages(heights: list[int]) -> list[list[int]]:
    pages: list[list[int]] = [[]]
    for i in range(1, len(heights)):
        if pages[-1] and sum(heights[k] for k in (0, *pages[-1], i)) > _MOST_LINES:
            pages.append([])
        pages[-1].append(i)
    return pages


def _width(text: str) -> float:
    """At 10 points, with room for bold type."""

    def of(character: str) -> float:
        if not _sign(character):
            return 56
        if character in " .,:;!'()[]fijlrt":
            return 4.2
        if character.isdigit() or (character.isascii() and character.islower()):
            return 8.4 if character in "mw" else 5.75
        return 8 if character.isascii() and character not in "MW%" else 10.5

    return sum(map(of, text))


def _text(text: str, bold: bool = False) -> str:
    def word(letters: str) -> str:
        joint = r"\allowbreak{}" if _width(letters) > _WORD else ""
        return joint.join(_sign(c) or f"{{[U+{ord(c):04X}]}}" for c in letters)

    words = " ".join(map(word, text.split()))
    return rf"\textbf{{{words}}}" if bold else words


def _sign(character: str) -> str:
    """LaTeX for one character, or nothing if it has none without a package."""
    if character in _SIGNS or " " <= character <= "~":
        return _SIGNS.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if marks and base.isascii() and base.isalpha() and all(mark in _ACCENTS for mark in marks):
        for mark in marks:
            base = _ACCENTS[mark] % base
        return base
    plain = unicodedata.normalize("NFKC", character)
    if plain == character or not all(map(_sign, plain)):
        return ""
    text, form = "".join(map(_sign, plain)), unicodedata.decomposition(character).split()[0]
    return rf"\text{form[1:-1]}script{{{text}}}" if form in ("<super>", "<sub>") else text
