"""Without any one of the private names that sdlab uses, a page works and the log tells the loss."""

import re

import pytest

from tests.ui.stream import visit
from tests.ui.upgraded import COMMAND

NAMES_BY_LOSS = {
    "ask a public service": "streamlit.net_util get_external_ip",
    "allowed to connect": "get_internal_ip",
    "temporary file": "starlette.formparsers MultiPartParser spool_max_size",
    "any host name": "streamlit.config set_option on_config_parsed",
    "sent inside each page": "streamlit.components.v1 declare_component name",
    "a closed file stays": "streamlit.runtime.scriptrunner get_script_run_ctx uploaded_file_mgr "
    "remove_file session_id",
    "Back may bring": "is_history_navigation",
    "visitors who have left": "streamlit.runtime get_instance _get_async_objs eventloop "
    "media_file_mgr remove_orphaned_files _session_mgr _session_storage _cache expire "
    "list_sessions session id shutdown session_state clear",
}
LOSSES = {name: loss for loss, names in NAMES_BY_LOSS.items() for name in names.split()}


@pytest.mark.slow
def test_each_private_name_can_go(tmp_path):
    server = pytest.importorskip("benchmarks.browser.dashboard").server
    path = tmp_path / "log"
    with (
        path.open("w") as log,
        path.open() as reader,
        server(COMMAND, "--server.port", log) as running,
    ):

        def log_of_a_visit(missing):
            sent = visit(running, "localhost", f"without={missing}")
            assert b"Teacher" in sent
            return reader.read()

        whole = log_of_a_visit("nothing")
        assert "has changed" not in whole
        assert set(re.findall(r"used (\S+)", whole)) == LOSSES.keys()
        for name, loss in LOSSES.items():
            said = log_of_a_visit(name)
            assert len(re.findall(rf"\(no {name}\)\. The pages still work, .*{loss}", said)) == 1
            assert "Traceback" not in said, said
