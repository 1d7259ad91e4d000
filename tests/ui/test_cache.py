import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

from incrse.ui import cache
from incrse.ui.bounded_cache import BoundedCache, size_of


def test_a_value_is_made_once_while_others_wait():
    key = object()
    with ThreadPoolExecutor(30) as pool:
        values = pool.map(lambda _: cache.shared_value(key, lambda: time.sleep(0.05) or object()), range(30))
    assert len(set(values)) == 1


def test_shared_results_are_let_go_beyond_the_limit(monkeypatch):
    monkeypatch.setattr(cache, "SHARED", BoundedCache(3.5e6))
    made = [weakref.ref(cache.shared_value(at, partial(np.zeros, 10**6, np.uint8))) for at in range(10)]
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
