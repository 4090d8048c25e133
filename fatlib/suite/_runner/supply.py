"""``--supply``: the authors' files, read before any kernel starts, and kept with the results."""

import sys
from dataclasses import dataclass, field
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
    digitised: Any = 0.0

    def with_parameters(self, given: list[list[str]]) -> "Supply":
        """``-p supply`` and ``-p digitised`` mean what the options do."""
        texts = [text for name, text in given if name == "supply"]
        more = [File(n, Path(f)) for text in texts for n, f in files_of(text).items()]
        return Supply(
            [*self.files, *more],
            [self.digitised, *(text for name, text in given if name == "digitised")][-1],
        )

    def read(
        self, workspace: Workspace, notebooks: dict[str, Path], rest: list[str]
    ) -> dict[str, dict[str, Reading]]:
        """By paper and name. ``rest`` holds the command's other words, for a refusal to repeat."""
        asked = {
            key: named_requests(read_stored(path))
            for key in (notebooks if self.files else ())
            if (path := workspace.data(key) / "paper.toml").exists()
        }
        every = {name: each for requests in asked.values() for name, each in requests.items()}
        check_supply([file.name for file in self.files], every, self.digitised)
        found: dict[str, dict[str, Reading]] = {}
        for file in self.files:
            [key, *others] = [key for key in asked if file.name in asked[key]]
            if others:
                raise InputError(f"{key} and {others[0]} both ask for {file.name}. Name one paper.")
            if "supply" not in parameters.defaults(notebooks[key]):
                raise InputError(f"{notebooks[key].name} needs a parameter supply, for its Paper.")
            # Options at the very end would serve every file that has none, so those come last.
            later = sorted(
                (f for f in self.files if f != file), key=lambda f: f.options == Options()
            )
            more = ["--digitised", str(self.digitised)] * bool(self.digitised)
            command = typed_again("reproduce", *rest, *more, "--supply", file.name, str(file.path))
            after = shell([word for each in later for word in each.words()])
            reading = read_supplied(every[file.name], file.path, file.options, command, after)
            print(f"{file.name}: {file.path}", file=sys.stderr)
            tell(reading)
            found.setdefault(key, {})[file.name] = reading
        return found

    def keep(self, readings: dict[str, Reading], key: str, out: Path) -> dict[str, Any]:
        """Write a paper's tables into ``out``, and return its notebook's parameters for them."""
        folder = out / "supplied" / key
        kept = {n: as_read.keep(r, Options(), folder, f"{n}-") for n, r in readings.items()}
        files = {name: str(path) for name, path in kept.items()}
        return {"supply": files, "digitised": float(self.digitised)} if kept else {}
