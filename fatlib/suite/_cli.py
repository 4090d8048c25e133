"""The command line. Exit status: 0 done; 1 a notebook failed or left its record; 2 bad input."""

import argparse
import gc
import io
import os
import signal
import sys
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fatlib import InputError
from fatlib.suite._ledger.workspace import Workspace
from fatlib.suite._reading import KINDS, Options
from fatlib.suite._runner.analyse import analyse, show
from fatlib.suite._runner.copy import copy
from fatlib.suite._runner.parameters import described
from fatlib.suite._runner.reproduce import reproduce
from fatlib.suite._runner.supply import File, Supply
from fatlib.suite._runner.teach import teach


def main(arguments: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # nbformat would spend two seconds loading this grammar of web addresses, and never use it.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    gc.set_threshold(100_000)  # the usual 700 spends a tenth of the time looking for garbage
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as after Ctrl-C
    try:
        options = _parsed(arguments)
        return int(options.run(options))
    except InputError as error:
        print(f"fatlib: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # as in `fatlib read ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        print(f"fatlib: {error}. Check the path, its permissions and the disk.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("fatlib: interrupted. Nothing is left half written.", file=sys.stderr)
        return 130


def _parsed(arguments: list[str] | None) -> argparse.Namespace:
    parser = _parser()
    options, others = parser.parse_known_args(arguments)
    if others and getattr(options, "supply", None) and not others[0].startswith("-"):
        name = options.supply[-1].name
        raise InputError(f"Each file needs its own --supply, as in --supply {name} {others[0]}.")
    return parser.parse_args(arguments) if others else options


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fatlib",
        description="Reproduce fatigue papers, and apply their methods to your tests.",
    )
    parser.add_argument("--version", action="version", version=f"fatlib {version('fatlib-suite')}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")

    reproduce = commands.add_parser(
        "reproduce", help="run the papers' notebooks, write the report", add_help=False
    )
    reproduce.add_argument("papers", nargs="*", metavar="PAPER", help="a key; by default, all")
    _add_parameters(reproduce)
    reproduce.add_argument(
        "--out", type=Path, default="results", metavar="DIR", help="default: results"
    )
    reproduce.add_argument(
        "--update", action="store_true", help="refresh the stored outputs, figures and verdicts"
    )
    reproduce.add_argument(
        "--supply",
        nargs=2,
        action=_NextFile,
        metavar=("NAME", "FILE"),
        help="the authors' tests or a digitiser's export, as the report asks for them; may be "
        "repeated, also with the same name",
    )
    reproduce.add_argument(
        "--digitised",
        type=float,
        metavar="SHARE",
        help="the points were read off a figure, each to this share of its axis, as 0.01; "
        "a digitiser's own file implies 0.002",
    )
    _add_reading(
        reproduce,
        "Those between two --supply serve the first. Those at the end serve every file that has "
        "none of its own.",
    )
    reproduce.set_defaults(run=_reproduce)

    analyse = commands.add_parser(
        "analyse", help="apply a paper's method to your own file", add_help=False
    )
    _add_file(analyse)
    _add_parameters(analyse)
    analyse.add_argument("--out", type=Path, metavar="DIR", help="default: results/KIND-FILE")
    analyse.set_defaults(run=_analyse)

    read = commands.add_parser("read", help="print your file as it is understood, as CSV")
    _add_file(read)
    read.set_defaults(run=_read)

    teaching = commands.add_parser(
        "teach", help="write the lessons, for students and their teacher"
    )
    teaching.add_argument(
        "--out", type=Path, default="course", metavar="DIR", help="default: course"
    )
    teaching.set_defaults(run=lambda options: teach(options.out))

    copying = commands.add_parser("copy", help="copy the notebooks and their data out for editing")
    copying.add_argument("folder", type=Path, metavar="DIR")
    copying.set_defaults(run=lambda options: copy(options.folder))
    return parser


def _add_file(command: argparse.ArgumentParser) -> None:
    command.add_argument("kind", choices=KINDS, metavar="KIND", help=", ".join(KINDS))
    command.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="CSV or other text, xlsx, xls, ods, or a digitiser's export",
    )
    _add_reading(command)


class _NextFile(argparse.Action):
    """Hands the reading options so far to the file that they follow."""

    def __call__(self, _: Any, options: Any, values: Any, flag: str | None = None) -> None:
        files = options.supply or []
        if files:
            files[-1] = replace(files[-1], options=_reading(options))
            vars(options).update(vars(Options()))
        options.supply = [*files, File(values[0], Path(values[1]))]


def _add_reading(command: argparse.ArgumentParser, about: str | None = None) -> None:
    add = command.add_argument_group("reading options", about).add_argument
    add(
        "--columns",
        default="",
        metavar="ROLE=NAME,...",
        help="those that matter, by header or number; or every role in the file's order",
    )
    add(
        "--where",
        action="append",
        metavar="COLUMN=VALUE",
        help="keep only such rows; may be repeated",
    )
    add("--header", default="", metavar="ROWS", help="the rows of names and units: 7, 7:8 or none")
    add("--rows", default="", metavar="ROWS", help="the rows of data: 9:40, 9: or 9:20,22:40")
    add("--separator", default="", metavar="SIGN", help="tab, space, none or one character")
    add(
        "--unit",
        default="",
        metavar="ROLE=UNIT,...",
        help="a column's unit, whatever its header says, as stress=ksi,cycles=log10",
    )
    add("--encoding", default="", metavar="NAME", help="the code page of a text file, as cp1251")
    add("--sheet", default="", metavar="NAME", help="the sheet of a workbook")
    add("--decimal", default="", choices=["comma", "point"], help="the decimal mark")
    add("--runout-at", type=float, metavar="CYCLES", help="tests this long or longer are run-outs")


class _Help(argparse.Action):
    """The usual help, and the parameters of the notebooks that were named before it."""

    def __call__(self, parser: Any, options: Any, _: Any, flag: str | None = None) -> None:
        workspace = Workspace.find()
        if "papers" in options:
            notebooks = workspace.notebooks(options.papers)
        else:
            kinds = Workspace.shipped().analyses() | workspace.analyses()
            notebooks = {kind: path for kind, path in kinds.items() if options.kind in (kind, None)}
        parser.print_help()
        for name, path in notebooks.items():
            print(f"\nparameters of {name}, for -p:\n{described(path, ('file', *vars(Options())))}")
        parser.exit()


def _add_parameters(command: argparse.ArgumentParser) -> None:
    about = "show this, and each parameter with its meaning"
    command.add_argument("-h", "--help", nargs=0, action=_Help, help=about)
    command.add_argument(
        "-p",
        dest="parameters",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a notebook parameter; may be repeated",
    )


def _reproduce(options: argparse.Namespace) -> int:
    last, none = _reading(options), Options()
    if last != none and not options.supply:
        raise InputError("The reading options are for a supplied file. Give --supply NAME FILE.")
    files = [replace(f, options=last) if f.options == none else f for f in options.supply or []]
    supply = Supply(files, options.digitised)
    return reproduce(options.papers, options.parameters, options.out, options.update, supply)


def _analyse(options: argparse.Namespace) -> int:
    return analyse(options.kind, options.file, _reading(options), options.parameters, options.out)


def _read(options: argparse.Namespace) -> int:
    return show(options.kind, options.file, _reading(options))


def _reading(options: argparse.Namespace) -> Options:
    return Options(**{name: getattr(options, name) for name in vars(Options())})
