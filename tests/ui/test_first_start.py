import os
import subprocess
import sys
import threading

import numpy as np
import pandas as pd

import incrse
from incrse.base import compiling
from incrse.runs import uncompiled
from incrse.ui import first_start


def test_the_compilers_leave_nothing_for_the_next_start():
    first_start.begin()
    first_start.wait_for_times()
    assert first_start.missing_kernels() == []


def test_a_run_has_no_times_until_the_compilers_have_ended(monkeypatch):
    ended, graph = threading.Event(), incrse.generate("merge")
    (compiler := threading.Thread(target=ended.wait, daemon=True)).start()
    monkeypatch.setattr(compiling, "_compilers", [compiler])
    run = first_start.track_without_waiting(graph, {"strategy": "adaptive"}, lambda *_: None)
    early = run.to_frame()
    assert early["seconds"].isna().all()

    monkeypatch.setattr(uncompiled, "MOST_CHANGES", 100)
    assert uncompiled.track_uncompiled(graph) is None

    ended.set()
    first_start.wait_for_times()
    assert (run.to_frame()["seconds"] > 0).all()
    pd.testing.assert_frame_equal(run.to_frame().assign(seconds=np.nan), early)


def test_the_first_command_on_a_small_graph_compiles_nothing_and_says_so(tmp_path):
    script = (
        "from incrse.base import compiling; from incrse.cli import main; compiling.MOST_SECONDS = 600\n"
        "main(['run', '--sample', 'defect', '--strategy', 'adaptive'])"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    with (tmp_path / "out.csv").open("w") as output:
        done = subprocess.run([sys.executable, "-c", script], env=environment, stdout=output, stderr=subprocess.PIPE)
    assert b"seconds are not the engine's" in done.stderr and not list(tmp_path.rglob("*.nbi"))
    table = pd.read_csv(tmp_path / "out.csv")
    expected = incrse.track(incrse.sample("defect"), strategy="adaptive").to_frame()
    pd.testing.assert_frame_equal(table[["entropy", "shifts"]], expected[["entropy", "shifts"]], rtol=1e-14)
