"""Every link within the manual leads somewhere, and every page can be reached."""

import re

import pytest
from markdown_it import MarkdownIt

from tests import DOCS, ROOT

PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]


def parsed(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


def links(page):
    """Each link or picture that stays within the project, as (file, anchor)."""
    inline = [child for token in parsed(page) for child in token.children or ()]
    addresses = [token.attrGet("href") or token.attrGet("src") for token in inline]
    parts = [address.partition("#") for address in addresses if address and ":" not in address]
    return [((page.parent / name).resolve() if name else page, anchor) for name, _, anchor in parts]


def anchors(page):
    """Those that GitHub gives to headings, and those written out."""
    tokens = parsed(page)
    headings = [tokens[at + 1].content for at, token in enumerate(tokens) if token.type == "heading_open"]
    written = re.findall(r'<a id="(.+?)">', page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings} | set(written)


def broken_links(page):
    return [
        f"{file.name}#{anchor}"
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_and_anchor_resolves(page):
    assert broken_links(page) == []


def test_a_missing_file_picture_or_anchor_is_found(tmp_path):
    (tmp_path / "b.md").write_text("## A site's `url`\n\n```sh\n# Comment\n```\n", encoding="utf-8")
    text = "[good](b.md#a-sites-url) [over two\nlines](c.md) ![picture](d.png) [code](b.md#comment) [own](#none)"
    (tmp_path / "a.md").write_text(text, encoding="utf-8")
    assert broken_links(tmp_path / "a.md") == ["c.md#", "d.png#", "b.md#comment", "a.md#none"]


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) - {file for file, _ in links(PAGES[0])} == set()


def test_every_page_that_the_source_names_exists():
    sources = [path for folder in ("forecasts", "jobs", "service", "tools") for path in (ROOT / folder).rglob("*")]
    texts = [path.read_text(encoding="utf-8") for path in sources if path.suffix in (".py", ".toml", ".po")]
    named = {name for text in texts for name in re.findall(r"\bdocs/[\w/-]+\.md", text)}
    assert named and sorted(name for name in named if not (ROOT / name).exists()) == []
