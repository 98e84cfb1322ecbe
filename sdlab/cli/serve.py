"""`sdlab` alone: the dashboard."""

import argparse
import os
import socket

from sdlab.errors import InputError


def run(arguments: argparse.Namespace) -> None:
    _check_address(arguments.host, arguments.port)
    if arguments.lessons:
        from sdlab.classroom.lessons import FOLDER_VARIABLE, lesson_files, read_lesson

        os.environ[FOLDER_VARIABLE] = str(arguments.lessons.resolve())
        for path in lesson_files().values():
            read_lesson(path)
    from sdlab.ui.server import serve

    serve(arguments.host, arguments.port)


def _check_address(host: str, port: int | None) -> None:
    if port is not None and not 0 < port < 65536:
        raise InputError("The port must be a number from 1 to 65535.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port or 0), family=family).close()
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        raise InputError(
            f"Cannot listen on {host}:{port or 8501} ({reason}). Choose another --port or --host."
        ) from None
