"""Starting Streamlit, and keeping it from contacting other hosts."""

import socket

from streamlit import net_util
from streamlit.web import cli

from sdlab.resources import DASHBOARD


def forbid_address_lookups() -> None:
    """Streamlit asks a public service for this machine's address when it meets a foreign origin,
    and no setting turns that off. Without an answer, it simply refuses that origin."""
    for name in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, name, lambda: None)


def serve(host: str, port: int | None) -> None:
    forbid_address_lookups()
    flags = [f"--server.address={host}", *[f"--server.port={port}"] * (port is not None)]
    if host in ("0.0.0.0", "::"):
        flags.append("--browser.serverAddress=localhost")
        print(f"Others can reach sdlab at this machine's name ({socket.gethostname()}) or address.")
    cli.main(["run", str(DASHBOARD / "app.py"), *flags], prog_name="sdlab")
