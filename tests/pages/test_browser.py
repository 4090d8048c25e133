"""The report in a real browser, after it has been zipped and unpacked elsewhere."""

import re
import shutil
from collections import Counter
from itertools import groupby
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect
from support import ROOT, fatlib, read, rows

PAGES = [
    "index.html",
    "mine/index.html",
    *(f"{p.stem}.html" for p in sorted(ROOT.glob("notebooks/*.ipynb"))),
]


@pytest.fixture(scope="module")
def mailed(results, tmp_path_factory):
    folder = tmp_path_factory.mktemp("mail") / "a report #1"
    shutil.unpack_archive(shutil.make_archive(folder.parent / "report", "zip", results), folder)
    example = ROOT / "notebooks/analyses/examples/multiaxial.csv"
    assert fatlib("analyse", "multiaxial", example, "--out", "mine", cwd=folder).returncode == 0
    return folder


@pytest.mark.parametrize("name", PAGES)
def test_a_page_stands_alone(page, mailed, name):
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.goto((mailed / name).as_uri())
    assert not errors
    assert all(url.startswith((mailed.as_uri(), "data:")) for url in requests)

    images = page.evaluate("[...document.images].map(i => [i.alt.length, i.naturalWidth])")
    assert images
    assert all(letters > 15 and pixels > 0 for letters, pixels in images)

    links = set(page.evaluate("[...document.links].map(a => a.href)"))
    for link in map(urlsplit, links):
        target = mailed / url2pathname(link.path)
        assert target.is_relative_to(mailed)
        assert target.is_file(), link
        assert not link.fragment or f'id="{unquote(link.fragment)}"' in read(target), link

    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    page.evaluate("document.querySelectorAll('.code, pre').forEach(code => code.remove())")
    assert not re.findall(r"\$|\\[a-zA-Z]{2,}|[_^]\{", page.locator("main").text_content())
    assert page.locator(".bad-maths").count() == 0
    assert "index" in name or page.locator("svg[role=img]").count() > 0


def test_the_first_screen_shows_five_cards_in_few_words(page, mailed):
    page.goto((mailed / "index.html").as_uri())
    cards = page.locator(".card").all()
    assert len(cards) == 5
    for part in [*cards, page.locator("#limits")]:
        box = part.bounding_box()
        assert box["y"] + box["height"] <= 768
    assert page.locator("nav").bounding_box()["y"] >= 768  # so no other words are in sight
    shown = page.locator("#overview").inner_text()
    assert len(shown.split()) <= 450
    assert "without the figures" in shown
    assert "language model" in shown
    assert not re.search("interpretation|reading[s:]", shown)
    by_paper = groupby(rows(mailed / "conclusions.csv"), key=lambda row: row["paper"])
    for card, (key, conclusions) in zip(cards, by_paper, strict=True):
        assert key in card.locator("img").get_attribute("src")
        tally = {b.get_attribute("class"): b.inner_text() for b in card.locator(".tally b").all()}
        counted = {answer: int(text.split()[1]) for answer, text in tally.items()}
        assert counted == Counter(conclusion["follows"] for conclusion in conclusions)


def test_in_print_each_card_is_a_row_with_its_picture_beside_the_text(page, mailed):
    page.goto((mailed / "index.html").as_uri())
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 1009})  # A4, less the margins
    for card in page.locator(".card").all():
        picture, text = (card.locator(part).bounding_box() for part in ("img", ".summary"))
        assert 160 < picture["width"] <= text["x"] - picture["x"]
    assert page.locator("#overview").bounding_box()["height"] < 1009


def test_a_test_outside_the_scope_is_never_coloured_as_a_failure(page, mailed):
    page.goto((mailed / "index.html").as_uri())
    failing = page.locator("#conclusions, .evidence").get_by_text("fails (out of scope)")
    assert failing.count() > 0
    colours = failing.evaluate_all("all => all.map(each => getComputedStyle(each).color)")
    assert set(colours) == {"rgb(83, 91, 100)"}


def test_each_conclusion_leads_to_its_evidence(page, mailed):
    page.goto((mailed / "index.html").as_uri())
    assert page.locator("#conclusions tbody").count() == 5
    assert "Karolczuk, Kurek and Łagoda" in page.locator("#conclusions").inner_text()
    for conclusion in rows(mailed / "conclusions.csv"):
        row = page.locator("#conclusions tr", has_text=conclusion["statement"])
        expect(row.locator("td").nth(3)).to_contain_text(conclusion["in_scope"])
        expect(row.locator("td").nth(4)).to_contain_text(conclusion["out_of_scope"])
        row.get_by_role("link", name=conclusion["follows"]).first.click()
        expect(page.locator(":target")).to_contain_text(conclusion["note"])
    assert "where the claim" not in page.locator("main").inner_text()
    major = page.evaluate(
        "[...document.querySelectorAll('.finding')].map(f => f.matches('.major'))"
    )
    assert major == sorted(major, reverse=True)
    assert set(major) == {True, False}


def test_claims_filter_and_lead_to_their_cells(page, mailed):
    page.goto((mailed / "index.html").as_uri())
    page.select_option("[name=paper]", "mfsl_hcf")
    page.select_option("[name=verdict]", "differs")
    claims = [
        c
        for c in rows(mailed / "claims.csv")
        if (c["paper"], c["verdict"]) == ("mfsl_hcf", "differs")
    ]
    shown = page.locator("#ledger tbody tr:visible")
    expect(shown).to_have_count(len(claims))
    shown.last.locator("a").click()
    expect(page.locator(":target")).to_contain_text(claims[-1]["id"])


def test_print_drops_the_controls_and_opens_the_folds(page, mailed):
    page.goto((mailed / "04_profiles.html").as_uri())
    expect(page.locator("details p").first).to_be_hidden()
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("details p").first).to_be_visible()
    expect(page.locator("nav")).to_be_hidden()
