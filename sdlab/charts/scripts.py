"""The JavaScript that draws charts and sliders, for the dashboard and for exported lessons."""

import re
from functools import cache

from sdlab.resources import ASSETS

_IMPORT = re.compile(r'^import \{[\w\s,]+\} from "\./(\w+)\.js";\n', re.MULTILINE)


@cache
def bundle(entry: str) -> str:
    """The file `entry` of assets/js as one module, with each file that it imports ahead of it.

    The files then share one scope, so no two of them may define the same name.
    """
    codes: dict[str, str] = {}

    def add(name: str) -> None:
        code = (ASSETS / "js" / f"{name}.js").read_text(encoding="utf-8")
        for imported in _IMPORT.findall(code):
            add(imported)
        codes[name] = _IMPORT.sub("", code)

    add(entry)
    return "\n".join(codes.values())
