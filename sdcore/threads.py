"""Lending BLAS's threads to independent pieces of work, where they gain more."""

import ctypes
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

_lock = threading.Lock()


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
