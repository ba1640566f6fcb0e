import json

from playwright.sync_api import expect

from app.services.demo.railway import railway_feed
from tests.support.browser import (
    PHONE,
    card,
    find_ride,
    open_view,
    serious_violations,
    upload,
    valley_at_noon,
)

VIEWS = ("Overview", "Bookings", "Vehicles", "Figures", "Fleet planning", "Data", "Access")


def test_every_view_passes_axe_and_fits_a_phone(site):
    site.book("weiden", "oberau", contact={"name": "Ward 3", "phone": "0123 456"})
    page = site.operator(viewport=PHONE)
    for view in VIEWS:
        open_view(page, view)
        expect(page.get_by_role("alert")).to_have_count(0)
        assert serious_violations(page) == [], view
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"], view


def test_a_callers_ride_is_booked_found_and_cancelled(site):
    other = site.book("buchholz", "auhof")
    page = site.operator("Bookings")
    dialog = page.get_by_role("dialog")
    page.get_by_role("button", name="Book for a caller").click()
    find_ride(dialog, "markt", "oberau")
    dialog.get_by_label("Name (optional)").fill("Ward 3")
    dialog.get_by_role("button", name="Book this ride").click()
    link = dialog.get_by_label("Private link").input_value()
    assert serious_violations(page) == []
    page.keyboard.press("Escape")

    page.get_by_role("searchbox").fill("ward")
    expect(page.locator("tbody tr")).to_contain_text(["Ward 3"])
    expect(page.locator("tbody tr")).to_have_count(1)
    page.get_by_role("button", name="Erlenstadt Markt → Oberau").click()
    dialog.get_by_role("button", name="Cancel ride").click()
    page.get_by_label("Reason").fill("Snow")
    page.keyboard.press("Enter")
    expect(page.locator("tbody tr")).to_contain_text("Cancelled")
    expect(site.visitors.open(link, PHONE).get_by_text("Snow")).to_be_visible()
    assert site.call("GET", f"/v1/bookings/{other['id']}")["status"] == "accepted"


def test_a_shift_change_shows_its_effect_first_and_a_breakdown_asks_for_attention(site):
    site.book("markt", "oberau", minutes_ahead=90)
    page = site.operator("Vehicles")
    bus = page.get_by_role("row", name="Bus 11")
    bus.get_by_role("button", name="Shifts").click()
    page.get_by_role("dialog").get_by_label("End").fill("13:10")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog").last).to_contain_text("1 ride will")
    assert site.call("GET", "/attention")["rides"] == []
    page.get_by_role("button", name="Back", exact=True).click()
    page.get_by_role("dialog").get_by_label("End").fill("20:00")
    page.keyboard.press("Enter")
    expect(page.locator(".changes").last).to_contain_text("20:00")
    page.get_by_role("button", name="Apply").click()
    expect(bus).to_contain_text("04:00–20:00")

    with page.expect_response("**/revisions?limit=1"):
        bus.get_by_role("button", name="Shifts").click()
    site.call("PUT", "/holidays/2099-01-01")
    page.get_by_role("dialog").get_by_label("End").fill("21:00")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("Someone else has changed this")
    page.keyboard.press("Escape")

    bus.get_by_role("button", name="Breakdown").click()
    page.get_by_role("button", name="Report the breakdown").click()
    expect(bus).to_contain_text("Broken down")
    open_view(page, "Overview")
    expect(page.locator(".attention")).to_contain_text("Erlenstadt Markt → Oberau")


def test_a_drivers_link_works_until_it_is_revoked(site):
    page = site.operator("Access")
    page.get_by_label("Label").fill("Phone of bus 11")
    page.get_by_role("button", name="Issue token").click()
    expect(page.get_by_role("img", name="QR code")).not_to_have_js_property("naturalWidth", 0)
    driver = site.visitors.open(
        page.get_by_role("textbox", name="Sign-in link").input_value(), PHONE
    )
    expect(driver.get_by_text("No more stops for now")).to_be_visible()
    page.keyboard.press("Escape")
    page.get_by_role("row", name="Phone of bus 11").get_by_role("button", name="Revoke").click()
    page.get_by_role("dialog").get_by_role("button", name="Revoke").click()
    expect(driver.get_by_role("alert")).to_contain_text("revoked")


def test_a_network_file_is_refused_with_its_cause_and_then_taken(site):
    page = site.operator("Data")
    network, document = card(page, "Network file"), valley_at_noon() | {"name": "Neutal"}
    upload(network, "network.json", json.dumps(document).replace('"line": "1"', '"line": "9"'))
    network.get_by_role("button", name="Import").click()
    expect(network.get_by_role("alert")).to_contain_text("no line “9”")
    upload(network, "network.json", json.dumps(document))
    network.get_by_role("button", name="Import").click()
    page.get_by_role("dialog").get_by_role("button", name="Apply").click()
    expect(page.get_by_text("Neutal. Lines: 4")).to_be_visible()


def test_a_spreadsheet_is_checked_imported_and_exported(site):
    page = site.operator("Data")
    tables = card(page, "Spreadsheets")
    upload(tables, "rides.csv", "Von;Nach;Abfahrt\nMühlbach;Oberau;15:00\n".encode("cp1252"))
    tables.get_by_role("button", name="Check the file").click()
    expect(tables).to_contain_text("Mühlbach → Oberau")
    assert site.call("GET", "/bookings")["bookings"] == []
    tables.get_by_role("button", name="Import").click()
    expect(tables).to_contain_text("Imported.")
    with page.expect_download() as download:
        page.get_by_role("button", name="Bookings (CSV)").click()
    (booking,) = site.call("GET", "/bookings")["bookings"]
    assert booking["id"] in download.value.path().read_text("utf-8-sig")


def test_a_gtfs_feed_is_checked_and_becomes_the_network(site):
    page = site.operator("Data")
    gtfs = card(page, "Lines from GTFS")
    upload(gtfs, "feed.zip", railway_feed())
    gtfs.get_by_label("Keep the rules").uncheck()
    expect(gtfs.get_by_role("group", name="Routes to import")).to_be_visible()
    gtfs.get_by_role("button", name="Check the file").click()
    expect(gtfs).to_contain_text("stops: 5")
    assert len(site.call("GET", "/stops")) > 5
    gtfs.get_by_label("Yes, remove").check()
    gtfs.get_by_role("button", name="Import").click()
    expect(page.get_by_text("Erlentalbahn. Lines: 1, stops: 5")).to_be_visible()
