"""Running work on several threads, and the one place that sets how many threads BLAS uses."""

import ctypes
import math
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from itertools import product
from pathlib import Path
from typing import TypeVar

import numpy as np

T = TypeVar("T")
R = TypeVar("R")

LIMIT_VARIABLES = (
    "OMP_NUM_THREADS",
    "OMP_THREAD_LIMIT",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_BLAS_FUNCTIONS = (
    *(
        (f"{prefix}_get_num_threads{suffix}", f"{prefix}_set_num_threads{suffix}")
        for prefix, suffix in product(("scipy_openblas", "openblas", "flexiblas"), ("64_", ""))
    ),
    ("MKL_Get_Max_Threads", "MKL_Set_Num_Threads"),
)
_lock = threading.Lock()


def in_order(function: Callable[[T], R], items: Iterable[T], workers: int) -> Iterator[R]:
    """Like `map`, on `workers` threads.

    `items` is read on the caller's thread, at most `workers` + 1 items ahead of the results, so
    a long stream of large items is never all in memory. If the system refuses a thread, the
    caller's own does all the work.
    """
    with ThreadPoolExecutor(workers) as pool:
        if workers == 1 or not _start_workers(pool, workers):
            yield from map(function, items)
            return
        pending: deque[Future[R]] = deque()
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def _start_workers(pool: ThreadPoolExecutor, workers: int) -> bool:
    """Start every thread now. A refusal later would leave it unknown whether its item was run."""
    all_started = threading.Event()
    try:
        for _ in range(workers):
            pool.submit(all_started.wait)
    except RuntimeError:
        return False
    finally:
        all_started.set()
    return True


@cache
def _blas_controls() -> tuple[Callable[[], int], Callable[[int], object]]:
    """The functions that get and set the thread count of numpy's BLAS.

    A BLAS that has none, such as Apple's, counts as one thread.
    """
    # On Linux and macOS, a name is also looked up in the libraries that a module links to.
    # Windows needs the library's own file: the one in numpy's wheel, or conda's.
    files = [
        Path(import_module("numpy.linalg._umath_linalg").__file__ or ""),
        *Path(np.__file__).parent.with_name("numpy.libs").glob("*openblas*"),
        *Path(sys.prefix, "Library", "bin").glob("mkl_rt*.dll"),
        *Path(sys.prefix, "Library", "bin").glob("openblas*.dll"),
    ]
    for file, (getter, setter) in product(files, _BLAS_FUNCTIONS):
        with suppress(OSError, AttributeError):
            library = ctypes.CDLL(str(file))
            return library[getter], library[setter]
    return lambda: 1, lambda _: None


def blas_threads() -> int:
    """How many threads numpy's BLAS uses now."""
    return _blas_controls()[0]()


def set_blas_threads(count: int) -> None:
    """Set how many threads numpy's BLAS uses, in the whole process."""
    _blas_controls()[1](count)


def usable_cores() -> int:
    """How many cores to use: the least of the machine's, a container's and the user's limits."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # OpenMP allows a list, with one count for each level of nesting.
    counts = [os.environ.get(name, "").split(",")[0].strip() for name in LIMIT_VARIABLES]
    limits = [cores, _cpu_quota(), *(int(count) for count in counts if count.isdecimal())]
    return min(filter(None, limits), default=1)


@cache
def _cpu_quota(root: Path = Path("/")) -> int | None:
    """The tightest quota of this process's Linux control groups, rounded up to whole cores."""
    try:
        groups = (root / "proc/self/cgroup").read_text(errors="replace").splitlines()
    except OSError:
        return None
    quotas = []
    for group in groups:
        controllers, _, name = group.partition(":")[2].partition(":")
        if not controllers:  # cgroup version 2
            mount, files = root / "sys/fs/cgroup", ["cpu.max"]
        elif "cpu" in controllers.split(","):
            mount, files = root / "sys/fs/cgroup/cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        else:
            continue
        own = Path(name.lstrip("/"))
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):  # no quota is written as "max", or as -1
                text = " ".join((mount / folder / file).read_text() for file in files)
                quota, period = map(int, text.split())
                if quota > 0:
                    quotas.append(math.ceil(quota / period))
    return min(quotas, default=None)


@contextmanager
def borrowed_threads() -> Iterator[int]:
    """Hold BLAS to one thread in the whole process, and yield how many it could use.

    The caller may start that many threads of its own. They would gain nothing beside those of
    BLAS, which keep a core busy even while they wait for work.
    A second borrower gets 1 and leaves the setting alone.
    """
    with _lock:
        if (count := blas_threads()) > 1:
            set_blas_threads(1)
    try:
        yield min(count, _cpu_quota() or count)  # BLAS itself ignores a quota
    finally:
        if count > 1:
            set_blas_threads(count)
