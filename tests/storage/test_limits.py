"""What was accepted and saved opens again under the same limit, and a bomb does not."""

import gzip
import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import incrse
from incrse.storage.archive import Archive
from tests.mutations import zipped

STORED = Path(__file__).parents[1] / "stored"


@pytest.fixture(autouse=True)
def lowest_limit(monkeypatch):
    monkeypatch.setenv("INCRSE_MAX_MB", "1")


def contacts():
    """Nearly as many rows as the limit allows."""
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.integers(60, size=(19_000, 2)) + 50 * rng.integers(20, size=(19_000, 1)))
    return incrse.load(rows.set_axis(["from", "to"], axis=1).assign(time=rows.index // 950), every=1, half_life=1)


def one_edge():
    """Its run and its event file pack as tightly as bombs."""
    rows = pd.DataFrame({"from": ["a" * 1500], "to": ["b" * 1500], "start": [0], "end": [399]})
    return incrse.load(rows, every=1, half_life=1)


@pytest.mark.parametrize("make", [contacts, one_edge])
def test_runs_and_event_files_open_again(tmp_path, make):
    graph = make()
    run = incrse.track(graph, height=3)
    for suffix in ("", ".gz"):
        incrse.save(run, path := tmp_path / f"run.incrse{suffix}")
        with path.open("rb") as file:
            assert incrse.Run.load(file).to_frame().equals(run.to_frame())
        incrse.save(graph, events := tmp_path / f"events.csv{suffix}")
        for saved in (path, events):
            assert np.array_equal(incrse.load(saved).changes()[0], graph.changes()[0])


def test_a_tracker_opens_again(tmp_path):
    tracker = incrse.Tracker([(f"{node:0100}", f"{node + 1:0100}") for node in range(1500)])
    incrse.save(tracker, tmp_path / "tracker.incrse")
    assert incrse.Tracker.load(tmp_path / "tracker.incrse").communities == tracker.communities


def test_bombs_are_refused():
    with zipfile.ZipFile(STORED / "run-1.incrse") as file:
        members = {name: file.read(name) for name in file.namelist()}
    with zipfile.ZipFile(unpacked := io.BytesIO(), "w") as file:
        for name, content in (members | {"more.npy": bytes(3_000_000)}).items():
            file.writestr(name, content)
    np.save(ids := io.BytesIO(), np.array([2**30, 2**30], "<i8"))
    for bomb in (
        zipped(members | {"graph.u.npy": members["graph.u.npy"] + bytes(3_000_000)}),
        zipped(members | {"steps.next_id.npy": ids.getvalue()}),
        gzip.compress(unpacked.getvalue()),
    ):
        with pytest.raises(incrse.InputError, match="INCRSE_MAX_MB"):
            incrse.Run.load(io.BytesIO(bomb))
    with pytest.raises(incrse.InputError, match="INCRSE_MAX_MB"):
        incrse.load(io.BytesIO(gzip.compress((STORED / "events-1.csv").read_bytes() + b"add,a,b,0,1\n" * 50_000)))


def test_a_file_states_a_later_version_only_when_it_needs_one():
    def head(archive):
        return zipfile.ZipFile(io.BytesIO(archive.to_bytes("run"))).read("incrse.json")

    archive = Archive({})
    assert b'"version": 1' in head(archive)
    archive.needs_version(2)
    assert b'"version": 2' in head(archive)
