import os
import threading
from collections import OrderedDict
from concurrent.futures import ThreadPoolExecutor

import pytest

from sdcore import threads
from sdlab import jobs
from sdlab.jobs import Job


def test_visitors_share_the_steps_of_one_job():
    calls = []
    job = Job(object(), 50, lambda step: calls.append(step) or step**2, 1.0)
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda _: job.run(), range(8)))
    assert calls == list(range(50))
    assert results == [[step**2 for step in calls]] * 8


def test_an_abandoned_job_frees_its_lane_and_resumes():
    def leave(done):
        if done == 3:
            raise KeyboardInterrupt

    calls = []
    job = Job(object(), 5, calls.append, 1e12)
    with pytest.raises(KeyboardInterrupt):
        job.run(leave)
    assert job.result() is None
    job.run()
    assert calls == [0, 1, 2, 3, 4]


def test_small_work_does_not_wait_for_heavy_work():
    with jobs.turn(1e12, pytest.fail):
        assert Job(object(), 1, str, 1.0).run() == ["0"]


def test_only_the_latest_jobs_are_kept():
    made = [Job(object(), 1, str, 1.0) for _ in range(jobs.KEPT_JOBS + 1)]
    for job in made:
        job.run()
    assert (made[-1].result(), made[0].result()) == (["0"], None)


def test_a_job_with_its_own_store_shares_nothing():
    key, store = object(), OrderedDict()
    Job(key, 1, str, 1.0, store).run()
    assert (Job(key, 1, str, 1.0).result(), store) == (None, {key: ["0"]})


def test_a_waiting_visitor_gets_the_next_turn():
    order, queued = [], threading.Event()

    def visitor():
        with jobs.turn(1.0, queued.set):
            order.append("visitor")

    with ThreadPoolExecutor(1) as pool:
        with jobs.turn(1.0, pytest.fail):
            pool.submit(visitor)
            queued.wait(30)
        with jobs.turn(1.0, lambda: None):
            order.append("first again")
    assert order == ["visitor", "first again"]


@pytest.mark.parametrize(("limit", "shared", "heavy"), [("", 2, 8), ("1", 1, 1), ("4", 1, 4)])
def test_heavy_work_gets_every_core_that_the_user_allows(monkeypatch, limit, shared, heavy):
    counts = []
    monkeypatch.setattr(os, "environ", {"OMP_NUM_THREADS": limit})
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr(threads, "_cpu_quota", lambda: None)
    monkeypatch.setattr(jobs, "set_blas_threads", counts.append)
    jobs.share_cores()
    with jobs.burst(1.0, pytest.fail) as is_heavy:
        assert (is_heavy, counts) == (False, [shared])
    with pytest.raises(KeyError), jobs.burst(1e12, pytest.fail) as is_heavy:
        assert is_heavy
        raise KeyError
    assert counts == [shared, heavy, shared]
