"""Values that outlive a visit, within a limit on memory."""

import gc
import sys
import threading
import time
from collections import OrderedDict
from collections.abc import Hashable
from math import inf
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

_LEAST_BYTES = 10_000  # what any entry counts for, so that their number is bounded too


class _Entry(NamedTuple):
    value: Any
    size: int
    used: float


class BoundedCache:
    """Holds up to `most_bytes`, each value for `seconds` after its last use. The one unused for longest goes first."""

    def __init__(self, most_bytes: float, seconds: float = inf) -> None:
        self.most_bytes, self.seconds = most_bytes, seconds
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()
        self._bytes, self._lock = 0, threading.RLock()
        self._timer: threading.Timer | None = None

    def get(self, key: Hashable) -> Any:
        """The value for a key, or None."""
        with self._lock:
            self._tidy()
            if (entry := self._entries.get(key)) is not None:
                self.put(key, entry.value, entry.size)
            return entry and entry.value

    def put(self, key: Hashable, value: Any, size: int) -> bool:
        """Whether the value was taken. One that could never fit is not, and pushes nothing out."""
        size = max(size, _LEAST_BYTES)
        with self._lock:
            self.remove(key)
            if size > self.most_bytes:
                return False
            self._entries[key] = _Entry(value, size, time.monotonic())
            self._bytes += size
            self._tidy()
            return True

    def remove(self, key: Hashable) -> None:
        with self._lock:
            if entry := self._entries.pop(key, None):
                self._bytes -= entry.size

    def _tidy(self) -> None:
        while self._entries:
            key, oldest = next(iter(self._entries.items()))
            left = oldest.used + self.seconds - time.monotonic()
            if left > 0 and self._bytes <= self.most_bytes:
                if self._timer is None and left < threading.TIMEOUT_MAX:  # it must go even if nobody comes by
                    self._timer = threading.Timer(left, self._wake)
                    self._timer.daemon = True
                    self._timer.start()
                return
            self.remove(key)

    def _wake(self) -> None:
        with self._lock:
            self._timer = None
            self._tidy()


def size_of(value: object) -> int:
    """About how many bytes a value holds on to, without the code that it refers to."""
    seen: set[int] = set()
    waiting, size = [value], 0
    while waiting:
        item = waiting.pop()
        if id(item) in seen or isinstance(item, type | ModuleType):
            continue
        seen.add(id(item))
        size += sys.getsizeof(item)
        if isinstance(item, np.ndarray):
            waiting += [item.base, *(item.flat if item.dtype == object else ())]
        elif isinstance(item, FunctionType):
            waiting += [item.__closure__, item.__defaults__]
        else:
            waiting += gc.get_referents(item)
            if isinstance(item, dict):  # whose referents leave out keys that are text
                waiting += list(item)
    return size
