"""The wheel, in an environment that cannot see the checkout."""

import os
import subprocess
import sys
import sysconfig
import venv
import zipfile

from support import ROOT, read, replace, rows, write


def test_the_wheel_works_from_any_folder(tmp_path):
    build = [
        sys.executable,
        "-m",
        "pip",
        "wheel",
        "--no-deps",
        "--no-build-isolation",
        "--no-index",
    ]
    subprocess.run([*build, "--wheel-dir", tmp_path, "."], cwd=ROOT, check=True)
    [wheel] = tmp_path.glob("*.whl")
    assert not [n for n in zipfile.ZipFile(wheel).namelist() if "cache" in n or "checkpoint" in n]
    venv.create(tmp_path / "env", symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", {"base": tmp_path / "env", "platbase": tmp_path / "env"})
    install = [
        "uv",
        "pip",
        "install",
        "--offline",
        "--no-deps",
        "--python",
        tmp_path / "env",
        wheel,
    ]
    subprocess.run([sys.executable, "-m", *install], check=True)
    # Borrow the dependencies. The link to the checkout is a .pth file, which this does not follow.
    write(tmp_path / paths["purelib"] / "borrowed.pth", sysconfig.get_path("purelib"))
    (anywhere := tmp_path / "anywhere").mkdir()

    def fatlib(*arguments, cwd=anywhere):
        command = [tmp_path / paths["scripts"] / "fatlib", *arguments]
        return subprocess.run(command, cwd=cwd, capture_output=True, text=True)

    assert fatlib("reproduce", "mfsl_hcf").returncode == 0
    assert len(rows(anywhere / "results/claims.csv")) == len(
        rows(ROOT / "data/mfsl_hcf/record.csv")
    )
    assert "fatlib copy" in fatlib("reproduce", "--update").stderr
    assert fatlib("copy", "mine").returncode == 0
    assert len(list(anywhere.glob("mine/notebooks/lessons/*.ipynb"))) == 6
    assert "exists already" in fatlib("copy", "mine").stderr
    assert fatlib("analyse", "sn", "mine/notebooks/analyses/examples/sn.csv").returncode == 0
    assert "slope 7.17" in read(anywhere / "results/sn-sn/index.html")
    replace(anywhere / "mine/data/mfsl_hcf/table02.csv", "1.96", "1.97")
    assert (
        "was differs (1.9682), and is now reproduced"
        in fatlib("reproduce", "mfsl_hcf", cwd=anywhere / "mine").stdout
    )
