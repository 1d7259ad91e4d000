"""The very first start. Two other processes compile the kernels, and meanwhile small graphs run as plain Python."""

import dataclasses
import threading
from math import nan
from typing import Any

import numpy as np
from numba.core.dispatcher import Dispatcher

from incrse.base.compiling import compile_elsewhere, interpreting, is_cached, is_compiling, wait_for_compilers
from incrse.base.progress import Reporter
from incrse.datasets.samples import sample
from incrse.engine import tree_traversal
from incrse.engine.engine import warm_up
from incrse.graph import pair_weights
from incrse.graph.dynamic import DynamicGraph
from incrse.layout import packing_kernels
from incrse.runs.run import Run, track
from incrse.runs.uncompiled import track_uncompiled
from incrse.static import aggregation
from incrse.static.from_scratch import find_tree
from incrse.view.scene import scene_of

_HEAD_START = 3.0  # seconds for which the first picture has the processor to itself
# One module of each folder; a change in one outdates all the kernels there.
_LAST_COMPILED = tree_traversal, aggregation, pair_weights, packing_kernels

_begun, _timing = threading.Lock(), threading.Lock()
_timers: list[threading.Thread] = []


def begin() -> None:
    """Start compiling, unless that has been done, or there is no cache in which to leave the result."""
    if _begun.acquire(blocking=False) and missing_kernels():
        compile_elsewhere(_compile_engine, _HEAD_START)
        compile_elsewhere(_compile_the_rest, _HEAD_START)


def track_without_waiting(graph: DynamicGraph, options: dict[str, Any], report: Reporter) -> Run:
    """As `track`. The `seconds` of a run that did not wait for the compiler are NaN, until it has been timed."""
    run = track_uncompiled(graph, **options, progress=report) if is_compiling() else None
    if run is None:
        return track(graph, **options, progress=report)
    run.steps = [dataclasses.replace(step, seconds=nan) for step in run.steps]

    def time_it() -> None:
        wait_for_compilers()
        with _timing:
            run.steps = track(graph, **options).steps

    timer = threading.Thread(target=time_it, daemon=True)
    timer.start()
    _timers.append(timer)
    if not is_compiling():  # they have just ended, and `wait_for_times` may have missed this run
        timer.join()
    return run


def wait_for_times() -> None:
    """Until the compilers have ended, and all runs have their times."""
    wait_for_compilers()
    for timer in _timers:
        timer.join()


def missing_kernels() -> list[Any]:
    """Of those that are compiled last, the ones that have a place in the cache and are not there."""
    kernels = [each for module in _LAST_COMPILED for each in vars(module).values() if isinstance(each, Dispatcher)]
    return [kernel for kernel in kernels if kernel.stats.cache_path and not is_cached(kernel)]


def _compile_engine() -> None:
    warm_up("shift")
    warm_up("adaptive")


def _compile_the_rest() -> None:
    pair_weights.weights_over_time(np.array([0]), np.array([1]), np.array([True]), np.ones(1))
    sample("term")  # which fades
    graph = sample("merge")
    find_tree(graph.snapshot(0))
    with interpreting():  # the engine is the other process's work
        run = track(graph, height=3)
    scene_of(run)
