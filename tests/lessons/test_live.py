"""A student's lesson in a live JupyterLab."""

import os
import socket
import subprocess
import sys
import time

import nbformat
from playwright.sync_api import expect
from support import ROOT

from fatlib.suite._pages.editions import for_student

SAVED = "JSON.stringify(jupyterapp.shell.currentWidget.content.model.toJSON())"


def run_all(page, address, picture):
    show_sliders = """const book = jupyterapp.shell.currentWidget.content;
        const has = cell => cell.model.sharedModel.source.includes('explore(with_B');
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


def test_a_slider_redraws_after_scratch_work_has_overwritten_its_data(browser, tmp_path):
    lesson = for_student(nbformat.read(ROOT / "notebooks/lessons/6_critical_planes.ipynb", 4))
    exercise = next(cell for cell in lesson.cells if "= ..." in cell.source)
    exercise.source = "sigma, tau = 120, 80\n" + exercise.source.replace("...", "tau")
    nbformat.write(lesson, tmp_path / "mine.ipynb")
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
        cell = page.locator(".jp-Cell", has_text="A slider for B")
        picture = cell.locator(".widget-output img")
        # JupyterLab can lose a command that comes while it is still connecting, so try again.
        address = f"http://127.0.0.1:{port}/lab/tree/mine.ipynb?token=test"
        assert any(run_all(page, address, picture) for _ in range(3))
        assert "values have been restored" in page.evaluate(SAVED)
        before = picture.get_attribute("src")
        cell.locator(".widget-slider .noUi-handle").press("ArrowRight")
        expect(picture).not_to_have_attribute("src", before, timeout=60_000)
    finally:
        lab.terminate()
        lab.wait()
