import pytest

from sdlab.tables.formats import decoding, delimited
from sdlab.tables.parsing.storing import store


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(decoding, "PIECE_BYTES", 997)
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 1500)
    monkeypatch.setattr(delimited, "BYTES_PER_COLUMN", 0)
    monkeypatch.setattr(store, "MEMORY_BEFORE_SPOOLING", 5000)
