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
        print("fatlib: interrupted. No file was left half written.", file=sys.stderr)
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
        description="Check published papers on fatigue, and apply their methods to your own tests. "
        "For the options of a command, run: fatlib COMMAND --help",
    )
    parser.add_argument("--version", action="version", version=f"fatlib {version('fatlib-suite')}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")

    reproduce = commands.add_parser(
        "reproduce",
        help="run the papers' notebooks and write the report",
        description="Run the papers' notebooks, compare each published result with ours, and write "
        "the report to DIR/index.html. The exit status is 1 if a notebook fails or its results "
        "differ from the stored ones, and 2 if the input is not valid.",
        add_help=False,
    )
    reproduce.add_argument(
        "papers",
        nargs="*",
        metavar="PAPER",
        help="a paper's key, such as profiles (default: all papers)",
    )
    _add_parameters(reproduce)
    reproduce.add_argument(
        "--out",
        type=Path,
        default="results",
        metavar="DIR",
        help="the folder for the results (default: results)",
    )
    reproduce.add_argument(
        "--update",
        action="store_true",
        help="replace the stored notebook outputs, figures and verdicts with those of this run",
    )
    reproduce.add_argument(
        "--supply",
        nargs=2,
        action=_NextFile,
        metavar=("NAME", "FILE"),
        help="use the tests in FILE, which is the authors' table or a digitiser's export. The "
        "report gives the NAME of each set of tests. Repeat the option for more files, under "
        "the same name or another",
    )
    reproduce.add_argument(
        "--digitised",
        type=float,
        metavar="SHARE",
        help="the error of points that were read off a figure, as a fraction of each axis, such "
        "as 0.01 (default: 0.002 for a digitiser's own file)",
    )
    _add_reading(
        reproduce,
        "These options apply to the supplied file that they follow. Options after the last file "
        "also apply to every file that has none of its own.",
    )
    reproduce.set_defaults(run=_reproduce)

    analyse = commands.add_parser(
        "analyse",
        help="analyse your own file of tests or loads",
        description="Analyse your own file of fatigue tests or loads. The command prints the "
        "answer, and writes a web page with the figures, tables and warnings. Your file "
        "is not changed.",
        add_help=False,
    )
    _add_file(analyse)
    _add_parameters(analyse)
    analyse.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="the folder for the results (default: results/KIND-FILE)",
    )
    analyse.set_defaults(run=_analyse)

    read = commands.add_parser(
        "read",
        help="show how your file is understood, as a CSV table",
        description="Show how fatlib understands your file, without analysing it. The table is "
        "printed as CSV to standard output. The notes and warnings go to standard error.",
    )
    _add_file(read)
    read.set_defaults(run=_read)

    teaching = commands.add_parser(
        "teach",
        help="write the lessons, for students and their teacher",
        description="Write the lessons in two editions. DIR/student has the notebooks to hand out. "
        "DIR/teacher has the same notebooks with their solutions, and a web page for each. A "
        "lesson that you have edited there is not overwritten.",
    )
    teaching.add_argument(
        "--out",
        type=Path,
        default="course",
        metavar="DIR",
        help="the folder for the lessons (default: course)",
    )
    teaching.set_defaults(run=lambda options: teach(options.out))

    copying = commands.add_parser(
        "copy",
        help="copy the notebooks and their data, so that you can edit them",
        description="Copy the notebooks, their data and their figures to a folder of your own. "
        "When you run fatlib in that folder, it uses your copies.",
    )
    copying.add_argument("folder", type=Path, metavar="DIR", help="the folder to copy them to")
    copying.set_defaults(run=lambda options: copy(options.folder))
    return parser


def _add_file(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "kind", choices=KINDS, metavar="KIND", help=f"the kind of analysis: {', '.join(KINDS)}"
    )
    command.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="a CSV or other text file, a workbook (xlsx, xls or ods), or a digitiser's export",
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
        help="the column that holds each quantity, by its heading or number, such as "
        "stress=Sa,cycles=3. You can also list the roles of all columns in order, such as "
        "skip,stress,cycles",
    )
    add(
        "--where",
        action="append",
        metavar="COLUMN=VALUE",
        help="keep only the rows that have this value in this column; may be repeated",
    )
    add(
        "--header",
        default="",
        metavar="ROWS",
        help="the rows that hold the columns' names and units, such as 7, 7:8 or none",
    )
    add(
        "--rows",
        default="",
        metavar="ROWS",
        help="the rows that hold the data, such as 9:40, 9: or 9:20,22:40",
    )
    add(
        "--separator",
        default="",
        metavar="SIGN",
        help="what separates the columns: tab, space, none or one character",
    )
    add(
        "--unit",
        default="",
        metavar="ROLE=UNIT,...",
        help="a column's unit, which overrules its heading, such as stress=ksi,cycles=log10",
    )
    add(
        "--encoding", default="", metavar="NAME", help="the encoding of a text file, such as cp1251"
    )
    add("--sheet", default="", metavar="NAME", help="the sheet to read from a workbook")
    add("--decimal", default="", choices=["comma", "point"], help="the decimal mark")
    add(
        "--runout-at",
        type=float,
        metavar="CYCLES",
        help="count every test of this many cycles or more as a run-out",
    )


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
    about = "show this help and the meaning of each notebook parameter, and exit"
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
        raise InputError(
            "The reading options apply only to a supplied file. Give --supply NAME FILE."
        )
    files = [replace(f, options=last) if f.options == none else f for f in options.supply or []]
    supply = Supply(files, options.digitised)
    return reproduce(options.papers, options.parameters, options.out, options.update, supply)


def _analyse(options: argparse.Namespace) -> int:
    return analyse(options.kind, options.file, _reading(options), options.parameters, options.out)


def _read(options: argparse.Namespace) -> int:
    return show(options.kind, options.file, _reading(options))


def _reading(options: argparse.Namespace) -> Options:
    return Options(**{name: getattr(options, name) for name in vars(Options())})
