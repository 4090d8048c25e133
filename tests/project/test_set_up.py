"""run.py, the lock and the conda file."""

import importlib.util
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from support import ROOT, read, write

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
