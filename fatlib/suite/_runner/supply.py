"""``--supply``: the authors' files, read before any kernel starts, and kept with the results."""

import sys
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fatlib import InputError
from fatlib.suite._ledger.requests import check_supply, files_of, named_requests
from fatlib.suite._ledger.stored import read_stored
from fatlib.suite._ledger.workspace import Workspace
from fatlib.suite._pages import as_read
from fatlib.suite._pages.supplied import read_supplied
from fatlib.suite._reading import Options, Reading, shell
from fatlib.suite._runner import parameters
from fatlib.suite._runner.analyse import tell, typed_again

PARAMETERS = ("supply", "digitised")


@dataclass(frozen=True)
class File:
    name: str
    path: Path
    options: Options = field(default_factory=Options)

    def words(self) -> list[str]:
        return ["--supply", self.name, str(self.path), *self.options.words()]


@dataclass(frozen=True)
class Supply:
    files: list[File] = field(default_factory=list)
    digitised: Any = None  # if it is not given

    def with_parameters(self, given: list[list[str]]) -> "Supply":
        """``-p supply`` and ``-p digitised`` mean what the options do."""
        texts = [text for name, text in given if name == "supply"]
        named = [pair for text in texts for pair in files_of(text).items()]
        more = [File(name, Path(file)) for name, files in named for file in files]
        return Supply(
            [*self.files, *more],
            [self.digitised, *(text for name, text in given if name == "digitised")][-1],
        )

    def read(
        self, workspace: Workspace, notebooks: dict[str, Path], rest: list[str]
    ) -> dict[str, dict[str, list[Reading]]]:
        """By paper and name. ``rest`` holds the command's other words, for a refusal to repeat."""
        asked = {
            key: named_requests(read_stored(path))
            for key in (notebooks if self.files else ())
            if (path := workspace.data(key) / "paper.toml").exists()
        }
        every = {name: each for requests in asked.values() for name, each in requests.items()}
        check_supply([file.name for file in self.files], every, self.digitised or 0)
        found: dict[str, dict[str, list[Reading]]] = {}
        for file in self.files:
            [key, *others] = [key for key in asked if file.name in asked[key]]
            if others:
                raise InputError(f"{key} and {others[0]} both ask for {file.name}. Name one paper.")
            if "supply" not in parameters.defaults(notebooks[key]):
                raise InputError(
                    f"{notebooks[key].name} needs a parameter named supply, which it passes to "
                    "Paper()."
                )
            # Options at the very end would serve every file that has none, so those come last.
            later = sorted(
                (f for f in self.files if f is not file), key=lambda f: f.options == Options()
            )
            more = [] if self.digitised is None else ["--digitised", str(self.digitised)]
            command = typed_again("reproduce", *rest, *more, "--supply", file.name, str(file.path))
            after = shell([word for each in later for word in each.words()])
            reading = read_supplied(every[file.name], file.path, file.options, command, after)
            print(f"{file.name}: {file.path}", file=sys.stderr)
            tell(reading)
            if self.digitised is not None and not float(self.digitised):
                reading = replace(reading, tool="")  # the user says that its points are exact
            found.setdefault(key, {}).setdefault(file.name, []).append(reading)
        return found

    def keep(self, readings: dict[str, list[Reading]], key: str, out: Path) -> dict[str, Any]:
        """Write a paper's tables into ``out``, and return its notebook's parameters for them."""
        folder, files = out / "supplied" / key, dict[str, Any]()
        for name, own in readings.items():
            prefixes = [f"{name}-", *(f"{name}-{number}-" for number in range(2, len(own) + 1))]
            pairs = zip(own, prefixes, strict=True)
            paths = [str(as_read.keep(each, Options(), folder, prefix)) for each, prefix in pairs]
            files[name] = paths if len(paths) > 1 else paths[0]
        return {"supply": files, "digitised": float(self.digitised or 0)} if files else {}


def beside_the_notebook(supply: dict[str, Any], key: str) -> dict[str, Any]:
    """The parameter that ``keep`` gave, for the notebook as it lies in the results folder."""

    def moved(file: str) -> str:
        return f"../supplied/{key}/{Path(file).name}"

    return {n: moved(f) if isinstance(f, str) else list(map(moved, f)) for n, f in supply.items()}
