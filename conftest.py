"""Settings that the unit tests and nbval share."""

import functools
import gc
import os
import sys
import tempfile
from contextlib import ExitStack, nullcontext
from pathlib import Path
from unittest import mock

import ipykernel.kernelspec
import matplotlib
import pytest

from fatlib.suite._runner import execute, fork_server
from fatlib.suite._runner.isolation import isolated

# nbval's kernels get the runner's clean environment, and no stray workspace or results folder.
_PRIVATE = tempfile.TemporaryDirectory(prefix="fatlib-ipython-", ignore_cleanup_errors=True)
_CLEAN = isolated(os.environ, Path(_PRIVATE.name))
for name in {*os.environ} - {*_CLEAN} | {"FATLIB_HOME", "FATLIB_OUT"}:
    _CLEAN.pop(name, None)
    os.environ.pop(name, None)
os.environ.update(_CLEAN)
gc.set_threshold(100_000)  # as the command does

collect_ignore = ["tests/warm_up.py"]
_UNTIL_THE_END = ExitStack()


@functools.cache
def _kernel_command():
    """Starts a kernel as a fork of one server, which has loaded the libraries once for all."""
    if sys.platform != "linux":
        return fork_server.ORDINARY
    address = str(Path(_PRIVATE.name, "s"))
    warm_up = Path(__file__).with_name("tests") / "warm_up.py"
    return _UNTIL_THE_END.enter_context(fork_server.serving(address, os.environ, [warm_up]))


@pytest.fixture(autouse=True)
def _own_matplotlib_settings():
    """``plots.figure`` sets the house style for the whole process. No later test may inherit it."""
    with matplotlib.rc_context():
        yield


@pytest.fixture
def kernel_command():
    return _kernel_command()


@pytest.fixture
def undrawn(monkeypatch):
    """Kernels leave each picture empty, and keep its numbers. Drawing takes most of their time."""
    save = "fatlib.suite._pages.figure_files._save"
    line = f"__import__('unittest.mock').mock.patch({save!r}, lambda *_: (b'', [])).start()"
    command = [*_kernel_command(), f"--IPKernelApp.exec_lines={[line]}"]
    monkeypatch.setattr(execute, "_launcher", lambda _: nullcontext(command))


def pytest_configure():
    """nbval, and each command that is called in this process, take their kernels from the server.

    A command in a process of its own starts its kernels as it does for a user.
    """
    usual = ipykernel.kernelspec.get_kernel_dict()

    def for_nbval():
        return usual | {"argv": [*_kernel_command(), "-f", "{connection_file}"]}

    for patch in (
        mock.patch.object(ipykernel.kernelspec, "get_kernel_dict", for_nbval),
        mock.patch.object(execute, "_launcher", lambda _: nullcontext(_kernel_command())),
    ):
        _UNTIL_THE_END.enter_context(patch)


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
    _UNTIL_THE_END.close()
    _PRIVATE.cleanup()
