"""Set up a private environment from the lock, then start fatlib.

python run.py            reproduce all papers
python run.py test       lint, types, unit tests and nbval (more arguments go to pytest)
python run.py lab        open JupyterLab on the notebooks
python run.py bench      install the peers, then run the benchmarks (or those named)
python run.py ARGS...    run fatlib ARGS...
"""

from __future__ import annotations

import hashlib
import os
import re
import shlex
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LOCK = ROOT / "requirements.lock"
STAMP = VENV / "fatlib-ready"


def call(
    *command: str | Path,
    cwd: Path | None = None,
    log: bool = False,
    more: dict[str, str] | None = None,
) -> int:
    """Run a command to its end. It gets Ctrl-C itself, and time to clean up after it.

    With ``log`` its output goes to standard error, which keeps standard output fit for a pipe.
    ``more`` is added to its environment.
    """
    foreign = ("PYTHONHOME", "PYTHONPATH", "VIRTUAL_ENV")
    env = {name: value for name, value in os.environ.items() if name not in foreign}
    env |= more or {}
    env["PATH"] = f"{PYTHON.parent}{os.pathsep}{env.get('PATH', '')}"
    child = subprocess.Popen(command, cwd=cwd, env=env, stdout=sys.stderr if log else None)
    signal.signal(signal.SIGTERM, lambda *_: child.terminate())
    interrupted = False
    while True:
        try:
            status = child.wait()
        except KeyboardInterrupt:
            interrupted = True
        else:
            if interrupted and status != 0:
                raise KeyboardInterrupt
            return status


def pip_settings() -> dict[str, str]:
    """What `pip install` would use, from the user's files and variables."""
    try:
        listed = subprocess.check_output([PYTHON, "-m", "pip", "config", "list"], text=True)
    except (OSError, subprocess.CalledProcessError):
        return {}
    return {
        name: value
        for section in ("global", "install", ":env:")  # a later one overrides
        for name, value in re.findall(rf"^{section}\.([\w-]+)='(.*)'$", listed, re.M)
    }


def install(*arguments: str | Path) -> None:
    """Install from where the user's pip would: with uv, which is fast, or else with pip."""
    settings = pip_settings()
    index = {"UV_DEFAULT_INDEX": settings["index-url"]} if "index-url" in settings else {}
    uv = ("uv", "pip", "install", "--quiet", "--compile-bytecode", "--python", PYTHON)
    pip = ("pip", "install", "--quiet")
    only_pip_knows = {"no-index", "proxy", "client-cert", "trusted-host"} & set(settings)
    for installer in [pip] if only_pip_knows else [uv, pip]:
        if call(PYTHON, "-m", *installer, *arguments, log=True, more=index) == 0:
            return
    sys.exit("The install failed (see above). Check the network, then run this command again.")


def fingerprint() -> str:
    """Everything that the environment depends on, its own place among it."""
    recipe = LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    return hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()


def is_ready() -> bool:
    return PYTHON.exists() and STAMP.exists() and STAMP.read_bytes() == fingerprint().encode()


def set_up() -> None:
    """Build the environment afresh. The stamp comes last, so half an install never counts."""
    if Path(sys.prefix).resolve() == VENV.resolve():
        sys.exit(f"{VENV} must be rebuilt, and is in use. Deactivate it, then run this again.")
    print(f"Setting up {VENV}. This happens once and takes about a minute.", file=sys.stderr)
    STAMP.unlink(missing_ok=True)
    try:
        venv.create(VENV, clear=True, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Cannot make {VENV}: {error}\nOn Debian or Ubuntu, install python3-venv.")
    pins = LOCK.read_text(encoding="utf-8").splitlines()
    uv = next(pin for pin in pins if pin.startswith("uv=="))
    call(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", uv, log=True)
    install("--requirement", LOCK)
    install("--no-deps", "--no-build-isolation", "--editable", ROOT)
    STAMP.write_bytes(fingerprint().encode())


def test(arguments: list[str]) -> int:
    """Run every check, so that one failure does not hide the next."""
    notebooks = ["--nbval", "--nbval-current-env"]
    # Without reordering, the short files come last and keep both cores busy.
    parallel = ["-n", "2", "--dist", "loadfile", "--no-loadscope-reorder"]
    checks = [
        ["ruff", "check", "."],
        ["ruff", "format", "--check", "."],
        ["mypy"],
        ["pytest", *notebooks, *parallel, *(arguments or ["tests", "notebooks", "fatlib"])],
    ]
    # The tests start Python many times, so let it keep the compiled modules.
    cached = {"PYTHONDONTWRITEBYTECODE": ""}
    failed = [" ".join(c[:2]) for c in checks if call(PYTHON, "-m", *c, cwd=ROOT, more=cached) != 0]
    if failed:
        print("Failed:", "; ".join(failed), file=sys.stderr)
    return 1 if failed else 0


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        print(f"fatlib needs Python 3.11 or later, not {sys.version.split()[0]}.", file=sys.stderr)
        return 2
    if not is_ready():
        set_up()
    command, *rest = arguments or ["reproduce"]
    if command == "test":
        return test(rest)
    if command == "bench":
        install("--requirement", ROOT / "benchmarks" / "requirements.lock")
        return call(PYTHON, "-X", "utf8", "-m", "benchmarks", *rest, cwd=ROOT)
    if command == "lab":
        start = "--LabApp.default_url=/lab/tree/notebooks"
        return call(PYTHON, "-m", "jupyterlab", start, *rest, cwd=ROOT)
    # A refusal offers a command to paste, which must start as the user's own did.
    typed = [sys.orig_argv[0], sys.argv[0]]
    again = subprocess.list2cmdline(typed) if os.name == "nt" else shlex.join(typed)
    return call(PYTHON, "-P", "-m", "fatlib", command, *rest, more={"FATLIB_COMMAND": again})


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
