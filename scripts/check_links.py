"""Check a built site: every link inside it leads somewhere, and no page needs the network.

python scripts/check_links.py build/docs

Links to other sites are not followed.
"""

import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors = {""}
        self.links: list[str] = []  # which a reader may follow
        self.loads: list[str] = []  # which the browser fetches: scripts, styles and pictures
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if value and name == "id":
                self.anchors.add(value)
            elif value and name in ("href", "src"):
                (self.links if tag == "a" else self.loads).append(value)


def faults(site: Path) -> list[str]:
    site = site.resolve()
    pages = {path: Page(path) for path in sorted(site.rglob("*.html"))}
    found = [] if pages else [f"{site} has no pages."]
    for path, page in pages.items():
        name = path.relative_to(site).as_posix()
        for address in dict.fromkeys(page.links + page.loads):
            url = urlsplit(address)
            if url.netloc and address in page.loads:
                found.append(f"{name} needs the network for {address}.")
            if url.netloc or url.scheme:
                continue
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            if not (target.is_file() and target.is_relative_to(site)):
                found.append(f"{name} links to {address}, which is not a file of the site.")
            elif target in pages and unquote(url.fragment) not in pages[target].anchors:
                found.append(f"{name} links to {address}, but that page has no such anchor.")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or 0)
