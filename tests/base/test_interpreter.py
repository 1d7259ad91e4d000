"""Plain Python must leave every array as the machine code does, to the last bit."""

import sys
from math import inf

import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher

import incrse
from incrse.base.interpreter import RefusedError, arrays_in, interpret
from incrse.base.jit import helper
from incrse.view.scene import scene_of


class BothWays:
    """Stands for a kernel, and makes each call in both ways from the same arrays."""

    def __init__(self, kernel, called):
        self.kernel, self.py_func, self.called = kernel, kernel.py_func, called

    def __call__(self, *arguments):
        arrays = [array for array in arrays_in(arguments) if array.flags.writeable]
        before = [array.copy() for array in arrays]
        expected = interpret(self.kernel, arguments, inf), [array.tobytes() for array in arrays]
        for array, copy in zip(arrays, before, strict=True):
            array[...] = copy
        result = self.kernel(*arguments)
        assert (result, [array.tobytes() for array in arrays]) == expected, self.py_func.__name__
        self.called.add(self.py_func)
        return result


def changing_rows(weighted):
    """Groups that dissolve and form, with nodes that come and go."""
    random, rows = np.random.default_rng(0), []
    for time in range(5):
        group = (np.arange(24 + 2 * time) + time) // (4 + time % 2)
        for u, v in zip(*np.triu_indices(len(group), 1), strict=True):
            if random.random() < (0.8 if group[u] == group[v] else 0.02):
                rows.append(f"n{u},n{v},{time}" + f",{random.lognormal(0, 2)}" * weighted)
    return "\n".join(["source,target,time" + ",weight" * weighted, *rows])


def test_every_kernel_of_tracking_and_layout_gives_the_same_bits(load, monkeypatch):
    def work():
        plain, fading = load(changing_rows(False), window=1), load(changing_rows(True), every=1, half_life=0.2)
        incrse.track(plain, wake="after").tree()
        incrse.track(fading, strategy="sequential", coarseness=0.5)
        scene_of(incrse.track(plain, strategy="adaptive", fixed={"n0": "a", "n9": "a"}))
        scene_of(incrse.track(fading, strategy="adaptive", height=3))

    monkeypatch.setattr("incrse.layout.packing._TRIES", 60)
    work()  # nothing can be compiled once the kernels have been replaced
    kernels, called = set(), set()
    for name, module in list(sys.modules.items()):
        if name.startswith(("incrse.engine.", "incrse.static.", "incrse.graph.", "incrse.layout.")):
            for key, value in list(vars(module).items()):
                if isinstance(value, Dispatcher) and not value.targetoptions.get("no_cpython_wrapper"):
                    kernels.add(value.py_func)
                    monkeypatch.setattr(module, key, BothWays(value, called))
    work()
    # Other kernels call the first two. The third makes lists, and is always compiled.
    assert {kernel.__name__ for kernel in kernels - called} <= {"score_terms", "nearest_free", "_merge"}
    assert len(called) > 20


@helper
def invert(values):
    for at in range(len(values)):
        values[at] = 1 / values[at]


@pytest.mark.parametrize(
    ("values", "deadline"),
    [(np.array([2.0, 0.0]), inf), (np.array([2.0, 4.0]), -inf), (np.array([2.0, 3.0], np.float32), inf)],
    ids=["division by zero", "no time", "single precision"],
)
def test_a_refusal_changes_nothing(values, deadline):
    before = values.tolist()
    with pytest.raises(RefusedError):
        interpret(invert, (values,), deadline)
    assert values.tolist() == before
