"""The `sdlab` command."""

import errno
import io
import sys
from collections.abc import Sequence
from importlib import import_module

from sdlab.cli.startup import drop_arrow_signal_thread, exit_on_interrupt, limit_threads
from sdlab.cli.streams import discard, say
from sdlab.errors import InputError, as_flag, worded

# Neither Python nor Arrow has a type of exception for this.
_THREAD_REFUSED = ("can't start new thread", "Failed to launch worker thread")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status. A failure is one line on standard error."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed by the shell
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):  # a Windows pipe would otherwise choke on λ
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        with exit_on_interrupt():
            limit_threads()
            from sdlab.cli.arguments import parse

            arguments = parse(sys.argv[1:] if argv is None else argv)
            command = import_module(f"sdlab.cli.{arguments.command or 'serve'}")
            drop_arrow_signal_thread()
        command.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        discard(sys.stdout)
    except InputError as error:
        return _refuse(worded(error, as_flag))
    except OSError as error:
        return _refuse(_explain(error))
    except MemoryError:
        return _refuse("There is not enough memory. Use fewer features, or --subsample.")
    except UnicodeEncodeError as error:  # Python keeps such bytes of an argument as surrogates
        return _refuse(f"{error.object[:80]!r} is not valid UTF-8. Type or name it anew.")
    except Exception as error:
        if not any(words in str(error) for words in _THREAD_REFUSED):
            raise
        return _refuse("The system refused a new thread. Close some programs, or raise ulimit -u.")
    except KeyboardInterrupt:
        return 130
    return 0


def _explain(error: OSError) -> str:
    cause = error.strerror or error
    if error.filename is not None:
        return f"Cannot use {error.filename!r}: {cause}. Check the path."
    try:
        sys.stdout.flush()
    except OSError:
        discard(sys.stdout)
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return f"Cannot write the output: {cause}. Make room, or send it elsewhere."
    return f"Reading or writing failed: {cause}. Check the files and their drive."


def _refuse(message: str) -> int:
    say(f"sdlab: {message}")
    return 2
