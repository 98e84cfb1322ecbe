"""Running work on several threads, and the one place that sets how many threads BLAS uses."""

import ctypes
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
    a long stream of large items is never all in memory.
    """
    if workers == 1:
        yield from map(function, items)
        return
    with ThreadPoolExecutor(workers) as pool:
        pending: deque[Future[R]] = deque()
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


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
    """How many cores this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def borrowed_threads() -> Iterator[int]:
    """Hold BLAS to one thread in the whole process, and yield the number that it had.

    The caller may start that many threads of its own. They would gain nothing beside those of
    BLAS, which keep a core busy even while they wait for work.
    A second borrower gets 1 and leaves the setting alone.
    """
    with _lock:
        if (count := blas_threads()) > 1:
            set_blas_threads(1)
    try:
        yield count
    finally:
        if count > 1:
            set_blas_threads(count)
