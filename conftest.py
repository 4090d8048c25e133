"""Settings that the unit tests and nbval share."""

import os
import tempfile
from pathlib import Path

import pytest

from fatlib.suite._runner.isolation import isolated

# nbval's kernels get the runner's clean environment, and no stray workspace or results folder.
_PRIVATE = tempfile.TemporaryDirectory(prefix="fatlib-ipython-", ignore_cleanup_errors=True)
_CLEAN = isolated(os.environ, Path(_PRIVATE.name))
for name in {*os.environ} - {*_CLEAN} | {"FATLIB_HOME", "FATLIB_OUT"}:
    _CLEAN.pop(name, None)
    os.environ.pop(name, None)
os.environ.update(_CLEAN)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With FATLIB_TEST_DATA set, the run is meant to be complete, so a skip is a failure."""
    report = yield
    if (
        report.skipped
        and os.environ.get("FATLIB_TEST_DATA")
        and "optional:" not in str(report.longrepr)
    ):
        report.outcome = "failed"
    return report


def pytest_unconfigure():
    _PRIVATE.cleanup()
