import os
import threading

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from sdcore import simulate, threads
from sdcore.theory.simulation import Simulation
from sdcore.threads import _cpu_quota, borrowed_threads, in_order, usable_cores


@pytest.fixture(autouse=True)
def no_quota(monkeypatch):
    monkeypatch.setattr(threads, "_cpu_quota", lambda: None)


def numpy_threads():
    """By threadpoolctl, which finds the library in its own way."""
    for library in threadpool_info():
        if library["internal_api"] == "openblas" and "numpy" in library["filepath"]:
            return library["num_threads"]
    pytest.skip("this numpy does not bring its own OpenBLAS")


@pytest.mark.parametrize("workers", [1, 3])
def test_results_come_in_order_and_items_are_drawn_just_ahead(workers):
    drawn = []
    results = in_order(lambda item: item**2, (drawn.append(i) or i for i in range(50)), workers)
    for at, result in enumerate(results):
        assert result == at**2 and len(drawn) <= at + workers + 1
    assert len(drawn) == 50


def test_a_failure_on_a_worker_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(in_order(lambda item: 1 / item, range(-9, 9), 2))


def test_the_threads_come_back_after_a_failure():
    with threadpool_limits(3):
        with pytest.raises(KeyError), borrowed_threads() as count:
            assert (numpy_threads(), count) == (1, 3)
            raise KeyError
        assert numpy_threads() == 3


def test_the_threads_come_back_whichever_borrower_ends_first():
    with threadpool_limits(3):
        numpy_threads()
        first, second = borrowed_threads(), borrowed_threads()
        assert (first.__enter__(), second.__enter__()) == (3, 1)
        first.__exit__(None, None, None)
        second.__exit__(None, None, None)
        assert numpy_threads() == 3


@pytest.mark.parametrize(
    ("limit", "n", "workers", "in_caller", "blas"),
    [
        (2, 20, None, False, 1),
        (1, 20, None, True, 1),
        (2, 20, 1, True, 2),
        (2, 500_001, None, True, 2),
        (2, 500_001, 2, False, 1),
    ],
)
def test_small_draws_share_as_many_threads_as_blas_may_use(
    monkeypatch, limit, n, workers, in_caller, blas
):
    seen, of_draw = set(), Simulation.of_draw

    def watched(*arguments, **settings):
        seen.add((threading.current_thread() is threading.main_thread(), numpy_threads()))
        return of_draw(*arguments, **settings)

    monkeypatch.setattr(Simulation, "of_draw", watched)
    model = {"eigenvalues": [2, 1], "signal_energy": [1, 1], "methods": []}
    with threadpool_limits(limit):
        simulate([1], n=n, draws=2, workers=workers, **model)
        assert (seen, numpy_threads()) == ({(in_caller, blas)}, limit)


@pytest.mark.parametrize("granted", [0, 1, 2])
def test_each_item_is_done_once_when_a_thread_is_refused(monkeypatch, granted):
    start, left, done = threading.Thread.start, [None] * granted, []

    def limited(thread):
        if not left:
            raise RuntimeError("can't start new thread")
        left.pop()
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", limited)
    results = list(in_order(lambda item: done.append(item) or -item, range(9), 3))
    assert (results, done) == ([-item for item in range(9)], list(range(9)))


@pytest.mark.parametrize(
    ("variables", "quota", "cores"),
    [
        ({}, None, 16),
        ({}, 3, 3),
        ({"OMP_NUM_THREADS": "1"}, 3, 1),
        ({"OMP_NUM_THREADS": "4,2"}, None, 4),
        ({"OMP_NUM_THREADS": "64"}, None, 16),
        ({"OPENBLAS_NUM_THREADS": "6", "MKL_NUM_THREADS": " 5 "}, None, 5),
        ({"OMP_NUM_THREADS": "0", "MKL_NUM_THREADS": "many", "OMP_THREAD_LIMIT": ""}, None, 16),
    ],
)
def test_the_tightest_limit_on_cores_holds(monkeypatch, variables, quota, cores):
    monkeypatch.setattr(os, "environ", variables)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setattr(threads, "_cpu_quota", lambda: quota)
    assert usable_cores() == cores


def test_a_borrower_keeps_to_the_quota(monkeypatch):
    monkeypatch.setattr(threads, "_cpu_quota", lambda: 2)
    with threadpool_limits(5):
        numpy_threads()
        with borrowed_threads() as count:
            assert count == 2
        assert numpy_threads() == 5


V1 = {"cpu/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/", {"cpu.max": "max 100000\n"}, None),
        ("0::/", {"cpu.max": "150000 100000\n"}, 2),
        ("0::/", {"cpu.max": "10000 100000\n"}, 1),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "800000 100000"}, 3),
        ("2:cpu,cpuacct:/docker/1f\n1:cpuset:/", V1 | {"cpu/cpu.cfs_quota_us": "400000\n"}, 4),
        ("2:cpu,cpuacct:/", V1 | {"cpu/cpu.cfs_quota_us": "-1\n"}, None),
        (None, {}, None),
    ],
)
def test_a_container_s_quota_is_read(tmp_path, groups, files, cores):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | ({"proc/self/cgroup": groups} if groups else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert _cpu_quota(tmp_path) == cores
