"""Visiting a real server without a browser."""

import socket

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect


def visit(server, name, query="", **headers):
    """Open the theory page, calling the server by `name`. What it sent, or None if refused."""
    with socket.create_connection(("127.0.0.1", int(server.url.rpartition(":")[2]))) as line:
        options = {"subprotocols": ["streamlit"], "additional_headers": headers, "max_size": None}
        try:
            with connect(f"ws://{name}/_stcore/stream", sock=line, **options) as stream:
                request = BackMsg(rerun_script={"page_name": "theory", "query_string": query})
                stream.send(request.SerializeToString())
                sent = b""
                while True:
                    sent += (part := stream.recv(90))
                    reply = ForwardMsg.FromString(part)
                    if reply.HasField("script_finished") and not reply.script_finished:
                        return sent
        except InvalidStatus:
            return None
