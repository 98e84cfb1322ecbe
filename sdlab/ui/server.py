"""Streamlit's own command, kept private: `python -m sdlab.ui.server run …`."""

from starlette.formparsers import MultiPartParser
from streamlit import net_util


def keep_private() -> None:
    """Turn off two habits of the server for which it has no setting."""
    # It asks a public service for this machine's address when it meets a foreign origin.
    # Without an answer, it simply refuses that origin.
    for name in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, name, lambda: None)
    # It passes any upload above 1 MB through a temporary file. Zero means never.
    MultiPartParser.spool_max_size = 0


if __name__ == "__main__":
    from streamlit.web import cli

    keep_private()
    cli.main(prog_name="streamlit")
