"""Standard output and standard error, either of which its reader may have closed."""

import os
import sys
from typing import TextIO


def say(remark: str) -> None:
    """Print on standard error. If nobody reads that any more, the command goes on with its work."""
    try:
        print(remark, file=sys.stderr, flush=True)
    except OSError:
        discard(sys.stderr)


def discard(stream: TextIO) -> None:
    """Python flushes the stream when it exits, and would report the same failure again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
