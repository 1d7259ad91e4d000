import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from importlib import import_module

import numba
import numpy as np
import pytest

from incrse.base import compiling
from incrse.base.compiling import MOST_ITEMS, announcing, interpreting

TOY = """
import sys, time
import numpy as np
from incrse.base.jit import kernel

@kernel
def invert(values):
    for at in range(len(values)):
        values[at] = 1 / values[at]

def compile_it():
    invert(np.ones(1))

def linger():
    with open("pipe", "w") as pipe:
        print("here", file=pipe, flush=True)
        time.sleep(600)
"""


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """A module with a kernel that no cache has."""
    (tmp_path / "toy.py").write_text(TOY)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiling, "MOST_SECONDS", 600)
    yield import_module("toy")
    del sys.modules["toy"]


@pytest.fixture
def notices():
    given = []
    with announcing(lambda: nullcontext(given.append("compiling"))):
        yield given


def test_a_small_call_does_not_compile(toy, notices):
    with interpreting() as allowance:
        toy.invert(values := np.array([2.0, 4.0]))
    assert values.tolist() == [0.5, 0.25] and allowance.seconds > 0
    assert not toy.invert.signatures and not notices


@pytest.mark.parametrize("values", [np.full(MOST_ITEMS + 1, 2.0), np.array([2.0, 0.0])], ids=["large", "refused"])
def test_other_calls_compile_and_say_so_once(toy, notices, values):
    with interpreting() as allowance:
        toy.invert(values)
        toy.invert(np.ones(1))
    assert values[0] == 0.5 and allowance.seconds == 0
    assert toy.invert.signatures and notices == ["compiling"]


def test_threads_interpret_side_by_side_and_decide_for_themselves_alone(toy):
    together = threading.Barrier(4)

    def visit(number):
        with interpreting():
            together.wait()
            toy.invert(values := np.full(5000, 2.0**number))
        return set(values.tolist())

    with ThreadPoolExecutor(4) as pool, interpreting():
        assert list(pool.map(visit, range(4))) == [{1}, {0.5}, {0.25}, {0.125}] and not toy.invert.signatures
        pool.submit(toy.compile_it).result()
    assert toy.invert.signatures


def test_a_call_waits_for_the_other_process_and_takes_its_work(toy, notices):
    compiling.compile_elsewhere(toy.compile_it)
    toy.compile_it()
    compiling.wait_for_compilers()
    assert notices == ["compiling"] and toy.invert.stats.cache_hits and not toy.invert.stats.cache_misses
    assert not compiling.is_compiling()


@pytest.mark.skipif(sys.platform == "win32", reason="there it ends when it has done its work")
def test_the_other_process_ends_when_its_parent_is_killed(toy, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    script = "import toy, incrse.base.compiling as c; c.compile_elsewhere(toy.linger); c.wait_for_compilers()"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    parent = subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, env=environment)
    with (tmp_path / "pipe").open() as pipe:
        assert pipe.readline() == "here\n"
        parent.kill()
        parent.wait()
        assert pipe.read() == ""  # it returns only when the writer has gone
