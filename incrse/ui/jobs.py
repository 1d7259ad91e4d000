"""Long work in a background thread: it shows progress, can be stopped, and outlives a change of page."""

import logging
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar
from weakref import WeakSet, WeakValueDictionary

import streamlit as st

from incrse.base.compiling import COMPILING, announcing
from incrse.base.errors import InputError
from incrse.base.progress import Reporter
from incrse.ui import cache
from incrse.ui.bounded_cache import size_of
from incrse.ui.escaping import plain

Result = TypeVar("Result")
Work = Callable[[Reporter], Result]

KEPT = 12
"""Jobs that one visitor keeps, running or finished. The one unused for longest goes first."""

_QUIET_SECONDS = 0.6  # to wait for a result before a progress bar is worth showing

_lock = threading.Lock()
_shared: WeakValueDictionary[Hashable, "Job"] = WeakValueDictionary()  # running, in the cache, or still in use


class _AbandonedError(Exception):
    pass


class Job(Generic[Result]):
    """Work in a thread, which goes on for as long as any visitor waits for it. The work must not call Streamlit."""

    def __init__(self) -> None:
        self.progress = (0.0, "starting")
        self.result: Result | None = None
        self.error: str | None = None
        self.ended = threading.Event()
        self.waiting: WeakSet[VisitorJobs] = WeakSet()
        self.abandoned = False

    def run(self, work: Work[Result], shared_as: Hashable) -> None:
        try:
            with announcing(self._compiling):
                result = work(self._report)
            if shared_as is not None:
                cache.SHARED.put(("job", shared_as), self, size_of((shared_as, result)))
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


class VisitorJobs:
    """The jobs of one visitor. When the visitor is gone, so is this, and the jobs that nobody else waits for stop."""

    def __init__(self) -> None:
        self.by_key: OrderedDict[Hashable, Job] = OrderedDict()
        self._slots: dict[str, Hashable] = {}

    def start(self, key: Hashable, work: Work[Result], *, slot: str | None = None, shared: bool = False) -> Job[Result]:
        """The job for `key`, begun now if there is none.

        Only one job of a `slot` runs at a time: a new one stops and forgets an older one that has not ended.
        `shared` work is done once for all visitors, so its key must say all that the result depends on.
        """
        jobs = self.by_key
        if slot is not None:
            older, self._slots[slot] = self._slots.get(slot, key), key
            if older != key and older in jobs and not jobs[older].ended.is_set():
                self.forget(older)
        if key not in jobs:
            jobs[key] = self._join_or_begin(work, key if shared else None)
        jobs.move_to_end(key)
        while len(jobs) > KEPT:
            self.forget(next(iter(jobs)))
        return jobs[key]

    def _join_or_begin(self, work: Work[Result], shared_as: Hashable) -> Job[Result]:
        with _lock:
            found = _joinable(shared_as)
            job = found or Job()
            job.waiting.add(self)
            if shared_as is not None:
                _shared[shared_as] = job
        if found is None:
            threading.Thread(target=job.run, args=(work, shared_as), daemon=True).start()
        else:
            cache.SHARED.get(("job", shared_as))  # counts as a use
        return job

    def has_started(self, key: Hashable) -> bool:
        """Whether there is a job for `key`, or a shared one to join."""
        return key in self.by_key or _joinable(key) is not None

    def stop(self, job: Job) -> None:
        """Stop waiting. The work stops too, unless another visitor waits for it."""
        with _lock:
            job.waiting.discard(self)

    def has_stopped(self, job: Job) -> bool:
        return self not in job.waiting

    def forget(self, key: Hashable) -> None:
        if job := self.by_key.pop(key, None):
            self.stop(job)


def _joinable(key: Hashable) -> Job | None:
    job = _shared.get(key)
    return None if job is None or job.abandoned or job.error is not None else job


def of_visitor() -> VisitorJobs:
    return st.session_state.setdefault("jobs", VisitorJobs())


def result(key: Hashable, work: Work[Result], title: str, **options: Any) -> Result | None:
    """The result of a job; or None, with its progress or its failure shown. `options` go to `VisitorJobs.start`."""
    jobs = of_visitor()
    job = jobs.start(key, work, **options)
    job.ended.wait(0 if jobs.has_stopped(job) else _QUIET_SECONDS)
    if job.result is not None:
        return job.result
    if job.error is not None:
        st.error(plain(job.error))
    elif jobs.has_stopped(job):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(f"{title}: stopped.")
            st.button("Start again", key=f"again-{id(job)}", on_click=jobs.forget, args=(key,))
    else:
        _show_progress(job, title)
    return None


def require(key: Hashable, work: Work[Result], title: str, **options: Any) -> Result:
    """As `result`, but while there is none the page ends here."""
    if (value := result(key, work, title, **options)) is None:
        st.stop()
    return value


@st.fragment(run_every=0.3)
def _show_progress(job: Job, title: str) -> None:
    if job.ended.is_set() or of_visitor().has_stopped(job):
        st.rerun()
    done, doing = job.progress
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(done, f"{title}: {plain(doing)}")
        st.button("Stop", key=f"stop-{id(job)}", on_click=of_visitor().stop, args=(job,))


@st.fragment(run_every=0.5)
def rerun_when_ended(job: Job) -> None:
    """Draw the page again when a job that has no progress bar ends."""
    if job.ended.is_set():
        st.rerun()
