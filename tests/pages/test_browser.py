"""The report in a real browser, after it has been zipped and unpacked elsewhere."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect
from support import ROOT, copy_of, fatlib, read, rows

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


def test_the_first_screen_answers_and_conclusions_come_first(page, mailed):
    page.goto((mailed / "index.html").as_uri())
    table = page.locator("#conclusions").bounding_box()
    assert table["y"] + table["height"] < 768
    assert page.locator("#conclusions tbody").count() == 5
    shown = page.locator("#conclusions").inner_text()
    assert "Karolczuk, Kurek and Łagoda" in shown
    for conclusion in rows(mailed / "conclusions.csv"):
        row = page.locator("#conclusions tr", has_text=conclusion["statement"])
        expect(row).to_contain_text(conclusion["elsewhere"])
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


def run_all(page, address, picture):
    show_sliders = """const book = jupyterapp.shell.currentWidget.content;
        const has = cell => cell.model.sharedModel.source.includes('explore(try');
        void book.scrollToItem(book.widgets.findIndex(has), 'start')"""
    page.goto(address)
    page.wait_for_selector(".jp-Notebook-ExecutionIndicator[data-status=idle]", timeout=120_000)
    page.wait_for_timeout(3000)
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    for _ in range(60):
        page.wait_for_timeout(1000)
        page.evaluate(f"() => {{ {show_sliders} }}")
        if picture.is_visible():
            return True
    return False


def test_a_slider_redraws_in_a_live_jupyterlab(browser, tmp_path):
    copy_of(tmp_path, "notebooks", "data")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"]
    options += ["--IdentityProvider.token=test", "--LabApp.expose_app_in_browser=True"]
    options += [
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    private = {
        f"JUPYTER_{name}_DIR": str(tmp_path / name) for name in ("CONFIG", "DATA", "RUNTIME")
    }
    lab = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options], cwd=tmp_path, env=os.environ | private
    )
    try:
        while not list(tmp_path.glob("RUNTIME/jpserver-*.html")):
            assert lab.poll() is None
            time.sleep(0.2)
        page = browser.new_page()
        picture = page.locator(".widget-output img")
        # JupyterLab can lose a command that comes while it is still connecting, so try again.
        address = f"http://127.0.0.1:{port}/lab/tree/notebooks/06_size_laws.ipynb?token=test"
        assert any(run_all(page, address, picture) for _ in range(3))
        before = picture.get_attribute("src")
        page.locator(".widget-slider .noUi-handle").first.press("ArrowRight")
        expect(picture).not_to_have_attribute("src", before, timeout=60_000)
    finally:
        lab.terminate()
        lab.wait()
