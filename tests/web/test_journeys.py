from playwright.sync_api import expect

from app.formats.gtfs.archive import write_feed
from app.formats.gtfs.feed import read_feed
from app.services.demo.railway import railway_feed
from tests.support.browser import card, find_ride, open_view, serious_violations, upload


def railway_in(zone):
    agency = [{"agency_name": "Rail", "agency_timezone": zone}]
    return write_feed({"agency.txt": agency}, base=read_feed(railway_feed()).files)


def test_a_journey_by_train_and_bus_follows_the_late_train(site):
    planner = site.operator("Data")
    timetable = card(planner, "Connecting timetable")
    upload(timetable, "rail.zip", railway_in(site.call("GET", "")["timezone"]))
    timetable.get_by_role("button", name="Import").click()
    expect(timetable).to_contain_text("96 trips")

    page = site.passenger()
    find_ride(page, "altenfurt", "oberau", "15:00")
    page.get_by_role("button", name="Book this ride").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Altenfurt Hauptbahnhof → Oberau")
    expect(page.locator(".leg-service")).to_contain_text(["Train RB 7", "Bus 11"])
    expect(page.locator(".segment-rail")).to_have_count(1)
    expect(page.get_by_text("Your bus is expected at 15:")).to_be_visible()

    open_view(planner, "Bookings")
    planner.get_by_role("button", name="→ Oberau").click()
    planner.get_by_text("Report a late or cancelled train").click()
    planner.get_by_label("Minutes late").fill("25")
    planner.keyboard.press("Enter")
    expect(page.get_by_text("25 min late")).to_be_visible()
    expect(page.get_by_text("Your bus is expected at 15:5")).to_be_visible()


def test_an_offer_shows_what_to_take_if_the_train_is_missed(site):
    site.call("PUT", "/timetable", content=railway_in(site.call("GET", "")["timezone"]))
    page = site.passenger()
    find_ride(page, "oberau", "konigsbruck", "15:00")
    page.get_by_text("If you miss it").click()
    expect(page.locator(".fallbacks li").first).to_contain_text("Train RB 7")
    assert serious_violations(page) == []
