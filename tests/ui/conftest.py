import pytest


@pytest.fixture(autouse=True)
def no_search_for_components(monkeypatch):
    """AppTest reads every installed package's metadata for each page, which takes longer than
    most pages do. It is looking for packaged components, and sdlab uses none."""
    manager = "streamlit.components.v2.component_manager.BidiComponentManager"
    monkeypatch.setattr(f"{manager}.discover_and_register_components", lambda *_, **__: None)
