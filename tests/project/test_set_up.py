"""run.py, the lock and the conda file."""

import importlib.util
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from support import ROOT, copy_of, read, rows, write

PROJECT = tomllib.loads(read(ROOT / "pyproject.toml"))


def test_the_conda_file_is_in_step():
    *conda, pip = yaml.safe_load(read(ROOT / "environment.yml"))["dependencies"]
    extra = {f"python{PROJECT['project']['requires-python']}", "pip", "--editable ."}
    assert {*conda, *pip["pip"]} == {*PROJECT["project"]["dependencies"], *extra}


def test_the_lock_pins_every_dependency():
    pins = [Requirement(line) for line in read(ROOT / "requirements.lock").splitlines()]
    groups = PROJECT["dependency-groups"]
    for text in (*PROJECT["project"]["dependencies"], *groups["dev"], *groups["oracles"]):
        wanted = Requirement(text)
        versions = [s.version for pin in pins if pin.name == wanted.name for s in pin.specifier]
        assert versions, text
        assert all(version in wanted.specifier for version in versions), text
    assert all(pin.url is None and str(pin.specifier).startswith("==") for pin in pins)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """A copy of run.py whose commands are recorded and not run."""
    for name in ("run.py", "requirements.lock", "pyproject.toml"):
        write(tmp_path / name, read(ROOT / name))
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.commands = []
    monkeypatch.setattr(module.venv, "create", lambda *_, **__: write(module.PYTHON, ""))
    module.call = lambda *command, **_: module.commands.append(" ".join(map(str, command))) or 0
    return module


def installs(run, *arguments):
    run.commands.clear()
    assert run.main(list(arguments)) == 0
    return any(" install " in command for command in run.commands)


def test_a_second_run_installs_nothing_until_the_lock_changes(run):
    assert installs(run)
    assert not installs(run)
    assert run.commands[-1].endswith("-m fatlib reproduce")
    write(run.LOCK, read(run.LOCK) + "six==1.16.0\n")
    assert installs(run)


@pytest.mark.parametrize(
    ("command", "started"),
    [
        ("lab", "-m jupyterlab"),
        ("bench", "-m benchmarks"),
        ("test", "-m pytest"),
        ("read", "-m fatlib read"),
    ],
)
def test_each_command_starts_its_program(run, command, started):
    assert run.main([command, "more"]) == 0
    assert started in run.commands[-1]
    assert run.commands[-1].endswith(" more")


def test_an_interrupted_set_up_is_done_again(run):
    def interrupt(*_):
        raise KeyboardInterrupt

    install, run.install = run.install, interrupt
    with pytest.raises(KeyboardInterrupt):
        run.main([])
    run.install = install
    assert installs(run)


@pytest.mark.parametrize("check", ["ruff check", "ruff format", "mypy", "pytest --nbval "])
def test_any_failing_check_fails_the_test_command(run, check):
    run.call = lambda *command, **_: int(check in " ".join(map(str, command)))
    assert run.test([]) == 1


@pytest.mark.parametrize(
    ("settings", "uv_index"),
    [
        ("[global]\nindex-url = http://127.0.0.1:9/a", "http://127.0.0.1:9/a"),
        (
            "[global]\nindex-url = x\n[install]\nindex_url = http://127.0.0.1:9/b",
            "http://127.0.0.1:9/b",
        ),
        ("[install]\nno-index = true\nfind-links = wheels", "no uv"),
        ("[global]\nproxy = http://127.0.0.1:9", "no uv"),
    ],
)
def test_the_install_goes_where_the_users_pip_would(run, tmp_path, monkeypatch, settings, uv_index):
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", str(write(tmp_path / "pip.conf", settings)))
    calls = []
    run.PYTHON = Path(sys.executable)
    run.call = lambda *command, more=None, **_: calls.append((command[2], more or {})) or 0
    run.install("six")
    [(installer, env)] = calls
    assert (env.get("UV_DEFAULT_INDEX") if installer == "uv" else "no uv") == uv_index


@pytest.fixture
def online():
    if not os.environ.get("FATLIB_TEST_ONLINE"):
        pytest.skip("optional: this asks the package indexes; set FATLIB_TEST_ONLINE to run it")


SYSTEMS = ["apple-darwin", "pc-windows-msvc", "manylinux_2_28"]


@pytest.mark.parametrize("system", [f"{cpu}-{s}" for s in SYSTEMS for cpu in ("x86_64", "aarch64")])
def test_the_lock_needs_no_compiler(online, system):
    # The README names the gap: Windows on ARM has no statsmodels wheel before Python 3.13.
    for minor in range(13 if system == "aarch64-pc-windows-msvc" else 11, 15):
        command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "requirements.lock"]
        command += ["--no-deps", "--only-binary", ":all:", "--python-platform", system]
        command += ["--python-version", f"3.{minor}"]
        for source in (["--offline"], []):  # the indexes are slow, so first ask what is cached
            run = subprocess.run([*command, *source], cwd=ROOT, capture_output=True)
            if run.returncode == 0:
                break
        assert run.returncode == 0, run.stderr


def test_the_conda_file_builds_and_reproduces_a_paper(online, tmp_path):
    if not shutil.which("micromamba"):
        pytest.skip("optional: micromamba is not on the PATH")
    clone = copy_of(tmp_path / "clone", "fatlib", "notebooks", "data", "figures")
    for name in ("environment.yml", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, clone)
    prefix = ["--prefix", tmp_path / "env"]
    create = ["micromamba", "create", "--yes", "--quiet", *prefix, "--file", "environment.yml"]
    subprocess.run(create, cwd=clone, check=True)
    assert list(tmp_path.glob("env/conda-meta/scikit-fem-*.json"))
    run = ["micromamba", "run", *prefix, "fatlib", "reproduce", "defects"]
    subprocess.run(run, cwd=clone, check=True)
    assert len(rows(clone / "results/claims.csv")) == len(rows(ROOT / "data/defects/record.csv"))
    shutil.rmtree(tmp_path / "env")
