import gc
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

from incrse import InputError
from incrse.ui import tasks
from incrse.ui.bounded_cache import BoundedCache, size_of
from incrse.ui.tasks import Job


class Gated:
    """Work that reports until it is let through, and counts how often it began."""

    def __init__(self):
        self.calls, self.gate = [], threading.Event()

    def __call__(self, report):
        self.calls.append(None)
        while not self.gate.wait(0.002):
            report(0.5, "waiting")
        return object()


def test_thirty_jobs_do_shared_work_once_and_private_work_each():
    for key, times in ((object(), 1), (None, 30)):
        work = Gated()
        with ThreadPoolExecutor(30) as pool:
            jobs = list(pool.map(partial(Job, work), [key] * 30))
        work.gate.set()
        assert all(job.ended.wait(30) for job in jobs)
        assert len(work.calls) == len({job.result for job in jobs} - {None}) == times


def test_shared_work_stops_only_when_nobody_waits_and_then_starts_afresh():
    work, key = Gated(), object()
    first, second = Job(work, key), Job(work, key)
    first.stop()
    assert not second.ended.wait(0.1) and not second.stopped
    second.stop()
    assert second.ended.wait(30) and second.result is None
    work.gate.set()
    third = Job(work, key)
    assert third.ended.wait(30) and third.result is not None and len(work.calls) == 2


def test_a_result_outlives_its_visitor_and_a_failure_does_not():
    def fail(report):
        raise InputError("no")

    key = object()
    failed = Job(fail, key)
    assert failed.ended.wait(30) and failed.error == "no"
    assert Job(lambda report: "first", key).ended.wait(30)
    gc.collect()
    assert Job(lambda report: "second", key).result == "first"


def test_a_value_is_made_once_while_others_wait():
    key = object()
    with ThreadPoolExecutor(30) as pool:
        values = pool.map(lambda _: tasks.once(key, lambda: time.sleep(0.05) or object()), range(30))
    assert len(set(values)) == 1


def test_shared_results_are_let_go_beyond_the_limit(monkeypatch):
    monkeypatch.setattr(tasks, "_cache", BoundedCache(3.5e6))
    made = [weakref.ref(tasks.once(at, partial(np.zeros, 10**6, np.uint8))) for at in range(10)]
    assert [ref() is not None for ref in made] == [False] * 7 + [True] * 3


def test_a_cache_drops_the_longest_unused_and_refuses_what_could_never_fit():
    cache = BoundedCache(2e6)
    cache.put("a", 1, 10**6)
    cache.put("b", 2, 10**6)
    cache.get("a")
    assert cache.put("c", 3, 10**6) and not cache.put("d", 4, 3 * 10**6)
    assert [cache.get(key) for key in "abcd"] == [1, None, 3, None]


def test_a_cache_lets_go_in_time_though_nobody_asks():
    cache, value, gone = BoundedCache(1e6, seconds=0.05), np.zeros(1), threading.Event()
    weakref.finalize(value, gone.set)
    cache.put("a", value, 8)
    del value
    assert gone.wait(30) and cache.get("a") is None


def test_sizes_count_what_views_and_functions_hold_once():
    array, text = np.zeros(10**6), b"x" * 10**6
    assert size_of({"view": array[:1], "again": array[1:], "later": lambda: text}) == pytest.approx(9e6, rel=0.01)
