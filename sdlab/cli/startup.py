"""The command's first second, in which numpy and the other large libraries load."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def exit_on_interrupt() -> Iterator[None]:
    """Make Ctrl-C end the process at once and in silence. For code that has nothing to tidy up.

    Catching KeyboardInterrupt is not enough: a library that is being imported may swallow it,
    or turn it into an ImportError.
    """
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: os._exit(130))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def limit_threads() -> None:
    """Load numpy, with no more BLAS threads than this process may use."""
    # OpenBLAS starts its threads as it loads, and ends the process if one is refused.
    if "numpy" not in sys.modules and not _can_start_thread():
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
    from sdcore.threads import blas_threads, set_blas_threads, usable_cores

    if blas_threads() > usable_cores():
        set_blas_threads(usable_cores())


def drop_arrow_signal_thread() -> None:
    """Arrow watches for Ctrl-C on a thread of its own, and aborts the process if it is refused.

    It is given a small block at a time, so Python's own handler is prompt enough.
    """
    if arrow := sys.modules.get("pyarrow"):
        arrow.enable_signal_handlers(False)


def _can_start_thread() -> bool:
    try:
        threading.Thread().start()
    except RuntimeError:
        return False
    return True
