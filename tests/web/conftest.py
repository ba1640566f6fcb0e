"""Chromium against a real `rufbus serve`. Each test gets a network of its own."""

from itertools import count

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import Site, Visitors, find_chromium, launch, valley_at_noon
from tests.support.messaging import running_gateways
from tests.support.processes import serving

expect.set_options(timeout=30_000)  # only ends a test that hangs

_network_numbers = count()


@pytest.fixture(scope="package")
def browser():
    chromium = find_chromium()
    with sync_playwright() as playwright:
        yield launch(playwright, chromium)


@pytest.fixture(scope="package")
def gateways():
    with running_gateways() as gateways:
        yield gateways


@pytest.fixture(scope="package")
def served(browser, gateways, tmp_path_factory):
    data = tmp_path_factory.mktemp("pages") / "data"
    quick = {"RUFBUS_IMPROVE_SECONDS": "0", "RUFBUS_MESSAGE_SETTLE_SECONDS": "1"}
    with serving(data, **quick, **gateways.variables) as served:
        yield served


@pytest.fixture
def site(served, browser):
    """Fails the test if a page threw, broke the content security policy or called another site."""
    visitors = Visitors(browser, served.url)
    with served.client() as client:
        site = Site(served, client, visitors, f"valley{next(_network_numbers)}")
        site.load(valley_at_noon())
        yield site
    visitors.leave()
    assert visitors.faults == []
