"""`incrse follow`: read a table as it grows, and print a row as each snapshot closes."""

import json
import os
import signal
import stat
import sys
import threading
import time
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from incrse.base.errors import InputError
from incrse.base.formula_guard import csv_line, guard
from incrse.base.words import count_of
from incrse.cli.options import READING, as_flags, flag_of, given, tracking_options
from incrse.cli.output import remark, write
from incrse.cli.parser import NOT_FOLLOWED
from incrse.discovery.edge_memory import AS_GIVEN
from incrse.engine.engine import warm_up
from incrse.engine.settings import Settings
from incrse.graph.options import Cutting
from incrse.live.follower import Follower, SnapshotRow
from incrse.live.read_position import Lines, ReadPosition
from incrse.live.streams import Stream, open_stream
from incrse.reading.load import split_options
from incrse.reading.options import ReadOptions
from incrse.runs.recording import settings_of
from incrse.runs.run import Run
from incrse.storage.checkpoint import Checkpoint

_SAVE_EVERY = 1.0  # seconds, while there is a backlog
_WORK_PER_SAVE = 10  # so a large state is saved less often
_REPLACES = {"every": ("snapshots", "equal_events"), "window": ("half_life",), "half_life": ("window",)}


def main(arguments: Namespace) -> None:
    follower = Follower(*_options(arguments), remark)
    if not arguments.checkpoint:
        _follow(arguments, follower, None)
        return
    if Path(arguments.checkpoint).resolve() == Path(arguments.file).resolve():
        raise InputError("The checkpoint cannot be the file that is followed; give it another name.")
    with closing(Checkpoint(Path(arguments.checkpoint))) as checkpoint:
        _follow(arguments, follower, checkpoint)


def _options(arguments: Namespace) -> tuple[ReadOptions, Cutting, Settings]:
    """Those of the flags, and under them those of the saved run that --like names."""
    for name, why in NOT_FOLLOWED.items():
        if getattr(arguments, name) is not None:
            raise InputError(f"{flag_of(name)} cannot be followed: {why}.")
    options = given(arguments, *READING) | tracking_options(arguments)
    if arguments.like:
        options = _options_of_run(arguments, options) | options
    settings = Settings(**{field.name: options[field.name] for field in fields(Settings) if field.name in options})
    return *split_options(options), settings


def _options_of_run(arguments: Namespace, flags: dict[str, Any]) -> dict[str, Any]:
    """Those that the flags do not replace. Only a run that was chosen from its data knows how that was read and cut."""
    run = Run.load(path := arguments.like)
    settings = settings_of(run)
    chosen = {} if run.choice is None else run.choice.attrs["load"] | run.choice.attrs["track"]
    fixed = settings.fixed and {str(node): label for node, label in settings.fixed.items()}
    dropped = {"k", "sheet", "hindsight", *flags, *(name for flag in flags for name in _REPLACES.get(flag, ()))}
    options = chosen | vars(settings) | {"fixed": fixed}
    options = {name: value for name, value in options.items() if name not in dropped and value is not None}
    for name, value in options.items():
        if name in NOT_FOLLOWED or (value and name not in arguments):  # follow has no such flag
            raise InputError(f"{path} was made with {flag_of(name)}, which cannot be followed.")

    # Following every distinct time in place of spans would give quite another graph.
    if "every" not in options | flags and run.graph.labels[-1].startswith(("before ", "up to ")):
        raise InputError(f"{path} does not say how long its spans are. Give --every, and any --half-life or --window.")

    remark(f"Like {path}: {as_flags(options) or 'the default settings'}")
    if run.graph.without_hindsight is not None:
        remark("Its hindsight is left out, since the rows to come are not known yet.")
    if run.choice is None or ("every" not in chosen and (run.choice["memory"] == AS_GIVEN.name).all()):
        remark("Only a run made from a table with --auto says how that was read, cut and faded. Here the flags must.")
    return options


def _follow(arguments: Namespace, follower: Follower, checkpoint: Checkpoint | None) -> None:
    position = checkpoint.resume(follower) if checkpoint else ReadPosition()
    printer = _Printer(arguments.format, checkpoint)
    with closing(open_stream(arguments.file, position, remark, arguments.once)) as stream:
        if follower.has_begun:
            remark(f"Resuming after {stream.name} line {position.lines:,}, in snapshot {follower.snapshots:,}.")
        warm_up(follower.settings.strategy)
        with _stop_signals(checkpoint is not None) as stopped:
            _read_on(stream, follower, printer, checkpoint, stopped)
        if not stopped:
            _read_last_line(stream, follower, printer, checkpoint)
        if checkpoint and follower.top is None:
            checkpoint.save(follower, stream.position)
    if stopped:
        raise SystemExit(128 + stopped[0])
    printer.print(follower.finish(stream.name, will_resume=checkpoint is not None))
    remark(f"Read {count_of(follower.rows, 'row')}, and left out {follower.left_out:,}.")


def _read_on(
    stream: Stream, follower: Follower, printer: "_Printer", checkpoint: Checkpoint | None, stop: list[int]
) -> None:
    saved_at, cost, is_saved = time.monotonic(), 0.0, True
    while not stop and not stream.ended:
        if lines := stream.read():
            printer.print(follower.read(stream.name, lines))
            is_saved = False
        due = max(_WORK_PER_SAVE * cost, _SAVE_EVERY if lines else 0.0)
        if checkpoint and not is_saved and follower.top is None and (began := time.monotonic()) - saved_at > due:
            checkpoint.save(follower, stream.position)
            saved_at, is_saved = time.monotonic(), True
            cost = saved_at - began


def _read_last_line(stream: Stream, follower: Follower, printer: "_Printer", checkpoint: Checkpoint | None) -> None:
    """A line without an end may be half written. Where there will be a next time, it is left for then."""
    lines = None
    if stream.rest.strip():
        waits = checkpoint is not None and stream.can_grow
        fate = "is left for next time" if waits else "was read as it is"
        remark(f"{stream.name} line {stream.position.lines + 1} has no line end, and {fate}.")
        lines = None if waits else stream.position.advance(stream.rest, is_last=True)
    if lines or follower.top is not None:
        printer.print(follower.read(stream.name, lines or Lines(b"", 2), is_last=True))


class _Printer:
    """Writes each row at once, and not again after a resume."""

    def __init__(self, form: str, checkpoint: Checkpoint | None) -> None:
        self._is_csv, self._checkpoint = form == "csv", checkpoint
        self._needs_header = self._is_csv and not (checkpoint and checkpoint.printed and _is_appending())

    def print(self, rows: Iterable[SnapshotRow]) -> None:
        checkpoint = self._checkpoint
        for row in rows:
            if checkpoint and row["snapshot"] < checkpoint.printed:
                continue
            write(self._text({key: _plain(value) for key, value in row.items()}))
            if checkpoint and row["closed"]:
                checkpoint.note_printed(row["snapshot"] + 1)

    def _text(self, row: SnapshotRow) -> str:
        if not self._is_csv:
            return json.dumps(row, ensure_ascii=False) + "\n"
        cells = [guard(value) if isinstance(value, str) else value for value in row.values()]
        header, self._needs_header = csv_line(row) if self._needs_header else "", False
        return header + csv_line(cells)


def _plain(value: Any) -> Any:
    """A Python value, and None for NaN."""
    return None if value != value else value.item() if hasattr(value, "item") else value


def _is_appending() -> bool:
    with suppress(OSError):
        status = os.fstat(sys.stdout.fileno())
        return stat.S_ISREG(status.st_mode) and status.st_size > 0
    return False


@contextmanager
def _stop_signals(wanted: bool) -> Iterator[list[int]]:
    """The signals to stop that have come. The first lets the follower save; a second ends it at once."""
    caught: list[int] = []
    numbers = (
        (signal.SIGINT, signal.SIGTERM) if wanted and threading.current_thread() is threading.main_thread() else ()
    )

    def restore() -> None:
        for number, handler in before.items():
            signal.signal(number, handler)

    def catch(number: int, _: Any) -> None:
        caught.append(number)
        restore()

    before = {number: signal.signal(number, catch) for number in numbers}
    try:
        yield caught
    finally:
        restore()
