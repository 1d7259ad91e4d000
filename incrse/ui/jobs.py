"""Long work in the background: it shows progress, can be stopped, and outlives a change of page."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from incrse.base.progress import Report
from incrse.ui.escaping import plain
from incrse.ui.tasks import Job, is_begun

Result = TypeVar("Result")
Work = Callable[[Report], Result]

KEPT = 12
"""Jobs that one visitor keeps, running or finished. The one unused for longest goes first."""

_QUIET_SECONDS = 0.6  # seconds to wait for a result before a progress bar is worth showing


def started(key: Hashable) -> bool:
    """Whether this visitor has a job for `key`, or can join a shared one."""
    return key in _jobs() or is_begun(key)


def start(key: Hashable, work: Work[Result], *, slot: str | None = None, shared: bool = False) -> Job[Result]:
    """This visitor's job for `key`, begun now if there is none.

    Only one job of a `slot` runs at a time: a new one stops and forgets an older one that has not ended.
    `shared` work is done once for all visitors, so its key must say all that the result depends on.
    """
    jobs = _jobs()
    if slot is not None:
        slots = st.session_state.setdefault("job_slots", {})
        older = slots.get(slot, key)
        if older != key and older in jobs and not jobs[older].ended.is_set():
            jobs.pop(older).stop()
        slots[slot] = key
    if key not in jobs:
        jobs[key] = Job(work, key if shared else None)
    jobs.move_to_end(key)
    while len(jobs) > KEPT:
        jobs.popitem(last=False)[1].stop()
    return jobs[key]


def result(key: Hashable, work: Work[Result], title: str, **options: Any) -> Result | None:
    """The result of the job that `start` gives; or None, with its progress or its failure shown in its place."""
    job = start(key, work, **options)
    job.ended.wait(0 if job.stopped else _QUIET_SECONDS)
    if job.result is not None:
        return job.result
    if job.error is not None:
        st.error(plain(job.error))
    elif job.stopped:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(f"{title}: stopped.")
            st.button("Start again", key=f"again-{id(job)}", on_click=_forget, args=(key,))
    else:
        _show_progress(job, title)
    return None


def require(key: Hashable, work: Work[Result], title: str, **options: Any) -> Result:
    """As `result`, but while there is none the page ends here."""
    if (value := result(key, work, title, **options)) is None:
        st.stop()
    return value


def _forget(key: Hashable) -> None:
    _jobs().pop(key, None)


@st.fragment(run_every=0.3)
def _show_progress(job: Job, title: str) -> None:
    if job.ended.is_set() or job.stopped:
        st.rerun()
    done, doing = job.progress
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(done, f"{title}: {plain(doing)}")
        st.button("Stop", key=f"stop-{id(job)}", on_click=job.stop)


@st.fragment(run_every=0.5)
def rerun_when_ended(job: Job) -> None:
    """Draw the page again when a job that has no progress bar ends."""
    if job.ended.is_set():
        st.rerun()


def _jobs() -> OrderedDict[Hashable, Job]:
    return st.session_state.setdefault("jobs", OrderedDict())
