"""`sdlab` alone: the dashboard."""

import argparse
import os
import runpy
import socket
import sys

from sdlab.cli.startup import exit_on_interrupt
from sdlab.errors import InputError
from sdlab.resources import DASHBOARD


def run(arguments: argparse.Namespace) -> None:
    _check_address(arguments.host, arguments.port)
    if arguments.lessons:
        from sdlab.classroom.lessons import FOLDER_VARIABLE, lesson_files, read_lesson

        os.environ[FOLDER_VARIABLE] = os.path.realpath(arguments.lessons)
        for path in lesson_files().values():
            read_lesson(path)
    host, port = arguments.host, arguments.port
    flags = [f"--server.address={host}"]
    if port is not None:
        flags.append(f"--server.port={port}")
    if host in ("0.0.0.0", "::"):
        flags.append("--browser.serverAddress=localhost")
        print(f"Others can reach sdlab at this machine's name ({socket.gethostname()}) or address.")
    sys.argv = ["streamlit", "run", str(DASHBOARD / "app.py"), *flags]
    with exit_on_interrupt():  # until Streamlit is up, and handles Ctrl-C itself
        runpy.run_module("sdlab.ui.server", run_name="__main__")


def _check_address(host: str, port: int | None) -> None:
    if port is not None and not 0 < port < 65536:
        raise InputError("The port must be a number from 1 to 65535.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        # It must not listen: whoever waits for the dashboard would connect, and be cut off.
        with socket.socket(family) as probe:
            if os.name != "nt":  # on Windows, this option would share a port that is in use
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((host, port or 0))
    except (OSError, TypeError) as error:  # TypeError: a name that cannot be encoded
        code = getattr(error, "errno", None) or 0
        reason = os.strerror(code) if code > 0 else "no such address"
        raise InputError(
            f"Cannot listen on {host}:{port or 8501} ({reason}). Choose another --port or --host."
        ) from None
