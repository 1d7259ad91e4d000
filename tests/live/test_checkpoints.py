"""Stopping, being killed, and resuming."""

import errno
import json
import random
import shutil
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import incrse
from incrse.storage import file_lock
from incrse.storage.checkpoint import Checkpoint
from tests.live.following import HEADER, append, assert_same, joined, stream


@pytest.mark.parametrize(("kind", "option"), [("signs", "--window"), ("intervals", "--half-life")])
def test_a_checkpoint_resumes_from_any_byte(cli, path, tmp_path, kind, option):
    content, parts = "".join(stream(400, kind=kind)), []
    options = [path, "--every", 10, option, 15, "--strategy", "adaptive", "--height", 3]
    for stop in [0, 5, 27, 40, *sorted(random.Random(0).sample(range(len(content)), 6)), len(content)]:
        path.write_text(content[:stop])  # mostly in the middle of a line
        followed, remarks = cli("follow", *options, "--once", "--checkpoint", tmp_path / "state")
        parts.append(followed)
    assert_same(joined(parts), cli("run", *options)[0])
    assert "Read 400 rows" in remarks
    code, remarks = cli("follow", *options[:-2], "--once", "--checkpoint", tmp_path / "state")
    assert code == 1 and "was made with --height 3" in remarks
    (tmp_path / "state").write_bytes((tmp_path / "state").read_bytes()[:-300])
    assert "damaged" in cli("follow", *options, "--once", "--checkpoint", tmp_path / "state")[1]


@pytest.mark.parametrize(
    ("version", "read"),
    [(1, "a,b,1\nb,c,1\nc,a,2\nc,d,3\n"), (2, "a,b,1\nb,c,1\nc,a,2\nx,y,20\nc,d,3\n")],
    ids=["1", "2"],
)
def test_stored_checkpoints_still_resume(cli, path, tmp_path, version, read):
    shutil.copy(Path(__file__).parents[1] / f"stored/checkpoint-{version}.incrse", tmp_path / "state")
    path.write_text(HEADER + read + "d,e,3\ne,a,4\n" + "a,x,20\n")
    options = [path, "--every", 1, "--half-life", 2]
    followed, remarks = cli("follow", *options, "--once", "--checkpoint", tmp_path / "state")
    assert_same(followed, cli("run", *options)[0][2:].reset_index(drop=True))
    assert f"Resuming after rows.csv line {4 + version}" in remarks and "unsure" not in remarks


@pytest.mark.parametrize("again", [True, False])
def test_standard_input_may_resume_with_everything_or_with_the_rest(cli, path, tmp_path, monkeypatch, again):
    lines, parts = stream(), []
    for part in (lines[:400], lines if again else lines[400:]):
        path.write_text("".join(part))
        with path.open() as file:
            monkeypatch.setattr(sys, "stdin", file)
            parts.append(cli("follow", "-", "--every", 10, "--checkpoint", tmp_path / "state")[0])
    path.write_text("".join(lines))
    assert_same(pd.concat([parts[0][:-1], parts[1]]), cli("run", path, "--every", 10)[0])


def test_being_killed_loses_no_row_and_a_second_follower_is_refused(cli, path, tmp_path):
    lines, output = stream(2000, kind="weights"), tmp_path / "output"
    options = [path, "--every", 4, "--half-life", 9, "--strategy", "adaptive"]
    resuming = ["follow", *map(str, options), "--checkpoint", str(tmp_path / "state")]
    path.write_text("".join(lines[:700]))

    def rows():
        return [json.loads(line) for line in output.read_text().split("\n")[:-1]]

    def wait_for(count):
        deadline = time.monotonic() + 180
        while len(rows()) < count:
            assert process.poll() is None and time.monotonic() < deadline
            time.sleep(0.01)

    with output.open("wb") as file:
        process = subprocess.Popen([sys.executable, "-m", "incrse", *resuming, "--format", "jsonl"], stdout=file)
    try:
        wait_for(1)
        code, remarks = cli(*resuming, "--once")
        assert code == 1 and "in use by another" in remarks
        append(path, "".join(lines[700:]))
        wait_for(80)
    finally:
        process.kill()
        process.wait()
    last, remarks = cli(*resuming, "--once")
    both = pd.concat([pd.DataFrame(rows()), last])
    assert both["snapshot"].duplicated().sum() <= 1  # a kill may fall between printing a row and noting that
    assert_same(both.drop_duplicates("snapshot").fillna(np.nan).infer_objects(), cli("run", *options)[0])
    assert "Read 2,000 rows" in remarks


def test_the_lock_on_windows(tmp_path, monkeypatch):
    taken = []

    def locking(descriptor, mode, size):
        if taken:
            raise OSError(errno.EACCES, "Permission denied")
        taken.append((mode, size))

    monkeypatch.setattr(file_lock, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
    first = Checkpoint(tmp_path / "state")
    with pytest.raises(incrse.InputError, match="in use"):
        Checkpoint(tmp_path / "state")
    first.close()
    assert taken == [(2, 1)]


def test_a_flipped_bit_is_refused_or_hides_no_snapshot(cli, path, tmp_path):
    options, state = ["follow", path, "--once", "--checkpoint", tmp_path / "state"], tmp_path / "state"
    path.write_text(HEADER + "a,b,1\nb,c,2\nc,a,3\n")
    cli(*options)
    append(path, "c,d,4\nd,e,5\n")
    content, refused = state.read_bytes(), 0
    for at in [*range(-31, 0, 2), *random.Random(0).sample(range(len(content)), 30)]:
        (damaged := bytearray(content))[at] ^= 1 << at % 3
        state.write_bytes(damaged)
        followed, remarks = cli(*options)
        if isinstance(followed, int):
            assert followed == 1 and remarks.count("\n") == 1
            refused += 1
        else:
            assert followed[["snapshot", "edges"]].values.tolist() == [[2, 3], [3, 4], [4, 5]]
    assert 10 < refused < 32


@pytest.mark.parametrize(
    "flags",
    ["--date-order dmy", "--decimal point", "--separator ,", "--encoding cp1250", "--header", "--coarseness 1.5"],
)
def test_every_option_must_be_the_same_on_resuming(cli, path, tmp_path, flags):
    path.write_text(HEADER + "a,b,13/01/2024\nb,c,14/01/2024\n")
    given, options = flags.split(), ["follow", path, "--once", "--checkpoint"]
    cli(*options, tmp_path / "with", *given)
    cli(*options, tmp_path / "without")
    assert f"was made with {flags}." in cli(*options, tmp_path / "with")[1]
    assert f"was made without {given[0]}." in cli(*options, tmp_path / "without", *given)[1]
    assert "Resuming" in cli(*options, tmp_path / "with", *given)[1]


def test_a_checkpoint_resumes_under_the_lowest_limit(cli, path, tmp_path, monkeypatch):
    monkeypatch.setenv("INCRSE_MAX_MB", "1")
    monkeypatch.setattr("incrse.live.streams.BLOCK", 100_000)
    path.write_text(HEADER + "".join(f"{at % 199},n{at % 211},{at // 12_000}\n" for at in range(25_000)))
    options = ["follow", path, "--once", "--checkpoint", tmp_path / "state"]
    cli(*options)
    assert cli(*options)[0]["edges"].tolist() == [25_000]
