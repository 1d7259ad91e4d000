import gc
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from incrse import InputError
from incrse.ui.jobs import VisitorJobs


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
    for shared, times in ((True, 1), (False, 30)):
        work, key, visitors = Gated(), object(), [VisitorJobs() for _ in range(30)]
        with ThreadPoolExecutor(30) as pool:
            jobs = list(pool.map(partial(VisitorJobs.start, key=key, work=work, shared=shared), visitors))
        work.gate.set()
        assert all(job.ended.wait(30) for job in jobs)
        assert len(work.calls) == len({job.result for job in jobs} - {None}) == times


def test_shared_work_stops_only_when_nobody_waits_and_then_starts_afresh():
    work, key = Gated(), object()
    first, second, third = VisitorJobs(), VisitorJobs(), VisitorJobs()
    job = second.start(key, work, shared=True)
    first.stop(first.start(key, work, shared=True))
    assert not job.ended.wait(0.1) and first.has_stopped(job) and not second.has_stopped(job)
    second.stop(job)
    assert job.ended.wait(30) and job.result is None
    work.gate.set()
    job = third.start(key, work, shared=True)
    assert job.ended.wait(30) and job.result is not None and len(work.calls) == 2


def test_work_stops_when_a_newer_job_takes_its_slot_or_its_visitor_is_gone():
    visitor = VisitorJobs()
    older, newer = (visitor.start(key, Gated(), slot="run") for key in "ab")
    assert older.ended.wait(30) and not newer.ended.wait(0.1)
    del visitor
    assert newer.ended.wait(30) and newer.result is None


def test_a_result_outlives_its_visitor_and_a_failure_does_not():
    def fail(report):
        raise InputError("no")

    key = object()
    failed = VisitorJobs().start(key, fail, shared=True)
    assert failed.ended.wait(30) and failed.error == "no"
    assert VisitorJobs().start(key, lambda report: "first", shared=True).ended.wait(30)
    gc.collect()
    assert VisitorJobs().start(key, lambda report: "second", shared=True).result == "first"
