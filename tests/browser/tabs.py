"""Browser tabs that pass from test to test.

A page costs a third as much in a tab that has already compiled Streamlit's and Plotly's scripts.
Each load is still a new session on the server.
"""

import json
from pathlib import Path

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

PATIENCE = 120  # seconds for any one wait; only a failing test uses them up

_FIELDS = {
    **{field.name: field.number for field in BackMsg.DESCRIPTOR.fields},
    **{field.name: field.number for field in ForwardMsg.DESCRIPTOR.fields},
    "early_for_rerun": ForwardMsg.FINISHED_EARLY_FOR_RERUN,
}
_ACTIVITY = Path(__file__).with_name("activity.js").read_text(encoding="utf-8").rstrip(";\n")


class Tab:
    """One page with storage of its own. `faults` has its script errors, dialogs and requests to
    anywhere but `home`, which is a server's address or None for a file."""

    def __init__(self, browser, **options):
        self.context = browser.new_context(**options)
        self.context.set_default_timeout(1000 * PATIENCE)
        self.context.add_init_script(f"({_ACTIVITY})({json.dumps(_FIELDS)})")
        self.context.on("request", self._check_request)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("dialog", self._refuse_dialog)
        self.home, self.faults = None, []

    def _check_request(self, request):
        at_home = self.home and request.url.startswith(f"{self.home}/")
        if not (at_home or request.url.startswith(("file:", "blob:", "data:"))):
            self.faults.append(request.url)

    def _refuse_dialog(self, dialog):
        self.faults.append(dialog.message)
        dialog.dismiss()

    def clear(self, blank_page):
        """Undo what a test may have done, and wait at the address `blank_page` for the next."""
        self.page.unroute_all()
        self.page.goto(blank_page)
        self.page.mouse.move(0, 0)
        self.page.mouse.up()
        if self.page.url != "about:blank":
            self.page.evaluate("localStorage.clear(); sessionStorage.clear()")
