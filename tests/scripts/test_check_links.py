import pytest

from scripts.check_links import faults


def site_with(html, folder):
    (folder / "site/part").mkdir(parents=True)
    (folder / "outside.html").write_text("")
    (folder / "site/a b.html").write_text('<h1 id="ξ">Title</h1>', encoding="utf-8")
    (folder / "site/part/page.html").write_text(html, encoding="utf-8")
    return folder / "site"


def test_sound_links_pass(tmp_path):
    html = """<a id="here" href="#here"></a> <a href="#"></a>
    <a href="../a%20b.html?v=1#%CE%BE"></a> <a href="https://example.org/"></a>
    <img src="data:,">"""
    assert faults(site_with(html, tmp_path)) == []


@pytest.mark.parametrize(
    ("html", "words"),
    [
        ('<a href="gone.html"></a>', "not a file"),
        ('<img src="gone.png">', "not a file"),
        ('<a href="../../outside.html"></a>', "not a file"),
        ('<a href="#gone"></a>', "no such anchor"),
        ('<a href="../a%20b.html#gone"></a>', "no such anchor"),
        ('<script src="https://example.org/a.js"></script>', "needs the network"),
        ('<link rel="stylesheet" href="//example.org/a.css">', "needs the network"),
    ],
)
def test_a_fault_is_reported_with_its_page(html, words, tmp_path):
    (fault,) = faults(site_with(html, tmp_path))
    assert fault.startswith("part/page.html")
    assert words in fault


def test_an_empty_site_is_a_fault(tmp_path):
    assert "no pages" in faults(tmp_path)[0]
