import os
import shutil
import signal
from pathlib import Path

import pandas as pd
import pytest
from filelock import FileLock
from hypothesis import settings
from playwright.sync_api import sync_playwright
from support import ROOT, spawned

# A job in the background ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, phases=["explicit", "generate"]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def outside():
    """The folder of published data that may not ship with the project."""
    if not os.environ.get("FATLIB_TEST_DATA"):
        pytest.skip("FATLIB_TEST_DATA does not name the folder of published test data")
    return Path(os.environ["FATLIB_TEST_DATA"]).resolve()


@pytest.fixture
def validation(outside):
    return lambda name: pd.read_csv(outside / "validation" / f"{name}.csv")


@pytest.fixture(scope="session")
def results(tmp_path_factory):
    """A run of all papers. It fails if any claim or figure has left its record."""
    base = tmp_path_factory.getbasetemp()
    out = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "results"
    with FileLock(out.with_suffix(".lock")):  # the workers share one run
        if not out.with_suffix(".passed").exists():
            run = spawned("reproduce", "--out", out, cwd=ROOT)
            assert run.returncode == 0, run.stdout + run.stderr
            out.with_suffix(".passed").touch()
    return out


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1366, "height": 768}, offline=True) as context:
        yield context.new_page()
