"""The memory that visitors' data take: one bound for them all, and its return to the system."""

import ctypes
import gc
import os
import sys
import threading
import weakref
from contextlib import suppress

from sdlab.errors import InputError

LIMIT_VARIABLE = "SDLAB_UPLOADS_MB"
DEFAULT_LIMIT_MB = 2048

file_closed = threading.Event()
"""Set when a visitor closes a file, so that the next sweep gives its memory back."""

_MB = 2**20
_sizes: dict[int, int] = {}  # in bytes, by the id of the object that holds them
_lock = threading.Lock()


def upload_limit() -> int:
    """How many bytes all visitors' files and tables may take together."""
    text = os.environ.get(LIMIT_VARIABLE, "").strip() or str(DEFAULT_LIMIT_MB)
    if not text.isdecimal():
        raise InputError(f"Set {LIMIT_VARIABLE} to a whole number of megabytes, not {text!r}.")
    return int(text) * _MB


def reserve(holder: object, size: int, name: str) -> None:
    """Count `size` bytes against the limit for as long as `holder` exists, or refuse them."""
    limit = upload_limit()

    def fits() -> bool:
        return sum(_sizes.copy().values()) + size <= limit

    with _lock:
        if size <= limit and not fits():
            gc.collect()  # a closed file may be held by nothing but a reference cycle
        if fits():
            _sizes[id(holder)] = size
            weakref.finalize(holder, _sizes.pop, id(holder), None)
            return
    remedy = "Use a smaller file" + (
        ", or try again when others have left" if size <= limit else ""
    )
    raise InputError(
        f"The server has no room for {name}, which needs {max(size / _MB, 0.1):,.1f} MB: it holds "
        f"at most {limit // _MB:,} MB of all its visitors' data. {remedy}. "
        f"Whoever runs the server can raise {LIMIT_VARIABLE}."
    )


def give_back_memory() -> None:
    """Free what nothing uses any more, and have the allocators return it to the system."""
    file_closed.clear()
    gc.collect()  # sessions are full of reference cycles
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(AttributeError):  # only glibc has it
            ctypes.CDLL(None).malloc_trim(0)
