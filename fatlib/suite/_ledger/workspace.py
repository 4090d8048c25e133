"""Where the notebooks, their data and their recorded figures are."""

import os
import re
import stat
from dataclasses import dataclass
from pathlib import Path

from fatlib import InputError

# The runner tells a kernel through these where to read and where to write.
HOME_VARIABLE = "FATLIB_HOME"
OUT_VARIABLE = "FATLIB_OUT"

_PACKAGE = Path(__file__).resolve().parents[2]
_SHIPPED = _PACKAGE / "_shipped"


@dataclass(frozen=True)
class Workspace:
    """A folder that holds ``notebooks/``, ``data/`` and ``figures/``."""

    root: Path

    @classmethod
    def find(cls) -> "Workspace":
        """The nearest workspace at or above the current folder, or else the package's own."""
        if home := os.environ.get(HOME_VARIABLE):
            return cls(Path(home).resolve())
        here = Path.cwd()
        for root in (here, *here.parents):
            if os.path.isdir(root / "notebooks") and any(root.glob("data/*/paper.toml")):  # noqa: PTH112
                if root != here and _is_planted(root):
                    raise InputError(
                        f"Anyone may write to {root}, and its notebooks are not yours. To choose "
                        f"which notebooks to run, set {HOME_VARIABLE} to the folder that holds "
                        "notebooks/."
                    )
                return cls(root)
        return cls.shipped()

    @classmethod
    def shipped(cls) -> "Workspace":
        return cls(_SHIPPED if _SHIPPED.is_dir() else _PACKAGE.parent)

    @property
    def is_installed(self) -> bool:
        return self.root == _SHIPPED

    def __str__(self) -> str:
        remedy = "the notebooks that came with fatlib (`fatlib copy` gives you a copy to edit)"
        return f"Workspace: {remedy if self.is_installed else self.root}"

    def notebooks(self, names: list[str] | None = None) -> dict[str, Path]:
        """The papers' notebooks by key, in order: all of them, or those named."""
        found: dict[str, Path] = {}
        for path in sorted(self.root.glob("notebooks/[0-9]*_*.ipynb")):
            if _key(path.name) in found:
                raise InputError(
                    f"{path.name} and {found[_key(path.name)].name} share a key. Rename one."
                )
            # A scratch copy, such as JupyterLab's "-Copy1", is no paper.
            if _key(path.name).isidentifier():
                found[_key(path.name)] = path
        if not found:
            raise InputError(f"{self.root} holds no notebook named like notebooks/01_key.ipynb.")
        wanted = [_key(Path(name).name) for name in names or found]
        for key in wanted:
            if key not in found:
                raise InputError(f"There is no paper {key!r}. Choose from: {', '.join(found)}.")
        return {key: path for key, path in found.items() if key in wanted}

    def analyses(self) -> dict[str, Path]:
        """The analysis notebooks, by kind."""
        return {path.stem: path for path in sorted(self.root.glob("notebooks/analyses/*.ipynb"))}

    def lessons(self) -> list[Path]:
        """In order. A scratch copy, such as JupyterLab's "-Copy1", is none."""
        found = self.root.glob("notebooks/lessons/[0-9]*_*.ipynb")
        return sorted(path for path in found if _key(path.name).isidentifier())

    def data(self, key: str) -> Path:
        return self.root / "data" / key

    def figures(self, key: str) -> Path:
        return self.root / "figures" / key


def _is_planted(root: Path) -> bool:
    """Notebooks are programs, and a folder such as /tmp lies above many people's work."""
    if not hasattr(os, "geteuid"):
        return False
    is_public = root.stat().st_mode & stat.S_IWOTH and root.stat().st_mode & stat.S_ISVTX
    return bool(is_public) and (root / "notebooks").stat().st_uid != os.geteuid()


def _key(name: str) -> str:
    return re.sub(r"^\d+_|\.ipynb$", "", name)
