"""An analysis's answer, warnings and main table as HTML, for a notebook."""

from html import escape

import pandas as pd

from fatlib._numerals import about

_MOST_ROWS = 15
_SPECTRUM = {
    "spectrum": "The cycles of one pass, from the largest amplitude [{unit}] down, and their "
    "damage with no threshold applied."
}
# The tables that may be each kind's main one, with their captions. The first that exists is shown.
_MAIN_TABLES = {
    "defects": {
        "errors": "The measured fatigue limit (“Limit”) and the predicted one (“Model”) of each "
        "pitted series. “Count” is the number of pits.",
        "pitted": "The pitted series: pit diameter [µm], pit count and fatigue limit [{unit}].",
    },
    "history": _SPECTRUM,
    "kitagawa": {"points": "The defect size [µm] and the strength [{unit}] of each specimen."},
    "lives": {
        "laws": "The fitted distributions (column “Law”), and the p-values of their "
        "goodness-of-fit tests. AIC is Akaike's information criterion; a lower value is better."
    },
    "multiaxial": {
        "scatter": "The scatter factor T, the typical ratio between a calculated and a tested "
        "life, by type of loading. The criteria are the maximum normal stress (C1), the maximum "
        "shear stress (C2) and the modified Carpinteri criterion (C3)."
    },
    "size": {
        "levels": "The ratio of each size's strength to that of the largest size. “From” and “To” "
        "are the bounds of its confidence interval.",
        "rivals": "The size laws, compared by Akaike's information criterion (AIC). A lower value "
        "is better.",
    },
    "sn": {
        "design": "The median curve and the design curve. Lives are in cycles.",
        "curves": "The curves that could be fitted. “Exponent” is the slope m, and “Limit” the "
        "fatigue limit. AIC is Akaike's information criterion; a lower value is better.",
        "groups": "The straight part of each group's curve, and its median strength at the "
        "reference life.",
    },
    "spectrum": _SPECTRUM,
    "staircase": {"tests": "The stress [{unit}] and the outcome of each test."},
}


def main_table(kind: str, tables: dict[str, pd.DataFrame], unit: str) -> str:
    for name, caption in _MAIN_TABLES[kind].items():
        if name in tables:
            return _table(name, tables[name], caption.format(unit=unit))
    return ""


def page(answer: list[str], warnings: list[str], table: str) -> str:
    paragraphs = [f"<p>{escape(text)}</p>" for text in answer]
    paragraphs += [f"<p><b>Warning.</b> {escape(text)}</p>" for text in warnings]
    # These classes keep Jupyter from reading a dollar sign in a group's name as mathematics.
    return "\n".join(['<div class="tex2jax_ignore mathjax_ignore">', *paragraphs, table, "</div>"])


def _table(name: str, table: pd.DataFrame, caption: str) -> str:
    if len(table) > _MOST_ROWS:
        caption += f' These are the first {_MOST_ROWS} of {len(table):,} rows in tables["{name}"].'
    shown = table.head(_MOST_ROWS)
    if shown.index.name:
        shown = shown.reset_index()
    html = shown.to_html(
        index=False, escape=True, na_rep="", float_format=lambda value: about(value, 4), border=0
    )
    return f"<p><i>{escape(caption)}</i></p>\n{html}"
