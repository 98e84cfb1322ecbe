"""The `sdlab` command."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from sdlab.cli.arguments import parse
from sdlab.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):  # a Windows pipe would otherwise choke on λ
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        arguments = parse(sys.argv[1:] if argv is None else argv)
        import_module(f"sdlab.cli.{arguments.command or 'serve'}").run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except InputError as error:
        return _refuse(str(error))
    except OSError as error:
        return _refuse(f"Cannot use {error.filename!r}: {error.strerror}. Check the path.")
    except MemoryError:
        return _refuse("There is not enough memory. Use fewer features, or --subsample.")
    except KeyboardInterrupt:
        return 130
    return 0


def _refuse(message: str) -> int:
    print(f"sdlab: {message}", file=sys.stderr)
    return 2
