"""A user's file: opened, read, and if it is refused, with the commands that would read it."""

from dataclasses import replace
from pathlib import Path

from fatlib import InputError
from fatlib._checks import one_of
from fatlib.suite._reading import offers
from fatlib.suite._reading.decode.source import opened
from fatlib.suite._reading.guess.form import parsed
from fatlib.suite._reading.messages import say
from fatlib.suite._reading.options import Options
from fatlib.suite._reading.reading import Reading
from fatlib.suite._reading.refusal import Refusal
from fatlib.suite._reading.shell import shell
from fatlib.suite._reading.supplied.wanted import Wanted
from fatlib.suite._reading.terms.kinds import FORMS, KINDS
from fatlib.suite._reading.whole_file import WholeFile


def read(
    kind: str,
    path: Path,
    options: Options,
    command: str = "",
    after: str = "",
    wanted: Wanted | None = None,
) -> Reading:
    """A refusal puts the options that it offers between ``command`` and ``after``.

    ``wanted`` is a paper's request, if the file is supplied for one.
    """
    if kind not in FORMS:
        one_of("The kind", kind, KINDS)
    command = command or shell(["fatlib", "read", kind, str(path)])
    whole = WholeFile(kind, path.stem, wanted)
    try:
        given = parsed(FORMS[kind], options)[0]
        with opened(path, given) as (source, checksum):

            def attempt(answer: Options) -> Reading:
                head = source.head(parsed(FORMS[kind], answer)[0])
                return whole.read(head, answer)

            try:
                return replace(whole.read(source, options), name=path.name, sha256=checksum)
            except Refusal as refusal:
                text = offers.explain(refusal, options, attempt, command, after, given.kind.fewest)
                raise InputError(text) from None
    except MemoryError:
        raise InputError(f"{path}: {say('out_of_memory')}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
