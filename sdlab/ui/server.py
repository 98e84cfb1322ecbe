"""Streamlit's own command, kept from contacting other hosts: `python -m sdlab.ui.server run …`."""

from streamlit import net_util


def forbid_address_lookups() -> None:
    """Streamlit asks a public service for this machine's address when it meets a foreign origin,
    and no setting turns that off. Without an answer, it simply refuses that origin."""
    for name in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, name, lambda: None)


if __name__ == "__main__":
    from streamlit.web import cli

    forbid_address_lookups()
    cli.main(prog_name="streamlit")
