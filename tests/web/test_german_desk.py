"""The dispatcher's page in German: names in place of ids, and room for the longer words."""

import re

from playwright.sync_api import expect

from tests.support.browser import DESK, PHONE, open_view, serious_violations, valley_at_noon


def german_desk(site, viewport=DESK):
    return site.visitors.open(f"/operator#token={site.token('operator')}", viewport, "de-DE")


def test_buses_companies_and_days_are_shown_as_people_know_them(site):
    document = valley_at_noon()
    document["vehicles"][0] |= {"name": "Bürgerbus"}
    site.load(document)
    position = {"type": "position", "lat": 49.95, "lon": 10.55}
    for bus in ("11", "41"):
        site.call("POST", f"/vehicles/{bus}/events", json=position)
    site.token("driver", vehicle="11")
    site.token("contractor", company="taxi-oberau")
    page = german_desk(site, PHONE)
    expect(page.locator(".vehicle-marker", has_text="Bürgerbus")).to_have_count(1)
    expect(page.locator(".vehicle-marker", has_text="41")).to_have_text("41")

    open_view(page, "Zugänge")
    expect(page.locator("tbody")).to_contain_text("Bürgerbus")
    expect(page.locator("tbody")).to_contain_text("Taxi Oberau")
    assert page.locator(".table").evaluate("table => table.scrollWidth <= table.clientWidth")
    assert serious_violations(page) == []

    open_view(page, "Fahrzeuge")
    page.get_by_role("button", name="Dienste").first.click()
    title = page.get_by_role("dialog").get_by_role("heading")
    expect(title).to_have_text(re.compile(r"Dienste am \d\d\.\d\d\.\d{4}$"))


def test_the_tabs_keep_to_one_row_on_a_laptop(site):
    page = german_desk(site)
    tabs = page.get_by_role("navigation").get_by_role("link")
    expect(tabs.first).to_be_visible()
    page.evaluate("document.body.style.fontFamily = 'DejaVu Sans'")
    scroll_bar = 17
    for width in (1280, 1366, 1440, 1700, 1920):
        for room in (width, width - scroll_bar):
            page.set_viewport_size(DESK | {"width": room})
            assert tabs.first.bounding_box()["y"] == tabs.last.bounding_box()["y"], room
