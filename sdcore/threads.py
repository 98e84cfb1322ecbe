"""Independent pieces of work side by side, on threads that BLAS may have to lend."""

import ctypes
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from itertools import product
from pathlib import Path
from typing import TypeVar

import numpy as np

T = TypeVar("T")
R = TypeVar("R")

_lock = threading.Lock()


def in_order(function: Callable[[T], R], items: Iterable[T], workers: int) -> Iterator[R]:
    """`map` on threads. Items are drawn on the caller's thread, and only just ahead of need."""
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
def _controls() -> tuple[Callable[[], int], Callable[[int], object]]:
    """Getter and setter of the OpenBLAS in numpy's wheels. Another BLAS counts as one thread."""
    package = Path(np.__file__).parent
    folders = (package.with_name("numpy.libs"), package / ".dylibs")
    files = [file for folder in folders for file in folder.glob("*openblas*")]
    for file, prefix, suffix in product(files, ("scipy_", ""), ("64_", "")):
        try:
            library = ctypes.CDLL(str(file))
            name = f"{prefix}openblas_{{}}_num_threads{suffix}"
            return library[name.format("get")], library[name.format("set")]
        except (OSError, AttributeError):
            continue
    return lambda: 1, lambda _: None


@contextmanager
def borrowed_threads() -> Iterator[int]:
    """Hold BLAS to one thread in the whole process, and give the number that it had.

    Its threads spin while they wait, so beside them threads of our own only slow things down.
    A second borrower gets 1 and leaves the setting alone.
    """
    get_threads, set_threads = _controls()
    with _lock:
        if (count := get_threads()) > 1:
            set_threads(1)
    try:
        yield count
    finally:
        if count > 1:
            set_threads(count)
