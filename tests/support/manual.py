"""Reads the README and the pages under docs/ as Markdown."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
README, DOCS = ROOT / "README.md", ROOT / "docs"
PAGES = [README, *sorted(DOCS.rglob("*.md"))]
GUIDES = sorted((DOCS / "guides").rglob("*.md"))
NOT_RUN = re.compile(r"<!-- not run: \S.* -->")


@dataclass
class ShellBlock:
    text: str
    is_run: bool


def name_of(page):
    return str(page.relative_to(ROOT))


def _tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text())


def _inline(page):
    return [child for token in _tokens(page) for child in token.children or ()]


def shell_blocks(page):
    return [
        ShellBlock(token.content, is_run=not NOT_RUN.match(before.content.strip()))
        for before, token in pairwise(_tokens(page))
        if token.type == "fence" and token.info == "sh"
    ]


def targets(page):
    """Where the page's links and pictures point."""
    found = (token.attrGet("href") or token.attrGet("src") for token in _inline(page))
    return [target for target in found if target]


def anchors(page):
    """The anchors that GitHub gives to the page's headings."""
    slugs = Counter(
        re.sub(r"[^\w\- ]", "", "".join(part.content for part in title.children).lower())
        for token, title in pairwise(_tokens(page))
        if token.type == "heading_open"
    )
    return {
        slug.replace(" ", "-") + (f"-{repeat}" if repeat else "")
        for slug, count in slugs.items()
        for repeat in range(count)
    }


def bold_words(page):
    return [" ".join(words.split()) for words in re.findall(r"\*\*([^*]+)\*\*", page.read_text())]
