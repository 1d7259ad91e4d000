"""Writing a file so that a crash cannot spoil it."""

import os
import shutil
import uuid
from pathlib import Path

from incrse.base.errors import InputError


def write_atomically(path: Path, content: bytes) -> None:
    """Write beside the file and then swap it in, so that it is never left half written."""
    target = path.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise write_error(path, error) from error
    finally:
        if draft.exists():
            draft.unlink()


def write_error(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: could not be written ({error.strerror or error}).")
