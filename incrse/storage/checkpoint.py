"""The checkpoint of `incrse follow`: a follower and its read position, saved together so that a kill is safe."""

import json
import os
import zlib
from pathlib import Path
from typing import Any

from incrse.base.errors import InputError
from incrse.engine.settings import Settings
from incrse.graph.options import Cutting
from incrse.live.follower import Follower
from incrse.live.read_position import ReadPosition
from incrse.reading.options import ReadOptions
from incrse.storage.archive import Archive, open_archive
from incrse.storage.archived_follower import get_follower, put_follower
from incrse.storage.atomic_write import write_atomically, write_error
from incrse.storage.file_lock import locked
from incrse.storage.settings_json import needs_later_version, settings_to_json

_DIGITS = 20
_ONCE_UNRECORDED = {"header", "separator", "encoding", "decimal", "date_order"}  # by the first checkpoints


class Checkpoint:
    """One follower at a time may have it, until `close`.

    Saving takes time, so it is not done for each row. The zip's comment, which ends the file, is rewritten in place
    to count the snapshots `printed`. Those between the last save and a kill are then worked out again, in silence.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.printed = path, 0
        self._lock = locked(path, f"{path} is in use by another incrse follow. Stop that, or give another checkpoint.")

    def close(self) -> None:
        self._lock.close()

    def save(self, follower: Follower, position: ReadPosition) -> None:
        options = _options(follower.read_options, follower.cutting, follower.settings)
        archive = Archive({"options": options, "has_begun": follower.has_begun})
        if follower.read_options.where or follower.cutting.start is not None or needs_later_version(follower.settings):
            archive.needs_version(2)
        if follower.has_begun:
            put_follower(archive, follower, position)
        write_atomically(self.path, archive.to_bytes("checkpoint", _comment(self.printed)))

    def note_printed(self, count: int) -> None:
        self.printed, comment = count, _comment(count)
        try:
            with self.path.open("r+b", buffering=0) as file:
                file.seek(-len(comment), os.SEEK_END)
                file.write(comment)
        except OSError as error:
            raise write_error(self.path, error) from None

    def resume(self, follower: Follower) -> ReadPosition:
        """Bring a new follower to where the saved one stood. Without a file, that is the beginning."""
        name, position = str(self.path), ReadPosition()
        try:
            content, saved_at = self.path.read_bytes(), self.path.stat().st_mtime_ns
        except FileNotFoundError:
            self.save(follower, position)
            return position
        except OSError as error:
            raise InputError(f"{name}: {error.strerror or error}.") from None
        with open_archive(name, content, "checkpoint") as archive:
            stated = int(content[-_DIGITS:]) if content[-_DIGITS:].isdigit() else -1
            if archive.head["has_begun"] or stated:  # or else the options may have been at fault
                _compare_options(name, archive.head["options"], follower)
            if archive.head["has_begun"]:
                position = get_follower(archive, name, follower)
        position.rowless_since = saved_at if follower.is_new_file else 0
        # A count that is too high would hide snapshots, so one without its checksum is not believed.
        is_sound = content.endswith(_comment(stated))
        self.printed = stated if is_sound else follower.snapshots
        if self.printed != stated:
            follower.remark(f"{name}: its count of printed snapshots is unsure, so {self.printed:,} on may repeat.")
        if not is_sound or not follower.has_begun:
            self.save(follower, position)
        return position


def _comment(printed: int) -> bytes:
    digits = b"%0*d" % (_DIGITS, printed)
    return b"%08x %s" % (zlib.crc32(digits), digits)


def _options(read_options: ReadOptions, cutting: Cutting, settings: Settings) -> dict[str, Any]:
    """Every option, in the form that it has when it comes back from a file."""
    return json.loads(json.dumps(vars(read_options) | vars(cutting) | settings_to_json(settings)))


def _compare_options(name: str, saved: dict[str, Any], follower: Follower) -> None:
    given = _options(follower.read_options, follower.cutting, follower.settings)
    defaults = _options(ReadOptions(), Cutting(), Settings())
    for option in sorted(saved.keys() | given.keys() - _ONCE_UNRECORDED):
        value = saved.get(option, defaults.get(option))
        if str(value) != str(given.get(option)):  # a span may be a number or its text
            raise InputError(
                f"{name} was made {_with_flag(option, value)}. Give the same options, or another checkpoint."
            )


def _with_flag(option: str, value: Any) -> str:
    flag = "--" + option.removeprefix("max_").replace("_", "-")
    if value is False and option == "header":
        return "with --no-header"
    if value is None or value is False:
        return f"without {flag}"
    if isinstance(value, list | dict):
        return f"with other values for {flag}"
    return f"with {flag}" if value is True else f"with {flag} {value}"
