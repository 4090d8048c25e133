"""A page shows what a notebook ordinarily holds, and runs none of its scripts."""

import base64
import io
import json

import pytest
from PIL import Image
from support import fatlib, read, toy_paper, write

STRIKE = "window.struck = true"
PROSE = rf"""
# A heading

σ<sub>a</sub> and 10<sup>7</sup>, with a < b & c. See [above](#A-heading).

![pasted](attachment:my%20image.png) <img alt="sized" src="attachment:my image.png" width="9">
![beside](beside.png)

\begin{{equation}}
a = b
+ c \label{{eq}}
\end{{equation}}

Text before
\begin{{align*}} x &= 1 \\ y &= 2 \end{{align*}}

- In a list, $$z_1 = z_2$$ and $ w_1 * w_2 $.

`$not maths$` costs \$5.

<script>{STRIKE}</script> <img src="x" onerror="{STRIKE}"> <iframe srcdoc="<script>1</script>">
</iframe> [link](javascript:void(0)) <a href="data:text/html,x">data</a>
<meta http-equiv="refresh" content="0; url=elsewhere.html">
"""
OUTPUTS = f"""
from IPython.display import HTML, SVG, Image, Javascript, Latex, Markdown, Math, display
svg = '<svg width="31" height="9" onload="{STRIKE}"><rect width="9" height="9"/></svg>'
display(Math(r"\\frac{{p}}{{q}}"), Latex(r"Let $r^2$ be."), SVG(svg), Image("beside.jpg"))
display(HTML('<b id="bold">kept</b><script>{STRIKE}</script>' + svg), Javascript("{STRIKE}"))
display(Markdown('<i onclick="{STRIKE}">x</i><sub>b</sub>'))
display({{"image/png": '"><script>{STRIKE}</script>'}}, raw=True)
print("\\x1b[31mred\\x1b[0m")
"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    root = toy_paper(tmp_path_factory.mktemp("content"), extra=OUTPUTS)
    Image.new("RGB", (11, 5)).save(root / "notebooks/beside.png")
    Image.new("RGB", (21, 5)).save(root / "notebooks/beside.jpg")
    Image.new("RGB", (7, 5)).save(pasted := io.BytesIO(), "png")
    attachments = {"my image.png": {"image/png": base64.b64encode(pasted.getvalue()).decode()}}
    notebook = json.loads(read(root / "notebooks/01_toy.ipynb"))
    cell = {"cell_type": "markdown", "id": "m", "metadata": {}, "source": PROSE}
    raw = {"cell_type": "raw", "id": "r", "metadata": {}, "source": "<raw> text"}
    notebook["cells"] += [cell | {"attachments": attachments}, raw]
    write(root / "notebooks/01_toy.ipynb", json.dumps(notebook))
    run = fatlib("reproduce", cwd=root)
    assert run.returncode == 0, run.stderr
    return (root / "results/01_toy.html").as_uri()


def test_ordinary_content_is_shown(page, address):
    page.goto(address)
    widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert sorted(filter(None, widths)) == [7, 7, 11, 21, 31, 31]
    assert page.locator("sub, sup, #bold").all_inner_texts() == ["kept", "b", "a", "7"]
    spoken = page.evaluate("[...document.querySelectorAll('svg')].map(s => s.ariaLabel)")
    assert len(spoken) == 6
    for letters, formula in zip(
        ["p q", "r^2", "b + c", "y &= 2", "z_2", "w_2"], spoken, strict=True
    ):
        assert letters in formula
    page.evaluate("document.querySelectorAll('.code').forEach(code => code.remove())")
    text = page.locator("main").inner_text()
    for kept in ("a < b & c", "$not maths$ costs $5", "<raw> text", "\nred\n"):
        assert kept in text
    assert "\\" not in text
    assert page.locator("h1#A-heading").count() == 1


def test_no_script_gets_through(page, address):
    page.goto(address)
    assert page.evaluate("window.struck") is None
    found = (
        "main :is(script, iframe, meta, [onerror], [onload], [onclick], [href^=java], [href^=data])"
    )
    assert page.locator(found).count() == 0
    # And if one did, the page's policy would stop it.
    page.evaluate(
        "text => document.body.append(Object.assign(document.createElement('script'), {text}))",
        STRIKE,
    )
    assert page.evaluate("window.struck") is None
