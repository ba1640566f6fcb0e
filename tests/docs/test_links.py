from urllib.parse import unquote, urlsplit

import pytest

from tests.support.manual import DOCS, PAGES, README, anchors, name_of, targets


def local_targets(page):
    for target in map(urlsplit, targets(page)):
        if not target.scheme:
            path = (page.parent / unquote(target.path)).resolve() if target.path else page
            yield path, unquote(target.fragment)


def broken_links(page):
    return [
        f"{path.name}#{anchor}"
        for path, anchor in local_targets(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_anchor_and_picture_resolves(page):
    assert broken_links(page) == []


def test_a_missing_page_anchor_or_picture_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# A driver's `day`\n\n```sh\n# Comment\n```\n\n"
        "[a](#a-drivers-day) [b](#comment) [c](gone.md)\n\n| x |\n|---|\n| ![d](gone.png) |\n"
    )
    assert broken_links(page) == ["page.md#comment", "gone.md#", "gone.png#"]


def test_the_index_lists_every_page():
    index = DOCS / "README.md"
    listed = {path for path, _ in local_targets(index)}
    assert set(PAGES) - listed - {README, index} == set()


def test_every_picture_is_shown():
    shown = {path for page in PAGES for path, _ in local_targets(page)}
    assert set(DOCS.rglob("*.png")) - shown == set()
