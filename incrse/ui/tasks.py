"""Work that several visitors may wait for. Only what comes of built-in graphs is shared."""

import logging
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar
from weakref import WeakSet, WeakValueDictionary

from incrse.base.compiling import COMPILING, announcing
from incrse.base.errors import InputError
from incrse.base.progress import Report
from incrse.ui.bounded_cache import BoundedCache, size_of

Result = TypeVar("Result")

MOST_SHARED_BYTES = 300e6

_lock = threading.Lock()
_cache = BoundedCache(MOST_SHARED_BYTES)
_tasks: WeakValueDictionary[Hashable, "Task"] = WeakValueDictionary()  # running, in the cache, or still in use
_locks: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()


class _AbandonedError(Exception):
    pass


class Task(Generic[Result]):
    """Work in a thread, which goes on for as long as any job waits for it."""

    def __init__(self) -> None:
        self.progress = (0.0, "starting")
        self.result: Result | None = None
        self.error: str | None = None
        self.ended = threading.Event()
        self.waiting: WeakSet[Job] = WeakSet()
        self.abandoned = False

    def run(self, work: Callable[[Report], Result], shared_as: Hashable) -> None:
        try:
            with announcing(self._compiling):
                result = work(self._report)
            if shared_as is not None:
                _cache.put(("task", shared_as), self, size_of((shared_as, result)))
            self.result = result
        except _AbandonedError:
            pass
        except InputError as error:
            self.error = str(error)
        except Exception as error:
            logging.getLogger("incrse").exception("A background job failed")
            self.error = f"This failed unexpectedly ({type(error).__name__}: {error})."
        finally:
            self.ended.set()

    @contextmanager
    def _compiling(self) -> Iterator[None]:
        before, self.progress = self.progress, (self.progress[0], COMPILING)
        yield
        self.progress = before

    def _report(self, done: float, doing: str) -> None:
        with _lock:
            self.abandoned = not self.waiting
        if self.abandoned:
            raise _AbandonedError
        self.progress = (min(max(done, 0.0), 1.0), doing)


class Job(Generic[Result]):
    """One visitor's wait for some work, which must not call Streamlit. Jobs `shared_as` one key do it once."""

    def __init__(self, work: Callable[[Report], Result], shared_as: Hashable = None) -> None:
        with _lock:
            found = _usable(shared_as)
            self._task: Task[Result] = found or Task()
            self._task.waiting.add(self)
            if shared_as is not None:
                _tasks[shared_as] = self._task
        self.ended, self.stopped = self._task.ended, False
        if found is None:
            threading.Thread(target=self._task.run, args=(work, shared_as), daemon=True).start()
        else:
            _cache.get(("task", shared_as))  # counts as a use

    @property
    def progress(self) -> tuple[float, str]:
        return self._task.progress

    @property
    def result(self) -> Result | None:
        return self._task.result

    @property
    def error(self) -> str | None:
        return self._task.error

    def stop(self) -> None:
        """Stop waiting. The work stops too, unless another visitor waits for it."""
        with _lock:
            self.stopped = True
            self._task.waiting.discard(self)


def _usable(key: Hashable) -> Task | None:
    task = _tasks.get(key)
    return None if task is None or task.abandoned or task.error is not None else task


def is_begun(key: Hashable) -> bool:
    """Whether shared work is under way, or done."""
    return _usable(key) is not None


def once(key: Hashable, make: Callable[[], Result]) -> Result:
    """The shared value for a key. The first to ask makes it, and the others wait."""
    with _lock:
        lock = _locks.setdefault(key, threading.RLock())
    with lock:
        if (held := _cache.get(("value", key))) is None:
            held = [make()]
            _cache.put(("value", key), held, size_of((key, held)))
        return held[0]
