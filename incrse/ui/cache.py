"""Results that are worked out once: for one visitor, or for all. Only what comes of built-in graphs is shared."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import streamlit as st

from incrse.ui import session
from incrse.ui.bounded_cache import BoundedCache, size_of

Value = TypeVar("Value")

MOST_CACHED = 16
"""Results that one visitor keeps at hand. The one unused for longest goes first."""

SHARED = BoundedCache(most_bytes=300e6)
"""The values and the finished jobs that all visitors share."""

_lock = threading.Lock()
_key_locks: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()


def cached(key: Hashable, make: Callable[[], Value], *, shared: bool = False) -> Value:
    """The value for a key, made once for this visitor; or once for all, if `shared`. Then nobody may change it."""
    cache: OrderedDict[Hashable, Any] = st.session_state.setdefault("cache", OrderedDict())
    if key not in cache:
        cache[key] = shared_value(key, make) if shared else make()
    cache.move_to_end(key)
    while len(cache) > MOST_CACHED:
        cache.popitem(last=False)
    return cache[key]


def cached_call(function: Callable[..., Value], *arguments: Any, **options: Any) -> Value:
    """A call about the present graph, cached by its arguments. It is shared if that graph is."""
    key = (function, arguments, *options.items())
    return cached(key, lambda: function(*arguments, **options), shared=session.dataset().shared)


def shared_value(key: Hashable, make: Callable[[], Value]) -> Value:
    """The first visitor to ask makes it, and the others wait."""
    with _lock:
        key_lock = _key_locks.setdefault(key, threading.RLock())
    with key_lock:
        if (held := SHARED.get(("value", key))) is None:
            held = [make()]
            SHARED.put(("value", key), held, size_of((key, held)))
        return held[0]
