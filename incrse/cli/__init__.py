"""The command line. Tables go to standard output, and progress and remarks to standard error."""

import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module

from incrse.base.errors import InputError
from incrse.cli.parser import build_parser


def main(argv: Sequence[str] | None = None) -> int:
    parser = build_parser()
    arguments, rest = parser.parse_known_args(argv)
    if arguments.command == "app":
        from incrse.cli.commands import app

        return app.main(rest)
    if rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    # These are slow to import, so not before --help has had its chance.
    from incrse.base.compiling import COMPILING, announcing
    from incrse.graph.import_report import ReadingWarning

    command = import_module(f"incrse.cli.commands.{arguments.command}")
    unsaid = [f"{COMPILING.capitalize()}."]
    try:
        with (
            warnings.catch_warnings(action="ignore", category=ReadingWarning),  # the import report has them
            announcing(lambda: _saying(unsaid)),
        ):
            warnings.showwarning = lambda message, *_: print("Warning:", message, file=sys.stderr)
            command.main(arguments)
    except InputError as error:
        print("incrse:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 1
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


@contextmanager
def _saying(unsaid: list[str]) -> Iterator[None]:
    """Say a line once, above any progress bar."""
    from tqdm import tqdm

    if unsaid:
        tqdm.write(unsaid.pop(), sys.stderr)
    yield
