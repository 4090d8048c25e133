"""Every step of a change is failed in turn, and so is every step of putting it right."""

import json
import os
import stat
import sys
from itertools import count
from pathlib import Path

import pytest
from support import contents, write

from fatlib import InputError
from fatlib.suite._runner.transaction import checksum, exclusive, replacing

pytestmark = pytest.mark.skipif(os.name == "nt", reason="forks")
OLD = {"a.txt": b"old", "edited.txt": b"mine", "stale.txt": b"old", "notes.txt": b"mine"}
NEW = {"a.txt": b"new", "edited.txt": b"new", "edited-edited1.txt": b"mine", "notes.txt": b"mine"}
NEW["sub/deep/b.txt"] = b"new"


def files(root):
    return {name: content for name, content in contents(root).items() if name != ".fatlib-lock"}


def set_up(folder):
    for name, content in OLD.items():
        write(folder / "root" / name, content.decode())
    new, ours = write(folder / "new", "new"), [checksum(folder / "root/a.txt")]

    def change():
        plan = {"a.txt": new, "edited.txt": new, "stale.txt": None, "sub/deep/b.txt": new}
        with (
            exclusive(folder / "root"),
            replacing(folder / "root", plan, dict.fromkeys(plan, ours)),
        ):
            pass

    return folder / "root", change


def recover(root):
    with exclusive(root):
        pass


def struck(action, step, blow):
    """Run ``action`` in a child, with ``blow`` at its so-manieth use of the disk. Was it dealt?"""
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 9
    steps = count()

    def watch(event, _):
        if event.startswith(("open", "os.r", "os.mkdir", "os.chmod")) and next(steps) == step:
            blow()

    sys.addaudithook(watch)
    try:
        action()
    finally:
        os._exit(9 if next(steps) > step else 0)


def kill():
    os._exit(9)


def full_disk():
    raise OSError(28, "No space left on device")


def interrupt():
    os.kill(os.getpid(), 2)


@pytest.mark.parametrize("blow", [kill, full_disk, interrupt])
def test_a_blow_at_any_step_leaves_the_old_or_the_new(tmp_path, blow):
    seen = []
    for step in count():
        root, change = set_up(tmp_path / str(step))
        dealt = struck(change, step, blow)
        if blow is not kill:
            assert {n: c for n, c in files(root).items() if ".fatlib" not in n} in (OLD, NEW)
        recover(root)
        seen.append([OLD, NEW].index(files(root)))
        assert (root / "sub").exists() == seen[-1]
        if not dealt:
            break
    assert seen.count(0) > 10
    assert seen[-1] == 1


def killed_at_the_last_moment(folder):
    """Every new file is in place, but the change is not yet marked as done."""
    for step in count():
        root, change = set_up(folder / str(step))
        assert struck(change, step, kill)
        if (root / "sub/deep/b.txt").exists():
            break
    return root


def test_a_kill_while_putting_it_right_is_put_right(tmp_path):
    root = killed_at_the_last_moment(tmp_path)
    for step in count():
        if not struck(lambda: recover(root), step, kill):
            break
    assert step > 3
    assert files(root) == OLD


def test_an_edit_made_after_a_kill_is_kept(tmp_path):
    root = killed_at_the_last_moment(tmp_path)
    write(root / "a.txt", "annotated")
    recover(root)
    assert files(root) == OLD | {"a-edited1.txt": b"annotated"}


def test_a_journal_from_elsewhere_cannot_reach_outside_its_folder(tmp_path):
    outside = write(tmp_path / "outside.txt", "mine")
    step = {"name": "../outside.txt", "new": checksum(outside), "existed": False, "aside": "x"}
    journal = {"format": 1, "steps": [step], "folders": []}
    write(tmp_path / "root/.fatlib-undo.json", json.dumps(journal))
    with pytest.raises(InputError, match="damaged"):
        recover(tmp_path / "root")
    assert outside.exists()


def test_a_read_only_result_is_replaced_where_such_a_file_cannot_be_deleted(tmp_path, monkeypatch):
    """As on Windows."""

    def unlink(path, missing_ok=False):
        if path.exists() and not path.stat().st_mode & stat.S_IWRITE:
            raise PermissionError(13, "Access is denied", str(path))
        real_unlink(path, missing_ok)

    real_unlink = Path.unlink
    monkeypatch.setattr(Path, "unlink", unlink)
    root, change = set_up(tmp_path)
    (root / "a.txt").chmod(stat.S_IREAD)
    change()
    assert files(root) == NEW
    change()
    assert not list(root.glob(".*.fatlib-*"))
