"""The JavaScript that draws charts and sliders, for the dashboard and for exported lessons."""

from functools import cache

from sdlab.resources import ASSETS

_SHARED = ("figure", "shading", "zoom", "slider")


@cache
def bundle(entry: str) -> str:
    """The shared files of assets/js and then `entry`, as one module."""
    paths = (ASSETS / "js" / f"{name}.js" for name in (*_SHARED, entry))
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)
