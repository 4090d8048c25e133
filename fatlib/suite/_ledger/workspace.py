"""Where the notebooks, their data and their recorded figures are."""

import os
import re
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
        """The workspace that we stand in, or else the one that came with the package."""
        if home := os.environ.get(HOME_VARIABLE):
            return cls(Path(home).resolve())
        here = Path.cwd()
        above = [p.parent for p in (here, here.parent) if p.name == "notebooks"]
        for root in (here, *above):
            if (root / "notebooks").is_dir() and any(root.glob("data/*/paper.toml")):
                return cls(root)
        return cls.shipped()

    @classmethod
    def shipped(cls) -> "Workspace":
        return cls(_SHIPPED if _SHIPPED.is_dir() else _PACKAGE.parent)

    @property
    def is_installed(self) -> bool:
        return self.root == _SHIPPED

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

    def data(self, key: str) -> Path:
        return self.root / "data" / key

    def figures(self, key: str) -> Path:
        return self.root / "figures" / key


def _key(name: str) -> str:
    return re.sub(r"^\d+_|\.ipynb$", "", name)
